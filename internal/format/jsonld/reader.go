// Package jsonld reads and writes JSON-LD.
//
// json-gold expands and compacts. The steps between expanded JSON-LD and
// triples are done here, because json-gold's drop without a word any triple
// whose IRI fails its own pattern for URLs. Its documents are untyped JSON,
// and so are this package's.
package jsonld

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/piprate/json-gold/ld"

	"ldserver/internal/format/syntax"
	"ldserver/internal/rdf"
)

type object = map[string]any

// Read reads a document. JSON-LD cannot be read until all of it is in memory.
func Read(ctx context.Context, r io.Reader, options syntax.Options, emit syntax.Emit) (err error) {
	defer syntax.Recover(&err)
	text, err := io.ReadAll(r)
	if err != nil {
		syntax.Fail(positionOf(text, len(text)), err)
	}
	doc := decode(text)
	e := &emitter{ctx: ctx, emit: emit, options: options, text: text, spellings: map[string]string{}}
	e.survey(doc, 0)
	for _, node := range expand(text, doc, options) {
		e.node(asObject(node), nil)
	}
	return nil
}

func positionOf(text []byte, offset int) rdf.Position {
	before := text[:max(min(offset, len(text)), 0)]
	return rdf.Position{
		Line:   1 + bytes.Count(before, []byte{'\n'}),
		Column: 1 + utf8.RuneCount(before[bytes.LastIndexByte(before, '\n')+1:]),
	}
}

// placeOf guesses where a value came from; json-gold keeps no positions.
func placeOf(text []byte, value string) rdf.Position {
	return positionOf(text, bytes.Index(text, []byte(value)))
}

func decode(text []byte) (doc any) {
	var malformed *json.SyntaxError
	if err := json.Unmarshal(text, &json.RawMessage{}); errors.As(err, &malformed) {
		syntax.Failf(positionOf(text, int(malformed.Offset)-1), "the JSON is malformed: %w", err)
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	syntax.Check(decoder.Decode(&doc))
	if _, isList := doc.([]any); !isList && asObject(doc) == nil {
		syntax.Failf(positionOf(text, 0), "a JSON-LD document is an object or an array")
	}
	return doc
}

// survey enforces the limits, and notes the document's prefixes and how it
// spells its language tags, which expansion puts in lower case.
func (e *emitter) survey(value any, depth int) {
	if depth > syntax.MaxNesting {
		syntax.Fail(positionOf(e.text, 0), syntax.ErrTooDeep)
	}
	switch v := value.(type) {
	case string:
		if len(v) > syntax.MaxTermBytes {
			syntax.Fail(placeOf(e.text, v[:32]), syntax.ErrTermTooLong)
		}
	case []any:
		for _, item := range v {
			e.survey(item, depth+1)
		}
	case object:
		if tag, ok := v["@language"].(string); ok && e.spellings[strings.ToLower(tag)] == "" {
			e.spellings[strings.ToLower(tag)] = tag
		}
		e.declarePrefixes(asObject(v["@context"]))
		for _, key := range ld.GetOrderedKeys(v) {
			e.survey(v[key], depth+1)
		}
	}
}

// noLoader refuses every remote context, and remembers the first.
type noLoader struct{ refused string }

func (l *noLoader) LoadDocument(url string) (*ld.RemoteDocument, error) {
	l.refused = url
	return nil, errors.New("remote contexts are not fetched")
}

func expand(text []byte, doc any, options syntax.Options) []any {
	loader := &noLoader{}
	settings := ld.NewJsonLdOptions(string(options.Base))
	settings.DocumentLoader, settings.SafeMode = loader, true
	nodes, err := expandSafely(doc, settings)
	var failure *ld.JsonLdError
	if errors.As(err, &failure) && failure.Code == ld.InvalidProperty {
		options.Report(syntax.Note{Message: "keys that the @context does not map to IRIs were left out, as JSON-LD requires"})
		settings.SafeMode = false
		nodes, err = expandSafely(doc, settings)
	}
	if loader.refused != "" {
		syntax.Failf(placeOf(text, loader.refused), "the context <%s> is remote, and is never fetched: put its content in the document", rdf.Clip(loader.refused))
	}
	if err != nil {
		syntax.Failf(positionOf(text, 0), "this is not valid JSON-LD: %w", err)
	}
	return nodes
}

// expandSafely turns into errors the panics that odd documents cause in json-gold.
func expandSafely(doc any, settings *ld.JsonLdOptions) (nodes []any, err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("a keyword has a value of the wrong type (%v)", r)
		}
	}()
	return ld.NewJsonLdProcessor().Expand(doc, settings)
}

func asObject(value any) object {
	o, _ := value.(object)
	return o
}

func asList(value any) []any {
	if value == nil {
		return nil
	}
	return ld.Arrayify(value)
}
