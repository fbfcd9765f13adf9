package graph

import (
	"maps"
	"slices"
	"testing"

	"github.com/cayleygraph/quad"

	"ldserver/internal/rdf"
	"ldserver/vocab"
)

const (
	work, text, pdf, file quad.IRI = "urn:work", "urn:text", "urn:pdf", "urn:file"
	author, citing, doc   quad.IRI = "urn:author", "urn:citing", "urn:doc"
	references            quad.IRI = vocab.DCTerms + "references"
)

func triple(s quad.Value, p quad.IRI, o quad.Value) quad.Quad { return rdf.Triple(s, p, o).Quad }

func inGraph(name quad.IRI, triples ...quad.Quad) []quad.Quad {
	quads := slices.Clone(triples)
	for i := range quads {
		quads[i].Label = name
	}
	return quads
}

func TestDescribe(t *testing.T) {
	wanted := []quad.Quad{
		triple(work, rdf.Type, vocab.ScholarlyWork),
		triple(work, vocab.Creator, author),
		triple(work, vocab.DC+"subject", quad.BNode("s")),
		triple(quad.BNode("s"), rdf.Value, quad.String("Tides")),
		triple(quad.BNode("s"), vocab.RDFS+"seeAlso", quad.BNode("s")),
		triple(work, vocab.IsExpressedAs, text),
		triple(text, vocab.IsManifestedAs, pdf),
		triple(pdf, vocab.IsAvailableAs, file),
		triple(file, vocab.DCTerms+"license", quad.IRI("urn:licence")),
		triple(doc, vocab.PrimaryTopic, work),
		triple(author, vocab.FOAF+"name", quad.String("A. Author")),
		triple(citing, references, work),
		triple(citing, vocab.Title, quad.String("A reply")),
	}
	unwanted := []quad.Quad{
		triple(author, vocab.FOAF+"homepage", quad.IRI("urn:home")),
		triple(citing, vocab.Creator, author),
		triple(quad.BNode("cell"), rdf.First, work),
	}
	onEveryBackend(t, func(t *testing.T, s *Store) {
		add(t, s, slices.Concat(inGraph(doc, wanted...), wanted, unwanted)...)
		d := view(t, s, func(snapshot *Snapshot) (*Description, error) { return snapshot.Describe(t.Context(), work, Page{}) })
		if got := d.Triples(); len(got) != len(wanted) || !maps.Equal(setOf(got), setOf(wanted)) {
			t.Errorf("got %v", got)
		}
		if !slices.Equal(d.Documents, []quad.IRI{doc}) {
			t.Errorf("got documents %v", d.Documents)
		}
		for _, walk := range []struct {
			from         quad.IRI
			above, below []quad.Value
		}{
			{work, nil, []quad.Value{text, pdf, file}},
			{pdf, []quad.Value{text, work}, []quad.Value{file}},
			{file, []quad.Value{pdf, text, work}, nil},
			{"urn:unknown", nil, nil},
		} {
			above := view(t, s, func(snapshot *Snapshot) ([]quad.Value, error) { return snapshot.Above(t.Context(), walk.from) })
			below := view(t, s, func(snapshot *Snapshot) ([]quad.Value, error) { return snapshot.Below(t.Context(), walk.from) })
			if !slices.Equal(above, walk.above) || !slices.Equal(below, walk.below) {
				t.Errorf("%s: got %v above and %v below", walk.from, above, below)
			}
		}
	})
}

func TestPagesGiveEachLinkOnce(t *testing.T) {
	sizes := []int{1, previewLinks, previewLinks + 1, previewLinks + pageLinks, 1400}
	var links []quad.Quad
	counts := map[quad.IRI]int64{}
	for p := range 2*batchPredicates + 3 {
		size := 2
		if p%7 == 3 {
			size = sizes[p/7%len(sizes)]
		}
		counts[numbered("p", p)] = int64(size)
		for i := range size {
			links = append(links, triple(numbered("s", i), numbered("p", p), work))
		}
	}
	onEveryBackend(t, func(t *testing.T, s *Store) {
		add(t, s, slices.Concat(links, inGraph(doc, links...))...)
		var got []quad.Quad
		for page := (&Page{}); page != nil; {
			parsed, err := ParsePage(page.String())
			check(t, err)
			d := view(t, s, func(snapshot *Snapshot) (*Description, error) { return snapshot.Describe(t.Context(), work, parsed) })
			for _, r := range d.Incoming.Relations {
				if r.Count != counts[r.Predicate] {
					t.Errorf("%s: counted %d, want %d", r.Predicate, r.Count, counts[r.Predicate])
				}
			}
			got, page = append(got, d.Triples()...), d.Incoming.Next
		}
		if len(got) != len(links) || !maps.Equal(setOf(got), setOf(links)) {
			t.Errorf("got %d links, want %d", len(got), len(links))
		}
	})
}

func TestFragmentsAndAll(t *testing.T) {
	quads := []quad.Quad{
		quad.MakeIRI("http://a/doc#one", "urn:p", "http://a/doc#two", "urn:g1"),
		quad.MakeIRI("http://a/doc#three", "urn:p", "http://a/doc", ""),
		quad.MakeIRI("http://a/doc#one", "urn:p", "http://a/document#one", "urn:g2"),
		quad.MakeIRI("urn:s", "urn:p", "urn:o", "urn:g1"),
	}
	onEveryBackend(t, func(t *testing.T, s *Store) {
		add(t, s, quads...)
		check(t, s.View(t.Context(), func(snapshot *Snapshot) error {
			first, next, err := snapshot.Fragments(t.Context(), "http://a/doc", Page{}, 2)
			check(t, err)
			rest, end, err := snapshot.Fragments(t.Context(), "http://a/doc", *next, 2)
			got := slices.Sorted(slices.Values(append(first, rest...)))
			if end != nil || !slices.Equal(got, []quad.IRI{"http://a/doc#one", "http://a/doc#three", "http://a/doc#two"}) {
				t.Errorf("got fragments %v", got)
			}
			var all []quad.Quad
			for q, err := range snapshot.All(t.Context()) {
				check(t, err)
				all = append(all, q)
			}
			if !slices.Equal(all, []quad.Quad{quads[1], quads[0], quads[3], quads[2]}) {
				t.Errorf("got quads %v", all)
			}
			return err
		}))
	})
}
