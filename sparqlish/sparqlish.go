// Package sparqlish is SPARQL 1.1, query and update, over an ldserver store.
//
// [Parse] a query once, then run it on any snapshot with the method for its
// form. The prefixes of package vocab are already declared. Nothing is ever
// fetched: FROM names stored graphs, and SERVICE and LOAD fail unless SILENT.
//
// A query passes through a package for each stage: syntax, algebra, plan and
// eval. Package results writes what it finds.
package sparqlish

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/cayleygraph/quad"

	"ldserver/graph"
	scan "ldserver/internal/format/syntax"
	"ldserver/internal/ordered"
	"ldserver/sparqlish/internal/algebra"
	"ldserver/sparqlish/internal/eval"
	"ldserver/sparqlish/internal/plan"
)

// Limits. A query's time is limited by its context.
const (
	MaxTextBytes     = 1 << 20
	DefaultMaxMemory = 512 << 20
)

// Errors that parsing and running wrap.
var (
	ErrTooLong = errors.New("the text is longer than the limit of 1 MiB")
	ErrMemory  = eval.ErrMemory
	ErrService = eval.ErrService
)

// A SyntaxError is a fault at a place in a query or an update.
type SyntaxError struct {
	Line, Column int
	Err          error
}

func (e *SyntaxError) Error() string {
	return fmt.Sprintf("line %d, column %d: %v", e.Line, e.Column, e.Err)
}
func (e *SyntaxError) Unwrap() error { return e.Err }

func syntaxError(err error) error {
	if placed := (*scan.Error)(nil); errors.As(err, &placed) {
		return &SyntaxError{placed.At.Line, placed.At.Column, placed.Err}
	}
	return err
}

// A Dataset is the graphs that a query sees.
type Dataset struct {
	Default []quad.IRI // merged into the default graph
	Named   []quad.IRI
}

// Options say how to run. The zero Options are usable.
type Options struct {
	// NoUnion gives the default graph only its own triples. Otherwise it is
	// the union of all graphs.
	NoUnion bool
	// Dataset takes the place of FROM or USING.
	Dataset *Dataset
	// MaxMemory is in bytes. Zero is DefaultMaxMemory.
	MaxMemory int64

	literal bool // leave the optimiser out
}

func (o Options) dataset(own *Dataset) eval.Dataset {
	if d := cmp.Or(o.Dataset, own); d != nil {
		return eval.Dataset{Default: d.Default, HasDefault: true, Named: d.Named, HasNamed: true}
	}
	return eval.Dataset{Union: !o.NoUnion}
}

// prepare plans a query for a snapshot.
func prepare(ctx context.Context, q *algebra.Query, s *graph.Snapshot, dataset eval.Dataset, o Options) (*plan.Plan, *eval.Machine, error) {
	source, ok := s.QuadStore().(ordered.Source)
	if !ok {
		return nil, nil, errors.New("this back end has no ordered indexes to query")
	}
	index, err := source.Index()
	if err != nil {
		return nil, nil, err
	}
	index = anyTagCase{index}
	p, err := plan.New(ctx, q, index, plan.Options{Literal: o.literal, Union: dataset.Union && !dataset.HasDefault})
	if err != nil {
		return nil, nil, cmp.Or(context.Cause(ctx), err)
	}
	return p, eval.New(ctx, p, index, dataset, cmp.Or(o.MaxMemory, DefaultMaxMemory)), nil
}

// anyTagCase finds a literal whose language tag is stored in another of the
// usual cases. The store keeps tags as given, but their case means nothing.
type anyTagCase struct{ ordered.Index }

func (a anyTagCase) ID(term quad.Value) (ordered.ID, error) {
	id, err := a.Index.ID(term)
	tagged, ok := term.(quad.LangString)
	if !ok {
		return id, err
	}
	language, rest, _ := strings.Cut(strings.ToLower(tagged.Lang), "-")
	for _, tag := range []string{strings.ToLower(tagged.Lang), language + "-" + strings.ToUpper(rest), strings.ToUpper(tagged.Lang)} {
		if id == 0 && err == nil {
			id, err = a.Index.ID(quad.LangString{Value: tagged.Value, Lang: tag})
		}
	}
	return id, err
}
