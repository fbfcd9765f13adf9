package packed

import (
	"encoding/binary"
	"fmt"
	"math"
)

// An id stands for a term. Zero is no term: as a graph, the default graph.
type id uint32

const (
	maxID        = math.MaxUint32 - 1 // math.MaxUint32 is left for upper bounds
	blockEntries = 128
	keySize      = 16
)

// An entry is one row of an index.
type entry [4]id

// firstDifference returns the first column in which e and f differ, or 4.
func (e entry) firstDifference(f entry) int {
	for i := range e {
		if e[i] != f[i] {
			return i
		}
	}
	return len(e)
}

func compareEntries(e, f entry) int {
	switch i := e.firstDifference(f); {
	case i == len(e):
		return 0
	case e[i] < f[i]:
		return -1
	default:
		return 1
	}
}

// sameTriple reports whether e and f differ in nothing but the last column.
func (e entry) sameTriple(f entry) bool { return e.firstDifference(f) >= 3 }

// upperBound returns the greatest entry that shares e's first n columns.
func (e entry) upperBound(n int) entry {
	for i := n; i < len(e); i++ {
		e[i] = math.MaxUint32
	}
	return e
}

// successor returns the least entry greater than e, which is a stored entry.
func (e entry) successor() entry {
	e[3]++
	return e
}

// finalKey is the key of an index's last block.
func finalKey() entry { return entry{}.upperBound(0) }

func (e entry) key() []byte {
	key := make([]byte, 0, keySize)
	for _, column := range e {
		key = binary.BigEndian.AppendUint32(key, uint32(column))
	}
	return key
}

func entryOfKey(key []byte) (entry, error) {
	var e entry
	if len(key) != keySize {
		return e, fmt.Errorf("%w: an index key has %d bytes", ErrDamaged, len(key))
	}
	for i := range e {
		e[i] = id(binary.BigEndian.Uint32(key[4*i:]))
	}
	return e, nil
}

// A block begins with two bytes: its number of entries, and how many of them
// repeat the triple before. With those, counting need not decode it.
const blockHeader = 2

// encodeBlock packs sorted, distinct entries. Each is a varint that holds the
// first column to change and its increase, then a signed difference for each
// later column.
func encodeBlock(entries []entry) []byte {
	data := make([]byte, blockHeader, blockHeader+6*len(entries))
	data[0] = byte(len(entries))
	var previous entry
	for i, e := range entries {
		column := min(e.firstDifference(previous), 3)
		if i > 0 && column == 3 {
			data[1]++
		}
		data = binary.AppendUvarint(data, uint64(e[column]-previous[column])<<2|uint64(column))
		for column++; column < len(e); column++ {
			data = binary.AppendVarint(data, int64(e[column])-int64(previous[column]))
		}
		previous = e
	}
	return data
}

// decodeBlock appends up to limit of the block's entries to dst.
func decodeBlock(dst []entry, data []byte, limit int) ([]entry, error) {
	if len(data) < blockHeader || data[0] == 0 {
		return dst, fmt.Errorf("%w: an index block is empty", ErrDamaged)
	}
	count := min(int(data[0]), limit)
	data = data[blockHeader:]
	var e entry
	for range count {
		head, n := binary.Uvarint(data)
		column := int(head & 3)
		e[column] += id(head >> 2)
		for column++; n > 0 && column < len(e); column++ {
			data = data[n:]
			var difference int64
			difference, n = binary.Varint(data)
			e[column] += id(difference)
		}
		if n <= 0 {
			return dst, fmt.Errorf("%w: an index block is cut short", ErrDamaged)
		}
		data = data[n:]
		dst = append(dst, e)
	}
	return dst, nil
}
