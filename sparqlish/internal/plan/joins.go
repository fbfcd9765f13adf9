package plan

import (
	"cmp"
	"math"
	"slices"

	"ldserver/internal/ordered"
	"ldserver/sparqlish/internal/algebra"
)

const (
	// Up to searchAll members, the join is planned from each as the first.
	searchAll = 12
	// Each next member is chosen from this many, so that planning stays linear.
	window = 48

	// Costs, where making one row costs 1.
	probeCost = 3
	readCost  = 0.4

	// Guesses at what no index counts.
	unknownRows = 1000
	pathFanOut  = 10
)

func (b *builder) join(members []algebra.Node) {
	if !b.Literal {
		b.survey(members)
		members = b.bestOrder(members)
	}
	for i, member := range members {
		p, ok := member.(*algebra.Pattern)
		switch {
		case !ok || !b.canFollow(p):
			b.node(member)
		case p.Path != nil:
			b.advance(&b.flow, p)
			b.add(Walk{p}, b.rows)
		default:
			scan := b.scan(p, members[i+1:min(i+window, len(members))])
			b.advance(&b.flow, p)
			b.add(scan, b.rows)
		}
	}
	b.applyReady(true)
}

// bestOrder always takes next the member that leaves the fewest rows.
func (b *builder) bestOrder(members []algebra.Node) (best []algebra.Node) {
	if len(members) < 2 {
		return members
	}
	if len(members) > searchAll {
		best, _ = b.greedy(members, -1)
		return best
	}
	least := math.Inf(1)
	for first := range members {
		if order, cost := b.greedy(members, first); best == nil || cost < least {
			best, least = order, cost
		}
	}
	return best
}

func (b *builder) greedy(members []algebra.Node, next int) (order []algebra.Node, cost float64) {
	f, rest := b.clone(), slices.Clone(members)
	for ; len(rest) > 0 && b.ctx.Err() == nil; next = -1 {
		if next < 0 {
			fewest := 0.0
			for i, member := range rest[:min(len(rest), window)] {
				if share := b.fanOut(&f, member) * b.filtering(&f, member); i == 0 || share < fewest {
					next, fewest = i, share
				}
			}
		}
		member, before, share := rest[next], f.rows, b.filtering(&f, rest[next])
		b.advance(&f, member)
		cost += f.rows + before*probeCost
		if p, ok := member.(*algebra.Pattern); ok && p.Path == nil {
			cost -= max(before*probeCost-before-b.count(p)*readCost, 0) // if reading it whole is cheaper
		}
		f.rows *= share
		copy(rest[1:], rest[:next])
		order, rest = append(order, member), rest[1:]
	}
	return order, cost
}

// filtering returns the share of rows left by the filters that n would let apply.
func (b *builder) filtering(f *flow, n algebra.Node) float64 {
	share := 1.0
	for _, c := range b.pending[:min(len(b.pending), window)] {
		if missing := c.needs.Without(f.certain); !c.done && !c.late && !missing.Empty() && missing.Within(n.Scope().Certain) {
			share *= selectivity(c.expr)
		}
	}
	return share
}

// fanOut estimates how many rows joining n makes of each.
func (b *builder) fanOut(f *flow, n algebra.Node) float64 {
	joined := !n.Scope().Possible.Intersect(f.possible).Empty()
	switch n := n.(type) {
	case *algebra.Pattern:
		return b.patternFanOut(f, n)
	case *algebra.Join:
		least := unknownRows * unknownRows * 1.0
		for _, member := range n.Nodes {
			least = min(least, b.fanOut(f, member))
		}
		return least
	case *algebra.Union:
		sum := 0.0
		for _, member := range n.Nodes {
			sum += b.fanOut(f, member)
		}
		return sum
	case *algebra.Filter:
		return b.fanOut(f, n.Node)
	case *algebra.Extend:
		return b.fanOut(f, n.Node)
	case *algebra.LeftJoin:
		return b.fanOut(f, n.Left)
	case *algebra.Minus:
		return b.fanOut(f, n.Left)
	case *algebra.Table:
		return pick(joined, 1, float64(len(n.Rows)))
	case *algebra.Select:
		// It is run whole wherever it goes, so it may as well go first.
		return pick(joined, 1, 2)
	default:
		return pick(joined, 1, unknownRows)
	}
}

