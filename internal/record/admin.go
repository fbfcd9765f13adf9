package record

import (
	"cmp"
	"slices"
	"strings"

	"github.com/cayleygraph/quad"

	"ldserver/internal/rdf"
	"ldserver/vocab"
)

const (
	publisher quad.IRI = vocab.DC + "publisher"
	rights    quad.IRI = vocab.DC + "rights"
	status    quad.IRI = vocab.IESR + "status"

	defaultStatus = quad.String("active")
	defaultRights = quad.String("Keep this administrative metadata with the description that it belongs to.")
)

// isSetOnWriting reports whether a statement of administrative metadata is
// made anew by every write, whatever was supplied.
func isSetOnWriting(s rdf.Statement) bool {
	switch s.Property() {
	case vocab.PrimaryTopic, vocab.Topic, vocab.FormerType, vocab.Modified:
		return true
	default:
		return s.Property() == rdf.Type && (s.Object == vocab.Admeta || s.Object == vocab.Tombstone)
	}
}

// supplied returns the administrative metadata that came with r, as statements
// about its document.
func (r *Record) supplied() *rdf.Graph {
	g := &rdf.Graph{}
	for _, s := range r.Admin.All() {
		if s.Subject == r.AdminNode {
			if s.Subject = r.Document; isSetOnWriting(s) {
				continue
			}
		}
		g.Add(s)
	}
	if former := rdf.IRIOf(r.AdminNode); former != "" && former != r.Document && g.Object(r.Document, vocab.Source) == nil {
		g.Add(rdf.Triple(r.Document, vocab.Source, former))
	}
	return g
}

// profileFor returns the profile that governs a record: the request's, the
// operator's, the one that it was registered under, or its class's own.
func (p *plan) profileFor(class quad.IRI, versions ...*Record) *vocab.Profile {
	candidates := []*vocab.Profile{p.Profile, p.settings.Profile}
	for _, r := range versions {
		if r != nil {
			url := rdf.Text(r.AdminValue(vocab.ConformsTo))
			candidates = append(candidates, vocab.ProfileNamed(url[strings.LastIndexByte(url, '/')+1:]))
		}
	}
	return firstDescribing(class, append(candidates, vocab.Profiles()...))
}

func firstDescribing(class quad.IRI, profiles []*vocab.Profile) *vocab.Profile {
	for _, profile := range profiles {
		if profile != nil && profile.Entity(class) != nil {
			return profile
		}
	}
	return nil
}

// administer returns the administrative metadata to store with e, but for the
// date. For each property, what was supplied comes first, then what the
// previous version had, then the default.
func (p *plan) administer(e *entry) *rdf.Graph {
	document := e.Document
	g := rdf.NewGraph(rdf.Triple(document, rdf.Type, vocab.Admeta), rdf.Triple(document, vocab.PrimaryTopic, e.Entity))
	fill := func(property quad.IRI, values ...quad.Value) {
		if g.Object(document, property) == nil {
			for _, value := range values {
				g.Add(rdf.Triple(document, property, value))
			}
		}
	}
	copyFrom := func(from *rdf.Graph, wanted func(rdf.Statement) bool) {
		for _, s := range from.About(document) {
			if isSetOnWriting(s) || s.Property() == vocab.ConformsTo || !wanted(s) {
				continue
			}
			if g.Add(s); rdf.IsBlank(s.Object) {
				g.Add(adminOf(from, s.Object).All()...)
			}
		}
	}
	supplied := e.supplied()
	if p.Contributor != "" && !supplied.Has(document, vocab.Creator, p.Contributor) && (e.previous == nil || supplied.Object(document, vocab.Creator) != nil) {
		fill(vocab.Creator, p.Contributor)
	}
	imposed := g.Object(document, vocab.Creator) != nil
	copyFrom(supplied, func(s rdf.Statement) bool { return !imposed || s.Property() != vocab.Creator })
	if e.previous != nil {
		given := g.Predicates(document)
		copyFrom(e.previous.Admin, func(s rdf.Statement) bool {
			always := slices.Contains([]quad.IRI{vocab.Creator, publisher, rights, status, vocab.Identifier, vocab.Source}, s.Property())
			return !slices.Contains(given, s.Property()) && (always || e.AdminNode == nil)
		})
	}
	if p.Source != "" {
		fill(vocab.Source, p.Source)
	}
	if e.Deleted {
		return g
	}
	if e.profile != firstDescribing(e.Class, vocab.Profiles()) {
		fill(vocab.ConformsTo, p.Space.Profile(e.profile))
	}
	if admeta := e.profile.Entity(vocab.Admeta); admeta != nil {
		fill(publisher, admeta.PropertyFor(publisher, vocab.Value{}).Fixed...)
		if fixed := admeta.PropertyFor(rights, vocab.Value{}).Fixed; len(fixed) > 0 {
			fill(rights, append(slices.Clone(fixed), defaultRights)...)
		}
	}
	operator := cmp.Or(p.settings.Publisher, quad.IRI(p.Space))
	fill(vocab.Creator, operator)
	fill(publisher, operator)
	fill(rights, p.settings.Rights...)
	fill(rights, defaultRights)
	if e.profile.Entity(vocab.Admeta) == nil || e.profile.Entity(vocab.Admeta).PropertyFor(status, vocab.Value{}) != nil {
		fill(status, defaultStatus)
	}
	return g
}

// tombstone returns what is left of a deleted record, but for the date: who
// owned it, its key and source, its categories, and the URIs that are to answer "gone".
func (p *plan) tombstone(e *entry) *rdf.Graph {
	g := &rdf.Graph{}
	for _, s := range p.administer(e).About(e.Document) {
		if !rdf.IsBlank(s.Object) && s.Property() != status {
			g.Add(s)
		}
	}
	g.Add(rdf.Triple(e.Document, rdf.Type, vocab.Tombstone))
	for _, category := range cmp.Or(e.previous, e.Record).Categories() {
		g.Add(rdf.Triple(e.Document, vocab.FormerType, category))
	}
	parts := e.Admin.Objects(e.AdminNode, vocab.Topic)
	if e.previous != nil {
		parts = append(parts, e.previous.Admin.Objects(e.Document, vocab.Topic)...)
		for node := range e.previous.Graph.Subjects() {
			if class := vocab.ClassOf(e.previous.Graph, node); node != e.Entity && class != "" && p.Space.Minted(rdf.IRIOf(node)) {
				parts = append(parts, node)
			}
		}
	}
	for _, part := range parts {
		g.Add(rdf.Triple(e.Document, vocab.Topic, part))
	}
	return g
}
