package upkeep

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/cayleygraph/quad"

	"ldserver/graph"
	"ldserver/internal/rdf"
	"ldserver/internal/record"
	"ldserver/vocab"
)

// The former base URLs are kept as what the present one replaces, in a graph at this path.
const (
	movesPath          = "moves"
	replaces  quad.IRI = vocab.DCTerms + "replaces"
)

// Moved returns a URI under another base, if it is one that ldserver made.
// Anything else under a base came with the data, and may be another system's.
func Moved(uri string, from, to record.Space) (string, bool) {
	path, ok := strings.CutPrefix(uri, string(from))
	top, _, _ := strings.Cut(path, "/")
	switch top + "/" {
	case "/", record.EntityPath, record.DocumentPath, "source/", "harvest/", "graphs/", "profiles/", movesPath + "/":
		return string(to) + path, ok
	default:
		return uri, false
	}
}

func movedTerm(term quad.Value, from, to record.Space) quad.Value {
	uri, ok := Moved(rdf.Text(term), from, to)
	if !ok || !rdf.IsWellFormed(uri) {
		return term
	}
	if l, isLiteral := rdf.AsLiteral(term); isLiteral { // as identifiers are
		l.Text = uri
		return l.Term()
	}
	return quad.IRI(uri)
}

// Rebase moves a store's own URIs to a new base URL, and returns how many quads changed.
func Rebase(ctx context.Context, store *graph.Store, base string) (changed int64, err error) {
	from, to := record.Space(store.BaseURL()), record.Space(base)
	if from == to {
		return 0, fmt.Errorf("the base URL is already %s", base)
	}
	err = store.BulkUpdate(ctx, func(tx *graph.Tx) error {
		moves := quad.IRI(to + movesPath)
		err := store.View(ctx, func(before *graph.Snapshot) error {
			for q, err := range before.All(ctx) {
				if err != nil {
					return err
				}
				moved := quad.Quad{Subject: movedTerm(q.Subject, from, to), Predicate: movedTerm(q.Predicate, from, to), Object: q.Object, Label: movedTerm(q.Label, from, to)}
				if moved.Label != moves {
					moved.Object = movedTerm(q.Object, from, to)
				}
				if moved == q {
					continue
				}
				if err := cmp.Or(tx.Delete(q), tx.Add(moved)); err != nil {
					return err
				}
				changed++
			}
			return nil
		})
		return cmp.Or(err, tx.Delete(quad.Make(quad.IRI(to), replaces, quad.IRI(to), moves)), tx.Add(quad.Make(quad.IRI(to), replaces, quad.IRI(from), moves)), tx.SetBaseURL(base))
	})
	return changed, err
}

// FormerBases returns the base URLs that a store has been moved from.
func FormerBases(ctx context.Context, store *graph.Store) (bases []record.Space, err error) {
	err = store.View(ctx, func(snapshot *graph.Snapshot) error {
		quads, err := snapshot.Quads(ctx, quad.Quad{Predicate: replaces, Label: quad.IRI(store.BaseURL() + movesPath)})
		for _, q := range quads {
			if base, err := graph.ParseBaseURL(rdf.Text(q.Object)); err == nil && base != store.BaseURL() {
				bases = append(bases, record.Space(base))
			}
		}
		return err
	})
	return bases, err
}
