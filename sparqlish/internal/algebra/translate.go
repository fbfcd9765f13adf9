package algebra

import (
	"errors"
	"slices"

	"github.com/cayleygraph/quad"

	scan "ldserver/internal/format/syntax"
	"ldserver/internal/rdf"
	"ldserver/sparqlish/internal/syntax"
)

// MaxVariables limits a query's variables, blank nodes and computed values together.
const MaxVariables = 4096

// ErrTooManyVariables is wrapped when a query passes MaxVariables.
var ErrTooManyVariables = errors.New("the query has more than the limit of 4,096 variables, blank nodes and computed values")

type translator struct {
	names []string
	scope map[string]Var // of the innermost query, by name; blank nodes as "_:label"
	graph Term           // the active graph
	at    rdf.Position

	// outer is asked for the variables that SELECT * shares with the enclosing query.
	outer func(name string) Var
}

func newTranslator(at rdf.Position) *translator {
	return &translator{names: []string{""}, scope: map[string]Var{}, at: at}
}

// FromQuery translates a query.
func FromQuery(q *syntax.Query) (result *Query, err error) {
	defer scan.Recover(&err)
	t := newTranslator(q.At)
	result = &Query{Root: t.query(q), Base: q.Base}
	template := t.template(q.Template)
	for _, term := range q.Described {
		template = append(template, t.template([]syntax.Quad{{Triple: syntax.Triple{Subject: term}}})...)
	}
	if q.Form == syntax.Describe && q.Star {
		for _, v := range result.Root.Vars {
			template = append(template, [4]Term{{Var: v}})
		}
	}
	result.Templates, result.Names = [][][4]Term{template}, t.names
	return result, nil
}

// FromUpdate translates DELETE and INSERT.
func FromUpdate(u *syntax.Update) (result *Query, err error) {
	defer scan.Recover(&err)
	t := newTranslator(u.At)
	where := u.Where
	if where == nil {
		where = &syntax.Group{}
	}
	result = &Query{Root: t.query(&syntax.Query{Form: syntax.Construct, Where: where, Limit: -1}), Base: u.Base}
	result.Templates = [][][4]Term{t.template(u.Delete), t.template(u.Insert)}
	result.Names = t.names
	return result, nil
}

func (t *translator) fresh(name string) Var {
	if len(t.names) > MaxVariables {
		scan.Fail(t.at, ErrTooManyVariables)
	}
	t.names = append(t.names, name)
	return Var(len(t.names) - 1)
}

func (t *translator) variable(name string) Var {
	if t.scope[name] == 0 {
		if t.outer != nil {
			t.scope[name] = t.outer(name)
		}
		if t.scope[name] == 0 {
			t.scope[name] = t.fresh(name)
		}
	}
	return t.scope[name]
}

// term translates a term of a pattern, in which a blank node is a hidden variable.
func (t *translator) term(term syntax.Term) Term {
	if blank, ok := term.Value.(quad.BNode); ok {
		if t.scope[blank.String()] == 0 {
			t.scope[blank.String()] = t.fresh("")
		}
		return Term{Var: t.scope[blank.String()]}
	}
	if term.Var != "" {
		return Term{Var: t.variable(term.Var)}
	}
	return Term{Value: term.Value}
}

func (t *translator) template(quads []syntax.Quad) (template [][4]Term) {
	for _, q := range quads {
		var terms [4]Term
		for i, term := range []syntax.Term{q.Subject, q.Predicate, q.Object, q.Graph} {
			if terms[i].Value = term.Value; term.Var != "" {
				terms[i].Var = t.variable(term.Var)
			}
		}
		template = append(template, terms)
	}
	return template
}

func (t *translator) group(g *syntax.Group) Node {
	return newFilter(t.unfiltered(g))
}

func (t *translator) unfiltered(g *syntax.Group) (Node, []*Expr) {
	var joined []Node
	var conditions []*Expr
	for _, element := range g.Elements {
		switch e := element.(type) {
		case syntax.Filter:
			conditions = append(conditions, conjuncts(t.expr(e.Expr, nil))...)
		case syntax.Optional:
			right, on := t.unfiltered(e.Group)
			joined = []Node{newLeftJoin(newJoin(joined...), right, on)}
		case syntax.Minus:
			joined = []Node{newMinus(newJoin(joined...), t.group(e.Group))}
		case syntax.Bind:
			joined = []Node{t.bind(newJoin(joined...), syntax.Binding(e), t.expr(e.Expr, nil))}
		default:
			joined = append(joined, t.operand(element))
		}
	}
	return newJoin(joined...), conditions
}

func conjuncts(e *Expr) (parts []*Expr) {
	if e.Op != "&&" {
		return []*Expr{e}
	}
	for _, arg := range e.Args {
		parts = append(parts, conjuncts(arg)...)
	}
	return parts
}

