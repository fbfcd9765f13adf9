package eval

import (
	"crypto/rand"
	"fmt"
	mathrand "math/rand/v2"
	"slices"
	"strconv"

	"github.com/cayleygraph/quad"

	"ldserver/internal/rdf"
	"ldserver/sparqlish/internal/algebra"
	"ldserver/sparqlish/internal/plan"
	"ldserver/sparqlish/internal/syntax"
	"ldserver/sparqlish/internal/value"
)

// An expression computes a value from a row.
type expression func(Row) value.Value

func (m *Machine) newFilter(op plan.Filter, next sink) sink {
	return inPlace{m, next, m.test(op.Expr)}
}

func (m *Machine) newBind(op plan.Bind, next sink) sink { return inPlace{m, next, m.binder(op)} }

// binder returns what gives a row its binding, and reports whether that agrees with it.
func (m *Machine) binder(op plan.Bind) func(Row) bool {
	var compute func(Row) ID
	if op.Expr.Op == syntax.Leaf {
		compute = m.slot(op.Expr.Term).in
	} else {
		e := m.compile(op.Expr)
		compute = remembering(op.Expr, func(row Row) ID {
			v := e(row)
			return m.Number(v.Term())
		})
	}
	return func(row Row) bool {
		id := compute(row)
		return id == 0 || slot{variable: op.Var}.unify(row, id)
	}
}

// remembering keeps the recent results of an expression in one variable, since
// dates, languages and types recur.
func remembering(e *algebra.Expr, compute func(Row) ID) func(Row) ID {
	const (
		size  = 1 << 14
		after = 256 // rows, so that small queries need no table
	)
	vars := e.Vars.List()
	if len(vars) != 1 || e.Varies() {
		return compute
	}
	type result struct{ of, is ID }
	var results *[size]result
	calls := 0
	return func(row Row) ID {
		id := row[vars[0]]
		if calls++; calls < after || id == 0 {
			return compute(row)
		}
		if results == nil {
			results = new([size]result)
		}
		r := &results[id*2654435761>>18]
		if r.of != id {
			*r = result{id, compute(row)}
		}
		return r.is
	}
}

func (m *Machine) compile(e *algebra.Expr) expression {
	args := make([]expression, len(e.Args))
	for i, arg := range e.Args {
		args[i] = m.compile(arg)
	}
	switch e.Op {
	case syntax.Leaf:
		if v := e.Term.Var; v != 0 {
			return func(row Row) value.Value { return m.value(row[v]) }
		}
		return constant(value.Of(e.Term.Value))
	case "BOUND":
		return func(row Row) value.Value { return value.OfBool(row[e.Args[0].Term.Var] != 0) }
	case "||", "&&":
		return connective(e.Op == "||", args)
	case "!":
		return negation(args[0])
	case "=":
		return m.equality(e.Args[0], e.Args[1], args[0], args[1])
	case "!=":
		return negation(m.equality(e.Args[0], e.Args[1], args[0], args[1]))
	case syntax.In:
		tests := make([]expression, len(args)-1)
		for i := range tests {
			tests[i] = m.equality(e.Args[0], e.Args[i+1], args[0], args[i+1])
		}
		return connective(true, tests)
	case "<", "<=", ">", ">=":
		return comparison(e.Op, args[0], args[1])
	case "+", "-", "*", "/":
		return func(row Row) value.Value {
			a, b := args[0](row), args[1](row)
			return value.Arithmetic(e.Op[0], &a, &b)
		}
	case "IF":
		return conditional(args[0], args[1], args[2])
	case "COALESCE":
		return coalesce(args)
	case "BNODE":
		return m.blankNode(args)
	default:
		return call(m.function(e), args)
	}
}

func constant(v value.Value) expression { return func(Row) value.Value { return v } }

func (m *Machine) function(e *algebra.Expr) value.Function {
	switch e.Op {
	case syntax.Call:
		return value.Cast(rdf.IRIOf(e.Term.Value))
	case "IRI", "URI":
		return value.MakeIRI(m.plan.Base)
	case "NOW":
		now := value.OfTime(m.now)
		return func([]value.Value) value.Value { return now }
	case "RAND":
		return func([]value.Value) value.Value { return value.OfDouble(mathrand.Float64()) } //nolint:gosec // it keeps no secret
	case "UUID":
		return func([]value.Value) value.Value { return value.Of(quad.IRI("urn:uuid:" + newUUID())) }
	case "STRUUID":
		return func([]value.Value) value.Value { return value.OfString(newUUID()) }
	default:
		return value.Named(e.Op)
	}
}

