package record

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/cayleygraph/quad"

	"ldserver/graph"
	"ldserver/internal/rdf"
	"ldserver/vocab"
)

func (e *entry) changes() bool {
	return e.status == Created || e.status == Replaced || e.status == Deleted
}

func (p *plan) apply(tx *graph.Tx) error {
	now := tx.Modified()
	affected := p.affected()
	before := p.violationsOf(affected)
	var stale, fresh []quad.Quad
	for _, document := range affected {
		stale = append(stale, p.match(quad.Quad{Subject: document, Predicate: vocab.Modified, Label: document})...)
		fresh = append(fresh, quad.Make(document, vocab.Modified, timestamp(now), document))
	}
	if err := cmp.Or(p.Err(), tx.Delete(stale...), tx.Add(fresh...)); err != nil {
		return err
	}
	for _, e := range p.entries {
		if !e.changes() {
			continue
		}
		date := quad.Make(e.Document, vocab.Modified, timestamp(e.date(now)), e.Document)
		if err := cmp.Or(tx.Delete(e.stored...), tx.Add(e.quads...), tx.Add(date)); err != nil {
			return fmt.Errorf("storing %s: %w", e.Entity, err)
		}
	}
	for _, b := range p.Batches {
		for _, rest := range b.others {
			if err := tx.Add(p.placed(rest)...); err != nil {
				return fmt.Errorf("storing the triples outside records: %w", err)
			}
		}
	}
	for i, after := range p.violationsOf(affected) {
		if len(after) > len(before[i]) {
			broken := slices.IndexFunc(after, func(f vocab.Finding) bool { return !slices.Contains(before[i], f) })
			return fmt.Errorf("%w: in %s, %s", ErrDependents, string(affected[i]), after[max(broken, 0)].Message)
		}
	}
	return p.Err()
}

// date returns now, unless e is this store's own record coming back from a dump.
func (e *entry) date(now time.Time) time.Time {
	if own := e.Modified(); e.previous == nil && e.AdminNode == e.Document && !own.IsZero() && own.Before(now) {
		return own
	}
	return now
}

// placed puts triples that belong to no record in the graph that they came in,
// or in one named after their content. Only the administrator may name a graph,
// and never that of a record.
func (p *plan) placed(rest leftover) []quad.Quad {
	key := keyOf("source", digestOf(rest.graph))
	name := cmp.Or(rdf.IRIOf(rest.name), p.Graph)
	if name == "" || p.Space.IsDocument(name) || p.Contributor != "" {
		name = quad.IRI(string(p.Space) + "source/" + key)
	}
	return labelled(rest.graph, name, keyOf(string(name), key))
}

// affected returns the other records whose exports change with this request:
// those that gain or lose an inverse link, and those that take an agent's name
// from a record that changes it.
func (p *plan) affected() []quad.IRI {
	if p.first {
		return nil
	}
	documents := map[quad.IRI]bool{}
	for _, e := range p.entries {
		if !e.changes() {
			continue
		}
		for _, entity := range e.linksChanged() {
			documents[p.DocumentOf(entity)] = true
		}
		for _, agent := range e.namesChanged() {
			for _, q := range p.match(quad.Quad{Object: agent}) {
				if row := vocab.PropertyNamed(rdf.IRIOf(q.Predicate)); row != nil && takesName(row) && p.Space.IsDocument(q.Label) && q.Subject != q.Label {
					documents[rdf.IRIOf(q.Label)] = true
				}
			}
		}
		if p.AllOrNothing && e.previous != nil && e.previous.Class != e.Class || e.Deleted {
			for _, q := range p.match(quad.Quad{Object: e.Entity}) {
				if row := vocab.PropertyNamed(rdf.IRIOf(q.Predicate)); row != nil && row.Inverse != "" {
					documents[p.DocumentOf(q.Subject)] = true
				}
			}
		}
	}
	maps.DeleteFunc(documents, func(document quad.IRI, _ bool) bool {
		e := p.byDocument[document]
		return document == "" || e != nil && e.changes() || len(p.match(quad.Quad{Subject: document, Object: vocab.Tombstone})) > 0
	})
	return slices.Sorted(maps.Keys(documents))
}

// difference returns the subjects of the triples that only one of two lists has.
func difference(a, b []rdf.Statement) (subjects []quad.Value) {
	for _, pair := range [][2][]rdf.Statement{{a, b}, {b, a}} {
		other := rdf.NewGraph(pair[1]...)
		for _, s := range pair[0] {
			if !other.Has(s.Subject, s.Property(), s.Object) && rdf.IsIRI(s.Subject) && (subjects == nil || subjects[len(subjects)-1] != s.Subject) {
				subjects = append(subjects, s.Subject)
			}
		}
	}
	return subjects
}

func (e *entry) linksChanged() []quad.Value {
	if e.previous == nil {
		return difference(nil, e.inverses())
	}
	return difference(e.previous.inverses(), e.inverses())
}

func (e *entry) namesChanged() []quad.Value {
	if e.previous == nil {
		return difference(nil, agentNames(e.Graph))
	}
	return difference(agentNames(e.previous.Graph), agentNames(e.Graph))
}

func agentNames(g *rdf.Graph) (names []rdf.Statement) {
	for node, statements := range g.Subjects() {
		if !rdf.IsIRI(node) || vocab.KindOf(vocab.ClassOf(g, node)) != vocab.KindAgent && !isValueNode(statements) {
			continue
		}
		for _, s := range statements {
			if slices.Contains(vocab.NameProperties(), s.Property()) {
				names = append(names, s)
			}
		}
	}
	return names
}

// violationsOf validates stored registry records, if the request must leave them valid.
func (p *plan) violationsOf(documents []quad.IRI) [][]vocab.Finding {
	if !p.AllOrNothing {
		return nil
	}
	violations := make([][]vocab.Finding, len(documents))
	for i, document := range documents {
		r := p.Record(document)
		if r == nil || !IsRegistry(r.Class) {
			continue
		}
		stored := &plan{settings: p.settings, Holdings: p.Holdings}
		others := newRegistry(p.Holdings, []*entry{{Record: r, previous: r}})
		validator := vocab.Validator{Profile: stored.profileFor(r.Class, r), Registry: others, Lists: p.settings.Lists}
		violations[i] = slices.DeleteFunc(validator.Check(r.Graph, r.Entity, r.Class), func(f vocab.Finding) bool { return f.Severity != vocab.Violation })
	}
	return violations
}
