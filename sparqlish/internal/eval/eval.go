// Package eval runs plans.
//
// A row is a term's number for each variable, or zero where that is unbound.
// Rows flow through a pipeline in batches, each step pushing to the next, and
// terms are decoded only where an expression or the result needs them.
package eval

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/cayleygraph/quad"

	"ldserver/internal/ordered"
	"ldserver/sparqlish/internal/plan"
)

// Errors that end a query.
var (
	ErrMemory  = errors.New("the query needs more memory than its limit")
	ErrService = errors.New("SERVICE is not run: this server fetches nothing that a query names")
)

// errEnough tells the steps before a LIMIT that it needs no more rows.
var errEnough = errors.New("enough rows")

// A Dataset says which of the store's graphs a query sees.
type Dataset struct {
	// Default are the graphs to merge into the default graph, if HasDefault.
	// Otherwise it is the union of all graphs if Union, or else its own triples.
	Default           []quad.IRI
	HasDefault, Union bool

	// Named are the named graphs, if HasNamed. Otherwise all are.
	Named    []quad.IRI
	HasNamed bool
}

// A Machine runs one plan once.
type Machine struct {
	*terms
	plan                     *plan.Plan
	defaultGraphs, namedOnes graphSet
	now                      time.Time
	blanks                   int
	blankPrefix              string
	labelled                 map[string]quad.BNode
	describer                *matcher
	upcoming                 []*scan // hash joins whose tables could be built ahead
	stopHelper               func()

	// Actual, if it is not nil, receives the number of rows that each step gives.
	Actual map[*plan.Step]int64
}

// A budget is the time and the memory that a query may use.
type budget struct {
	ctx     context.Context // a budget lives within one query
	stopped atomic.Bool     // ctx is done: this is cheap enough to ask in any loop
	memory  int64
	limit   int64
	err     error // the first, from a place that cannot return it
}

// check returns the error that should end the query, if there is one.
func (b *budget) check() error {
	if b.stopped.Load() && b.err == nil {
		b.err = context.Cause(b.ctx)
	}
	return b.err
}

func (b *budget) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// Charge counts memory that the query holds, or with a negative size, has let go.
func (b *budget) Charge(bytes int) {
	if b.memory += int64(bytes); b.memory > b.limit {
		b.fail(fmt.Errorf("%w of %d MiB: narrow it, or add a LIMIT", ErrMemory, b.limit>>20))
	}
}

// New returns a Machine that may hold maxMemory bytes.
func New(ctx context.Context, p *plan.Plan, index ordered.Index, dataset Dataset, maxMemory int64) *Machine {
	m := &Machine{terms: newTerms(index, &budget{ctx: ctx, limit: maxMemory}), plan: p, now: time.Now(), labelled: map[string]quad.BNode{}}
	m.defaultGraphs, m.namedOnes = m.graphSets(dataset)
	return m
}

// Run gives yield each solution, until it returns false. The row is reused.
func (m *Machine) Run(yield func(Row) bool) error {
	defer context.AfterFunc(m.ctx, func() { m.stopped.Store(true) })()
	defer func() {
		if m.stopHelper != nil {
			m.stopHelper()
		}
	}()
	return m.runAlone(m.plan.Steps, make(Row, m.plan.Width), func(b batch) error {
		for row := range b.rows {
			if !yield(row) {
				return errEnough
			}
			if err := m.check(); err != nil {
				return err
			}
		}
		return nil
	})
}

// Err returns any error in decoding or making terms.
func (m *Machine) Err() error { return m.check() }

// runAlone runs a pipeline from a seed to its end, or until it has enough.
func (m *Machine) runAlone(steps plan.Pipeline, seed Row, receive func(batch) error) error {
	err := pushAndFlush(m.build(steps, seed, sinkFunc(receive)), batch{slices.Clone(seed), len(seed)})
	if errors.Is(err, errEnough) {
		err = nil
	}
	return cmp.Or(m.check(), err)
}

func pushAndFlush(s sink, b batch) error {
	if err := s.push(b); err != nil {
		return err
	}
	return s.flush()
}

// build connects the steps of a pipeline, and returns its first.
func (m *Machine) build(steps plan.Pipeline, seed Row, next sink) sink {
	for _, step := range slices.Backward(steps) {
		if m.Actual != nil {
			next = counter{next, m.Actual, step}
		}
		next = m.operator(step.Op, seed, next)
	}
	return next
}

func (m *Machine) operator(op plan.Op, seed Row, next sink) sink {
	out := m.newOutput(next)
	switch op := op.(type) {
	case plan.Scan:
		return m.newScan(op, out)
	case plan.Walk:
		return m.newWalk(op, out)
	case plan.Filter:
		return m.newFilter(op, next)
	case plan.Bind:
		return m.newBind(op, next)
	case plan.Values:
		return m.newValues(op, out)
	case plan.Union:
		return m.newUnion(op, seed, out)
	case plan.Optional:
		return m.newOptional(op, seed, out)
	case plan.Exists:
		return m.newExists(op, seed, next)
	case plan.Join:
		return &hashJoin{output: out, op: op, seed: seed}
	case plan.EachGraph:
		return m.newEachGraph(op, out)
	case plan.Group:
		return newGrouper(op, seed, out)
	case plan.Tally:
		return m.newTally(op, out)
	case plan.Sort:
		return m.newSorter(op, out)
	case plan.Distinct:
		return m.newDistinct(op, next)
	case plan.Slice:
		return &slice{next: next, skip: op.Offset, left: op.Limit}
	default:
		return sinkFunc(func(batch) error { return ErrService })
	}
}
