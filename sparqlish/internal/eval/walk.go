package eval

import (
	"errors"
	"slices"

	"ldserver/internal/ordered"
	"ldserver/sparqlish/internal/plan"
	"ldserver/sparqlish/internal/syntax"
)

// A walk joins its rows to a property path.
type walk struct {
	*output
	path            *syntax.Path
	from, to, graph slot
	matcher         *matcher
	in              ID // the graph being walked, or zero for the default
}

func (m *Machine) newWalk(op plan.Walk, out *output) sink {
	w := &walk{output: out, path: op.Path, from: m.slot(op.Terms[ordered.Subject]), to: m.slot(op.Terms[ordered.Object]), graph: m.slot(op.Terms[ordered.Graph])}
	w.matcher = m.newMatcher(w.graph)
	return perRow{out, w.expand}
}

func (w *walk) expand(row Row) error {
	w.in = w.graph.in(row)
	start, end, backward := w.from, w.to, false
	if start.in(row) == 0 && end.in(row) != 0 {
		start, end, backward = end, start, true
	}
	starts := []ID{start.in(row)}
	if starts[0] == 0 {
		starts = w.starts()
		defer w.Charge(-idBytes * cap(starts))
	} else if start.variable != 0 && end.variable != 0 && !w.isNode(starts[0]) {
		return w.check() // between two variables, even an empty path runs only on the graph's nodes
	}
	var reached []ID
	for _, node := range starts {
		reached = w.follow(reached[:0], w.path, node, backward)
		for _, other := range reached {
			added, err := w.add(row)
			if err != nil {
				return err
			}
			if !start.unify(added, node) || !end.unify(added, other) {
				w.undo(added)
			}
		}
		if err := w.check(); err != nil {
			return err
		}
	}
	return nil
}

// each visits the quads of the current graph that match a triple pattern.
func (w *walk) each(subject, predicate, object ID, visit func(subject, predicate, object ID) bool) {
	err := w.matcher.match(ordered.Key{subject, predicate, object, w.in}, func(a *access, keys []ordered.Key) error {
		for _, k := range keys {
			if !visit(k[a.columns[ordered.Subject]], k[a.columns[ordered.Predicate]], k[a.columns[ordered.Object]]) {
				return errEnough
			}
		}
		return nil
	})
	if err != nil && !errors.Is(err, errEnough) {
		w.fail(err)
	}
}

func (w *walk) isNode(id ID) (found bool) {
	stop := func(_, _, _ ID) bool {
		found = true
		return false
	}
	if w.each(id, 0, 0, stop); !found {
		w.each(0, 0, id, stop)
	}
	return found
}

// starts returns the nodes at which the path may begin.
func (w *walk) starts() (nodes []ID) {
	var predicate ID
	if w.path.Op == syntax.OneOrMore && w.path.Parts[0].Op == syntax.Link {
		predicate = w.Number(w.path.Parts[0].IRI)
	}
	seen := newKeyTable(w.budget, 1)
	w.each(0, predicate, 0, func(subject, _, object ID) bool {
		if seen.add([]ID{subject}); predicate == 0 {
			seen.add([]ID{object})
		}
		return w.err == nil
	})
	w.Charge(-idBytes * len(seen.slots))
	return seen.keys
}

// follow appends the ends of a path from a node.
func (w *walk) follow(ends []ID, p *syntax.Path, node ID, backward bool) []ID {
	if w.check() != nil {
		return ends
	}
	switch p.Op {
	case syntax.Link, syntax.Negated:
		return w.step(ends, p, node, backward)
	case syntax.Inverse:
		return w.follow(ends, p.Parts[0], node, !backward)
	case syntax.Alternative:
		for _, part := range p.Parts {
			ends = w.follow(ends, part, node, backward)
		}
		return ends
	case syntax.Sequence:
		return append(ends, w.sequence(p.Parts, node, backward)...)
	default:
		return w.closure(ends, p, node, backward)
	}
}

func (w *walk) step(ends []ID, p *syntax.Path, node ID, backward bool) []ID {
	var predicate ID
	if p.Op == syntax.Link {
		predicate = w.Number(p.IRI)
	}
	from, to := node, ID(0)
	if backward {
		from, to = to, from
	}
	w.each(from, predicate, to, func(subject, via, object ID) bool {
		if backward {
			object = subject
		}
		if !slices.ContainsFunc(p.Parts, func(excluded *syntax.Path) bool { return w.Number(excluded.IRI) == via }) {
			ends = append(ends, object)
		}
		return true
	})
	return ends
}

// sequence is met only inside a closure, where each end counts once.
func (w *walk) sequence(parts []*syntax.Path, node ID, backward bool) []ID {
	level := []ID{node}
	for i := range parts {
		if backward {
			i = len(parts) - 1 - i
		}
		var next []ID
		for _, from := range level {
			next = w.follow(next, parts[i], from, backward)
		}
		slices.Sort(next)
		level = slices.Compact(next)
	}
	return level
}

func (w *walk) closure(ends []ID, p *syntax.Path, node ID, backward bool) []ID {
	seen := newKeyTable(w.budget, 1)
	if p.Op != syntax.OneOrMore {
		seen.add([]ID{node})
	}
	var next []ID
	for from, expanded := node, seen.count; ; expanded++ {
		next = w.follow(next[:0], p.Parts[0], from, backward)
		for i := range next {
			seen.add(next[i : i+1])
		}
		if p.Op == syntax.ZeroOrOne || expanded >= seen.count || w.check() != nil {
			break
		}
		from = seen.keys[expanded]
	}
	w.Charge(-seen.bytes())
	return append(ends, seen.keys...)
}
