// Package syntax holds what the readers and writers of all formats share:
// their shape, limits and errors, and a scanner for text.
package syntax

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/cayleygraph/quad"

	"ldserver/internal/rdf"
)

// Limits on any input.
const (
	MaxTermBytes = 8 << 20
	MaxNesting   = 256
)

// Errors that the readers wrap when an input passes a limit.
var (
	ErrTermTooLong = errors.New("a term is longer than the limit of 8 MiB")
	ErrTooDeep     = errors.New("the nesting is deeper than the limit of 256")
)

// ErrCannotCarry is wrapped by a writer whose format has no way to say something.
var ErrCannotCarry = errors.New("cannot carry")

// CannotCarry returns the error for something that a format has no way to say.
func CannotCarry(format, what string) error {
	return fmt.Errorf("%s %w %s", format, ErrCannotCarry, what)
}

// Emit receives what a reader reads. An error from it stops the reader.
type Emit func(rdf.Statement) error

// A Writer writes statements. It may hold some back until Close, which does
// not close the underlying stream.
type Writer interface {
	Write(rdf.Statement) error
	Close() error
}

// Options are given to every reader and writer. The zero Options are usable.
type Options struct {
	Base     quad.IRI   // for relative IRIs
	Prefixes *Prefixes  // a reader adds what it finds; a writer uses them
	Encoding string     // that the text was decoded from, if it was named
	Note     func(Note) // receives what is wrong but does not stop the reader
}

// A Note is a remark on input that could still be read.
type Note struct {
	At        rdf.Position
	Set       int  // as in rdf.Statement
	Violation bool // the set should be rejected
	Message   string
}

// Report passes n on, if anyone is listening.
func (o Options) Report(n Note) {
	if o.Note != nil {
		o.Note(n)
	}
}

// An Error is a fault at a place in the input.
type Error struct {
	At  rdf.Position
	Err error
}

func (e *Error) Error() string { return e.At.String() + ": " + e.Err.Error() }
func (e *Error) Unwrap() error { return e.Err }

// A bailout carries an error up through a recursive parser to Recover.
type bailout struct{ err error }

// Fail abandons parsing with an error at a place.
func Fail(at rdf.Position, err error) { panic(bailout{&Error{at, err}}) }

// Failf is Fail with a formatted message.
func Failf(at rdf.Position, format string, args ...any) { Fail(at, fmt.Errorf(format, args...)) }

// Check abandons parsing if err, which is no fault of the input, is not nil.
func Check(err error) {
	if err != nil {
		panic(bailout{err})
	}
}

// Recover turns Fail and Check into the result of the parser that defers it.
func Recover(err *error) {
	switch r := recover().(type) {
	case nil:
	case bailout:
		*err = r.err
	default:
		panic(r)
	}
}

// Blanks makes a document's blank nodes.
type Blanks struct{ made int }

// New returns a node that no label in the document stands for.
func (b *Blanks) New() quad.BNode {
	b.made++
	return quad.BNode("g" + strconv.Itoa(b.made))
}

// Labelled returns the node for a label. One that looks like New's gets a
// further "g", so the two never meet and no table is needed.
func (b *Blanks) Labelled(label string) quad.BNode {
	if digits := strings.TrimLeft(label, "g"); digits != label && strings.Trim(digits, "0123456789") == "" {
		return quad.BNode("g" + label)
	}
	return quad.BNode(label)
}

// MendIRI resolves a URI from a format that is lax about them. Characters that
// an IRI cannot hold are percent-encoded, with a note.
func (o Options) MendIRI(at rdf.Position, base quad.IRI, ref string) quad.IRI {
	ref = strings.TrimSpace(ref)
	mended := rdf.Escape(ref, rdf.ForbiddenInIRI)
	if mended != ref {
		o.Report(Note{At: at, Message: fmt.Sprintf("the URI %q was read as <%s>", rdf.Clip(ref), rdf.Clip(mended))})
	}
	iri, err := rdf.Resolve(base, mended)
	if err != nil {
		Fail(at, err)
	}
	return iri
}

// WriteAll writes statements and closes w.
func WriteAll(w Writer, statements []rdf.Statement) error {
	for _, s := range statements {
		if err := w.Write(s); err != nil {
			return err
		}
	}
	return w.Close()
}
