package eval

import (
	"cmp"
	"errors"
	"slices"

	"ldserver/sparqlish/internal/plan"
	"ldserver/sparqlish/internal/value"
)

func (m *Machine) newValues(op plan.Values, out *output) sink {
	return perRow{out, func(row Row) error {
		for _, terms := range op.Rows {
			added, err := out.add(row)
			if err != nil {
				return err
			}
			for i, term := range terms {
				if term != nil && !(slot{variable: op.Vars[i]}).unify(added, m.Number(term)) {
					out.undo(added)
					break
				}
			}
		}
		return nil
	}}
}

type union struct {
	*output
	branches []sink
	copied   []ID
}

func (m *Machine) newUnion(op plan.Union, seed Row, out *output) sink {
	u := &union{output: out}
	for _, steps := range op.Branches {
		u.branches = append(u.branches, m.build(steps, seed, sinkFunc(out.addAll)))
	}
	return u
}

func (u *union) push(b batch) error {
	for _, branch := range u.branches {
		u.copied = append(u.copied[:0], b.cells...)
		if err := pushAndFlush(branch, batch{u.copied, b.width}); err != nil {
			return err
		}
	}
	return nil
}

// An optional tags each row with its place, to see which come out of its steps.
type optional struct {
	*output
	op      plan.Optional
	steps   sink
	copied  []ID
	matched []bool
}

func (m *Machine) newOptional(op plan.Optional, seed Row, out *output) sink {
	o := &optional{output: out, op: op}
	o.steps = m.build(op.Steps, seed, sinkFunc(func(b batch) error {
		for row := range b.rows {
			o.matched[row[op.Tag]] = true
		}
		return out.addAll(b)
	}))
	return o
}

func (o *optional) push(b batch) error {
	o.copied, o.matched = append(o.copied[:0], b.cells...), append(o.matched[:0], make([]bool, b.len())...)
	tagged := batch{o.copied, b.width}
	for i := range b.len() {
		tagged.row(i)[o.op.Tag] = ID(i)
	}
	if err := pushAndFlush(o.steps, tagged); err != nil {
		return err
	}
	for i, matched := range o.matched {
		if !matched {
			if _, err := o.add(b.row(i)); err != nil {
				return err
			}
		}
	}
	return nil
}

// An exists asks once for each distinct key in a batch.
type exists struct {
	*Machine
	op    plan.Exists
	seed  Row
	next  sink
	steps sink
	asked []ID // a row for each key
	found []bool
	left  int // keys with nothing found yet
}

func (m *Machine) newExists(op plan.Exists, seed Row, next sink) sink {
	return &exists{Machine: m, op: op, seed: seed, next: next}
}

func (e *exists) push(b batch) error {
	keys := newKeyTable(e.budget, len(e.op.Shared))
	keys.reserve(b.len())
	defer func() { e.Charge(-keys.bytes()) }()
	e.asked = e.asked[:0]
	for row := range b.rows {
		n, added := keys.add(keys.of(row, e.op.Shared))
		if row[e.op.Tag] = ID(n); added {
			e.asked = append(e.asked, row...)
		}
	}
	e.found, e.left = append(e.found[:0], make([]bool, keys.count)...), keys.count
	if err := e.ask(batch{e.asked, b.width}); err != nil {
		return err
	}
	yes, no := value.OfBool(true), value.OfBool(false)
	isTrue, isFalse := e.Number(yes.Term()), e.Number(no.Term())
	for row := range b.rows {
		if row[e.op.Result] = isFalse; e.found[row[e.op.Tag]] {
			row[e.op.Result] = isTrue
		}
	}
	return e.next.push(b)
}

func (e *exists) ask(b batch) error {
	if !e.op.EachRow {
		if e.steps == nil {
			e.steps = e.build(e.op.Steps, e.seed, sinkFunc(e.receive))
		}
		err := pushAndFlush(e.steps, b)
		if errors.Is(err, errEnough) {
			e.steps, err = nil, nil // it stopped with rows still in it
		}
		return err
	}
	for row := range b.rows {
		held := e.memory
		err := e.runAlone(e.op.Steps, slices.Clone(row), func(batch) error {
			e.found[row[e.op.Tag]] = true
			return errEnough
		})
		if e.memory = held; err != nil {
			return err
		}
	}
	return nil
}

func (e *exists) receive(b batch) error {
	for row := range b.rows {
		if n := row[e.op.Tag]; !e.found[n] {
			e.found[n] = true
			e.left--
		}
	}
	if e.left == 0 && e.steps != nil && b.len() > len(e.found) {
		return errEnough
	}
	return nil
}

func (e *exists) flush() error { return e.next.flush() }

// A hashJoin joins its rows to the whole result of other steps.
type hashJoin struct {
	*output
	op   plan.Join
	seed Row

	keys  *keyTable
	cells []ID    // the result's values of op.Vars
	first []int32 // for each key, its first row plus one
	last  []int32
	link  []int32 // for each row, the next with its key plus one
}

func (j *hashJoin) collect(b batch) error {
	j.cells = grow(j.budget, j.cells, b.len()*len(j.op.Vars), idBytes)
	j.link = grow(j.budget, j.link, b.len(), 3*idBytes)
	for row := range b.rows {
		for _, v := range j.op.Vars {
			j.cells = append(j.cells, row[v])
		}
		j.link = append(j.link, 0)
		place := int32(len(j.link))
		if n, added := j.keys.add(j.keys.of(row, j.op.Keys)); added {
			j.first, j.last = append(j.first, place), append(j.last, place)
		} else {
			j.link[j.last[n]-1], j.last[n] = place, place
		}
	}
	return j.check()
}

func (j *hashJoin) push(b batch) error {
	if j.keys == nil {
		j.keys = newKeyTable(j.budget, len(j.op.Keys))
		if err := j.runAlone(j.op.Steps, j.seed, j.collect); err != nil {
			return err
		}
	}
	for row := range b.rows {
		if err := cmp.Or(j.join(row), j.check()); err != nil {
			return err
		}
	}
	return nil
}

func (j *hashJoin) join(row Row) error {
	var place int32
	if n := j.keys.find(j.keys.of(row, j.op.Keys)); n >= 0 {
		place = j.first[n]
	}
	for width := len(j.op.Vars); place != 0; place = j.link[place-1] {
		other := j.cells[int(place-1)*width : int(place)*width]
		switch compatible, overlaps := j.compare(row, other); {
		case !compatible, j.op.Minus && !overlaps:
		case j.op.Minus:
			return nil
		default:
			added, err := j.add(row)
			if err != nil {
				return err
			}
			for i, v := range j.op.Vars {
				added[v] |= other[i]
			}
		}
	}
	if !j.op.Minus {
		return nil
	}
	_, err := j.add(row)
	return err
}

func (j *hashJoin) compare(row Row, other []ID) (compatible, overlaps bool) {
	for i, v := range j.op.Vars {
		if row[v] != 0 && other[i] != 0 {
			if row[v] != other[i] {
				return false, true
			}
			overlaps = overlaps || j.seed[v] == 0
		}
	}
	return true, overlaps
}
