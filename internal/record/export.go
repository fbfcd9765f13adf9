package record

import (
	"cmp"
	"slices"

	"github.com/cayleygraph/quad"

	"ldserver/internal/format"
	"ldserver/internal/format/iesrxml"
	"ldserver/internal/format/xmlio"
	"ldserver/internal/rdf"
	"ldserver/vocab"
)

// Suits reports whether f is a format for r.
func (r *Record) Suits(f *format.Format) bool {
	return f.NewWriter != nil && (f.IsRDF() || slices.Contains(f.Classes, r.Class))
}

// Editable returns r alone, as statements for f.
func (r *Record) Editable(f *format.Format) []rdf.Statement {
	if f.Lossy {
		return r.SimpleDC()
	}
	return r.Statements()
}

// Export returns r as others should see it in f: with what other records add
// to it and, in the registry's own format, as a composite record.
func (h *Holdings) Export(r *Record, f *format.Format) []rdf.Statement {
	switch {
	case f.Lossy:
		return h.Linked(r).SimpleDC()
	case !IsRegistry(r.Class):
		return r.Statements()
	}
	var statements []rdf.Statement
	for i, member := range h.Composite(r) {
		for _, s := range member.Statements() {
			s.Set = i + 1
			statements = append(statements, s)
		}
	}
	return statements
}

// Linked returns r with the links that other records state from their side,
// and with the names of the agents that it gives only by URI.
func (h *Holdings) Linked(r *Record) *Record {
	linked := *r
	linked.Graph = &rdf.Graph{}
	linked.Graph.Include(r.Graph)
	if IsRegistry(r.Class) {
		for _, p := range vocab.EntityOf(r.Class).Properties {
			if p.Inverse != "" {
				linked.Graph.Add(h.inRecords(quad.Quad{Subject: r.Entity, Predicate: p.IRI})...)
			}
		}
		return &linked
	}
	isName := func(s rdf.Statement) bool { return slices.Contains(vocab.NameProperties(), s.Property()) }
	for _, s := range r.Graph.All() {
		if p := vocab.PropertyNamed(s.Property()); p != nil && takesName(p) && rdf.IsIRI(s.Object) && !isTerm(s.Object) && !slices.ContainsFunc(linked.Graph.About(s.Object), isName) {
			linked.Graph.Add(slices.DeleteFunc(h.inRecords(quad.Quad{Subject: s.Object}), func(s rdf.Statement) bool { return !isName(s) })...)
		}
	}
	return &linked
}

// isTerm reports whether a value is from a known vocabulary, and so has no record to name it.
func isTerm(value quad.Value) bool { return vocab.ImpliedScheme(rdf.IRIOf(value)) != "" }

// inRecords returns the matching triples of record graphs, sorted by object.
func (h *Holdings) inRecords(pattern quad.Quad) (statements []rdf.Statement) {
	for _, q := range h.match(pattern) {
		if h.Space.IsDocument(q.Label) {
			statements = append(statements, rdf.Triple(q.Subject, rdf.IRIOf(q.Predicate), q.Object))
		}
	}
	slices.SortFunc(statements, func(a, b rdf.Statement) int { return rdf.Compare(a.Object, b.Object) })
	return statements
}

func compositeLinks() []quad.IRI {
	return []quad.IRI{vocab.IESR + "hasService", vocab.RSLPCD + "owner", vocab.RSLPCD + "administrator"}
}

// Containing returns the records whose composites take in an entity directly.
func (h *Holdings) Containing(entity quad.Value) (documents []quad.IRI) {
	for _, link := range compositeLinks() {
		for _, s := range h.inRecords(quad.Quad{Predicate: link, Object: entity}) {
			if document := h.DocumentOf(s.Subject); document != "" {
				documents = append(documents, document)
			}
		}
	}
	return documents
}

// BuildComposite adds a composite record to a document, as the registry's schema allows it.
func (h *Holdings) BuildComposite(doc *xmlio.Builder, r *Record, idPrefix string) error {
	b := iesrxml.Builder{Doc: doc, ProfileOnly: true, IDPrefix: idPrefix}
	b.Start()
	defer doc.End()
	for _, member := range h.Composite(r) {
		if err := b.Entities(rdf.NewGraph(member.Statements()...)); err != nil {
			return err
		}
	}
	return nil
}

// Composite returns a registry record with those that complete it: a
// collection's services and owners, and each service's administrators.
func (h *Holdings) Composite(r *Record) []*Record {
	members := []*Record{h.Linked(r)}
	seen := map[quad.Value]bool{r.Entity: true}
	for i := 0; i < len(members); i++ {
		member := members[i]
		for _, s := range member.Graph.About(member.Entity) {
			if !slices.Contains(compositeLinks(), s.Property()) || seen[s.Object] {
				continue
			}
			seen[s.Object] = true
			if document := h.DocumentOf(s.Object); document != "" {
				if next := h.Record(document); next != nil && IsRegistry(next.Class) && next.Class != vocab.Collection {
					members = append(members, h.Linked(next))
				}
			}
		}
	}
	slices.SortStableFunc(members[1:], func(a, b *Record) int { return cmp.Compare(b.Class, a.Class) }) // services, then agents
	return members
}
