package ordered

import "sync/atomic"

const (
	pageBits  = 12
	shelfBits = 10
)

type (
	page  [1 << pageBits]atomic.Uint64
	shelf [1 << shelfBits]atomic.Pointer[page]
)

// Notes hold 64 bits for each term, for what is costly to work out from it.
// A number always stands for the same term, so they outlast a snapshot.
// They are safe for concurrent use, and take memory only where they are used.
type Notes struct {
	shelves [1 << (32 - shelfBits - pageBits)]atomic.Pointer[shelf]
}

// On returns the note on a term, which is zero at first.
func (n *Notes) On(id ID) *atomic.Uint64 {
	s := made(&n.shelves[id>>(shelfBits+pageBits)])
	return &made(&s[id>>pageBits%(1<<shelfBits)])[id%(1<<pageBits)]
}

func made[T any](p *atomic.Pointer[T]) *T {
	if p.Load() == nil {
		p.CompareAndSwap(nil, new(T))
	}
	return p.Load()
}
