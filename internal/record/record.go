// Package record is the one way in for records, and the way out again.
//
// [Read] splits a document into records and normalises them. A [Registrar]
// then gives them URIs, validates them and stores each as a named graph, with
// administrative metadata about the graph's name.
package record

import (
	"slices"
	"strings"

	"github.com/cayleygraph/quad"

	"ldserver/internal/rdf"
	"ldserver/vocab"
)

// A Record is an entity with all that is stored and replaced with it.
type Record struct {
	Document quad.IRI   // its graph's name; empty until it is identified
	Entity   quad.Value // a blank node until it is identified, if it came without a URI
	Class    quad.IRI
	Deleted  bool

	// Graph is what the record says, without its administrative metadata or
	// the inverse links that are derived from it.
	Graph *rdf.Graph

	// Admin is about the node AdminNode, which is Document in a stored record.
	// It is empty if the input gave none.
	Admin     *rdf.Graph
	AdminNode quad.Value

	set      int
	findings []Finding
}

// Kind returns the kind of the record's entity.
func (r *Record) Kind() vocab.Kind { return vocab.KindOf(r.Class) }

// Statements returns the record with its administrative metadata.
func (r *Record) Statements() []rdf.Statement { return append(r.Graph.All(), r.Admin.All()...) }

// AdminValue returns a value of the administrative metadata, or nil.
func (r *Record) AdminValue(property quad.IRI) quad.Value {
	return r.Admin.Object(r.AdminNode, property)
}

// OwnedBy reports whether contributor is the organisation that sent in r.
func (r *Record) OwnedBy(contributor quad.IRI) bool {
	return r.Admin.Has(r.AdminNode, vocab.Creator, contributor)
}

// Categories returns the record's class, a work's genres and, if it has an open
// copy, OpenAccess. A tombstone has those of the record that it replaced.
func (r *Record) Categories() (categories []quad.IRI) {
	for _, former := range r.Admin.Objects(r.AdminNode, vocab.FormerType) {
		if r.Deleted && rdf.IsIRI(former) {
			categories = append(categories, rdf.IRIOf(former))
		}
	}
	if !r.Deleted && r.Class != "" {
		categories = append(categories, r.Class)
	}
	for _, node := range r.Chain() {
		for _, s := range r.Graph.About(node) {
			isGenre := s.Predicate == vocab.Type && strings.HasPrefix(string(rdf.IRIOf(s.Object)), vocab.EprintType)
			if r.Class == vocab.ScholarlyWork && (isGenre || s.Predicate == vocab.Access && s.Object == vocab.OpenAccess) {
				categories = append(categories, rdf.IRIOf(s.Object))
			}
		}
	}
	slices.Sort(categories)
	return slices.Compact(categories)
}

// Chain returns the record's entity and those below it, level by level.
func (r *Record) Chain() []quad.Value { return chainOf(r.Graph, r.Entity) }

func chainOf(g *rdf.Graph, work quad.Value) []quad.Value {
	chain, seen := []quad.Value{work}, map[quad.Value]bool{work: true}
	start := 0
	for _, link := range vocab.Chain() {
		level := chain[start:]
		start = len(chain)
		for _, node := range level {
			for _, part := range g.Objects(node, link) {
				if rdf.IsNode(part) && !seen[part] {
					chain, seen[part] = append(chain, part), true
				}
			}
		}
	}
	return chain
}

// inverseOf returns the link that registration derives from s, if it does.
func inverseOf(s rdf.Statement, class quad.IRI) (rdf.Statement, bool) {
	if !IsRegistry(class) || !rdf.IsNode(s.Object) {
		return s, false
	}
	p := vocab.EntityOf(class).PropertyFor(s.Property(), vocab.Value{Term: s.Object})
	if p == nil || p.Inverse == "" {
		return s, false
	}
	return s.Derive(s.Object, p.Inverse, s.Subject), true
}

// inverses returns the links that are derived from r.
func (r *Record) inverses() (links []rdf.Statement) {
	for _, s := range r.Graph.About(r.Entity) {
		if link, ok := inverseOf(s, r.Class); ok {
			links = append(links, link)
		}
	}
	return links
}

// IsRegistry reports whether class is one of IESR's entities.
func IsRegistry(class quad.IRI) bool {
	return class == vocab.Collection || class == vocab.Service || class == vocab.RegistryAgent
}

func isChainPart(class quad.IRI) bool {
	return class == vocab.Expression || class == vocab.Manifestation || class == vocab.Copy
}

// isValueNode reports whether statements only spell out a value.
func isValueNode(statements []rdf.Statement) bool {
	return !slices.ContainsFunc(statements, func(s rdf.Statement) bool {
		return s.Property() != rdf.Value && s.Property() != vocab.MemberOf
	})
}

// closure returns a graph of node's statements and those of its blank nodes,
// as far as follow allows.
func closure(g *rdf.Graph, node quad.Value, follow func(rdf.Statement) bool) *rdf.Graph {
	result := &rdf.Graph{}
	for stack := []quad.Value{node}; len(stack) > 0; {
		next := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; len(result.About(next)) > 0 {
			continue
		}
		about := g.About(next)
		result.Share(about)
		for _, s := range slices.Backward(about) {
			if rdf.IsNode(s.Object) && s.Property() != rdf.Type && len(g.About(s.Object)) > 0 && follow(s) {
				stack = append(stack, s.Object)
			}
		}
	}
	return result
}

func adminOf(g *rdf.Graph, node quad.Value) *rdf.Graph {
	return closure(g, node, func(s rdf.Statement) bool { return rdf.IsBlank(s.Object) && s.Property() != vocab.PrimaryTopic })
}
