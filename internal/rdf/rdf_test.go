package rdf_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/cayleygraph/quad"

	"ldserver/internal/rdf"
	"ldserver/internal/testkit"
)

func TestResolve(t *testing.T) {
	for ref, want := range map[string]quad.IRI{
		"g": "http://a/b/c/g", "../../../g": "http://a/g", "?y": "http://a/b/c/d;p?y", "": "http://a/b/c/d;p?q", "#": "http://a/b/c/d;p?q#",
		"//h/./x": "http://h/x", "g/..": "http://a/b/c/", "é%2f": "http://a/b/c/é%2f", "urn:a/../b": "urn:a/../b", "?": "http://a/b/c/d;p?",
	} {
		if got, err := rdf.Resolve("http://a/b/c/d;p?q", ref); got != want || err != nil {
			t.Errorf("%q: got %s, %v; want %s", ref, got, err, want)
		}
	}
	for base, ref := range map[quad.IRI]string{"": "relative", "http://a/": "a b"} {
		if got, err := rdf.Resolve(base, ref); err == nil {
			t.Errorf("%q was resolved to %s", ref, got)
		}
	}
}

func TestDigestIgnoresOrderAndLabels(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		// A tree with few distinct values, so that many of its parts are alike.
		type edge struct{ from, predicate int }
		edges := make([]edge, 2+r.IntN(25))
		for i := range edges {
			edges[i] = edge{r.IntN(i + 1), r.IntN(2)}
		}
		build := func(extra quad.String) *rdf.Graph {
			labels, g := r.Perm(len(edges)+1), &rdf.Graph{}
			node := func(n int) quad.BNode { return quad.BNode(fmt.Sprint("n", labels[n])) }
			for _, i := range r.Perm(len(edges)) {
				g.Add(rdf.Triple(node(edges[i].from), quad.IRI(fmt.Sprint("urn:p", edges[i].predicate)), node(i+1)))
			}
			g.Add(rdf.Triple(node(0), rdf.Value, extra))
			return g
		}
		if a, b := build("x"), build("x"); a.Digest() != b.Digest() || a.Digest() == build("y").Digest() {
			t.Fatalf("wrong digest for\n%s", testkit.Show(a.All()))
		}
	}
}

func TestObjectsOfASubjectWithManyProperties(t *testing.T) {
	const subject, properties = quad.IRI("urn:s"), 200
	property := func(i int) quad.IRI { return quad.IRI(fmt.Sprint("urn:p", i%properties)) }
	added, shared := rdf.NewGraph(), rdf.NewGraph()
	for i := range 3 * properties {
		added.Add(rdf.Statement{}.Derive(subject, property(i), quad.Int(i)))
	}
	shared.Include(added)
	for _, g := range []*rdf.Graph{added, shared} {
		for i := range properties {
			want := []quad.Value{quad.Int(i), quad.Int(i + properties), quad.Int(i + 2*properties)}
			if got := g.Objects(subject, property(i)); !slices.Equal(got, want) || len(g.Candidates(subject, property(i))) != len(want) {
				t.Fatalf("%s: got %v, want %v and no other candidates", property(i), got, want)
			}
		}
	}
}
