package eval

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"ldserver/internal/ordered"
)

// hashedKeys are a pattern's matches, in runs that share the key.
type hashedKeys struct {
	built  sync.Once
	err    error
	size   int64 // once it has been charged for
	whole  *access
	keys   []ordered.Key
	runs   rankedSet
	starts []int32
}

func (s *scan) hashJoin(b batch) error {
	h, key := &s.hashed, s.slots[s.op.Key].variable
	if err := s.reserveTable(); err != nil {
		return err
	}
	if s.buildTable(s.Machine); h.err != nil {
		return h.err
	}
	for start := 0; start < len(b.cells); start += b.width {
		row := b.cells[start : start+b.width]
		if run := h.runs.find(row[key]); run >= 0 {
			if err := s.extend(row, h.whole, h.keys[h.starts[run]:h.starts[run+1]]); err != nil {
				return err
			}
		}
	}
	return s.check()
}

// bytesPerHashedKey covers the key, its run and its usual share of the set.
const bytesPerHashedKey = 8 * idBytes

func (s *scan) countMatches() int64 {
	whole, a, _ := s.prepareWhole(s.Machine)
	size, _, err := s.index.Count(a.order, whole.low, whole.high, math.MaxInt64)
	if err != nil {
		s.fail(err)
	}
	return size + 1
}

func (s *scan) reserveTable() error {
	if s.hashed.size == 0 {
		s.hashed.size = s.countMatches()
		s.Charge(int(s.hashed.size) * bytesPerHashedKey)
	}
	return s.check()
}

// buildTable reads through m, which may be a helper on another core.
func (s *scan) buildTable(m *Machine) {
	h := &s.hashed
	h.built.Do(func() {
		whole, a, pattern := s.prepareWhole(m)
		h.whole, h.keys = a, make([]ordered.Key, 0, h.size)
		h.err = whole.match(pattern, func(_ *access, keys []ordered.Key) error {
			h.keys = append(h.keys, keys...)
			return nil
		})
		column := a.prefix
		for i := range h.keys {
			if i == 0 || h.keys[i][column] != h.keys[i-1][column] {
				h.starts = append(h.starts, int32(i))
				h.runs.add(h.keys[i][column])
			}
		}
		h.starts, h.err = append(h.starts, int32(len(h.keys))), cmp.Or(h.err, m.check())
	})
}

// buildAhead has another core build the tables of the hash joins still to
// come, from the last back, once a query has shown that it is large.
func (m *Machine) buildAhead() {
	ahead := m.upcoming
	if m.upcoming = nil; len(ahead) == 0 || m.stopHelper != nil {
		return
	}
	fork := m.index.Fork()
	if fork == nil {
		return
	}
	ahead = slices.DeleteFunc(ahead, func(s *scan) bool {
		size := s.countMatches()
		if s.hashed.size != 0 || m.memory+size*bytesPerHashedKey > m.limit/2 { // it may never be needed
			return true
		}
		s.hashed.size = size
		m.Charge(int(size) * bytesPerHashedKey)
		return false
	})
	ctx, cancel := context.WithCancel(m.ctx)
	helper := &Machine{terms: &terms{index: fork, budget: &budget{ctx: ctx}}, defaultGraphs: m.defaultGraphs, namedOnes: m.namedOnes}
	context.AfterFunc(ctx, func() { helper.stopped.Store(true) })
	var done sync.WaitGroup
	done.Go(func() {
		for _, s := range ahead {
			if ctx.Err() == nil {
				s.buildTable(helper)
			}
		}
	})
	m.stopHelper = func() {
		cancel()
		done.Wait()
	}
}
