package rdf

import (
	"iter"
	"slices"

	"github.com/cayleygraph/quad"
)

// A Graph is a set of triples in memory, grouped by subject in the order in
// which they were added. It ignores graph names. The zero Graph is empty.
type Graph struct {
	nodes   []node
	indexOf map[quad.Value]int
	size    int
}

type node struct {
	subject    quad.Value
	statements []Statement
	seen       map[[2]quad.Value]bool // only once scanning gets slow
}

const scanUpTo = 32

// NewGraph returns a graph of the statements.
func NewGraph(statements ...Statement) *Graph {
	g := &Graph{}
	g.Add(statements...)
	return g
}

// Add adds the statements that g lacks.
func (g *Graph) Add(statements ...Statement) {
	for _, s := range statements {
		n := g.nodeFor(s.Subject)
		if n.has(s.Predicate, s.Object) {
			continue
		}
		n.statements = append(n.statements, s)
		g.size++
		if n.seen == nil && len(n.statements) > scanUpTo {
			n.seen = map[[2]quad.Value]bool{}
			for _, old := range n.statements {
				n.seen[[2]quad.Value{old.Predicate, old.Object}] = true
			}
		} else if n.seen != nil {
			n.seen[[2]quad.Value{s.Predicate, s.Object}] = true
		}
	}
}

func (g *Graph) nodeFor(subject quad.Value) *node {
	if last := len(g.nodes) - 1; last >= 0 && g.nodes[last].subject == subject {
		return &g.nodes[last]
	}
	i, ok := g.indexOf[subject]
	if !ok {
		if g.indexOf == nil {
			g.indexOf = map[quad.Value]int{}
		}
		i = len(g.nodes)
		g.indexOf[subject] = i
		g.nodes = append(g.nodes, node{subject: subject, statements: make([]Statement, 0, 4)})
	}
	return &g.nodes[i]
}

func (n *node) has(predicate, object quad.Value) bool {
	if n.seen != nil {
		return n.seen[[2]quad.Value{predicate, object}]
	}
	for i := range n.statements {
		if s := &n.statements[i]; s.Predicate == predicate && s.Object == object {
			return true
		}
	}
	return false
}

// Len returns the number of triples.
func (g *Graph) Len() int { return g.size }

// Has reports whether g holds the triple.
func (g *Graph) Has(subject quad.Value, predicate quad.IRI, object quad.Value) bool {
	i, ok := g.indexOf[subject]
	return ok && g.nodes[i].has(predicate, object)
}

// Subjects yields each subject with its statements, which must not be changed.
func (g *Graph) Subjects() iter.Seq2[quad.Value, []Statement] {
	return func(yield func(quad.Value, []Statement) bool) {
		for i := 0; i < len(g.nodes); i++ {
			if !yield(g.nodes[i].subject, g.nodes[i].statements) {
				return
			}
		}
	}
}

// All returns a copy of every statement.
func (g *Graph) All() []Statement {
	all := make([]Statement, 0, g.size)
	for _, n := range g.nodes {
		all = append(all, n.statements...)
	}
	return all
}

// About returns subject's statements, which must not be changed.
func (g *Graph) About(subject quad.Value) []Statement {
	if i, ok := g.indexOf[subject]; ok {
		return slices.Clip(g.nodes[i].statements)
	}
	return nil
}

// Predicates returns subject's distinct predicates.
func (g *Graph) Predicates(subject quad.Value) []quad.IRI {
	about := g.About(subject)
	predicates := make([]quad.IRI, len(about))
	for i := range about {
		predicates[i] = about[i].Property()
	}
	slices.Sort(predicates)
	return slices.Compact(predicates)
}

// Objects returns the values of one property of subject.
func (g *Graph) Objects(subject quad.Value, predicate quad.IRI) []quad.Value {
	var objects []quad.Value
	for _, s := range g.About(subject) {
		if s.Property() == predicate {
			objects = append(objects, s.Object)
		}
	}
	return objects
}

// Object returns the first value of a property of subject, or nil.
func (g *Graph) Object(subject quad.Value, predicate quad.IRI) quad.Value {
	about := g.About(subject)
	for i := range about {
		if about[i].Property() == predicate {
			return about[i].Object
		}
	}
	return nil
}

// List returns the items and cells of the collection that begins at head. It
// fails unless each cell is a blank node with one first, one rest and no more.
func (g *Graph) List(head quad.Value) (items, cells []quad.Value, ok bool) {
	for cell := head; cell != Nil; cell = g.Object(cell, Rest) {
		item := g.Object(cell, First)
		if !IsBlank(cell) || item == nil || len(g.About(cell)) != 2 || len(cells) > len(g.nodes) {
			return nil, nil, false
		}
		items, cells = append(items, item), append(cells, cell)
	}
	return items, cells, true
}

// NewList returns the head and the statements of a collection of items. The
// statements take their place from like.
func NewList(like Statement, items []quad.Value, newBlank func() quad.BNode) (quad.Value, []Statement) {
	cells := make([]quad.Value, len(items)+1)
	for i := range items {
		cells[i] = newBlank()
	}
	cells[len(items)] = Nil
	statements := make([]Statement, 0, 2*len(items))
	for i, item := range items {
		statements = append(statements, like.Derive(cells[i], First, item), like.Derive(cells[i], Rest, cells[i+1]))
	}
	return cells[0], statements
}

// BlankUses counts how often each blank node is an object.
func (g *Graph) BlankUses() map[quad.BNode]int {
	uses := map[quad.BNode]int{}
	for _, n := range g.nodes {
		for i := range n.statements {
			if blank, ok := n.statements[i].Object.(quad.BNode); ok {
				uses[blank]++
			}
		}
	}
	return uses
}

// Rename returns g with each subject and object replaced as names says.
func (g *Graph) Rename(names map[quad.Value]quad.Value) *Graph {
	if len(names) == 0 {
		return g
	}
	renamed := &Graph{}
	for _, n := range g.nodes {
		subject, ok := names[n.subject]
		if !ok {
			subject = n.subject
		}
		for _, s := range n.statements {
			s.Subject = subject
			if IsNode(s.Object) {
				if object, ok := names[s.Object]; ok {
					s.Object = object
				}
			}
			renamed.Add(s)
		}
	}
	return renamed
}
