// Package plan decides how a query is run: in what order its patterns are
// joined, by which method, and where its filters apply.
package plan

import (
	"ldserver/sparqlish/internal/algebra"
)

// A Plan is a query that is ready to run.
type Plan struct {
	*algebra.Query
	Steps Pipeline
	Width int // of a row: the query's variables, and the plan's own
}

// A Pipeline is steps that each take the rows of the one before. The first
// takes one row, or within another step, that step's rows.
type Pipeline []*Step

// A Step is an operation, with the number of rows that it is expected to give.
type Step struct {
	Op       Op
	Estimate float64
}

// An Op is one of the types below.
type Op interface{ describe(n namer) string }

// A Method is the way in which a Scan finds the quads for its rows.
type Method string

// The methods.
const (
	Range Method = "scan"       // it shares no variable with its rows
	Probe Method = "probe"      // sort the rows, and seek for each
	Merge Method = "merge join" // the rows are in the index's order: read along with them
	Hash  Method = "hash join"  // read the whole pattern into a table
)

// The operations.
type (
	// A Scan extends each row by the quads that match a pattern.
	Scan struct {
		*algebra.Pattern
		Method  Method
		Key     int  // the position to join on or, for Range, to come sorted by; -1 for none
		ByGraph bool // its graph narrows more than its predicate
	}
	// A Walk extends each row by the ends of a property path.
	Walk struct{ *algebra.Pattern }
	// A Filter keeps the rows for which an expression is true.
	Filter struct{ *algebra.Expr }
	// A Bind gives a variable a value, or checks the one that it has.
	Bind algebra.Binding
	// Values are rows given in the query.
	Values struct{ *algebra.Table }
	// A Union sends each row through every branch.
	Union struct{ Branches []Pipeline }
	// An Optional sends each row through its steps, and keeps it as it is if nothing comes out.
	Optional struct {
		Steps Pipeline
		Tag   algebra.Var // tells which row a result came from
	}
	// An Exists sets Result to whether anything comes of sending a row through its steps.
	Exists struct {
		Steps       Pipeline
		Tag, Result algebra.Var
		Shared      []algebra.Var
		EachRow     bool // the steps must be started afresh for each row
	}
	// A Join runs its steps by themselves, once, and joins the result to its rows.
	Join struct {
		Steps Pipeline
		Keys  []algebra.Var // bound on both sides
		Vars  []algebra.Var // all that the steps can bind
		Minus bool          // keep only the rows that join nothing
	}
	// An EachGraph runs its steps once in each named graph.
	EachGraph struct {
		Name  algebra.Term
		Var   algebra.Var
		Steps Pipeline
	}
	// A Service fails: nothing is fetched.
	Service struct{ Name algebra.Term }
	// A Group is GROUP BY.
	Group struct{ *algebra.Group }
	// A Tally is a Group whose counts come straight from an index.
	Tally struct {
		*algebra.Group
		Pattern *algebra.Pattern
		Key     int // the position of the one key, or -1
	}
	// A Sort is ORDER BY.
	Sort struct {
		Keys []algebra.Ordering
		Top  int64  // how many rows are wanted; negative for all
		Late []Bind // of later keys, which a row that loses on the first does not need
	}
	// A Distinct drops the rows that repeat an earlier one in some variables.
	Distinct struct{ Vars []algebra.Var }
	// A Slice is OFFSET and LIMIT.
	Slice struct{ Offset, Limit int64 }
)

// children returns the pipelines inside an operation.
func children(op Op) []Pipeline {
	switch op := op.(type) {
	case Union:
		return op.Branches
	case Optional:
		return []Pipeline{op.Steps}
	case Exists:
		return []Pipeline{op.Steps}
	case Join:
		return []Pipeline{op.Steps}
	case EachGraph:
		return []Pipeline{op.Steps}
	default:
		return nil
	}
}
