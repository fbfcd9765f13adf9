package algebra

import (
	"cmp"
	"slices"

	scan "ldserver/internal/format/syntax"
	"ldserver/sparqlish/internal/syntax"
)

func leaf(term Term) *Expr { return &Expr{Op: syntax.Leaf, Term: term, Vars: Vars{}.With(term.Var)} }

// expr translates an expression. Within a grouped query, g takes its aggregates.
func (t *translator) expr(e *syntax.Expr, g *grouping) *Expr {
	switch {
	case syntax.IsAggregate(e.Op):
		return leaf(Term{Var: g.aggregate(e)})
	case e.Op == syntax.Exists:
		pattern := t.group(e.Pattern)
		return &Expr{Op: e.Op, Pattern: pattern, Vars: pattern.Scope().Mentioned}
	}
	result := leaf(t.term(e.Term))
	result.Op = e.Op
	for _, arg := range e.Args {
		result.Args = append(result.Args, t.expr(arg, g))
		result.Vars = result.Vars.Union(result.Args[len(result.Args)-1].Vars)
	}
	return result
}

// computed returns a variable that holds the value of e, extending n if need be.
func (t *translator) computed(n Node, e *Expr) (Node, Var) {
	if e.Op == syntax.Leaf && e.Term.Var != 0 {
		return n, e.Term.Var
	}
	v := t.fresh("")
	return newExtend(n, v, e), v
}

// subquery gives the variables that q does not project numbers of their own.
func (t *translator) subquery(q *syntax.Query) Node {
	enclosing := *t
	t.scope = map[string]Var{}
	t.outer = func(name string) Var {
		if !q.Star && !slices.ContainsFunc(q.Projection, func(b syntax.Binding) bool { return b.Var == name }) {
			return 0
		}
		scope, outer := t.scope, t.outer
		t.scope, t.outer = enclosing.scope, enclosing.outer
		defer func() { t.scope, t.outer = scope, outer }()
		return t.variable(name)
	}
	s := t.query(q)
	t.scope, t.outer = enclosing.scope, enclosing.outer
	return s
}

func hasAggregate(e *syntax.Expr) bool {
	return e != nil && (syntax.IsAggregate(e.Op) || slices.ContainsFunc(e.Args, hasAggregate))
}

func isGrouped(q *syntax.Query) bool {
	return q.GroupBy != nil || slices.ContainsFunc(q.Having, hasAggregate) ||
		slices.ContainsFunc(q.Projection, func(b syntax.Binding) bool { return hasAggregate(b.Expr) }) ||
		slices.ContainsFunc(q.OrderBy, func(o syntax.Ordering) bool { return hasAggregate(o.Expr) })
}

func (t *translator) query(q *syntax.Query) *Select {
	n := t.group(q.Where)
	var g *grouping
	if isGrouped(q) {
		g = t.newGrouping(q, n)
	}
	// The aggregates must all be found before the group can be made.
	var having, projected, ordered []*Expr
	for _, e := range q.Having {
		having = append(having, t.expr(e, g))
	}
	for _, b := range q.Projection {
		if b.Expr == nil {
			projected = append(projected, leaf(Term{Var: t.variable(b.Var)}))
		} else {
			projected = append(projected, t.expr(b.Expr, g))
		}
	}
	for _, o := range q.OrderBy {
		ordered = append(ordered, t.expr(o.Expr, g))
	}
	if g != nil {
		n = g.finish(q)
	}
	if n = newFilter(n, having); q.Values != nil {
		n = newJoin(t.operand(q.Values), n)
	}
	s := &Select{Distinct: q.Distinct, Offset: q.Offset, Limit: q.Limit}
	for i, b := range q.Projection {
		if b.Expr != nil {
			n = t.bind(n, b, projected[i])
		}
		if v := t.variable(b.Var); !slices.Contains(s.Vars, v) {
			s.Vars = append(s.Vars, v)
		}
	}
	if q.Projection == nil {
		s.Vars = t.visible(n)
	}
	for i, e := range ordered {
		var v Var
		n, v = t.computed(n, e)
		s.Order = append(s.Order, Ordering{v, q.OrderBy[i].Descending})
	}
	vars := Vars{}.With(s.Vars...)
	s.Node, s.scope = n, Scope{Certain: vars.Intersect(n.Scope().Certain), Possible: vars, Mentioned: vars.Union(n.Scope().Mentioned)}
	return s
}

// visible returns the variables of n that have names.
func (t *translator) visible(n Node) []Var {
	return slices.DeleteFunc(n.Scope().Possible.List(), func(v Var) bool { return t.names[v] == "" })
}

// A grouping gathers the keys and aggregates of a query.
type grouping struct {
	t *translator
	Group
	inScope []Var
}

func (t *translator) newGrouping(q *syntax.Query, n Node) *grouping {
	if q.Star && q.Form == syntax.Select {
		scan.Failf(q.At, "SELECT * cannot go with GROUP BY or an aggregate: list the variables")
	}
	g := &grouping{t: t, Group: Group{Node: n}, inScope: t.visible(n)}
	for _, b := range q.GroupBy {
		var key Var
		if e := t.expr(b.Expr, nil); b.Var != "" && b.Var != b.Expr.Term.Var {
			g.Node, key = t.bind(g.Node, b, e), t.variable(b.Var)
		} else {
			g.Node, key = t.computed(g.Node, e)
		}
		g.Keys = append(g.Keys, key)
	}
	return g
}

func (g *grouping) aggregate(e *syntax.Expr) Var {
	a := Aggregate{Var: g.t.fresh(""), Op: e.Op, Star: e.Args == nil, Distinct: e.Distinct, Separator: e.Separator}
	switch {
	case !a.Star:
		a.Of = []Var{0}
		g.Node, a.Of[0] = g.t.computed(g.Node, g.t.expr(e.Args[0], nil))
	case a.Distinct:
		a.Of = g.inScope
	}
	g.Aggregates = append(g.Aggregates, a)
	return a.Var
}

func (g *grouping) finish(q *syntax.Query) Node {
	keys := Vars{}.With(g.Keys...)
	available := keys
	var check func(b syntax.Binding, e *syntax.Expr)
	check = func(b syntax.Binding, e *syntax.Expr) {
		if name := e.Term.Var; name != "" && !available.Has(g.t.variable(name)) {
			scan.Failf(b.At, "?%s is neither grouped nor aggregated: add it to GROUP BY, or use SAMPLE(?%s)", name, name)
		}
		for _, arg := range e.Args {
			if !syntax.IsAggregate(e.Op) {
				check(b, arg)
			}
		}
	}
	for _, b := range q.Projection {
		check(b, cmp.Or(b.Expr, &syntax.Expr{Term: syntax.Term{Var: b.Var}}))
		available = available.With(g.t.variable(b.Var))
	}
	g.scope = Scope{Certain: keys.Intersect(g.Node.Scope().Certain), Possible: keys}
	for _, a := range g.Aggregates {
		g.scope.Possible = g.scope.Possible.With(a.Var)
	}
	g.scope.Mentioned = g.scope.Possible.Union(g.Node.Scope().Mentioned)
	return &g.Group
}
