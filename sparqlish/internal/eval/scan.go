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

	bindingsOf *access
	bindings   []binding

	seen   int        // rows so far
	whole  *access    // the pattern's constants, and then its key
	hashed hashedKeys // for a hash join
	window keyWindow  // for a merge join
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
	if op.Method == plan.Hash && m.stopHelper == nil {
		m.upcoming = append(m.upcoming, s)
	}
	return s
}

func (s *scan) push(b batch) error {
	if s.seen += b.len(); s.seen > fewRows {
		s.buildAhead()
	}
	switch {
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
	if a != s.bindingsOf {
		s.bindingsOf, s.bindings = a, s.bindings[:0]
		for column := a.prefix; column < len(a.positions); column++ {
			if v := s.slots[a.positions[column]].variable; v != 0 {
				s.bindings = append(s.bindings, binding{column, v})
			}
		}
	}
eachKey:
	for i := range keys {
		// Where both ends are bound, most keys disagree, and are best dropped before the row is copied.
		for _, b := range s.bindings {
			if row[b.variable] != 0 && row[b.variable] != keys[i][b.column] {
				continue eachKey
			}
		}
		added, err := s.add(row)
		if err != nil {
			return err
		}
		for _, b := range s.bindings {
			if id := keys[i][b.column]; added[b.variable] == 0 {
				added[b.variable] = id
			} else if added[b.variable] != id { // the pattern has one variable twice
				s.undo(added)
				break
			}
		}
	}
	return nil
}

// A binding is a column of an index, and the variable that it gives.
type binding struct {
	column   int
	variable algebra.Var
}

func (s *scan) constants() ordered.Key {
	return ordered.Key{s.slots[0].constant, s.slots[1].constant, s.slots[2].constant, s.slots[3].constant}
}

// prepareWhole sets up reading all the pattern's matches through m, sorted by the key.
func (s *scan) prepareWhole(m *Machine) (*matcher, *access, ordered.Key) {
	whole, pattern := m.newMatcher(s.slots[ordered.Graph]), s.constants()
	whole.sortBy, whole.byGraph = s.op.Key, false
	a := whole.prepare(&pattern)
	return whole, a, pattern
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
		w.reader, s.whole, w.pattern = s.prepareWhole(s.Machine)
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
