package record

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"github.com/cayleygraph/quad"

	"ldserver/internal/rdf"
	"ldserver/vocab"
)

// Host returns the name of the space's host.
func (s Space) Host() string {
	base, err := url.Parse(string(s))
	if err != nil {
		return ""
	}
	return base.Hostname()
}

// OAIIdentifier returns the identifier by which a record is harvested from here.
func (s Space) OAIIdentifier(document quad.IRI) string {
	return "oai:" + s.Host() + ":" + rdf.ToURI(strings.TrimPrefix(string(document), string(s)+DocumentPath))
}

// DocumentsCalled returns the records, live or deleted, with an OAI identifier:
// the one that they have here, or else the one that they had at their source.
func (h *Holdings) DocumentsCalled(identifier string) []quad.IRI {
	if path, ok := strings.CutPrefix(identifier, "oai:"+h.Space.Host()+":"); ok {
		unescaped, _ := url.PathUnescape(path)
		for _, path := range []string{path, unescaped} {
			if document := quad.IRI(string(h.Space) + DocumentPath + path); h.Topic(document) != "" {
				return []quad.IRI{document}
			}
		}
	}
	return h.documentsWith(vocab.Identifier, quad.String(identifier))
}

func (h *Holdings) spellings(text string) (terms []quad.Value) {
	if h.err == nil && h.snapshot != nil {
		terms, h.err = h.snapshot.Spellings(h.ctx, text)
	}
	return terms
}

// Lookup returns the entities that an identifier stands for: as their URI, a
// dc:identifier or an OAI identifier, and a DOI or Handle in any spelling. Of
// one work's chain it returns one entity, and by preference one with that URI.
func (h *Holdings) Lookup(identifier string) (entities []quad.IRI) {
	terms := h.spellings(identifier)
	if terms == nil {
		terms = h.spellings("hdl:" + identifier)
	}
	terms = append(terms, quad.IRI(identifier), quad.String(identifier), rdf.Typed(identifier, vocab.URI), rdf.Typed(identifier, vocab.XSD+"anyURI"))
	var named, identified []quad.IRI
	for _, term := range terms {
		if rdf.IsIRI(term) && (h.Has(quad.Quad{Subject: term, Predicate: rdf.Type}) || h.DocumentOf(term) != "") {
			named = append(named, rdf.IRIOf(term))
		}
		for _, q := range h.match(quad.Quad{Predicate: vocab.Identifier, Object: term}) {
			if rdf.IsIRI(q.Subject) && !h.Space.IsDocument(q.Subject) {
				identified = append(identified, rdf.IRIOf(q.Subject))
			}
		}
	}
	for _, document := range h.DocumentsCalled(identifier) {
		identified = append(identified, h.Topic(document))
	}
	slices.SortFunc(identified, func(a, b quad.IRI) int { return cmp.Or(len(h.Above(a))-len(h.Above(b)), cmp.Compare(a, b)) })
	works := map[quad.Value]bool{}
	for _, entity := range append(named, identified...) {
		chain := append([]quad.Value{entity}, h.Above(entity)...)
		if work := chain[len(chain)-1]; !works[work] {
			works[work], entities = true, append(entities, entity)
		}
	}
	return entities
}

// Described returns the entity that the store describes under another spelling
// of a DOI or Handle, or else term itself.
func (h *Holdings) Described(term quad.Value) quad.Value {
	if _, ok := rdf.Handle(string(rdf.IRIOf(term))); ok && !h.Has(quad.Quad{Subject: term, Predicate: rdf.Type}) {
		if entities := h.Lookup(rdf.Text(term)); len(entities) == 1 && h.Has(quad.Quad{Subject: entities[0], Predicate: rdf.Type}) {
			return entities[0]
		}
	}
	return term
}
