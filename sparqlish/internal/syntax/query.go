package syntax

import (
	"context"

	"github.com/cayleygraph/quad"

	scan "ldserver/internal/format/syntax"
)

// ParseQuery parses a query. The project's prefixes are already declared.
func ParseQuery(ctx context.Context, text string, base quad.IRI) (q *Query, err error) {
	defer scan.Recover(&err)
	p := newParser(ctx, text, base)
	p.prologue()
	q = &Query{At: p.here(), Base: p.base}
	switch {
	case p.keyword("SELECT"):
		p.projection(q)
		q.Dataset, q.Where = p.dataset("FROM"), p.where()
	case p.keyword("ASK"):
		q.Form, q.Dataset, q.Where = Ask, p.dataset("FROM"), p.where()
	case p.keyword("CONSTRUCT"):
		p.construct(q)
	case p.keyword("DESCRIBE"):
		p.describe(q)
	default:
		p.Unexpected("SELECT, ASK, CONSTRUCT or DESCRIBE")
	}
	p.modifiers(q)
	p.end("the end of the query")
	return q, nil
}

func (p *parser) where() *Group {
	p.keyword("WHERE")
	return p.group()
}

func (p *parser) dataset(keyword string) (d *Dataset) {
	for p.keyword(keyword) {
		if d == nil {
			d = &Dataset{}
		}
		if p.keyword("NAMED") {
			d.Named = append(d.Named, p.iri("the IRI of a graph"))
		} else {
			d.Default = append(d.Default, p.iri("the IRI of a graph"))
		}
	}
	return d
}

// withAggregates parses something in which aggregates are or are not allowed.
func withAggregates[T any](p *parser, allowed bool, parse func() T) T {
	outer := p.aggregates
	p.aggregates = allowed
	result := parse()
	p.aggregates = outer
	return result
}

func (p *parser) projection(q *Query) {
	if q.Distinct = p.keyword("DISTINCT"); !q.Distinct {
		p.keyword("REDUCED") // it allows duplicates to be kept
	}
	if q.Star = p.accept("*"); q.Star {
		return
	}
	for {
		switch at := p.here(); {
		case p.seesVariable():
			q.Projection = append(q.Projection, Binding{At: at, Var: p.variable()})
		case p.Peek() == '(':
			q.Projection = append(q.Projection, withAggregates(p, true, func() Binding { return p.binding(true) }))
		case q.Projection == nil:
			p.Unexpected(`a variable, "(" or "*"`)
		default:
			return
		}
	}
}

// binding reads ( expression AS ?variable ).
func (p *parser) binding(needsName bool) Binding {
	p.expect("(")
	b := Binding{Expr: p.expression()}
	if needsName || p.word() == "AS" {
		p.expectKeyword("AS")
		b.At, b.Var = p.here(), p.variable()
	}
	p.expect(")")
	return b
}

func (p *parser) construct(q *Query) {
	q.Form = Construct
	if p.SkipSpace() == '{' {
		q.Template = p.template(false)
		q.Dataset, q.Where = p.dataset("FROM"), p.where()
		return
	}
	q.Dataset = p.dataset("FROM")
	p.expectKeyword("WHERE")
	q.Template = p.template(false)
	q.Where = groupOf(q.Template)
}

func (p *parser) describe(q *Query) {
	q.Form, q.Star = Describe, p.accept("*")
	for !q.Star && (q.Described == nil || p.seesVariable() || p.seesIRI()) {
		q.Described = append(q.Described, p.variableOrIRI(`a variable, an IRI or "*"`))
	}
	if q.Dataset, q.Where = p.dataset("FROM"), (&Group{}); p.word() == "WHERE" || p.Peek() == '{' {
		q.Where = p.where()
	}
}

func (p *parser) seesConstraint() bool {
	_, isFunction := arity(p.word())
	return p.SkipSpace() == '(' || isFunction || p.seesIRI()
}

func (p *parser) modifiers(q *Query) {
	if p.keyword("GROUP") {
		for p.expectKeyword("BY"); q.GroupBy == nil || p.seesVariable() || p.seesConstraint(); {
			q.GroupBy = append(q.GroupBy, withAggregates(p, false, p.groupCondition))
		}
	}
	if p.keyword("HAVING") {
		for q.Having == nil || p.seesConstraint() {
			q.Having = append(q.Having, withAggregates(p, true, p.constraint))
		}
	}
	if p.keyword("ORDER") {
		for p.expectKeyword("BY"); q.OrderBy == nil || p.seesVariable() || p.seesConstraint() || p.word() == "ASC" || p.word() == "DESC"; {
			q.OrderBy = append(q.OrderBy, withAggregates(p, true, p.ordering))
		}
	}
	q.Limit = -1
	offset := p.keyword("OFFSET")
	if offset {
		q.Offset = p.count()
	}
	if p.keyword("LIMIT") {
		q.Limit = p.count()
	}
	if !offset && p.keyword("OFFSET") {
		q.Offset = p.count()
	}
	if p.keyword("VALUES") {
		q.Values = p.values()
	}
}

func (p *parser) groupCondition() Binding {
	switch {
	case p.seesVariable():
		return Binding{Expr: p.primary()}
	case p.Peek() == '(':
		return p.binding(false)
	default:
		return Binding{Expr: p.constraint()}
	}
}

func (p *parser) ordering() Ordering {
	switch descending := p.keyword("DESC"); {
	case descending || p.keyword("ASC"):
		return Ordering{p.bracketed(), descending}
	case p.seesVariable():
		return Ordering{Expr: p.primary()}
	default:
		return Ordering{Expr: p.constraint()}
	}
}

func (p *parser) values() *Values {
	v := &Values{}
	single := p.seesVariable()
	if single {
		v.Vars = []string{p.variable()}
	} else {
		for p.expect("("); !p.accept(")"); {
			v.Vars = append(v.Vars, p.variable())
		}
	}
	cell := func() quad.Value {
		if p.keyword("UNDEF") {
			return nil
		}
		return p.constant("an IRI, a literal or UNDEF")
	}
	for p.expect("{"); !p.accept("}"); {
		if single {
			v.Rows = append(v.Rows, []quad.Value{cell()})
			continue
		}
		at, row := p.here(), []quad.Value{}
		for p.expect("("); !p.accept(")"); {
			row = append(row, cell())
		}
		if v.Rows = append(v.Rows, row); len(row) != len(v.Vars) {
			scan.Failf(at, "expected %d values in this row, found %d", len(v.Vars), len(row))
		}
	}
	return v
}
