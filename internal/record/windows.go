package record

import (
	"context"
	"slices"

	"golang.org/x/sync/errgroup"

	"ldserver/graph"
	"ldserver/internal/format/syntax"
	"ldserver/internal/rdf"
)

// Load stores what is staged in one transaction, and gives each window's
// report to tell as it goes.
func (g *Registrar) Load(ctx context.Context, stage *Stage, request Request, tell func(*Report) error) error {
	if len(stage.inputs) == 0 {
		request.Batches = stage.held
		report, err := g.Write(ctx, request)
		if err != nil {
			return err
		}
		return tell(report)
	}
	return g.Store.BulkUpdate(ctx, func(tx *graph.Tx) error {
		size, err := tx.Len(ctx)
		if err != nil {
			return err
		}
		group, ctx := errgroup.WithContext(ctx)
		windows := make(chan []*Batch)
		group.Go(func() error {
			defer close(windows)
			return stage.cut(func(window []*Batch) error {
				select {
				case windows <- window:
					return nil
				case <-ctx.Done():
					return ctx.Err()
				}
			})
		})
		group.Go(func() error {
			for request.Batches = range windows {
				p := &plan{Request: request, settings: g.Settings, Holdings: In(ctx, tx.Snapshot, g.Space()), stage: stage, first: size == 0}
				if err := p.prepare(); err != nil {
					return err
				}
				if err := p.apply(tx); err != nil {
					return err
				}
				if err := tell(p.report()); err != nil {
					return err
				}
			}
			return nil
		})
		return group.Wait()
	})
}

// A cutter cuts a stage into windows.
type cutter struct {
	*Stage
	send   func([]*Batch) error
	reader *spillReader

	window []*Batch
	size   int
}

// cut sends the windows. The registry's records come last and all together,
// since each is validated in view of the others.
func (s *Stage) cut(send func([]*Batch) error) error {
	c := &cutter{Stage: s, send: send, reader: &spillReader{spill: s.spill}}
	var registry []*Batch
	for _, b := range s.held {
		if slices.ContainsFunc(b.Records, func(r *Record) bool { return IsRegistry(r.Class) }) {
			registry = append(registry, b)
		} else {
			c.window = append(c.window, b)
		}
	}
	c.size, s.held = s.heldCount, nil
	for _, in := range s.inputs {
		if in.count <= s.window { // as if it had never left memory
			b, err := c.whole(in)
			if err != nil {
				return err
			}
			if slices.ContainsFunc(b.Records, func(r *Record) bool { return IsRegistry(r.Class) }) {
				registry = append(registry, b)
			} else if err := c.add(b, in.count); err != nil {
				return err
			}
			continue
		}
		b, err := c.large(in)
		if err != nil {
			return err
		}
		registry = append(registry, b)
	}
	return send(append(c.window, registry...))
}

func (c *cutter) add(b *Batch, size int) error {
	c.window = append(c.window, b)
	if c.size += size; c.size < c.Stage.window {
		return nil
	}
	full := c.window
	c.window, c.size = nil, 0
	return c.send(full)
}

func (c *cutter) whole(in *stagedInput) (*Batch, error) {
	g := gatherer{notes: in.notes}
	for i, r := range in.runs {
		end := in.end
		if i+1 < len(in.runs) {
			end = in.runs[i+1].start
		}
		if err := c.reader.readRun(r.start, end, g.add); err != nil {
			return nil, err
		}
	}
	return g.batch(in.source), nil
}

// large sends the windows of one input, and returns its registry records.
// Clusters without a root go after the others, which may borrow them.
func (c *cutter) large(in *stagedInput) (*Batch, error) {
	notes := map[int][]syntax.Note{}
	for _, n := range in.notes {
		notes[n.Set] = append(notes[n.Set], n)
	}
	newPiece := func() *piece { return &piece{in: in, reader: c.reader, notes: notes, has: map[int32]bool{}} }
	current, registry := newPiece(), newPiece()
	for _, wanted := range []traits{hasRoot, 0} {
		for i := range in.nodes {
			node := &in.nodes[i]
			if node.firstRun == 0 || node.traits&(hasRoot|borrowed) != wanted {
				continue
			}
			into := current
			if node.traits&hasRegistry != 0 {
				into = registry
			}
			if err := into.take(int32(i)); err != nil {
				return nil, err
			}
			if current.size >= c.Stage.window {
				if err := c.add(current.batch(), current.size); err != nil {
					return nil, err
				}
				current = newPiece()
			}
		}
	}
	for _, rest := range notes {
		current.g.notes = append(current.g.notes, rest...)
	}
	return registry.batch(), c.add(current.batch(), current.size)
}

// A piece is some of a large input's clusters.
type piece struct {
	in     *stagedInput
	reader *spillReader
	notes  map[int][]syntax.Note // not yet in a piece, by set
	has    map[int32]bool
	g      gatherer
	size   int
}

// take adds a cluster, and borrows those that it links to which would be
// described within its records.
func (p *piece) take(leader int32) error {
	in := p.in
	if p.has[leader] {
		return nil
	}
	p.has[leader] = true
	for pending := []int32{leader}; len(pending) > 0; pending = pending[1:] {
		cluster := in.nodes[pending[0]].traits
		err := in.read(p.reader, pending[0], func(s rdf.Statement) {
			p.g.add(s)
			p.size++
			if p.g.current.exported = in.exported; cluster&isWhole == 0 {
				p.g.current.partial = in.roots != 1
			}
			if notes, ok := p.notes[s.Set]; ok && s.Set > 0 {
				p.g.notes = append(p.g.notes, notes...)
				delete(p.notes, s.Set)
			}
			if linked, ok := p.linked(s); ok && cluster&isWhole == 0 && (pending[0] == leader || in.roots == 1) {
				in.nodes[linked].traits |= borrowed
				p.has[linked], pending = true, append(pending, linked)
			}
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *piece) linked(s rdf.Statement) (leader int32, borrow bool) {
	in := p.in
	if !rdf.IsIRI(s.Object) {
		return 0, false
	}
	n, ok := in.numbers[in.stage.hash(s.Label, s.Object)]
	if !ok {
		return 0, false
	}
	leader = in.leader(n)
	t := in.nodes[leader].traits
	standsAlone := t&hasRoot != 0 || t&hasAgent != 0 && !in.exported && in.roots != 1
	return leader, in.nodes[leader].firstRun != 0 && !standsAlone && !p.has[leader]
}

func (p *piece) batch() *Batch { return p.g.batch(p.in.source) }
