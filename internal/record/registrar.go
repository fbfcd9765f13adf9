package record

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/cayleygraph/quad"

	"ldserver/graph"
	"ldserver/internal/rdf"
	"ldserver/vocab"
)

// Errors that a write wraps. Nothing has changed after any of them.
var (
	ErrInvalid    = errors.New("the input has violations")
	ErrForbidden  = errors.New("the record belongs to another contributor")
	ErrNotFound   = errors.New("there is no such record")
	ErrGone       = errors.New("the record has been deleted")
	ErrDependents = errors.New("this would leave another record invalid")
)

// Settings are the operator's choices. The zero Settings are usable.
type Settings struct {
	Profile   *vocab.Profile        // for the records that it describes
	Publisher quad.IRI              // of the metadata; the base URL if empty
	Rights    []quad.Value          // in the metadata
	Lists     map[quad.IRI][]string // more values for controlled lists
}

// A Registrar writes records to a store.
type Registrar struct {
	Store    *graph.Store
	Settings Settings
}

// A Request is one write. Its batches are used up by it.
type Request struct {
	Batches []*Batch

	Profile *vocab.Profile // must describe at least one of the records
	Strict  bool           // a warning rejects a record too
	Force   bool           // nothing rejects a record
	Graph   quad.IRI       // for triples that belong to no record and no graph

	// AllOrNothing makes any rejection an ErrInvalid, and refuses a change
	// that would leave a record outside the request invalid.
	AllOrNothing bool

	// Contributor may change only its own records. Empty is the administrator.
	Contributor quad.IRI

	// Source, in a harvest, may change only the records that came from it.
	Source quad.IRI

	// Target is the document that the request's only record replaces.
	Target quad.IRI

	// Precondition, if set, can refuse the write in view of the store as it is.
	Precondition func(*graph.Snapshot) error
}

// Space returns the URIs of the registrar's store.
func (g *Registrar) Space() Space { return Space(g.Store.BaseURL()) }

// Write stores the request's records in one transaction. The report is there
// even with ErrInvalid.
func (g *Registrar) Write(ctx context.Context, request Request) (report *Report, err error) {
	err = g.Store.Update(ctx, func(tx *graph.Tx) error {
		p := &plan{Request: request, settings: g.Settings, Holdings: In(ctx, tx.Snapshot, g.Space())}
		if err := p.prepare(); err != nil {
			return err
		}
		if request.Precondition != nil {
			if err := request.Precondition(tx.Snapshot); err != nil {
				return err
			}
		}
		if report = p.report(); request.AllOrNothing && !report.Conforms() {
			report.Records = slices.DeleteFunc(report.Records, func(o Outcome) bool { return o.Status != Rejected })
			return ErrInvalid
		}
		return p.apply(tx)
	})
	return report, err
}

// Delete replaces a record with its tombstone.
func (g *Registrar) Delete(ctx context.Context, request Request) (*Report, error) {
	tombstone := &Record{Deleted: true, Graph: &rdf.Graph{}, Admin: &rdf.Graph{}}
	request.Batches, request.AllOrNothing = []*Batch{{Records: []*Record{tombstone}}}, true
	return g.Write(ctx, request)
}

// Validate reports what Write would, and stores nothing. The snapshot may be nil.
func Validate(ctx context.Context, snapshot *graph.Snapshot, space Space, settings Settings, request Request) (*Report, error) {
	p := &plan{Request: request, settings: settings, Holdings: In(ctx, snapshot, space)}
	if err := p.prepare(); err != nil {
		return nil, fmt.Errorf("validating: %w", err)
	}
	for _, e := range p.entries {
		if e.status != Rejected {
			e.status = Valid
		}
	}
	return p.report(), nil
}

// ProfileNamed returns a profile, or an error that lists them.
func ProfileNamed(name string) (*vocab.Profile, error) {
	if p := vocab.ProfileNamed(name); p != nil {
		return p, nil
	}
	var names []string
	for _, p := range vocab.Profiles() {
		names = append(names, p.Name)
	}
	return nil, fmt.Errorf("there is no profile %q: use one of %s", rdf.Clip(name), strings.Join(names, ", "))
}
