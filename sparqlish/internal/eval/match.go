package eval

import (
	"ldserver/internal/ordered"
)

// readKeys is how many keys are read from an index at a time, at most.
const readKeys = 1024

// An access is a way to read the quads of which some positions are known.
type access struct {
	order     ordered.Order
	prefix    int
	positions [4]int // by column
	columns   [4]int // by position
	cursor    ordered.Cursor
}

func (m *Machine) newAccess(known ordered.Mask, sortBy int, byGraph bool) *access {
	a := &access{}
	a.order, a.prefix = ordered.OrderFor(known, sortBy, byGraph)
	a.positions, a.cursor = a.order.Positions(), m.index.Cursor(a.order)
	for column, position := range a.positions {
		a.columns[position] = column
	}
	return a
}

// A matcher reads the quads that match a pattern in some graphs.
type matcher struct {
	*Machine
	graphs   *graphSet
	merges   bool // the graph is not asked for, so a triple counts once
	sortBy   int
	byGraph  bool
	accesses [16]*access // by what is known
	buffer   []ordered.Key
	low      ordered.Key
	high     ordered.Key
}

func (m *Machine) newMatcher(graph slot) *matcher {
	return &matcher{Machine: m, graphs: m.graphsFor(graph), merges: graph == (slot{}), sortBy: -1, byGraph: true}
}

// prepare chooses the access for a pattern, in which zero is unknown, and sets its range.
func (m *matcher) prepare(pattern *ordered.Key) *access {
	if pattern[ordered.Graph] == 0 && m.merges {
		pattern[ordered.Graph] = m.graphs.only
	}
	var known ordered.Mask
	for position, id := range pattern {
		if id != 0 {
			known |= 1 << position
		}
	}
	if m.accesses[known] == nil {
		m.accesses[known] = m.newAccess(known, m.sortBy, m.byGraph)
	}
	a := m.accesses[known]
	m.low, m.high = ordered.Key{}, ordered.Key{}.Last(0)
	for column := range a.prefix {
		m.low[column], m.high[column] = pattern[a.positions[column]], pattern[a.positions[column]]
	}
	return a
}

// match gives use the matches of a pattern, some at a time, in the order of the access.
func (m *matcher) match(pattern ordered.Key, use func(*access, []ordered.Key) error) error {
	a := m.prepare(&pattern)
	var last ordered.Key
	for {
		if len(m.buffer) == cap(m.buffer) && cap(m.buffer) < readKeys {
			m.buffer = make([]ordered.Key, 0, max(8*cap(m.buffer), 16))
		}
		var err error
		if m.buffer, err = a.cursor.Read(m.buffer[:0], &m.low, &m.high); err != nil || len(m.buffer) == 0 {
			return err
		}
		more := len(m.buffer) == cap(m.buffer)
		m.low = m.buffer[len(m.buffer)-1].Next()
		if err := use(a, m.sift(a, &pattern, m.buffer, &last)); err != nil || !more {
			return err
		}
		if err := m.check(); err != nil {
			return err
		}
	}
}

// sift drops, in place, the keys that are outside the dataset, that differ
// from the pattern beyond the prefix, or that repeat the triple kept last.
func (m *matcher) sift(a *access, pattern *ordered.Key, keys []ordered.Key, last *ordered.Key) []ordered.Key {
	for column := a.prefix; column < len(a.positions); column++ {
		if want := pattern[a.positions[column]]; want != 0 {
			keys = keepKeys(keys, func(k *ordered.Key) bool { return k[column] == want })
		}
	}
	if graph := a.columns[ordered.Graph]; !m.graphs.all {
		keys = keepKeys(keys, func(k *ordered.Key) bool { return m.graphs.has(k[graph]) })
	}
	if !m.merges || a.order == ordered.GSPO {
		return keys
	}
	kept, previous := 0, *last
	for i := range keys {
		k := &keys[i]
		if k[2] != previous[2] || k[1] != previous[1] || k[0] != previous[0] {
			previous, keys[kept] = *k, *k
			kept++
		}
	}
	*last = previous
	return keys[:kept]
}

func keepKeys(keys []ordered.Key, keep func(*ordered.Key) bool) []ordered.Key {
	kept := 0
	for i := range keys {
		if keep(&keys[i]) {
			keys[kept] = keys[i]
			kept++
		}
	}
	return keys[:kept]
}

// Triples gives yield the triples of the default graph that have a subject.
func (m *Machine) Triples(subject ID, yield func(predicate, object ID)) error {
	if m.describer == nil {
		m.describer = m.newMatcher(slot{})
	}
	return m.describer.match(ordered.Key{subject}, func(a *access, keys []ordered.Key) error {
		for _, k := range keys {
			yield(k[a.columns[ordered.Predicate]], k[a.columns[ordered.Object]])
		}
		return m.check()
	})
}