func pick(first bool, a, b float64) float64 {
	if first {
		return a
	}
	return b
}

func (b *builder) patternFanOut(f *flow, p *algebra.Pattern) float64 {
	if p.Path != nil {
		known := func(t algebra.Term) bool { return t.Var == 0 || f.possible.Has(t.Var) }
		from, to := known(p.Terms[ordered.Subject]), known(p.Terms[ordered.Object])
		return pick(from && to, 1, pick(from || to, pathFanOut, float64(b.index.MaxID())*pathFanOut))
	}
	rows := b.count(p)
	for position, term := range p.Terms {
		if f.possible.Has(term.Var) {
			rows /= max(b.distinctAt(p, position), min(f.distinct[term.Var], f.rows), 1)
		}
	}
	return rows
}

// advance updates f for a join with n.
func (b *builder) advance(f *flow, n algebra.Node) {
	f.rows = min(f.rows*b.fanOut(f, n), math.MaxFloat32)
	if p, ok := n.(*algebra.Pattern); ok && p.Path == nil {
		for position, term := range p.Terms {
			if term.Var != 0 {
				f.distinct[term.Var] = min(cmp.Or(f.distinct[term.Var], f.rows), b.distinctAt(p, position), f.rows)
			}
		}
	}
	f.certain, f.possible = f.certain.Union(n.Scope().Certain), f.possible.Union(n.Scope().Possible)
}

// scan chooses the method for a pattern, given the members that will follow it.
func (b *builder) scan(p *algebra.Pattern, later []algebra.Node) Scan {
	s := Scan{Pattern: p, Method: Probe, Key: -1, ByGraph: b.narrowsByGraph(p)}
	if p.Scope().Possible.Intersect(b.possible).Empty() {
		if s.Method, s.Key = Range, mostShared(p, later); b.fresh && s.Key >= 0 {
			b.sortedBy = p.Terms[s.Key].Var
		}
		return s
	}
	for _, position := range []int{ordered.Object, ordered.Subject} {
		order, prefix := ordered.OrderFor(constants(p), position, false)
		if v := p.Terms[position].Var; b.certain.Has(v) && order.Positions()[prefix] == position && (s.Key < 0 || v == b.sortedBy || p.Terms[s.Key].Var != b.sortedBy) {
			s.Key = position
		}
	}
	// With both ends bound, a probe finds the one quad, and a table all those of one end.
	bothEnds := b.possible.Has(p.Terms[ordered.Subject].Var) && b.possible.Has(p.Terms[ordered.Object].Var)
	switch worthReading := b.rows*probeCost > b.count(p)*readCost; {
	case s.Key < 0 || b.Literal || bothEnds && b.count(p) > pathFanOut*b.distinctAt(p, s.Key):
	case p.Terms[s.Key].Var == b.sortedBy && b.rows*probeCost > b.count(p)*readCost/4:
		s.Method = Merge
	case worthReading && b.rows > unknownRows/10:
		s.Method = Hash
	}
	if s.Method == Probe && (s.Key < 0 || p.Terms[s.Key].Var != b.sortedBy) {
		b.sortedBy = 0
	}
	return s
}

// mostShared returns the end of p whose variable most later members use, or -1.
func mostShared(p *algebra.Pattern, later []algebra.Node) (best int) {
	best, most := -1, -1
	for _, position := range []int{ordered.Subject, ordered.Object} {
		order, prefix := ordered.OrderFor(constants(p), position, false)
		if prefix >= ordered.Graph || order.Positions()[prefix] != position {
			continue
		}
		uses := 0
		for _, member := range later {
			if member.Scope().Mentioned.Has(p.Terms[position].Var) {
				uses++
			}
		}
		if uses > most {
			best, most = position, uses
		}
	}
	return best
}