func newUUID() string {
	var b [16]byte
	_, _ = rand.Read(b[:]) // it never fails
	b[6], b[8] = b[6]&0x0f|0x40, b[8]&0x3f|0x80
	return fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
}

// call applies a function. An unknown one, like a failed argument, is an error.
func call(f value.Function, args []expression) expression {
	if f == nil {
		return constant(value.Value{})
	}
	values := make([]value.Value, len(args))
	return func(row Row) value.Value {
		for i, arg := range args {
			if values[i] = arg(row); values[i].Kind == value.Error {
				return value.Value{}
			}
		}
		return f(values)
	}
}

// connective is || if decisive is true, and && if not. One decisive operand outweighs any errors.
func connective(decisive bool, args []expression) expression {
	return func(row Row) value.Value {
		result := value.OfBool(!decisive)
		for _, arg := range args {
			v := arg(row)
			if v = v.Truth(); v.Kind == value.Error {
				result = v
			} else if v.IsTrue() == decisive {
				return value.OfBool(decisive)
			}
		}
		return result
	}
}

func negation(arg expression) expression {
	return func(row Row) value.Value {
		v := arg(row)
		if v = v.Truth(); v.Kind == value.Error {
			return v
		}
		return value.OfBool(!v.IsTrue())
	}
}

// equality decodes nothing where one side is an IRI, which equals only itself.
func (m *Machine) equality(left, right *algebra.Expr, a, b expression) expression {
	if left.Op != syntax.Leaf || right.Op != syntax.Leaf {
		return func(row Row) value.Value {
			x, y := a(row), b(row)
			return value.Equal(&x, &y)
		}
	}
	first, second := m.slot(left.Term), m.slot(right.Term)
	byNumber := rdf.IsIRI(left.Term.Value) || rdf.IsIRI(right.Term.Value)
	return func(row Row) value.Value {
		i, j := first.in(row), second.in(row)
		if i == 0 || j == 0 {
			return value.Value{}
		}
		if !byNumber {
			if x := a(row); x.IsLiteral() {
				y := b(row)
				return value.Equal(&x, &y)
			}
		}
		return value.OfBool(i == j)
	}
}

func comparison(op string, a, b expression) expression {
	wanted, orSame := value.Less, len(op) == 2
	if op[0] == '>' {
		wanted = value.Greater
	}
	return func(row Row) value.Value {
		x, y := a(row), b(row)
		r := value.Relate(&x, &y)
		if r == value.Incomparable {
			return value.Value{}
		}
		return value.OfBool(r == wanted || orSame && r == value.Same)
	}
}

func conditional(test, then, otherwise expression) expression {
	return func(row Row) value.Value {
		v := test(row)
		switch v = v.Truth(); {
		case v.Kind == value.Error:
			return v
		case v.IsTrue():
			return then(row)
		default:
			return otherwise(row)
		}
	}
}

func coalesce(args []expression) expression {
	return func(row Row) (v value.Value) {
		for i := 0; i < len(args) && v.Kind == value.Error; i++ {
			v = args[i](row)
		}
		return v
	}
}

// NewBlank returns a blank node that no store and no other query has.
func (m *Machine) NewBlank() quad.BNode {
	if m.blankPrefix == "" {
		m.blankPrefix = "q" + rand.Text()[:16]
	}
	m.blanks++
	return quad.BNode(m.blankPrefix + strconv.Itoa(m.blanks))
}

// blankNode gives one node for one string within a solution. A solution is
// told by its terms, leaving out the nodes that have been made for it.
func (m *Machine) blankNode(args []expression) expression {
	return func(row Row) value.Value {
		if len(args) == 0 {
			return value.Of(m.NewBlank())
		}
		name := args[0](row)
		if name.Kind != value.String {
			return value.Value{}
		}
		solution := slices.DeleteFunc(slices.Clone(row[:len(m.plan.Names)]), func(id ID) bool { return id == 0 || id > m.base && rdf.IsBlank(m.Term(id)) })
		key := fmt.Sprint(solution, name.Text())
		if m.labelled[key] == "" {
			m.labelled[key] = m.NewBlank()
			m.Charge(termBytes + len(key))
		}
		return value.Of(m.labelled[key])
	}
}
