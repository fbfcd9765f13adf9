// Package format lists the formats that ldserver reads and writes, and finds
// out which one an input is in.
//
// Each format is a package with the same two functions. Adding one takes that
// package and a row in All.
package format

import (
	"context"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/cayleygraph/quad"

	"ldserver/internal/format/dctext"
	"ldserver/internal/format/epdcx"
	"ldserver/internal/format/eprints"
	"ldserver/internal/format/iesrxml"
	"ldserver/internal/format/jsonld"
	"ldserver/internal/format/oaidc"
	"ldserver/internal/format/oaipmh"
	"ldserver/internal/format/rdfxml"
	"ldserver/internal/format/soif"
	"ldserver/internal/format/syntax"
	"ldserver/internal/format/turtle"
	"ldserver/internal/rdf"
	"ldserver/vocab"
)

// A Format is one row of the table.
type Format struct {
	Name      string // as in --from, --to and ?format=
	Label     string
	MediaType string
	Suffixes  []string // the first is the one used in URLs

	// Graphs says that it carries the names of graphs.
	Graphs bool
	// Classes are the records that it suits. An RDF syntax, which can hold any
	// graph, lists none.
	Classes []quad.IRI
	// Lossy says that it holds only simple Dublin Core.
	Lossy bool

	Read      func(context.Context, io.Reader, syntax.Options, syntax.Emit) error
	NewWriter func(io.Writer, syntax.Options) syntax.Writer // nil if it is only read

	family family
	roots  []xml.Name // of its documents, if they are XML
}

// IsRDF reports whether f is an RDF syntax, not a format for records.
func (f *Format) IsRDF() bool { return len(f.Classes) == 0 }

// All returns the formats, in the order in which the server prefers them.
func All() []*Format {
	swap := []quad.IRI{vocab.ScholarlyWork}
	registry := []quad.IRI{vocab.Collection, vocab.Service, vocab.RegistryAgent}
	every := slices.Concat(swap, registry, []quad.IRI{vocab.Person, vocab.Organization, vocab.Agent, vocab.Resource})
	return []*Format{
		{
			Name: "turtle", Label: "Turtle", MediaType: "text/turtle", Suffixes: []string{".ttl", ".n3"},
			Read: turtle.Turtle.Read, NewWriter: turtle.Turtle.NewWriter, family: turtleFamily,
		},
		{
			Name: "rdfxml", Label: "RDF/XML", MediaType: "application/rdf+xml", Suffixes: []string{".rdf", ".owl"},
			Read: rdfxml.Read, NewWriter: rdfxml.NewWriter, family: xmlFamily, roots: []xml.Name{{Space: rdf.NS, Local: "RDF"}},
		},
		{
			Name: "jsonld", Label: "JSON-LD", MediaType: "application/ld+json", Suffixes: []string{".jsonld", ".json"}, Graphs: true,
			Read: jsonld.Read, NewWriter: jsonld.NewWriter, family: jsonFamily,
		},
		{
			Name: "ntriples", Label: "N-Triples", MediaType: "application/n-triples", Suffixes: []string{".nt"},
			Read: turtle.NTriples.Read, NewWriter: turtle.NTriples.NewWriter, family: turtleFamily,
		},
		{
			Name: "trig", Label: "TriG", MediaType: "application/trig", Suffixes: []string{".trig"}, Graphs: true,
			Read: turtle.TriG.Read, NewWriter: turtle.TriG.NewWriter, family: turtleFamily,
		},
		{
			Name: "nquads", Label: "N-Quads", MediaType: "application/n-quads", Suffixes: []string{".nq"}, Graphs: true,
			Read: turtle.NQuads.Read, NewWriter: turtle.NQuads.NewWriter, family: turtleFamily,
		},
		{
			Name: "epdcx", Label: "EPDCX", MediaType: "application/x-epdcx+xml", Suffixes: []string{".epdcx"}, Classes: swap,
			Read: epdcx.Read, NewWriter: epdcx.NewWriter, family: xmlFamily,
			roots: []xml.Name{{Space: epdcx.Namespace, Local: "descriptionSet"}, {Space: epdcx.METSNamespace, Local: "mets"}},
		},
		{
			Name: "dctext", Label: "DC-Text", MediaType: "text/x-dctext", Suffixes: []string{".dctext"}, Classes: swap,
			Read: dctext.Read, NewWriter: dctext.NewWriter, family: dcTextFamily,
		},
		{
			Name: "iesrxml", Label: "IESR XML", MediaType: "application/x-iesr+xml", Suffixes: []string{".iesrxml"}, Classes: registry,
			Read: iesrxml.Read, NewWriter: iesrxml.NewWriter, family: xmlFamily, roots: iesrxml.Roots(),
		},
		{
			Name: "oai_dc", Label: "Simple Dublin Core", MediaType: "application/x-oai-dc+xml", Suffixes: []string{".oai_dc"}, Classes: every, Lossy: true,
			Read: oaidc.Read, NewWriter: oaidc.NewWriter, family: xmlFamily, roots: oaidc.Roots(),
		},
		{
			Name: "soif", Label: "SOIF", MediaType: "application/x-soif", Suffixes: []string{".soif"}, Classes: every, Lossy: true,
			Read: soif.Read, NewWriter: soif.NewWriter, family: soifFamily,
		},
		{
			Name: "eprints", Label: "EPrints XML", MediaType: "application/vnd.eprints.data+xml", Classes: swap,
			Read: eprints.Read, family: xmlFamily, roots: []xml.Name{{Space: eprints.Namespace, Local: "eprints"}, {Space: eprints.Namespace, Local: "eprint"}},
		},
		{
			Name: "oai_pmh", Label: "OAI-PMH response", MediaType: "application/x-oai-pmh+xml", Classes: every,
			Read: oaipmh.Read, family: xmlFamily, roots: []xml.Name{{Space: oaipmh.Namespace, Local: "OAI-PMH"}},
		},
	}
}