func (t *translator) bind(n Node, b syntax.Binding, e *Expr) Node {
	v := t.variable(b.Var)
	if n.Scope().Possible.Has(v) {
		scan.Failf(b.At, "?%s already has a value here: give the new one another name", b.Var)
	}
	return newExtend(n, v, e)
}

// operand translates an element that is simply joined to those before it.
func (t *translator) operand(element syntax.Element) Node {
	switch e := element.(type) {
	case syntax.Triple:
		subject := t.term(e.Subject)
		if e.Path != nil {
			return t.path(subject, e.Path, t.term(e.Object))
		}
		return newPattern(Pattern{Terms: [4]Term{subject, t.term(e.Predicate), t.term(e.Object), t.graph}})
	case syntax.Union:
		var nodes []Node
		for _, g := range e {
			nodes = append(nodes, t.group(g))
		}
		return newUnion(nodes)
	case syntax.Graph:
		return t.inGraph(e)
	case syntax.Service:
		if e.Silent {
			return newJoin()
		}
		scope := *t.group(e.Group).Scope()
		return &Service{scoped{Scope{Possible: scope.Possible, Mentioned: scope.Mentioned}}, t.term(e.Name)}
	case *syntax.Values:
		table := Table{Rows: e.Rows}
		for _, name := range e.Vars {
			table.Vars = append(table.Vars, t.variable(name))
		}
		return newTable(table)
	case *syntax.Query:
		return t.subquery(e)
	default:
		g, _ := element.(*syntax.Group)
		return t.group(g)
	}
}

// path spells out what triple patterns can say.
func (t *translator) path(from Term, p *syntax.Path, to Term) Node {
	var nodes []Node
	switch p.Op {
	case syntax.Link:
		return newPattern(Pattern{Terms: [4]Term{from, {Value: p.IRI}, to, t.graph}})
	case syntax.Inverse:
		return t.path(to, p.Parts[0], from)
	case syntax.Alternative:
		for _, part := range p.Parts {
			nodes = append(nodes, t.path(from, part, to))
		}
		return newUnion(nodes)
	case syntax.Sequence:
		for _, part := range p.Parts[:len(p.Parts)-1] {
			middle := Term{Var: t.fresh("")}
			nodes, from = append(nodes, t.path(from, part, middle)), middle
		}
		return newJoin(append(nodes, t.path(from, p.Parts[len(p.Parts)-1], to))...)
	default:
		return newPattern(Pattern{Terms: [4]Term{from, {}, to, t.graph}, Path: p})
	}
}

// inGraph translates GRAPH. Where every solution comes from a triple, the
// graph is just a fourth term of each pattern. Otherwise each graph is tried.
func (t *translator) inGraph(g syntax.Graph) Node {
	outer, name := t.graph, t.term(g.Name)
	simple := isMadeOfTriples(g.Group)
	if t.graph = name; !simple || name.Var != 0 && mentions(g.Group, g.Name.Var) {
		t.graph = Term{Var: t.fresh("")}
	}
	n, active := t.group(g.Group), t.graph
	if t.graph = outer; !simple {
		each := &EachGraph{scoped{*n.Scope()}, name, active.Var, n}
		each.scope.Mentioned = each.scope.Mentioned.With(active.Var)
		n = each
	}
	if name.Var == 0 || name == active {
		return n
	}
	named := newExtend(n, name.Var, leaf(active))
	named.scope.Certain, named.scope.Sensitive = named.scope.Certain.With(name.Var), n.Scope().Sensitive
	return named
}

// isMadeOfTriples reports whether g and every group in it begin with a triple pattern.
func isMadeOfTriples(g *syntax.Group) bool {
	begun := false
	for _, element := range g.Elements {
		switch e := element.(type) {
		case syntax.Triple:
			if e.Path != nil {
				return false
			}
			begun = true
		case syntax.Filter:
		case syntax.Bind:
			if !begun {
				return false
			}
		case syntax.Optional:
			if !begun || !isMadeOfTriples(e.Group) {
				return false
			}
		case syntax.Union:
			if begun = !slices.ContainsFunc(e, func(g *syntax.Group) bool { return !isMadeOfTriples(g) }); !begun {
				return false
			}
		default:
			return false
		}
	}
	return begun
}

// mentions reports whether a group that isMadeOfTriples may use a variable.
func mentions(g *syntax.Group, name string) bool {
	return slices.ContainsFunc(g.Elements, func(element syntax.Element) bool {
		switch e := element.(type) {
		case syntax.Triple:
			return e.Subject.Var == name || e.Predicate.Var == name || e.Object.Var == name
		case syntax.Optional:
			return mentions(e.Group, name)
		case syntax.Filter:
			return exprMentions(e.Expr, name)
		default:
			return true
		}
	})
}

func exprMentions(e *syntax.Expr, name string) bool {
	return e.Term.Var == name || e.Pattern != nil || slices.ContainsFunc(e.Args, func(arg *syntax.Expr) bool { return exprMentions(arg, name) })
}
