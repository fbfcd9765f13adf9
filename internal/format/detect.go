package format

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"ldserver/internal/format/syntax"
	"ldserver/internal/format/turtle"
	"ldserver/internal/format/xmlio"
	"ldserver/internal/rdf"
)

// Errors from reading an Input.
var (
	ErrEmpty   = errors.New("it is empty: check that it was saved or copied in full")
	ErrUnknown = errors.New("its format is not recognised")
)

// A family is the formats whose documents begin alike.
type family int

const (
	noFamily family = iota
	turtleFamily
	xmlFamily
	jsonFamily
	dcTextFamily
	soifFamily
)

// headBytes is how much of an input is looked at to tell its format.
const headBytes = 64 << 10

const (
	gap        = `(?:\s|#[^\n]*\n)*`
	prefixLine = `@prefix\s*[^\s:]*:\s*<[^>]*>` + gap + `\.?` + gap
)

var (
	xmlStart    = regexp.MustCompile(`^\s*<(?:[?!]|[\pL_][\pL\pN_.:-]*(?:\s+[\pL_][^\s<>=]*\s*=|\s*/>|>(?s:.*)</[\pL_][\pL\pN_.:-]*>\s*(?:<|$)))`)
	jsonStart   = regexp.MustCompile(`^\s*(?:\[\s*)?\{\s*["}]|^\s*\[\s*\]\s*$`)
	dcTextStart = regexp.MustCompile(`^` + gap + `(?:` + prefixLine + `)*(?i:description\s*(?:set)?|statement)\s*\(`)
	soifStart   = regexp.MustCompile(`^\s*@[\w-]+\s*\{`)
	turtleStart = regexp.MustCompile(`^` + gap + `(?:@prefix|@base|(?i:prefix\s+[^\s:]*:|base\s*<|graph\s+[<_\[])|<[^\s<>]*>|_:|\[|\(|\{|#|$)`)
)

func familyOf(head []byte) family {
	switch {
	case xmlStart.Match(head):
		return xmlFamily
	case jsonStart.Match(head):
		return jsonFamily
	case dcTextStart.Match(head):
		return dcTextFamily
	case soifStart.Match(head):
		return soifFamily
	case turtleStart.Match(head):
		return turtleFamily
	default:
		return noFamily
	}
}

// detect tells the format from the start of a text. The name settles only what
// the content leaves open.
func detect(ctx context.Context, name string, head []byte) (*Format, error) {
	suffix := strings.ToLower(path.Ext(name))
	bySuffix := find(func(f *Format) bool { return slices.Contains(f.Suffixes, suffix) })
	switch family := familyOf(head); {
	case bySuffix != nil && (family == noFamily || family == bySuffix.family && family != xmlFamily):
		return bySuffix, nil
	case family == noFamily:
		return nil, unknown("")
	case family == xmlFamily:
		return detectXML(ctx, head, bySuffix)
	case family == turtleFamily:
		f := find(func(f *Format) bool { return f.family == turtleFamily && f.Graphs })
		f.Read = turtle.Any.Read
		return f, nil
	default:
		return find(func(f *Format) bool { return f.family == family }), nil
	}
}

func detectXML(ctx context.Context, head []byte, bySuffix *Format) (f *Format, err error) {
	defer syntax.Recover(&err)
	root := xmlio.NewReader(ctx, bytes.NewReader(head), syntax.Options{Base: "about:blank"}).Root()
	if f := find(func(f *Format) bool { return slices.Contains(f.roots, root.Name) }); f != nil {
		return f, nil
	}
	if root.Declares(rdf.NS) { // RDF/XML may do without rdf:RDF
		return Named("rdfxml")
	}
	if bySuffix != nil && bySuffix.family == xmlFamily {
		return bySuffix, nil
	}
	return nil, unknown(fmt.Sprintf(" (it is XML that begins with <%s>)", root.Tag()))
}

func unknown(detail string) error {
	return fmt.Errorf("%w%s: if it is one of %s, say which with --from or a Content-Type", ErrUnknown, detail, NamesOf(All()))
}