func find(matches func(*Format) bool) *Format {
	all := All()
	if i := slices.IndexFunc(all, matches); i >= 0 {
		return all[i]
	}
	return nil
}

// RDF returns the RDF syntaxes.
func RDF() []*Format { return slices.DeleteFunc(All(), func(f *Format) bool { return !f.IsRDF() }) }

// Among returns the first format with a name, or with that suffix after its dot, or nil.
func Among(formats []*Format, name string) *Format {
	name = strings.ToLower(name)
	for _, f := range formats {
		if f.Name == name || slices.Contains(f.Suffixes, "."+name) {
			return f
		}
	}
	return nil
}

// Named is Among all formats, with an error that lists them.
func Named(name string) (*Format, error) {
	if f := Among(All(), name); f != nil {
		return f, nil
	}
	return nil, fmt.Errorf("there is no format %q: use one of %s", rdf.Clip(name), NamesOf(All()))
}

// NamesOf lists formats for a message.
func NamesOf(formats []*Format) string {
	var names []string
	for _, f := range formats {
		if !slices.Contains(names, f.Name) {
			names = append(names, f.Name)
		}
	}
	return strings.Join(names, ", ")
}

// OfMediaType returns the format with a media type, or nil.
func OfMediaType(mediaType string) *Format {
	return find(func(f *Format) bool { return f.MediaType == mediaType })
}

// Write writes statements as one document.
func (f *Format) Write(w io.Writer, statements []rdf.Statement) error {
	return syntax.WriteAll(f.NewWriter(w, syntax.Options{}), statements)
}

// MediaTypes lists the formats' media types for a message.
func MediaTypes() string {
	var types []string
	for _, f := range All() {
		types = append(types, f.MediaType)
	}
	return strings.Join(types, ", ")
}
