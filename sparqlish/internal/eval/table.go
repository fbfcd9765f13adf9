package eval

import (
	"math/bits"
	"slices"

	"ldserver/sparqlish/internal/algebra"
)

// A keyTable numbers distinct keys of a fixed width, in the order in which they come.
type keyTable struct {
	*budget
	width int
	keys  []ID
	slots []int32 // open addressing; each is a key's number plus one
	count int
	key   []ID // working space
}

func newKeyTable(b *budget, width int) *keyTable {
	const firstSlots = 16
	b.Charge(idBytes * firstSlots)
	return &keyTable{budget: b, width: width, slots: make([]int32, firstSlots), key: make([]ID, width)}
}

func (t *keyTable) at(n int) []ID { return t.keys[n*t.width : (n+1)*t.width] }

func (t *keyTable) bytes() int { return idBytes * (cap(t.keys) + len(t.slots)) }

// of returns some variables of a row as a key, valid until the next call.
func (t *keyTable) of(row Row, vars []algebra.Var) []ID {
	for i, v := range vars {
		t.key[i] = row[v]
	}
	return t.key
}

// slot returns where key is, or would go.
func (t *keyTable) slot(key []ID) int {
	const golden = 0x9E3779B97F4A7C15
	var hash uint64
	for _, id := range key {
		hash = (hash>>32 ^ hash ^ uint64(id)) * golden
	}
	mask := len(t.slots) - 1
	for i := int(hash>>33) & mask; ; i = (i + 1) & mask {
		n := int(t.slots[i]) - 1
		if n < 0 || t.width == 1 && t.keys[n] == key[0] || t.width != 1 && slices.Equal(t.at(n), key) {
			return i
		}
	}
}

// find returns key's number, or -1.
func (t *keyTable) find(key []ID) int { return int(t.slots[t.slot(key)]) - 1 }

// add returns key's number, and whether it is new.
func (t *keyTable) add(key []ID) (n int, added bool) {
	i := t.slot(key)
	if t.slots[i] != 0 {
		return int(t.slots[i]) - 1, false
	}
	t.keys = append(grow(t.budget, t.keys, t.width, idBytes), key...)
	t.count++
	if t.slots[i] = int32(t.count); 2*t.count > len(t.slots) {
		t.resize(4 * len(t.slots))
	}
	return t.count - 1, true
}

// reserve makes room for n keys.
func (t *keyTable) reserve(n int) {
	size := len(t.slots)
	for size < 2*n {
		size *= 2
	}
	t.keys = grow(t.budget, t.keys, n*t.width, idBytes)
	t.resize(size)
}

func (t *keyTable) resize(size int) {
	if t.Charge(idBytes * (size - len(t.slots))); t.err != nil && t.count+largestBatch < len(t.slots) {
		return // there is room for the rest of the batch, and then the query ends
	}
	t.slots = make([]int32, size)
	for n := range t.count {
		t.slots[t.slot(t.at(n))] = int32(n + 1)
	}
}

// A rankedSet numbers IDs that are added in rising order. It is a perfect hash
// in two bits for each ID of their range, and so stays in the processor's cache.
type rankedSet struct {
	first ID
	words []rankedWord
	count uint32
}

type rankedWord struct{ bits, before uint32 }

func (s *rankedSet) add(id ID) {
	if s.count == 0 {
		s.first = id
	}
	at := id - s.first
	for int(at/32) >= len(s.words) {
		s.words = append(s.words, rankedWord{before: s.count})
	}
	s.words[at/32].bits |= 1 << (at % 32)
	s.count++
}

// find returns id's number, or -1.
func (s *rankedSet) find(id ID) int {
	at := id - s.first
	if id < s.first || int(at/32) >= len(s.words) {
		return -1
	}
	w, bit := s.words[at/32], uint32(1)<<(at%32)
	if w.bits&bit == 0 {
		return -1
	}
	return int(w.before) + bits.OnesCount32(w.bits&(bit-1))
}
