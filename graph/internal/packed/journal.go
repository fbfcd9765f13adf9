package packed

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"time"

	"github.com/cayleygraph/quad"
)

// A journal is all that a Writer was told, with the points at which it merged.
// Replayed on an equal store it gives an equal store, down to the terms' IDs.
// Databases keep journals, so this encoding is part of the format.
//
// An entry is one of these bytes. After the first two come four sized terms:
// empty for none, or "=" for the same as in the entry before.
const (
	journalAdd    = '+'
	journalDelete = '-'
	journalMerge  = '.'

	sameTerm = "="

	// partBytes is about how much of a journal is passed on at a time.
	partBytes = 4 << 20
)

type journal struct {
	part    []byte
	last    [4]quad.Value
	encoded []byte
	send    func(part []byte) error
}

func (j *journal) note(kind byte, q quad.Quad) (err error) {
	if j == nil {
		return nil
	}
	j.part = append(j.part, kind)
	for i, term := range valuesOf(q) {
		switch j.encoded = j.encoded[:0]; term {
		case nil:
		case j.last[i]:
			j.encoded = append(j.encoded, sameTerm...)
		default:
			if j.encoded, err = appendTerm(j.encoded, term); err != nil {
				return err
			}
		}
		j.part, j.last[i] = appendSized(j.part, j.encoded), term
	}
	if len(j.part) < partBytes {
		return nil
	}
	return j.endPart()
}

func (j *journal) endPart() error {
	part := j.part
	j.part, j.last = nil, [4]quad.Value{}
	return j.send(part)
}

// A Position is a place in a log of journals.
type Position struct {
	Log      [16]byte // names the log
	Sequence int64
}

const positionKey = "position"

// Position returns the last journal that the store has, or the zero Position.
func (r *Reader) Position() (p Position) {
	_, _ = binary.Decode(r.meta.Get([]byte(positionKey)), binary.BigEndian, &p) // if there is none, it stays zero
	return p
}

// Follow makes this write the one at a position in a log, with that one's time. It must come before any change.
func (w *Writer) Follow(p Position, modified time.Time) {
	w.r.state.Modified, w.position = modified.UnixNano(), p
}

func (w *Writer) savePosition() error {
	if w.position == (Position{}) {
		return nil
	}
	data, err := binary.Append(nil, binary.BigEndian, w.position)
	return cmp.Or(err, w.r.meta.Put([]byte(positionKey), data))
}

// Journal runs write, and gives send its journal in parts. It reports whether anything changed.
func (w *Writer) Journal(write func() error, send func(part []byte) error) (changed bool, err error) {
	w.journal = &journal{send: send}
	if err := write(); err != nil {
		return false, err
	}
	if err := w.flush(); err != nil || !w.changed {
		return false, err
	}
	return true, w.journal.endPart()
}

// Replay repeats one part of a journal.
func (w *Writer) Replay(part []byte) (err error) {
	var terms [4]quad.Value
	for w.changed = true; len(part) > 0 && err == nil; {
		kind := part[0]
		if part = part[1:]; kind == journalMerge {
			err = w.flush()
			continue
		}
		for i := range terms {
			encoded, rest, ok := cutSized(part)
			switch part = rest; {
			case !ok || kind != journalAdd && kind != journalDelete:
				return fmt.Errorf("%w: a journal is malformed", ErrDamaged)
			case len(encoded) == 0:
				terms[i] = nil
			case string(encoded) != sameTerm:
				if terms[i], err = decodeTerm(encoded); err != nil {
					return err
				}
			}
		}
		if q := (quad.Quad{Subject: terms[subject], Predicate: terms[predicate], Object: terms[object], Label: terms[label]}); kind == journalAdd {
			err = w.Add(q)
		} else {
			err = w.Delete(q)
		}
	}
	return err
}
