package algebra

import (
	"slices"

	"github.com/cayleygraph/quad"
)

// These constructors work out each node's Scope from its parts'.

func newPattern(p Pattern) *Pattern {
	vars := Vars{}.With(p.Terms[0].Var, p.Terms[1].Var, p.Terms[2].Var, p.Terms[3].Var)
	p.scope = Scope{Certain: vars, Possible: vars, Mentioned: vars}
	return &p
}

func (s *Scope) include(other *Scope) {
	s.Possible, s.Mentioned, s.Sensitive = s.Possible.Union(other.Possible), s.Mentioned.Union(other.Mentioned), s.Sensitive.Union(other.Sensitive)
}

// reads notes that some variables are looked at after the node's own have been bound.
func (s *Scope) reads(vars Vars) {
	s.Mentioned, s.Sensitive = s.Mentioned.Union(vars), s.Sensitive.Union(vars.Without(s.Certain))
}

func varsOf(exprs []*Expr) (vars Vars) {
	for _, e := range exprs {
		vars = vars.Union(e.Vars)
	}
	return vars
}

func newJoin(nodes ...Node) Node {
	j := &Join{}
	for _, n := range nodes {
		if inner, ok := n.(*Join); ok {
			j.Nodes = append(j.Nodes, inner.Nodes...)
		} else {
			j.Nodes = append(j.Nodes, n)
		}
		j.scope.include(n.Scope())
		j.scope.Certain = j.scope.Certain.Union(n.Scope().Certain)
	}
	if len(j.Nodes) == 1 {
		return j.Nodes[0]
	}
	return j
}

func newUnion(nodes []Node) *Union {
	u := &Union{Nodes: nodes}
	u.scope.Certain = nodes[0].Scope().Certain
	for _, n := range nodes {
		u.scope.include(n.Scope())
		u.scope.Certain = u.scope.Certain.Intersect(n.Scope().Certain)
	}
	return u
}

func newLeftJoin(left, right Node, conditions []*Expr) *LeftJoin {
	j := &LeftJoin{scoped{*left.Scope()}, left, right, conditions}
	j.scope.reads(right.Scope().Mentioned.Union(varsOf(conditions)))
	j.scope.Possible = j.scope.Possible.Union(right.Scope().Possible)
	return j
}

func newMinus(left, right Node) *Minus {
	m := &Minus{scoped{*left.Scope()}, left, right}
	m.scope.reads(right.Scope().Mentioned)
	return m
}

func newFilter(n Node, conditions []*Expr) Node {
	if len(conditions) == 0 {
		return n
	}
	f := &Filter{scoped{*n.Scope()}, n, conditions}
	f.scope.reads(varsOf(conditions))
	return f
}

func newExtend(n Node, v Var, e *Expr) *Extend {
	x := &Extend{scoped{*n.Scope()}, n, Binding{v, e}}
	x.scope.reads(e.Vars)
	x.scope.Possible, x.scope.Mentioned = x.scope.Possible.With(v), x.scope.Mentioned.With(v)
	return x
}

func newTable(t Table) *Table {
	t.scope.Possible = Vars{}.With(t.Vars...)
	t.scope.Mentioned = t.scope.Possible
	for i, v := range t.Vars {
		if !slices.ContainsFunc(t.Rows, func(row []quad.Value) bool { return row[i] == nil }) {
			t.scope.Certain = t.scope.Certain.With(v)
		}
	}
	return &t
}

// Restrict returns n joined with a list of the values that v may have.
func Restrict(n Node, v Var, values []quad.Value) Node {
	table := Table{Vars: []Var{v}}
	for _, value := range values {
		table.Rows = append(table.Rows, []quad.Value{value})
	}
	return newJoin(newTable(table), n)
}
