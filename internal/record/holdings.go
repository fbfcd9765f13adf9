package record

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"time"

	"github.com/cayleygraph/quad"

	"ldserver/graph"
	"ldserver/internal/rdf"
	"ldserver/vocab"
)

// Holdings are the records in a snapshot, for the length of one request. The
// first error ends all reading, and is kept for Err.
type Holdings struct {
	Space Space

	ctx      context.Context
	snapshot *graph.Snapshot // nil holds nothing
	err      error
}

// In returns the holdings of a snapshot.
func In(ctx context.Context, snapshot *graph.Snapshot, space Space) *Holdings {
	return &Holdings{Space: space, ctx: ctx, snapshot: snapshot}
}

// Err returns the first error in reading the store.
func (h *Holdings) Err() error { return h.err }

// Linking returns up to limit of the subjects that point to entity by predicate.
func (h *Holdings) Linking(predicate quad.IRI, entity quad.Value, page graph.Page, limit int) (r graph.Relation) {
	if h.err == nil && h.snapshot != nil {
		r, h.err = h.snapshot.Linking(h.ctx, predicate, entity, page, limit)
	}
	return r
}

// Above returns the entities that entity lies under, nearest first.
func (h *Holdings) Above(entity quad.Value) (above []quad.Value) {
	if h.err == nil && h.snapshot != nil {
		above, h.err = h.snapshot.Above(h.ctx, entity)
	}
	return above
}

// Has reports whether any quad matches a pattern.
func (h *Holdings) Has(pattern quad.Quad) (found bool) {
	if h.err == nil && h.snapshot != nil {
		found, h.err = h.snapshot.Has(h.ctx, pattern)
	}
	return found
}

// AdminValues returns the values of one property of a stored record's
// administrative metadata, without reading the record.
func (h *Holdings) AdminValues(document, property quad.IRI) (values []quad.Value) {
	for _, q := range h.match(quad.Quad{Subject: document, Predicate: property}) {
		if q.Label == q.Subject {
			values = append(values, q.Object)
		}
	}
	return values
}

// Changed yields the last change to each record from a mark on, oldest first.
func (h *Holdings) Changed(from graph.Mark) iter.Seq2[graph.Change, error] {
	const batch = 256
	return func(yield func(graph.Change, error) bool) {
		for mark := from; ; {
			changes, err := h.snapshot.Changes(mark, batch)
			if err = cmp.Or(err, h.err, h.ctx.Err()); err != nil {
				yield(graph.Change{}, err)
			}
			if err != nil || len(changes) == 0 {
				return
			}
			for _, c := range changes {
				if mark = c.Next; h.Space.IsDocument(c.Graph) && !yield(c, nil) {
					return
				}
			}
		}
	}
}

// IsLive reports whether a graph is a record that has not been deleted.
func (h *Holdings) IsLive(name quad.Value) bool {
	return h.Space.IsDocument(name) && h.Has(quad.Quad{Subject: name, Predicate: vocab.PrimaryTopic, Label: name}) &&
		!h.Has(quad.Quad{Subject: name, Predicate: rdf.Type, Object: vocab.Tombstone})
}

func (h *Holdings) match(pattern quad.Quad) (quads []quad.Quad) {
	if h.err == nil && h.snapshot != nil {
		quads, h.err = h.snapshot.Quads(h.ctx, pattern)
	}
	return quads
}

// documentsWith returns the records whose administrative metadata has a value.
func (h *Holdings) documentsWith(property quad.IRI, value quad.Value) (documents []quad.IRI) {
	for _, q := range h.match(quad.Quad{Predicate: property, Object: value}) {
		if q.Subject == q.Label && h.Space.IsDocument(q.Label) {
			documents = append(documents, rdf.IRIOf(q.Label))
		}
	}
	slices.Sort(documents)
	return documents
}

// DocumentOf returns the name of entity's own record, live or deleted, or "".
func (h *Holdings) DocumentOf(entity quad.Value) quad.IRI {
	return cmp.Or(h.documentsWith(vocab.PrimaryTopic, entity)...)
}

// Topic returns the entity that a document is the record of, or "".
func (h *Holdings) Topic(document quad.IRI) quad.IRI {
	return rdf.IRIOf(cmp.Or(h.AdminValues(document, vocab.PrimaryTopic)...))
}

// DeletedAt returns when entity's record was deleted, if it was and no other
// record describes the entity.
func (h *Holdings) DeletedAt(entity quad.IRI) (time.Time, bool) {
	if len(h.match(quad.Quad{Subject: entity, Predicate: rdf.Type})) > 0 {
		return time.Time{}, false
	}
	for _, document := range append(h.documentsWith(vocab.PrimaryTopic, entity), h.documentsWith(vocab.Topic, entity)...) {
		if r := h.Record(document); r != nil && r.Deleted {
			return r.Modified(), true
		}
	}
	return time.Time{}, false
}

// Record returns a stored record or its tombstone, or nil.
func (h *Holdings) Record(document quad.IRI) *Record {
	return recordOf(document, h.match(quad.Quad{Label: document}))
}

func recordOf(document quad.IRI, quads []quad.Quad) *Record {
	if len(quads) == 0 {
		return nil
	}
	all := rdf.NewGraph(inReadingOrder(quads)...)
	r := &Record{Document: document, AdminNode: document, Entity: all.Object(document, vocab.PrimaryTopic), Admin: adminOf(all, document)}
	if !rdf.IsIRI(r.Entity) {
		return nil
	}
	r.Class, r.Deleted = vocab.ClassOf(all, r.Entity), all.Has(document, rdf.Type, vocab.Tombstone)

	// The entity first, then what it leads to, then anything else.
	r.Graph = closure(all, r.Entity, func(s rdf.Statement) bool { return s.Object != document })
	for subject, about := range all.Subjects() {
		if len(r.Admin.About(subject)) == 0 {
			r.Graph.Add(about...)
		}
	}
	derived := map[quad.Quad]quad.Value{}
	for _, link := range r.inverses() {
		derived[link.Quad] = nil
	}
	r.Graph = changed(r.Graph, derived)
	return r
}

// Modified returns when a stored record, or what is exported of it, last changed.
func (r *Record) Modified() time.Time {
	t, _ := time.Parse(time.RFC3339, rdf.Text(r.AdminValue(vocab.Modified))) // a raw load may have left anything
	return t.UTC()
}

func timestamp(t time.Time) quad.Value { return rdf.Typed(t.UTC().Format(time.RFC3339), vocab.W3CDTF) }
