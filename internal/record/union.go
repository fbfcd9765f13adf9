package record

import (
	"cmp"
	"slices"

	"github.com/cayleygraph/quad"

	"ldserver/internal/rdf"
	"ldserver/vocab"
)

// A Union is the union of all graphs as a vocab.Graph. It reads each subject
// from the store when that is first asked about.
type Union struct {
	holdings *Holdings
	read     map[quad.Value]bool
	graph    rdf.Graph
}

// Union returns the union of h's graphs.
func (h *Holdings) Union() *Union { return &Union{holdings: h, read: map[quad.Value]bool{}} }

// About returns subject's statements, in reading order.
func (u *Union) About(subject quad.Value) []rdf.Statement {
	if !u.read[subject] && rdf.IsNode(subject) {
		u.read[subject] = true
		u.graph.Add(inReadingOrder(u.holdings.match(quad.Quad{Subject: subject}))...)
	}
	return u.graph.About(subject)
}

// Predicates implements vocab.Graph.
func (u *Union) Predicates(subject quad.Value) []quad.IRI {
	u.About(subject)
	return u.graph.Predicates(subject)
}

// Objects implements vocab.Graph.
func (u *Union) Objects(subject quad.Value, predicate quad.IRI) []quad.Value {
	u.About(subject)
	return u.graph.Objects(subject, predicate)
}

// Object returns the first value of a property of subject, or nil.
func (u *Union) Object(subject quad.Value, predicate quad.IRI) quad.Value {
	u.About(subject)
	return u.graph.Object(subject, predicate)
}

// inReadingOrder returns the triples of quads in an order that depends only on their terms.
func inReadingOrder(quads []quad.Quad) []rdf.Statement {
	statements := rdf.Statements(quads)
	for i := range statements {
		statements[i].Label = nil
	}
	slices.SortFunc(statements, func(a, b rdf.Statement) int {
		if a.Subject != b.Subject {
			return rdf.Compare(a.Subject, b.Subject)
		}
		return cmp.Or(vocab.CompareProperties(a.Property(), b.Property()), rdf.Compare(a.Object, b.Object))
	})
	return statements
}
