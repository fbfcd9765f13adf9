package eval

import (
	"ldserver/internal/ordered"
	"ldserver/sparqlish/internal/plan"
)

// An ID is a term's number: the store's, or above those, the query's own.
type ID = ordered.ID

// idBytes is the size of an ID.
const idBytes = 4

// A Row is a solution.
type Row []ID

// A batch is rows end to end. Whoever receives one may change it, but must not keep it.
type batch struct {
	cells []ID
	width int
}

func (b batch) len() int      { return len(b.cells) / b.width }
func (b batch) row(i int) Row { return b.cells[i*b.width : (i+1)*b.width] }

func (b batch) rows(yield func(Row) bool) {
	for start := 0; start < len(b.cells); start += b.width {
		if !yield(b.cells[start : start+b.width]) {
			return
		}
	}
}

// A sink is a running step.
type sink interface {
	push(batch) error
	// flush passes on all that is held back. More may be pushed after it,
	// except to a step that needs all its rows first.
	flush() error
}

type sinkFunc func(batch) error

func (f sinkFunc) push(b batch) error { return f(b) }
func (sinkFunc) flush() error         { return nil }

// An output gathers a step's rows into batches. The first are small, so that
// a LIMIT stops the work early; later ones are large, so that probes lie close.
type output struct {
	*Machine
	next  sink
	cells []ID
}

const (
	firstBatchRows = 16
	largestBatch   = 1 << 16 // cells
)

func (m *Machine) newOutput(next sink) *output { return &output{Machine: m, next: next} }

// add adds a copy of row, and returns it to be filled in.
func (o *output) add(row Row) (Row, error) {
	if len(o.cells)+len(row) > cap(o.cells) {
		if err := o.makeRoom(len(row)); err != nil {
			return nil, err
		}
	}
	start := len(o.cells)
	o.cells = o.cells[:start+len(row)]
	added := o.cells[start:]
	copy(added, row)
	return added, nil
}

// undo takes back the row just added.
func (o *output) undo(row Row) { o.cells = o.cells[:len(o.cells)-len(row)] }

func (o *output) makeRoom(width int) error {
	if err := o.send(); err != nil {
		return err
	}
	if size := max(min(8*cap(o.cells), largestBatch), firstBatchRows*width); size > cap(o.cells) {
		o.cells = make([]ID, 0, size)
	}
	return nil
}

func (o *output) send() error {
	full := batch{o.cells, o.plan.Width}
	if o.cells = o.cells[:0]; len(full.cells) == 0 || o.check() != nil {
		return o.check()
	}
	return o.next.push(full)
}

func (o *output) flush() error {
	if err := o.send(); err != nil {
		return err
	}
	return o.next.flush()
}

// addAll adds a copy of each row.
func (o *output) addAll(b batch) error {
	for row := range b.rows {
		if _, err := o.add(row); err != nil {
			return err
		}
	}
	return nil
}

// A perRow step makes any number of rows of each.
type perRow struct {
	*output
	expand func(Row) error
}

func (p perRow) push(b batch) error {
	for row := range b.rows {
		if err := p.expand(row); err != nil {
			return err
		}
	}
	return p.check()
}

// An inPlace step changes or drops rows within their batch.
type inPlace struct {
	*Machine
	next sink
	keep func(Row) bool
}

func (p inPlace) push(b batch) error {
	kept := 0
	for start := 0; start < len(b.cells) && !p.stopped.Load() && p.err == nil; start += b.width {
		if row := b.cells[start : start+b.width]; p.keep(row) {
			if kept != start {
				copy(b.cells[kept:], row)
			}
			kept += b.width
		}
	}
	if err := p.check(); err != nil || kept == 0 {
		return err
	}
	return p.next.push(batch{b.cells[:kept], b.width})
}

func (p inPlace) flush() error { return p.next.flush() }

// A counter counts the rows that a step gives.
type counter struct {
	sink
	counts map[*plan.Step]int64
	step   *plan.Step
}

func (c counter) push(b batch) error {
	c.counts[c.step] += int64(b.len())
	return c.sink.push(b)
}

// grow makes room for n more elements, and charges for what that takes. Once
// the query has failed it still makes room, but no more than is asked.
func grow[T any](b *budget, s []T, n, elementBytes int) []T {
	if len(s)+n <= cap(s) {
		return s
	}
	size := max(len(s)+n, cap(s)+cap(s)/2, 16)
	if b.Charge((size - cap(s)) * elementBytes); b.err != nil {
		size = len(s) + max(n, largestBatch)
	}
	return append(make([]T, 0, size), s...)
}
