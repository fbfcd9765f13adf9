package eval

import (
	"cmp"
	"maps"
	"slices"

	"github.com/cayleygraph/quad"

	"ldserver/internal/ordered"
	"ldserver/sparqlish/internal/plan"
)

// A graphSet is some of the store's graphs. The store's own default graph is zero.
type graphSet struct {
	all, allNamed bool
	listed        map[ID]bool
	only          ID // if one named graph is listed, and no other
}

func (s *graphSet) has(graph ID) bool { return s.all || s.allNamed && graph != 0 || s.listed[graph] }

func (m *Machine) graphSets(d Dataset) (defaultGraphs, named graphSet) {
	list := func(names []quad.IRI) graphSet {
		s := graphSet{listed: map[ID]bool{}}
		for _, name := range names {
			s.listed[m.Number(name)] = true
		}
		if len(s.listed) == 1 {
			s.only = m.Number(names[0])
		}
		return s
	}
	defaultGraphs, named = graphSet{all: d.Union, listed: map[ID]bool{0: true}}, graphSet{allNamed: true}
	if d.HasDefault {
		defaultGraphs = list(d.Default)
	}
	if d.HasNamed {
		named = list(d.Named)
	}
	return defaultGraphs, named
}

// graphsFor returns the graphs that a pattern's graph term ranges over.
func (m *Machine) graphsFor(graph slot) *graphSet {
	if graph == (slot{}) {
		return &m.defaultGraphs
	}
	return &m.namedOnes
}

// eachNamedGraph visits the dataset's named graphs, or only the one wanted.
func (m *Machine) eachNamedGraph(wanted ID, visit func(ID) error) error {
	if !m.namedOnes.allNamed {
		for _, graph := range slices.Sorted(maps.Keys(m.namedOnes.listed)) {
			if wanted == 0 || graph == wanted {
				if err := visit(graph); err != nil {
					return err
				}
			}
		}
		return nil
	}
	cursor, first := m.index.Cursor(ordered.GSPO), make([]ordered.Key, 0, 1)
	low, high := ordered.Key{1}, ordered.Key{}.Last(0)
	if wanted != 0 {
		low, high = ordered.Key{wanted}, ordered.Key{wanted}.Last(1)
	}
	for {
		found, err := cursor.Read(first, &low, &high)
		if err != nil || len(found) == 0 {
			return err
		}
		if err := visit(found[0][0]); err != nil {
			return err
		}
		low[0] = found[0][0] + 1
	}
}

func (m *Machine) newEachGraph(op plan.EachGraph, out *output) sink {
	name := m.slot(op.Name)
	return perRow{out, func(row Row) error {
		seed := slices.Clone(row)
		return m.eachNamedGraph(name.in(row), func(graph ID) (later error) {
			seed[op.Var] = graph
			// A later step that has enough ends this one too, not just one graph's run.
			err := m.runAlone(op.Steps, seed, func(b batch) error {
				later = out.addAll(b)
				return later
			})
			return cmp.Or(err, later)
		})
	}}
}
