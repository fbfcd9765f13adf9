package record

import (
	"crypto/sha256"
	"encoding/base32"
	"strings"

	"github.com/cayleygraph/quad"

	"ldserver/internal/rdf"
	"ldserver/vocab"
)

// A Space is the URIs under a base URL, which ends in a slash.
type Space string

// The paths under the base that hold entities and their documents.
const (
	EntityPath   = "id/"
	DocumentPath = "doc/"
)

// keyOf returns the key that stands for some texts in URIs: 80 bits of their
// hash. Stores hold these keys, so the method is fixed.
func keyOf(texts ...string) string {
	sum := sha256.Sum256([]byte(strings.Join(texts, "\x00")))
	return strings.ToLower(base32.StdEncoding.EncodeToString(sum[:10]))
}

func digestOf(g *rdf.Graph) string {
	digest := g.Digest()
	return string(digest[:])
}

func (s Space) mint(kind vocab.Kind, key string) quad.IRI {
	return quad.IRI(string(s) + EntityPath + string(kind) + "/" + key)
}

// Minted reports whether iri is in the part of the space where URIs are minted.
func (s Space) Minted(iri quad.IRI) bool { return strings.HasPrefix(string(iri), string(s)+EntityPath) }

// IsDocument reports whether term is in the part of the space that names records.
func (s Space) IsDocument(term quad.Value) bool {
	return strings.HasPrefix(string(rdf.IRIOf(term)), string(s)+DocumentPath)
}

// DocumentOf returns the URL that an entity's URI redirects to, if it has that form.
func (s Space) DocumentOf(entity quad.IRI) (quad.IRI, bool) {
	path, ok := strings.CutPrefix(string(entity), string(s)+EntityPath)
	return quad.IRI(string(s) + DocumentPath + path), ok && path != "" && !strings.ContainsAny(path, "?#")
}

// EntityOf is the reverse of DocumentOf.
func (s Space) EntityOf(document quad.IRI) quad.IRI {
	return quad.IRI(string(s) + EntityPath + strings.TrimPrefix(string(document), string(s)+DocumentPath))
}

// newDocument returns the name for the record of an entity that has none yet.
func (s Space) newDocument(kind vocab.Kind, entity quad.IRI) quad.IRI {
	if document, ok := s.DocumentOf(entity); ok {
		return document
	}
	document, _ := s.DocumentOf(s.mint(kind, keyOf("uri", string(entity))))
	return document
}

// Profile returns the URL of a profile.
func (s Space) Profile(p *vocab.Profile) quad.IRI { return quad.IRI(string(s) + "profiles/" + p.Name) }

// Resolver returns the base for the relative IRIs of a document with a file
// name. The name keeps one file's <#me> apart from another's.
func (s Space) Resolver(name string) quad.IRI {
	return quad.IRI(string(s) + rdf.Escape(name, func(c rune) bool { return rdf.ForbiddenInIRI(c) || strings.ContainsRune("%?#", c) }))
}
