package packed

import (
	"fmt"
	"slices"

	bolt "go.etcd.io/bbolt"
)

// An index reads one bucket of blocks. It keeps the block that it decoded
// last, so probes in sorted order seldom go back to bbolt.
type index struct {
	bucket *bolt.Bucket
	cursor *bolt.Cursor
	block  []entry
}

// from returns the entries at or after start in the first block that has any.
// The slice is valid until the index is next used; it is empty at the end.
func (x *index) from(start entry) ([]entry, error) {
	if !x.holds(start) {
		x.block = x.block[:0]
		key, data := x.seek(start)
		if key == nil {
			return nil, nil
		}
		block, err := decodeBlock(x.block, data, blockEntries)
		if err != nil {
			return nil, err
		}
		x.block = block
	}
	i, _ := slices.BinarySearchFunc(x.block, start, compareEntries)
	return x.block[i:], nil
}

func (x *index) holds(e entry) bool {
	return len(x.block) > 0 &&
		compareEntries(x.block[0], e) <= 0 && compareEntries(e, x.block[len(x.block)-1]) <= 0
}

func (x *index) seek(e entry) (key, data []byte) {
	if x.cursor == nil {
		x.cursor = x.bucket.Cursor()
	}
	return x.cursor.Seek(e.key())
}

// first returns the least entry in [low, high].
func (x *index) first(low, high entry) (e entry, ok bool, err error) {
	run, err := x.from(low)
	if err != nil || len(run) == 0 || compareEntries(run[0], high) > 0 {
		return entry{}, false, err
	}
	return run[0], true, nil
}

// scan calls visit for each entry in [low, high] until it returns false.
// visit must not use this index.
func (x *index) scan(low, high entry, visit func(entry) bool) error {
	for {
		run, err := x.from(low)
		if err != nil || len(run) == 0 {
			return err
		}
		for _, e := range run {
			if compareEntries(e, high) > 0 || !visit(e) {
				return nil
			}
		}
		low = run[len(run)-1].successor()
	}
}

// A tally counts entries, and those that differ before the last column.
type tally struct {
	entries, triples int64
	last             entry
}

// add counts a run of entries from first to last, of which repeats have the
// same triple as the one before.
func (t *tally) add(first, last entry, entries, repeats int64) {
	if t.entries > 0 && t.last.sameTriple(first) {
		repeats++
	}
	t.entries += entries
	t.triples += entries - repeats
	t.last = last
}

// count tallies [low, high], decoding only the blocks at either end.
func (x *index) count(low, high entry) (tally, error) {
	var t tally
	var block []entry
	for key, data := x.seek(low); key != nil; key, data = x.cursor.Next() {
		last, err := entryOfKey(key)
		if err != nil {
			return t, err
		}
		if block, err = decodeBlock(block[:0], data, 1); err != nil {
			return t, err
		}
		endsInside := compareEntries(last, high) < 0
		if endsInside && compareEntries(low, block[0]) <= 0 {
			t.add(block[0], last, int64(data[0]), int64(data[1]))
			continue
		}
		if block, err = decodeBlock(block[:0], data, blockEntries); err != nil {
			return t, err
		}
		for _, e := range block {
			if compareEntries(low, e) <= 0 && compareEntries(e, high) <= 0 {
				t.add(e, e, 1, 0)
			}
		}
		if !endsInside {
			break
		}
	}
	return t, nil
}

// bulkEntries is the size of batch from which pages are filled completely.
// Smaller batches leave bbolt its usual room for later inserts.
const bulkEntries = 10_000

// A change is what a merge did to an index.
type change struct{ removed, added int }

// merge removes and then adds entries. Both lists are sorted and distinct.
func (x *index) merge(remove, add []entry) (change, error) {
	if len(add) >= bulkEntries {
		x.bucket.FillPercent = 1
	}
	var total change
	var old, merged []entry
	x.block = x.block[:0]
	for len(remove)+len(add) > 0 {
		next := add
		if len(add) == 0 || len(remove) > 0 && compareEntries(remove[0], add[0]) < 0 {
			next = remove
		}
		last, err := finalKey(), error(nil)
		old = old[:0]
		if key, data := x.seek(next[0]); key != nil {
			if last, err = entryOfKey(key); err != nil {
				return total, err
			}
			if old, err = decodeBlock(old, data, blockEntries); err != nil {
				return total, err
			}
		}
		r, a := countUpTo(remove, last), countUpTo(add, last)
		var c change
		merged, c = mergeEntries(merged[:0], old, remove[:r], add[:a])
		remove, add = remove[r:], add[a:]
		if c == (change{}) {
			continue
		}
		total.removed += c.removed
		total.added += c.added
		if err := x.replaceBlock(last, merged); err != nil {
			return total, fmt.Errorf("writing an index block: %w", err)
		}
	}
	return total, nil
}

func countUpTo(sorted []entry, last entry) int {
	n, found := slices.BinarySearchFunc(sorted, last, compareEntries)
	if found {
		n++
	}
	return n
}

// mergeEntries appends (old − remove) ∪ add to dst. An entry that is removed
// and added again is no change.
func mergeEntries(dst, old, remove, add []entry) ([]entry, change) {
	var c change
	for _, e := range old {
		for len(add) > 0 && compareEntries(add[0], e) < 0 {
			dst, add = append(dst, add[0]), add[1:]
			c.added++
		}
		for len(remove) > 0 && compareEntries(remove[0], e) < 0 {
			remove = remove[1:]
		}
		switch {
		case len(add) > 0 && add[0] == e:
			dst, add = append(dst, e), add[1:]
		case len(remove) > 0 && remove[0] == e:
			c.removed++
		default:
			dst = append(dst, e)
		}
	}
	c.added += len(add)
	return append(dst, add...), c
}

// replaceBlock stores entries in place of the block keyed by oldKey.
func (x *index) replaceBlock(oldKey entry, entries []entry) error {
	final := oldKey == finalKey()
	if len(entries) == 0 || !final && entries[len(entries)-1] != oldKey {
		if err := x.bucket.Delete(oldKey.key()); err != nil {
			return err
		}
	}
	for len(entries) > 0 {
		// The final block only grows at its end, so its pieces can be full.
		// Others split evenly, to leave room on both sides.
		size := min(blockEntries, len(entries))
		if !final {
			size = len(entries) / ((len(entries) + blockEntries - 1) / blockEntries)
		}
		key := entries[size-1]
		if final && size == len(entries) {
			key = finalKey()
		}
		if err := x.bucket.Put(key.key(), encodeBlock(entries[:size])); err != nil {
			return err
		}
		entries = entries[size:]
	}
	return nil
}
