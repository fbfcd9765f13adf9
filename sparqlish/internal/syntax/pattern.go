package syntax

import (
	"github.com/cayleygraph/quad"

	scan "ldserver/internal/format/syntax"
	"ldserver/internal/rdf"
)

func (p *parser) group() *Group {
	p.enter()
	defer p.leave()
	p.expect("{")
	g := &Group{}
	if at := p.here(); p.keyword("SELECT") {
		q := &Query{At: at, Base: p.base}
		p.projection(q)
		q.Where = p.where()
		p.modifiers(q)
		p.expect("}")
		return &Group{[]Element{q}}
	}
	p.newPattern()
	for triplesMayFollow := true; !p.accept("}"); {
		if e := withAggregates(p, false, p.element); e != nil {
			g.Elements, triplesMayFollow = append(g.Elements, e), true
			p.accept(".")
			continue
		}
		if !triplesMayFollow {
			p.Unexpected(`".", ";", "," or "}"`)
		}
		p.triples(true, func(t Triple) { g.Elements = append(g.Elements, t) })
		triplesMayFollow = p.accept(".")
	}
	p.newPattern()
	return g
}

// newPattern begins a basic graph pattern, to which blank node labels are confined.
func (p *parser) newPattern() { p.patterns++; p.pattern = p.patterns }

// element reads anything in a group but triples, or returns nil.
func (p *parser) element() Element {
	switch {
	case p.keyword("FILTER"):
		pattern := p.pattern // a filter does not end it
		f := Filter{p.constraint()}
		p.pattern = pattern
		return f
	case p.keyword("OPTIONAL"):
		return Optional{p.group()}
	case p.keyword("MINUS"):
		return Minus{p.group()}
	case p.keyword("GRAPH"):
		return Graph{p.variableOrIRI("a variable or the IRI of a graph"), p.group()}
	case p.keyword("SERVICE"):
		silent := p.keyword("SILENT")
		return Service{p.variableOrIRI("a variable or the IRI of a service"), silent, p.group()}
	case p.keyword("BIND"):
		defer p.newPattern()
		return Bind(p.binding(true))
	case p.keyword("VALUES"):
		p.newPattern()
		return p.values()
	case p.Peek() != '{':
		return nil
	}
	union := Union{p.group()}
	for p.keyword("UNION") {
		union = append(union, p.group())
	}
	if len(union) == 1 {
		return union[0]
	}
	return union
}

// template reads triples in braces, among which there may be GRAPH blocks.
func (p *parser) template(graphs bool) (quads []Quad) {
	p.pattern = 0 // a template's labels are its own
	p.expect("{")
	for triplesMayFollow := true; !p.accept("}"); triplesMayFollow = p.accept(".") || triplesMayFollow {
		if graphs && p.keyword("GRAPH") {
			name := p.variableOrIRI("a variable or the IRI of a graph")
			for _, q := range p.template(false) {
				quads = append(quads, Quad{q.Triple, name})
			}
			triplesMayFollow = true
			continue
		}
		if !triplesMayFollow {
			p.Unexpected(`".", ";", "," or "}"`)
		}
		p.triples(false, func(t Triple) { quads = append(quads, Quad{Triple: t}) })
		triplesMayFollow = false
	}
	return quads
}

// groupOf returns a template as a pattern.
func groupOf(quads []Quad) *Group {
	g := &Group{}
	for _, q := range quads {
		if q.Graph == (Term{}) {
			g.Elements = append(g.Elements, q.Triple)
		} else {
			g.Elements = append(g.Elements, Graph{q.Graph, &Group{[]Element{q.Triple}}})
		}
	}
	return g
}

// A tripleReader reads the triples about one subject.
type tripleReader struct {
	*parser
	paths bool
	emit  func(Triple)
}

func (p *parser) triples(paths bool, emit func(Triple)) {
	r := tripleReader{p, paths, emit}
	if subject, described := r.node(`a triple pattern, a keyword such as OPTIONAL, or "}"`); !described || r.seesVerb() {
		r.properties(subject)
	}
}

func (r tripleReader) seesVerb() bool {
	c := r.SkipSpace()
	return r.seesVariable() || r.seesIRI() || r.word() == "A" || r.paths && (c == '^' || c == '!' || c == '(')
}

