package eval

import (
	"cmp"
	"math"

	"ldserver/internal/ordered"
	"ldserver/sparqlish/internal/algebra"
	"ldserver/sparqlish/internal/plan"
	"ldserver/sparqlish/internal/value"
)

type grouper struct {
	*output
	op         plan.Group
	seed       Row
	groups     *keyTable
	aggregates []*aggregate
	numbers    []int32 // the group of each row of a batch
}

func newGrouper(op plan.Group, seed Row, out *output) *grouper {
	g := &grouper{output: out, op: op, seed: seed, groups: newKeyTable(out.budget, len(op.Keys))}
	if len(op.Keys) == 0 {
		g.groups.add(nil) // with no keys there is one group, even of no rows
	}
	for _, a := range op.Aggregates {
		state := &aggregate{Aggregate: a, terms: out.terms}
		if a.Distinct {
			state.seen = newKeyTable(out.budget, 1+len(a.Of))
		}
		g.aggregates = append(g.aggregates, state)
	}
	return g
}

func (g *grouper) push(b batch) error {
	g.numbers = g.numbers[:0]
	for row := range b.rows {
		n := 0
		if len(g.op.Keys) > 0 {
			n, _ = g.groups.add(g.groups.of(row, g.op.Keys))
		}
		g.numbers = append(g.numbers, int32(n))
	}
	for _, a := range g.aggregates {
		a.extend(g.groups.count)
		for i, n := range g.numbers {
			if g.err == nil {
				a.add(n, b.row(i))
			}
		}
	}
	return g.check()
}

func (g *grouper) flush() error {
	for n := range g.groups.count {
		row, err := g.add(g.seed)
		if err != nil {
			return err
		}
		for i, v := range g.op.Keys {
			row[v] = g.groups.at(n)[i]
		}
		for _, a := range g.aggregates {
			a.extend(n + 1)
			row[a.Var] = a.result(n)
		}
	}
	return g.output.flush()
}

// An aggregate is one aggregate's state in every group.
type aggregate struct {
	algebra.Aggregate
	*terms
	seen   *keyTable // each group's distinct values
	counts []int64
	states []state // not for COUNT
}

type state struct {
	value  value.Value // a sum, or the least or greatest
	id     ID
	text   []byte
	failed bool
}

func (a *aggregate) extend(groups int) {
	const stateBytes = 112
	if more := groups - len(a.counts); more > 0 {
		if a.counts = grow(a.budget, a.counts, more, 8)[:groups]; a.Op != "COUNT" {
			a.states = grow(a.budget, a.states, more, stateBytes)[:groups]
		}
	}
}

func (a *aggregate) add(group int32, row Row) {
	if a.seen != nil {
		key := a.seen.of(row, a.Of)
		key[len(a.Of)] = ID(group)
		if _, added := a.seen.add(key); !added {
			return
		}
	}
	switch {
	case a.states != nil:
		a.accumulate(&a.states[group], a.counts[group] == 0, row[a.Of[0]])
		a.counts[group]++
	case a.Star || row[a.Of[0]] != 0:
		a.counts[group]++
	}
}

func (a *aggregate) accumulate(s *state, first bool, id ID) {
	if a.Op == "SAMPLE" {
		s.id = cmp.Or(s.id, id)
		return
	}
	switch v := a.value(id); a.Op {
	case "MIN", "MAX":
		if c := value.Order(&v, &s.value); id != 0 && (s.id == 0 || c != 0 && c < 0 == (a.Op == "MIN")) {
			s.id, s.value = id, v
		}
	case "GROUP_CONCAT":
		before := cap(s.text)
		if !first {
			s.text = append(s.text, a.Separator...)
		}
		s.text, s.failed = append(s.text, v.Text()...), s.failed || v.Kind == value.Error || v.Kind == value.Blank
		a.Charge(cap(s.text) - before)
	default:
		if first {
			s.value = value.OfInt(0)
		}
		s.value = value.Arithmetic('+', &s.value, &v)
	}
}

func (a *aggregate) result(group int) ID {
	count := a.counts[group]
	if a.Op == "COUNT" || count == 0 && (a.Op == "SUM" || a.Op == "AVG") {
		return a.integer(count)
	}
	s := &a.states[group]
	switch result := s.value; {
	case a.Op == "GROUP_CONCAT" && !s.failed:
		result = value.OfString(string(s.text))
		return a.Number(result.Term())
	case a.Op == "AVG":
		divisor := value.OfInt(count)
		result = value.Arithmetic('/', &result, &divisor)
		fallthrough
	case a.Op == "SUM":
		return a.Number(result.Term())
	default:
		return s.id
	}
}

// newTally counts runs of an index, reading few keys of the long ones.
func (m *Machine) newTally(op plan.Tally, out *output) sink {
	return perRow{out, func(seed Row) error {
		reader := m.newMatcher(slot{})
		reader.sortBy = op.Key
		pattern := ordered.Key{m.Number(op.Pattern.Terms[0].Value), m.Number(op.Pattern.Terms[1].Value), m.Number(op.Pattern.Terms[2].Value)}
		a := reader.prepare(&pattern)
		emit := func(key ID, count int64) error {
			row, err := out.add(seed)
			if err != nil {
				return err
			}
			for _, v := range op.Keys {
				row[v] = key
			}
			for _, aggregate := range op.Aggregates {
				row[aggregate.Var] = m.integer(count)
			}
			return nil
		}
		if op.Key >= 0 {
			return reader.tally(a, emit)
		}
		_, triples, err := m.index.Count(a.order, reader.low, reader.high, math.MaxInt64)
		return cmp.Or(err, emit(0, triples))
	}}
}

// tally counts the triples for each term in the column after the prefix.
func (m *matcher) tally(a *access, emit func(key ID, count int64) error) error {
	column, keys := a.prefix, make([]ordered.Key, 0, readKeys)
	for m.check() == nil {
		keys, err := a.cursor.Read(keys, &m.low, &m.high)
		if err != nil || len(keys) == 0 {
			return err
		}
		// The last run may go on, and so is counted in the index.
		last, count := keys[len(keys)-1][column], int64(0)
		for i := 0; keys[i][column] != last; i++ {
			if keys[i].Shared(&keys[i+1]) < ordered.Graph {
				count++
			}
			if keys[i][column] != keys[i+1][column] {
				if err := emit(keys[i][column], count); err != nil {
					return err
				}
				count = 0
			}
		}
		m.low[column] = last
		if _, count, err = m.index.Count(a.order, m.low, m.low.Last(column+1), math.MaxInt64); err != nil {
			return err
		}
		if err := emit(last, count); err != nil {
			return err
		}
		m.low[column]++
	}
	return m.err
}
