package eval

import (
	"cmp"
	"slices"

	"ldserver/sparqlish/internal/plan"
	"ldserver/sparqlish/internal/value"
)

func (m *Machine) newDistinct(op plan.Distinct, next sink) sink {
	seen := newKeyTable(m.budget, len(op.Vars))
	return inPlace{m, next, func(row Row) bool {
		_, added := seen.add(seen.of(row, op.Vars))
		return added
	}}
}

type slice struct {
	next       sink
	skip, left int64 // left is negative for no limit
}

func (s *slice) push(b batch) error {
	skipped := min(s.skip, int64(b.len()))
	s.skip, b.cells = s.skip-skipped, b.cells[int(skipped)*b.width:]
	if s.left >= 0 {
		taken := min(s.left, int64(b.len()))
		s.left, b.cells = s.left-taken, b.cells[:int(taken)*b.width]
	}
	if len(b.cells) > 0 {
		if err := s.next.push(b); err != nil {
			return err
		}
	}
	if s.left != 0 {
		return nil
	}
	// The steps before will stop at once, and so will not flush those after.
	return cmp.Or(s.next.flush(), errEnough)
}

func (s *slice) flush() error { return s.next.flush() }

// A sorter holds all its rows, or if only the top are wanted, a few times those.
type sorter struct {
	*output
	op     plan.Sort
	held   []ID
	cutoff []value.Value // the keys of the last row that is still among the top
	worst  Row
	late   []func(Row) bool
}

func (m *Machine) newSorter(op plan.Sort, out *output) *sorter {
	s := &sorter{output: out, op: op}
	for _, bind := range op.Late {
		s.late = append(s.late, m.binder(bind))
	}
	return s
}

func (s *sorter) push(b batch) error {
	const slack = 256
	for row := range b.rows {
		if s.cutoff != nil && s.againstCutoff(row, 1) > 0 {
			continue
		}
		for _, bind := range s.late {
			bind(row)
		}
		if s.cutoff != nil && s.againstCutoff(row, len(s.op.Keys)) >= 0 {
			continue
		}
		s.held = append(grow(s.budget, s.held, len(row), idBytes), row...)
		if s.op.Top >= 0 && int64(len(s.held)/b.width) > 2*s.op.Top+slack {
			s.keepTop()
		}
		if s.err != nil {
			break
		}
	}
	return s.check()
}

// againstCutoff compares a row's first keys with those of the last row among the top.
func (s *sorter) againstCutoff(row Row, keys int) int {
	for i, key := range s.op.Keys[:keys] {
		if row[key.Var] == s.worst[key.Var] {
			continue
		}
		v := s.value(row[key.Var])
		if c := value.Order(&v, &s.cutoff[i]); c != 0 && key.Descending {
			return -c
		} else if c != 0 {
			return c
		}
	}
	return 0
}

func (s *sorter) keepTop() {
	all, top := batch{s.held, s.plan.Width}, make([]ID, 0, cap(s.held))
	order := s.sorted(all)
	for _, i := range order[:min(int64(len(order)), max(s.op.Top, 1))] {
		top = append(top, all.row(int(i))...)
	}
	if s.held, s.cutoff = top, nil; len(top) == 0 {
		return
	}
	s.worst = top[len(top)-all.width:]
	for _, key := range s.op.Keys {
		s.cutoff = append(s.cutoff, s.value(s.worst[key.Var]))
	}
}

// sorted returns the places of rows in order. Each key's distinct terms are
// ranked first, so that the rows are compared as numbers.
func (s *sorter) sorted(rows batch) []int32 {
	keys := len(s.op.Keys)
	held := s.memory
	defer func() { s.memory = held }()
	if s.Charge(rows.len() * (keys + 1) * idBytes); s.err != nil {
		return nil
	}
	ranks := make([]int32, rows.len()*keys)
	for k := range keys {
		s.rank(rows, k, ranks)
	}
	order := make([]int32, rows.len())
	for i := range order {
		order[i] = int32(i)
	}
	s.sort(order, func(a, b int32) int {
		return cmp.Or(slices.Compare(ranks[int(a)*keys:][:keys], ranks[int(b)*keys:][:keys]), cmp.Compare(a, b))
	})
	return order
}

// sort gives up quickly once the query has been stopped: all then compare equal.
func (s *sorter) sort(places []int32, compare func(a, b int32) int) {
	slices.SortFunc(places, func(a, b int32) int {
		if s.stopped.Load() || s.err != nil {
			return 0
		}
		return compare(a, b)
	})
}

func (s *sorter) rank(rows batch, k int, ranks []int32) {
	key, keys, distinct := s.op.Keys[k], len(s.op.Keys), newKeyTable(s.budget, 1)
	for i := 0; i < rows.len() && s.check() == nil; i++ {
		n, _ := distinct.add(rows.row(i)[key.Var : key.Var+1])
		ranks[i*keys+k] = int32(n)
	}
	if s.Charge(distinct.count * termBytes); s.err != nil {
		return
	}
	values, order := make([]value.Value, distinct.count), make([]int32, distinct.count)
	for n := 0; n < distinct.count && s.check() == nil; n++ {
		values[n], order[n] = s.value(distinct.keys[n]), int32(n)
		s.Charge(len(values[n].Text()))
	}
	s.sort(order, func(a, b int32) int { return value.Order(&values[a], &values[b]) })
	rankOf, rank, step := make([]int32, distinct.count), int32(0), int32(1)
	if key.Descending {
		step = -1
	}
	for i, n := range order {
		if i > 0 && value.Order(&values[order[i-1]], &values[n]) != 0 {
			rank += step
		}
		rankOf[n] = rank
	}
	for i := k; i < len(ranks) && s.err == nil; i += keys {
		ranks[i] = rankOf[ranks[i]]
	}
}

func (s *sorter) flush() error {
	all := batch{s.held, s.plan.Width}
	order := s.sorted(all)
	if s.op.Top >= 0 {
		order = order[:min(int64(len(order)), s.op.Top)]
	}
	for _, i := range order {
		if _, err := s.add(all.row(int(i))); err != nil {
			return err
		}
	}
	return s.output.flush()
}