func (r tripleReader) properties(subject Term) {
	for more := true; more; more = more && r.seesVerb() {
		t := Triple{Subject: subject}
		switch {
		case r.seesVariable():
			t.Predicate.Var = r.variable()
		case r.paths:
			t.Path = r.path()
		default:
			t.Predicate.Value = r.predicate()
		}
		if t.Path != nil && t.Path.Op == Link {
			t.Predicate.Value, t.Path = t.Path.IRI, nil
		}
		for first := true; first || r.accept(","); first = false {
			t.Object, _ = r.node("an object")
			r.emit(t)
		}
		for more = false; r.accept(";"); {
			more = true
		}
	}
}

func (r tripleReader) blank(node quad.BNode) Term {
	if r.noBlanks {
		scan.Failf(r.Position(), "DELETE cannot hold blank nodes: use a variable")
	}
	return Term{Value: node}
}

// node reads a subject or object, and reports whether it came with triples of its own.
func (r tripleReader) node(wanted string) (t Term, described bool) {
	r.enter()
	defer r.leave()
	switch at := r.here(); {
	case r.seesVariable():
		return Term{Var: r.variable()}, false
	case r.Sees("_:"):
		label := r.ScanBlankLabel()
		if pattern := max(r.pattern, r.dataBlock); pattern != 0 {
			if first, used := r.labels[label]; used && first != pattern {
				scan.Failf(at, "_:%s is already used in another pattern: use a variable, or another label", label)
			}
			r.labels[label] = pattern
		}
		return r.blank(r.blanks.Labelled(label)), false
	case r.Accept("["):
		t = r.blank(r.blanks.New())
		if described = r.SkipSpace() != ']'; described {
			r.properties(t)
		}
		r.expect("]")
		return t, described
	case r.Accept("("):
		t = r.collection()
		return t, t.Value != rdf.Nil
	default:
		return Term{Value: r.constant(wanted)}, false
	}
}

func (r tripleReader) collection() Term {
	next := func() Term {
		if r.accept(")") {
			return Term{Value: rdf.Nil}
		}
		return r.blank(r.blanks.New())
	}
	head := next()
	for cell := head; cell.Value != rdf.Nil; {
		item, _ := r.node(`a member of the list, or ")"`)
		rest := next()
		r.emit(Triple{Subject: cell, Predicate: Term{Value: rdf.First}, Object: item})
		r.emit(Triple{Subject: cell, Predicate: Term{Value: rdf.Rest}, Object: rest})
		cell = rest
	}
	return head
}

func (p *parser) predicate() quad.IRI {
	if p.word() == "A" && p.Accept("a") {
		return rdf.Type
	}
	return p.iri("a predicate")
}

func (p *parser) path() *Path {
	p.enter()
	defer p.leave()
	return p.pathList(Alternative, "|", func() *Path { return p.pathList(Sequence, "/", p.pathStep) })
}

func (p *parser) pathList(op PathOp, separator string, part func() *Path) *Path {
	parts := []*Path{part()}
	for p.accept(separator) {
		parts = append(parts, part())
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return &Path{Op: op, Parts: parts}
}

func wrap(op PathOp, part *Path) *Path { return &Path{Op: op, Parts: []*Path{part}} }

func (p *parser) pathStep() (step *Path) {
	inverse := p.accept("^")
	switch {
	case p.accept("!"):
		step = p.negatedSet()
	case p.Accept("("):
		step = p.path()
		p.expect(")")
	default:
		step = &Path{IRI: p.predicate()}
	}
	switch {
	case p.accept("*"):
		step = wrap(ZeroOrMore, step)
	case !p.SeesNumber() && p.Accept("+"):
		step = wrap(OneOrMore, step)
	case !p.seesVariable() && p.Accept("?"):
		step = wrap(ZeroOrOne, step)
	}
	if inverse {
		return wrap(Inverse, step)
	}
	return step
}

func (p *parser) negatedSet() *Path {
	forward, backward := &Path{Op: Negated}, &Path{Op: Negated}
	member := func() {
		set := forward
		if p.accept("^") {
			set = backward
		}
		set.Parts = append(set.Parts, &Path{IRI: p.predicate()})
	}
	if !p.accept("(") {
		member()
	} else if !p.accept(")") {
		for member(); p.accept("|"); {
			member()
		}
		p.expect(")")
	}
	switch {
	case backward.Parts == nil:
		return forward
	case forward.Parts == nil:
		return wrap(Inverse, backward)
	default:
		return &Path{Op: Alternative, Parts: []*Path{forward, wrap(Inverse, backward)}}
	}
}
