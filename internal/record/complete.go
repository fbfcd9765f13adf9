package record

import (
	"slices"

	"github.com/cayleygraph/quad"

	"ldserver/internal/rdf"
	"ldserver/vocab"
)

// complete puts r in its normal form: each entity typed, and each value in the
// form that its property takes.
func (s *splitter) complete(r *Record) {
	var additions []rdf.Statement
	changes := map[quad.Quad]quad.Value{}
	for subject, statements := range r.Graph.Subjects() {
		r.findings = append(r.findings, s.findings[subject]...)
		class := s.class[subject]
		for _, link := range statements {
			if s.isInverse(link) {
				changes[link.Quad] = nil
			} else if class != "" {
				r.reform(link, class, changes)
			}
			if rdf.IsBlank(link.Object) && len(s.g.About(link.Object)) == 0 && s.class[link.Object] != "" {
				additions = append(additions, typeStatements(link, link.Object, s.class[link.Object])...)
			}
		}
		if class != "" {
			additions = append(additions, typeStatements(statements[0], subject, class)...)
		}
	}
	r.Graph = changed(r.Graph, changes)
	r.Graph.Add(additions...)

	clear(changes)
	r.findings = append(r.findings, s.findings[r.AdminNode]...)
	for _, link := range r.Admin.About(r.AdminNode) {
		r.reform(link, vocab.Admeta, changes)
	}
	r.Admin = changed(r.Admin, changes)
}

func typeStatements(like rdf.Statement, node quad.Value, class quad.IRI) []rdf.Statement {
	statements := []rdf.Statement{like.Derive(node, rdf.Type, class)}
	if foaf := vocab.FOAFClass(class); foaf != "" {
		statements = append(statements, like.Derive(node, rdf.Type, foaf))
	}
	if isEntityType(class) {
		statements = append(statements, like.Derive(node, vocab.Type, class))
	}
	return statements
}

// reform notes the change that link's value needs: a URI written as a string
// where a link belongs, or an identifier written as a link.
func (r *Record) reform(link rdf.Statement, class quad.IRI, changes map[quad.Quad]quad.Value) {
	l, isLiteral := rdf.AsLiteral(link.Object)
	if !isLiteral {
		if link.Property() == vocab.Identifier && rdf.IsIRI(link.Object) && class != vocab.Resource {
			changes[link.Quad] = rdf.Typed(rdf.Text(link.Object), vocab.URI)
		}
		return
	}
	if !rdf.IsAbsolute(l.Text) || !vocab.AbsoluteURI.Accepts(l.Text) || !rdf.IsWellFormed(l.Text) {
		return
	}
	uri := vocab.CorrectValue(quad.IRI(l.Text))
	p := vocab.EntityOf(class).PropertyFor(link.Property(), vocab.Value{Term: uri, Scheme: l.Datatype})
	switch typed := l.Datatype == vocab.URI || l.Datatype == vocab.XSD+"anyURI"; {
	case p == nil:
	case typed && (p.Form == vocab.Link || p.Form == vocab.LiteralOrLink):
		changes[link.Quad] = uri
	case p.Form == vocab.Link:
		changes[link.Quad] = uri
		r.report(vocab.Warning, Spelling, link, "the text %q of %s was read as a link: give it as a URI", rdf.Clip(l.Text), vocab.Short(p.IRI))
	}
}

// changed returns g with some triples' objects replaced. Nil drops the triple.
func changed(g *rdf.Graph, changes map[quad.Quad]quad.Value) *rdf.Graph {
	if len(changes) == 0 {
		return g
	}
	result := &rdf.Graph{}
	for _, s := range g.All() {
		if object, ok := changes[s.Quad]; ok {
			s.Object = object
		}
		if s.Object != nil {
			result.Add(s)
		}
	}
	return result
}

// ownURI returns the URI that a registry entity has as its first identifier.
func (r *Record) ownURI() (quad.IRI, bool) {
	if !rdf.IsBlank(r.Entity) || !IsRegistry(r.Class) {
		return "", false
	}
	for _, identifier := range r.Graph.Objects(r.Entity, vocab.Identifier) {
		if v := vocab.ValueOf(r.Graph, identifier); (v.Scheme == "" || v.Scheme == vocab.URI) && vocab.AbsoluteURI.Accepts(v.Text) && rdf.IsWellFormed(v.Text) {
			return quad.IRI(v.Text), true
		}
	}
	return "", false
}

// adoptURIs names each registry entity of the batch by its own identifier.
func (b *Batch) adoptURIs() {
	names := map[quad.Value]quad.Value{}
	for _, r := range b.Records {
		if uri, ok := r.ownURI(); ok {
			names[r.Entity] = uri
		}
	}
	b.rename(names)
}

func (b *Batch) rename(names map[quad.Value]quad.Value) {
	if len(names) == 0 {
		return
	}
	name := func(node *quad.Value) {
		if to, ok := names[*node]; ok {
			*node = to
		}
	}
	for _, r := range b.Records {
		r.Graph, r.Admin = r.Graph.Rename(names), r.Admin.Rename(names)
		name(&r.Entity)
		for i := range r.findings {
			name(&r.findings[i].Entity)
			name(&r.findings[i].Value)
		}
	}
	for i := range b.others {
		b.others[i].graph = b.others[i].graph.Rename(names)
	}
}

// assign adds what the registry supplies to an entity: its URI as an
// identifier, and its DCMI type.
func (r *Record) assign() {
	if !IsRegistry(r.Class) {
		return
	}
	like := r.Graph.About(r.Entity)[0]
	lacks := func(property quad.IRI, test func(vocab.Value) bool) bool {
		return !slices.ContainsFunc(r.Graph.Objects(r.Entity, property), func(v quad.Value) bool { return test(vocab.ValueOf(r.Graph, v)) })
	}
	if uri := rdf.Text(r.Entity); lacks(vocab.Identifier, func(v vocab.Value) bool { return v.Text == uri }) {
		r.Graph.Add(like.Derive(r.Entity, vocab.Identifier, rdf.Typed(uri, vocab.URI)))
	}
	own := vocab.ValueOf(r.Graph, vocab.DCMITypeOf(r.Class))
	if own.URI() != "" && lacks(vocab.Type, func(v vocab.Value) bool { return v.Text == own.Text && v.Scheme == own.Scheme }) {
		r.Graph.Add(like.Derive(r.Entity, vocab.Type, own.Term))
	}
}
