package harvest

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"

	"github.com/cayleygraph/quad"

	"ldserver/graph"
	"ldserver/internal/format/oaipmh"
	"ldserver/internal/rdf"
)

// state is how far the harvests of one source, set and prefix have got. It is
// a graph in the store, so that it goes wherever the records go.
type state struct {
	name quad.IRI

	from  string // when the last whole harvest began, by the source's clock
	token string // of the next page, in a harvest that is under way
	began string // when that one began
}

func (s *state) fields() map[quad.IRI]*string {
	return map[quad.IRI]*string{oaipmh.Namespace + "from": &s.from, oaipmh.Namespace + "resumptionToken": &s.token, oaipmh.Namespace + "responseDate": &s.began}
}

func (r *run) loadState(ctx context.Context) error {
	store := r.Registrar.Store
	public := *r.URL
	public.User = nil
	key := sha256.Sum256(fmt.Appendf(nil, "%s\x00%s\x00%s", &public, r.Set, r.Prefix))
	r.state = state{name: quad.IRI(fmt.Sprintf("%sharvest/%x", store.BaseURL(), key[:10]))}
	return store.View(ctx, func(snapshot *graph.Snapshot) error {
		quads, err := snapshot.Quads(ctx, quad.Quad{Label: r.state.name})
		for _, q := range quads {
			if field := r.state.fields()[rdf.IRIOf(q.Predicate)]; field != nil {
				*field = rdf.Text(q.Object)
			}
		}
		return err
	})
}

func (r *run) saveState(ctx context.Context) error {
	name := r.state.name
	quads := []quad.Quad{quad.Make(name, quad.IRI(oaipmh.Namespace+"baseURL"), r.name(), name)}
	for property, field := range r.state.fields() {
		if *field != "" {
			quads = append(quads, quad.Make(name, property, quad.String(*field), name))
		}
	}
	return r.Registrar.Store.Update(ctx, func(tx *graph.Tx) error { return cmp.Or(tx.Clear(ctx, name), tx.Add(quads...)) })
}
