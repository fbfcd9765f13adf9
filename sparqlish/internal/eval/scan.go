package eval

import (
	"cmp"
	"math"
	"slices"

	"ldserver/internal/ordered"
	"ldserver/sparqlish/internal/algebra"
	"ldserver/sparqlish/internal/plan"
)

// A scan joins its rows to a triple pattern.
type scan struct {
	*output
	matcher *matcher
	op      plan.Scan
	slots   [4]slot
	current Row
	emit    func(*access, []ordered.Key) error
	order   []uint64 // working space for sorting a batch

	seen   int         // rows so far
	whole  *access     // the pattern's constants, and then its key
	hashed *hashedKeys // for a hash join
	window keyWindow   // for a merge join
}

// fewRows are probed whatever the method, since a LIMIT may want no more.
const fewRows = 128

func (m *Machine) newScan(op plan.Scan, out *output) *scan {
	s := &scan{output: out, op: op}
	for position, term := range op.Terms {
		s.slots[position] = m.slot(term)
	}
	s.matcher = m.newMatcher(s.slots[ordered.Graph])
	s.matcher.sortBy, s.matcher.byGraph = op.Key, op.ByGraph
	s.emit = func(a *access, keys []ordered.Key) error { return s.extend(s.current, a, keys) }
	return s
}

func (s *scan) push(b batch) error {
	switch s.seen += b.len(); {
	case s.op.Method == plan.Hash && s.seen > fewRows:
		return s.hashJoin(b)
	case s.op.Method == plan.Merge:
		return s.mergeJoin(b)
	}
	for _, place := range s.probeOrder(b) {
		s.current = b.row(int(uint32(place)))
		if err := s.matcher.match(s.patternFor(s.current), s.emit); err != nil {
			return err
		}
		if s.stopped.Load() {
			break
		}
	}
	return s.check()
}

func (s *scan) patternFor(row Row) ordered.Key {
	return ordered.Key{s.slots[0].in(row), s.slots[1].in(row), s.slots[2].in(row), s.slots[3].in(row)}
}

// probeOrder sorts a batch's rows by the first variable of the index that
// they will probe. Each result has that term above the row's place.
func (s *scan) probeOrder(b batch) []uint64 {
	var key algebra.Var
	pattern := s.patternFor(b.row(0))
	a := s.matcher.prepare(&pattern)
	for _, position := range slices.Backward(a.positions[:a.prefix]) {
		key = cmp.Or(s.slots[position].variable, key)
	}
	s.order = s.order[:0]
	for i := range b.len() {
		s.order = append(s.order, uint64(b.row(i)[key])<<32|uint64(i))
	}
	slices.Sort(s.order)
	return s.order
}

// extend adds a row for each key that agrees with row.
func (s *scan) extend(row Row, a *access, keys []ordered.Key) error {
	for i := range keys {
		added, err := s.add(row)
		if err != nil {
			return err
		}
		for column := a.prefix; column < len(a.positions); column++ {
			v, id := s.slots[a.positions[column]].variable, keys[i][column]
			if v == 0 {
				continue
			}
			if added[v] != 0 && added[v] != id {
				s.undo(added)
				break
			}
			added[v] = id
		}
	}
	return nil
}

func (s *scan) constants() ordered.Key {
	return ordered.Key{s.slots[0].constant, s.slots[1].constant, s.slots[2].constant, s.slots[3].constant}
}

// prepareWhole sets up reading all the pattern's matches, sorted by the key.
func (s *scan) prepareWhole() (*matcher, ordered.Key) {
	whole, pattern := s.newMatcher(s.slots[ordered.Graph]), s.constants()
	whole.sortBy, whole.byGraph = s.op.Key, false
	s.whole = whole.prepare(&pattern)
	return whole, pattern
}

// hashedKeys are a pattern's matches, in runs that share the key.
type hashedKeys struct {
	keys   []ordered.Key
	runs   *keyTable
	starts []int32
}

func (s *scan) hashJoin(b batch) error {
	if s.hashed == nil {
		if err := s.buildTable(); err != nil {
			return err
		}
	}
	h, key := s.hashed, s.slots[s.op.Key].variable
	for row := range b.rows {
		if run := h.runs.find(row[key : key+1]); run >= 0 {
			if err := s.extend(row, s.whole, h.keys[h.starts[run]:h.starts[run+1]]); err != nil {
				return err
			}
		}
	}
	return s.check()
}

func (s *scan) buildTable() error {
	whole, pattern := s.prepareWhole()
	size, _, err := s.index.Count(s.whole.order, whole.low, whole.high, math.MaxInt64)
	if s.Charge(int(size) * (4 + 1) * idBytes); cmp.Or(err, s.err) != nil {
		return cmp.Or(err, s.err)
	}
	h := &hashedKeys{keys: make([]ordered.Key, 0, size), runs: newKeyTable(s.budget, 1)}
	err = whole.match(pattern, func(_ *access, keys []ordered.Key) error {
		h.keys = append(h.keys, keys...)
		return nil
	})
	column := s.whole.prefix
	for i := range h.keys {
		if i == 0 || h.keys[i][column] != h.keys[i-1][column] {
			h.starts = append(h.starts, int32(i))
		}
	}
	h.runs.reserve(len(h.starts))
	for _, start := range h.starts {
		h.runs.add(h.keys[start][column : column+1])
	}
	h.starts, s.hashed = append(h.starts, int32(len(h.keys))), h
	return err
}

// A keyWindow holds all of a pattern's matches whose key is in [from, to).
type keyWindow struct {
	reader   *matcher
	pattern  ordered.Key
	keys     []ordered.Key
	from, to ID
	at       int
}

func (s *scan) mergeJoin(b batch) error {
	w, key := &s.window, s.slots[s.op.Key].variable
	if w.reader == nil {
		w.reader, w.pattern = s.prepareWhole()
	}
	column := s.whole.prefix
	for row := range b.rows {
		id := row[key]
		if id < w.from || id >= w.to {
			if err := s.moveWindow(id); err != nil {
				return err
			}
		}
		if id >= w.to { // it has more matches than a window holds
			s.current = row
			if err := s.matcher.match(s.patternFor(row), s.emit); err != nil {
				return err
			}
			continue
		}
		if w.at > 0 && w.keys[w.at-1][column] >= id {
			w.at = 0 // the rows were not quite in order
		}
		for w.at < len(w.keys) && w.keys[w.at][column] < id {
			w.at++
		}
		end := w.at
		for end < len(w.keys) && w.keys[end][column] == id {
			end++
		}
		if err := s.extend(row, s.whole, w.keys[w.at:end]); err != nil {
			return err
		}
	}
	return s.check()
}

func (s *scan) moveWindow(from ID) (err error) {
	const windowKeys = 256
	w, column := &s.window, s.whole.prefix
	if w.keys == nil {
		w.keys = make([]ordered.Key, 0, windowKeys)
	}
	w.reader.low[column] = from
	if w.keys, err = s.whole.cursor.Read(w.keys[:0], &w.reader.low, &w.reader.high); err != nil {
		return err
	}
	if w.from, w.to, w.at = from, math.MaxUint32, 0; len(w.keys) == windowKeys {
		w.to = w.keys[windowKeys-1][column]
	}
	w.keys = w.reader.sift(s.whole, &w.pattern, w.keys, &ordered.Key{})
	return nil
}
