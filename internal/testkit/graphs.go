package testkit

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/cayleygraph/quad"

	"ldserver/internal/format/syntax"
	"ldserver/internal/format/turtle"
	"ldserver/internal/rdf"
	"ldserver/vocab"
)

// Base is the base URL of the stores and documents in tests.
const Base = "http://example.org/"

// Prefixed returns Turtle after declarations of the project's prefixes, all on one line.
func Prefixed(text string) string {
	var head strings.Builder
	for _, p := range vocab.Prefixes() {
		head.WriteString("@prefix " + p.Name + ": <" + p.Namespace + "> . ")
	}
	return head.String() + text
}

// Parse reads any syntax of the Turtle family, with the project's prefixes.
func Parse(t testing.TB, text string) []rdf.Statement {
	t.Helper()
	var statements []rdf.Statement
	Check(t, turtle.Any.Read(context.Background(), strings.NewReader(Prefixed(text)), syntax.Options{Base: Base}, Collect(&statements)))
	return statements
}

// Collect returns an Emit that appends to statements.
func Collect(statements *[]rdf.Statement) syntax.Emit {
	return func(s rdf.Statement) error {
		*statements = append(*statements, s)
		return nil
	}
}

// Show writes statements as sorted N-Quads.
func Show(statements []rdf.Statement) string {
	var text strings.Builder
	if err := syntax.WriteAll(turtle.NQuads.NewWriter(&text, syntax.Options{}), statements); err != nil {
		return err.Error()
	}
	return strings.Join(slices.Compact(slices.Sorted(strings.Lines(text.String()))), "")
}

// Merged returns statements without their graph names.
func Merged(statements []rdf.Statement) []rdf.Statement {
	merged := slices.Clone(statements)
	for i := range merged {
		merged[i].Label = nil
	}
	return merged
}

// CheckSame fails the test unless two datasets are isomorphic.
func CheckSame(t testing.TB, got, want []rdf.Statement) {
	t.Helper()
	if !Isomorphic(got, want) {
		t.Errorf("the graphs differ.\ngot:\n%.6000s\nwant:\n%.6000s", Show(got), Show(want))
	}
}

// Isomorphic reports whether two datasets differ only in their blank nodes'
// labels. It searches, and so is independent of the product's digests.
func Isomorphic(a, b []rdf.Statement) bool {
	left, right := newDataset(a), newDataset(b)
	if len(left.quads) != len(right.quads) || len(left.blanks) != len(right.blanks) {
		return false
	}
	m := matcher{left, right, map[quad.Value]quad.Value{}, map[quad.Value]bool{}}
	for q := range left.quads {
		if !m.fits(q) {
			return false
		}
	}
	return m.extend(left.blanks)
}

type dataset struct {
	quads  map[quad.Quad]bool
	blanks []quad.Value // neighbours close together, so that a wrong guess fails early
	around map[quad.Value][]quad.Quad
}

func newDataset(statements []rdf.Statement) *dataset {
	d := &dataset{quads: map[quad.Quad]bool{}, around: map[quad.Value][]quad.Quad{}}
	var starts []quad.Value
	for _, s := range statements {
		for _, term := range blanksOf(s.Quad) {
			if !d.quads[s.Quad] {
				d.around[term], starts = append(d.around[term], s.Quad), append(starts, term)
			}
		}
		d.quads[s.Quad] = true
	}
	listed := map[quad.Value]bool{}
	var list func(quad.Value)
	list = func(node quad.Value) {
		if listed[node] {
			return
		}
		listed[node], d.blanks = true, append(d.blanks, node)
		for _, q := range d.around[node] {
			for _, neighbour := range blanksOf(q) {
				list(neighbour)
			}
		}
	}
	for _, node := range starts {
		list(node)
	}
	return d
}

func blanksOf(q quad.Quad) []quad.Value {
	return slices.DeleteFunc([]quad.Value{q.Subject, q.Object, q.Label}, func(v quad.Value) bool { return !rdf.IsBlank(v) })
}

type matcher struct {
	left, right *dataset
	pairs       map[quad.Value]quad.Value
	taken       map[quad.Value]bool
}

// fits reports whether q is on the right, or cannot be judged yet.
func (m matcher) fits(q quad.Quad) bool {
	for _, d := range quad.Directions {
		if term := q.Get(d); rdf.IsBlank(term) {
			if m.pairs[term] == nil {
				return true
			}
			q.Set(d, m.pairs[term])
		}
	}
	return m.right.quads[q]
}

func (m matcher) extend(rest []quad.Value) bool {
	if len(rest) == 0 {
		return true
	}
	node := rest[0]
	for _, candidate := range m.right.blanks {
		if m.taken[candidate] || len(m.right.around[candidate]) != len(m.left.around[node]) {
			continue
		}
		m.pairs[node], m.taken[candidate] = candidate, true
		if !slices.ContainsFunc(m.left.around[node], func(q quad.Quad) bool { return !m.fits(q) }) && m.extend(rest[1:]) {
			return true
		}
		m.pairs[node], m.taken[candidate] = nil, false
	}
	return false
}
