package record

import (
	"regexp"
	"slices"

	"github.com/cayleygraph/quad"

	"ldserver/internal/rdf"
	"ldserver/vocab"
)

// globalKey matches a key that names its repository, and so means the same wherever it is found.
var globalKey = regexp.MustCompile(`^(oai:[\w-]+(\.[\w-]+)*\.[A-Za-z][\w-]*[:/]|hdl:|doi:|https?://)`)

// scopeOf returns the source within which a key is unique, or nil if it is so
// everywhere. Many repositories leave theirs at oai:localhost:… or item:….
func scopeOf(key string, source quad.Value) quad.Value {
	if globalKey.MatchString(key) {
		return nil
	}
	return source
}

// documentKeyed returns the name of the record that has a key within a scope, or "".
func (h *Holdings) documentKeyed(key string, scope quad.Value) quad.IRI {
	for _, document := range h.documentsWith(vocab.Identifier, quad.String(key)) {
		if scope == nil || slices.Contains(h.AdminValues(document, vocab.Source), scope) {
			return document
		}
	}
	return ""
}

func (r *Record) isFrom(source quad.IRI, key string) bool {
	return r.AdminValue(vocab.Source) == source || key != "" && rdf.Text(r.AdminValue(vocab.Identifier)) == key && scopeOf(key, source) == nil
}
