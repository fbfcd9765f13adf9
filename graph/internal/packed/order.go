package packed

import (
	"cmp"
	"slices"

	"ldserver/internal/ordered"
)

// The columns of a quad.
const (
	subject   = ordered.Subject
	predicate = ordered.Predicate
	object    = ordered.Object
	label     = ordered.Graph
)

// An order is an arrangement of a quad's columns, and the index sorted by it.
type order ordered.Order

// Where two orders serve a pattern equally, the lower is chosen: it leads
// with the column that usually narrows most.
const (
	spog       = order(ordered.SPOG)
	opsg       = order(ordered.OPSG)
	gspo       = order(ordered.GSPO)
	psog       = order(ordered.PSOG)
	posg       = order(ordered.POSG)
	orderCount = order(ordered.Orders)
)

func (o order) String() string  { return ordered.Order(o).String() }
func (o order) columns() [4]int { return ordered.Order(o).Positions() }

// A quadIDs is a quad in the order subject, predicate, object, label.
type quadIDs entry

func (o order) entry(q quadIDs) entry {
	c := o.columns()
	return entry{q[c[0]], q[c[1]], q[c[2]], q[c[3]]}
}

func (o order) quad(e entry) quadIDs {
	var q quadIDs
	for i, column := range o.columns() {
		q[column] = e[i]
	}
	return q
}

// A pattern selects quads. Zero matches anything.
type pattern quadIDs

func (p pattern) matches(q quadIDs) bool {
	for i, want := range p {
		if want != 0 && q[i] != want {
			return false
		}
	}
	return true
}

// span returns the narrowest range of any order that holds p's matches.
func (p pattern) span() (best order, low, high entry) {
	longest := 0
	for o := range orderCount {
		e := o.entry(quadIDs(p))
		n := slices.Index(e[:], 0)
		if n < 0 {
			n = len(e)
		}
		if n > longest {
			best, longest = o, n
		}
	}
	low = best.entry(quadIDs(p))
	clear(low[longest:])
	return best, low, low.upperBound(longest)
}

// radixFrom is the length from which a radix sort beats comparing.
const radixFrom = 2048

// sortByColumn sorts stably by one column, with scratch as working space.
func sortByColumn(entries, scratch []entry, column int) {
	if len(entries) < radixFrom {
		slices.SortStableFunc(entries, func(e, f entry) int { return cmp.Compare(e[column], f[column]) })
		return
	}
	const digitBits, digitMask = 11, 1<<11 - 1
	var varying id
	for i := range entries {
		varying |= entries[i][column] ^ entries[0][column]
	}
	from, to := entries, scratch[:len(entries)]
	for shift := 0; shift < 32; shift += digitBits {
		if varying>>shift&digitMask == 0 {
			continue
		}
		var starts [digitMask + 2]int
		for i := range from {
			starts[from[i][column]>>shift&digitMask+1]++
		}
		for digit := range digitMask {
			starts[digit+1] += starts[digit]
		}
		for i := range from {
			digit := from[i][column] >> shift & digitMask
			to[starts[digit]] = from[i]
			starts[digit]++
		}
		from, to = to, from
	}
	if &from[0] != &entries[0] {
		copy(entries, from)
	}
}

// sortEntries sorts by every column and drops duplicates.
func sortEntries(entries, scratch []entry) []entry {
	for column := 3; column >= 0; column-- {
		sortByColumn(entries, scratch, column)
	}
	return slices.Compact(entries)
}

// resorted returns entries, sorted in one order, in another. The new order
// must be the old with one column moved to the front, so one stable sort does it.
func resorted(entries, scratch []entry, from, to order) []entry {
	var source [4]int // where each new column is in the old order
	old := from.columns()
	for i, column := range to.columns() {
		source[i] = slices.Index(old[:], column)
	}
	result := make([]entry, len(entries))
	for i := range entries {
		e := &entries[i]
		result[i] = entry{e[source[0]], e[source[1]], e[source[2]], e[source[3]]}
	}
	sortByColumn(result, scratch, 0)
	return result
}
