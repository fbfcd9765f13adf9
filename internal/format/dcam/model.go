// Package dcam maps between the DCMI Abstract Model, which DC-Text and EPDCX
// write, and RDF.
package dcam

import (
	"strings"

	"github.com/cayleygraph/quad"

	"ldserver/internal/rdf"
	"ldserver/vocab"
)

// A Set is a description set.
type Set struct {
	Descriptions []Description
}

// A Description is the statements about one resource.
type Description struct {
	At         rdf.Position
	URI        quad.IRI
	ID         string // local to the set
	Statements []Statement
}

// A Statement is a property and one value.
type Statement struct {
	At       rdf.Position
	Property quad.IRI
	ValueURI quad.IRI
	ValueRef string   // the ID of a description
	Scheme   quad.IRI // the vocabulary encoding scheme
	Strings  []rdf.Literal
}

// IsLiteral reports whether s gives nothing but strings, for a property whose
// value the profiles do not expect to be a named thing.
func (s Statement) IsLiteral() bool {
	return s.ValueURI == "" && s.ValueRef == "" && s.Scheme == "" && !namesThings(s.Property)
}

// namesThings reports whether several strings for one value of property are
// names for one thing, not separate literals.
func namesThings(property quad.IRI) bool {
	p := vocab.PropertyNamed(vocab.CorrectProperty(property))
	return p != nil && p.Form != vocab.Literal
}

// Joint returns what replaces a line break in a wrapped string: a space, or
// nothing in an OpenURL ContextObject.
func Joint(text string, datatype quad.IRI) string {
	if datatype == vocab.ContextObject || looksLikeContextObject(text) {
		return ""
	}
	return " "
}

func looksLikeContextObject(text string) bool {
	return strings.HasPrefix(strings.TrimLeft(text, " \t\r\n&"), "ctx_ver=Z39.88")
}
