package plan

import (
	"slices"

	"github.com/cayleygraph/quad"

	"ldserver/internal/rdf"
	"ldserver/sparqlish/internal/algebra"
	"ldserver/sparqlish/internal/syntax"
)

// A condition is a filter that is waiting for its variables.
type condition struct {
	expr  *algebra.Expr
	needs algebra.Vars
	late  bool // it costs more than a join, or must see every row
	done  bool
}

// filtered plans n, applying each condition as soon as the variables that it
// needs of those in scope are sure to be bound.
func (b *builder) filtered(n algebra.Node, exprs []*algebra.Expr, inScope algebra.Vars) {
	var own []*condition
	for _, e := range exprs {
		own = append(own, &condition{expr: e, needs: e.Vars.Intersect(inScope), late: e.Any(isExists)})
		if b.Literal || e.Varies() {
			continue
		}
		b.pending = append(b.pending, own[len(own)-1])
		if v, iris := oneOf(e); len(iris) > 0 && isBasic(n) && n.Scope().Certain.Has(v) && !b.possible.Has(v) {
			n = algebra.Restrict(n, v, iris)
		}
	}
	b.node(n)
	for _, c := range own {
		if !c.done {
			c.done = true
			b.apply(c.expr)
		}
	}
}

func isExists(e *algebra.Expr) bool { return e.Op == syntax.Exists }

// oneOf recognises a condition that a variable is one of some IRIs.
func oneOf(e *algebra.Expr) (v algebra.Var, iris []quad.Value) {
	if e.Op != "=" && e.Op != "SAMETERM" && e.Op != syntax.In || e.Args[0].Op != syntax.Leaf {
		return 0, nil
	}
	seen := map[quad.Value]bool{}
	for _, arg := range e.Args[1:] {
		if arg.Op != syntax.Leaf || !rdf.IsIRI(arg.Term.Value) {
			return 0, nil
		}
		if !seen[arg.Term.Value] {
			seen[arg.Term.Value], iris = true, append(iris, arg.Term.Value)
		}
	}
	return e.Args[0].Term.Var, iris
}

func (b *builder) applyReady(late bool) {
	for _, c := range b.pending {
		if !c.done && (late || !c.late) && c.needs.Within(b.certain) && !b.fresh {
			c.done = true
			b.apply(c.expr)
		}
	}
}

func (b *builder) apply(e *algebra.Expr) {
	marked := b.withExistsMarked(e)
	b.rows *= selectivity(e)
	b.steps, b.fresh = append(b.steps, &Step{Filter{marked}, b.rows}), false
}

// selectivity guesses the share of rows that pass a condition.
func selectivity(e *algebra.Expr) float64 {
	switch e.Op {
	case "=", "SAMETERM", "REGEX", "CONTAINS", "STRSTARTS", "STRENDS", syntax.In:
		return 0.05
	case "!=":
		return 0.9
	default:
		return 0.4
	}
}

// withExistsMarked adds a step for each EXISTS in e, and returns e reading their results.
func (b *builder) withExistsMarked(e *algebra.Expr) *algebra.Expr {
	if !e.Any(isExists) {
		return e
	}
	if isExists(e) {
		result := b.exists(e.Pattern)
		return &algebra.Expr{Op: syntax.Leaf, Term: algebra.Term{Var: result}, Vars: algebra.Vars{}.With(result)}
	}
	marked := &algebra.Expr{Op: e.Op, Term: e.Term}
	for _, arg := range e.Args {
		arg = b.withExistsMarked(arg)
		marked.Args, marked.Vars = append(marked.Args, arg), marked.Vars.Union(arg.Vars)
	}
	return marked
}

func (b *builder) exists(pattern algebra.Node) algebra.Var {
	inner := b.branch()
	inner.seed = b.possible
	inner.node(pattern)
	op := Exists{Steps: inner.steps, Tag: b.newVar(), Result: b.newVar(), Shared: pattern.Scope().Mentioned.Intersect(b.possible).List()}
	op.EachRow = usesSeed(inner.steps)
	b.steps, b.fresh = append(b.steps, &Step{op, b.rows}), false
	return op.Result
}

// usesSeed reports whether any of the steps starts from the seed, not from its rows.
func usesSeed(steps Pipeline) bool {
	return slices.ContainsFunc(steps, func(s *Step) bool {
		_, ok := s.Op.(Join)
		return ok || slices.ContainsFunc(children(s.Op), usesSeed)
	})
}
