package sparqlish

import (
	"cmp"
	"slices"

	"github.com/cayleygraph/quad"

	"ldserver/internal/rdf"
	"ldserver/sparqlish/internal/algebra"
	"ldserver/sparqlish/internal/eval"
	"ldserver/vocab"
)

// quadBytes is about what remembering a quad takes.
const quadBytes = 128

// instantiate gives use each quad that a template makes of a row, with the
// numbers of its terms; those of a new blank node are zero. Quads with an
// unbound variable, or a term out of its place, are left out.
func instantiate(m *eval.Machine, template [][4]algebra.Term, row eval.Row, use func(q quad.Quad, ids [4]eval.ID)) {
	var blanks map[quad.BNode]quad.Value
	for _, pattern := range template {
		var terms [4]quad.Value
		var ids [4]eval.ID
		for i, term := range pattern {
			switch label, isBlank := term.Value.(quad.BNode); {
			case term.Var != 0:
				terms[i], ids[i] = m.Term(row[term.Var]), row[term.Var]
			case !isBlank:
				terms[i], ids[i] = term.Value, m.Number(term.Value)
			default:
				if blanks == nil {
					blanks = map[quad.BNode]quad.Value{}
				}
				if blanks[label] == nil {
					blanks[label] = m.NewBlank()
				}
				terms[i] = blanks[label]
			}
		}
		if rdf.IsNode(terms[0]) && rdf.IsIRI(terms[1]) && terms[2] != nil && (rdf.IsNode(terms[3]) || pattern[3] == algebra.Term{}) {
			use(quad.Quad{Subject: terms[0], Predicate: terms[1], Object: terms[2], Label: terms[3]}, ids)
		}
	}
}

// A graphBuilder makes the result of CONSTRUCT or DESCRIBE.
type graphBuilder struct {
	m      *eval.Machine
	yield  func(quad.Quad) bool
	wanted bool
}

func (g *graphBuilder) emit(q quad.Quad) { g.wanted = g.wanted && (g.m.Err() != nil || g.yield(q)) }

func (g *graphBuilder) construct(template [][4]algebra.Term) error {
	const seenBytes = 32
	seen := map[[4]eval.ID]struct{}{}
	return g.m.Run(func(row eval.Row) bool {
		instantiate(g.m, template, row, func(q quad.Quad, ids [4]eval.ID) {
			if _, repeated := seen[ids]; repeated {
				return
			}
			if g.emit(q); ids[0] != 0 && ids[2] != 0 {
				seen[ids] = struct{}{}
				g.m.Charge(seenBytes)
			}
		})
		return g.wanted
	})
}

// describe gives each resource's own triples, and those of its blank nodes
// and of the chain below it.
func (g *graphBuilder) describe(template [][4]algebra.Term) error {
	const doneBytes = 16
	m, done := g.m, map[eval.ID]bool{0: true}
	var err error
	describe := func(resource eval.ID) {
		for queue := []eval.ID{resource}; len(queue) > 0 && g.wanted && err == nil; queue = queue[1:] {
			if done[queue[0]] {
				continue
			}
			done[queue[0]] = true
			m.Charge(doneBytes)
			subject := m.Term(queue[0])
			err = m.Triples(queue[0], func(predicate, object eval.ID) {
				q := quad.Quad{Subject: subject, Predicate: m.Term(predicate), Object: m.Term(object)}
				if g.emit(q); rdf.IsBlank(q.Object) || slices.Contains(vocab.Chain(), rdf.IRIOf(q.Predicate)) {
					queue = append(queue, object)
				}
			})
		}
	}
	for _, terms := range template {
		describe(m.Number(terms[0].Value))
	}
	runErr := m.Run(func(row eval.Row) bool {
		for _, terms := range template {
			describe(row[terms[0].Var])
		}
		return g.wanted && err == nil
	})
	return cmp.Or(err, runErr)
}
