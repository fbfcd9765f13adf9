package record

import (
	"context"
	"errors"
	"hash/maphash"

	"github.com/cayleygraph/quad"

	"ldserver/internal/format"
	"ldserver/internal/format/syntax"
	"ldserver/internal/rdf"
)

// windowStatements is about how many statements a load holds in memory.
const windowStatements = 40_000

// A Stage holds the inputs of one load until all have been read, so that a
// file with a syntax error stores nothing. What fits in a window stays in
// memory. The rest goes to a temporary file, and comes back a window at a time.
type Stage struct {
	space  Space
	window int
	seed   maphash.Seed

	held      []*Batch
	heldCount int
	spill     *spill
	inputs    []*stagedInput
}

// NewStage returns an empty Stage, which must be closed.
func NewStage(space Space) *Stage {
	return &Stage{space: space, window: windowStatements, seed: maphash.MakeSeed()}
}

// Close removes the temporary file.
func (s *Stage) Close() error {
	if s.spill == nil {
		return nil
	}
	return s.spill.close()
}

// Add reads an input. After an error, nothing of it is staged.
func (s *Stage) Add(ctx context.Context, in format.Input, base quad.IRI) error {
	doc, err := in.Open(ctx)
	if err != nil {
		return err
	}
	var early []rdf.Statement
	var notes []syntax.Note
	var staged *stagedInput
	options := syntax.Options{Base: base, Note: func(n syntax.Note) { notes = append(notes, n) }}
	err = doc.Read(ctx, options, func(statement rdf.Statement) (err error) {
		if staged != nil {
			return staged.add(statement)
		}
		if early = append(early, statement); s.heldCount+len(early) <= s.window && s.spill == nil {
			return nil
		}
		staged, err = s.startSpilling(in.Name, early)
		early = nil
		return err
	})
	switch {
	case err != nil:
		return err
	case staged == nil:
		return s.hold(in.Name, early, notes)
	}
	if err := staged.finish(notes); err != nil {
		return err
	}
	s.inputs = append(s.inputs, staged)
	return nil
}

func (s *Stage) hold(source string, statements []rdf.Statement, notes []syntax.Note) error {
	g := gatherer{notes: notes}
	for _, statement := range statements {
		g.add(statement)
	}
	b := g.batch(source)
	if len(b.Records) == 0 && len(b.findings) == 0 {
		return noRecords(source)
	}
	s.held, s.heldCount = append(s.held, b), s.heldCount+len(statements)
	return nil
}

func (s *Stage) startSpilling(source string, early []rdf.Statement) (staged *stagedInput, err error) {
	if s.spill == nil {
		if s.spill, err = newSpill(); err != nil {
			return nil, err
		}
	}
	staged = &stagedInput{stage: s, source: source, numbers: map[uint64]int32{}}
	for _, statement := range early {
		err = errors.Join(err, staged.add(statement))
	}
	return staged, err
}

// classOf returns the class that a large input states for an entity, unless
// it is the registry's, whose records are all validated together.
func (s *Stage) classOf(entity quad.Value) quad.IRI {
	if s == nil {
		return ""
	}
	for _, in := range s.inputs {
		if n, ok := in.numbers[s.hash(nil, entity)]; ok && !IsRegistry(in.nodes[n].class.iri()) && in.nodes[n].class != 0 {
			return in.nodes[n].class.iri()
		}
	}
	return ""
}

// hash stands for a node of a graph. A collision only makes a window larger.
func (s *Stage) hash(graph, node quad.Value) uint64 {
	h := maphash.String(s.seed, rdf.Text(node))
	if rdf.IsBlank(node) {
		return ^h // one node, whichever graphs it is in
	}
	if graph != nil {
		h = maphash.Comparable(s.seed, [2]uint64{h, maphash.String(s.seed, rdf.Text(graph))})
	}
	return h
}
