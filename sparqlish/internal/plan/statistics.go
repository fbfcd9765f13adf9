package plan

import (
	"cmp"
	"math"
	"slices"

	"ldserver/internal/ordered"
	"ldserver/sparqlish/internal/algebra"
)

const (
	// Counting takes time in proportion to the count. It stops at roughCount
	// if another pattern is so small that the rest will be probed anyway.
	roughCount = 4096
	smallCount = 64

	samples = 8
)

// statistics are the store's counts for a query's patterns. The first error
// in getting them is kept.
type statistics struct {
	index ordered.Index
	of    map[*algebra.Pattern]*profile
	err   error
}

// A profile is what is known of the quads that match a pattern's constants.
type profile struct {
	terms    ordered.Key
	count    int64
	limit    int64 // at which counting may have stopped
	sample   []ordered.Key
	distinct [4]float64
}

func constants(p *algebra.Pattern) (known ordered.Mask) {
	for position, term := range p.Terms[:ordered.Graph] {
		if term.Value != nil {
			known |= 1 << position
		}
	}
	return known
}

func (s *statistics) countOf(terms *ordered.Key, known ordered.Mask, limit int64) int64 {
	order, prefix := ordered.OrderFor(known, -1, true)
	low, high := order.Range(terms, prefix)
	count, _, err := s.index.Count(order, low, high, limit)
	s.err = cmp.Or(s.err, err)
	return count
}

func (s *statistics) profile(p *algebra.Pattern, limit int64) *profile {
	if known := s.of[p]; known != nil && (known.limit >= limit || known.count <= known.limit) {
		return known
	}
	result := &profile{limit: limit}
	s.of[p] = result
	for position, term := range p.Terms {
		if term.Value != nil {
			id, err := s.index.ID(term.Value)
			if s.err, result.terms[position] = cmp.Or(s.err, err), id; id == 0 {
				return result
			}
		}
	}
	result.count = s.countOf(&result.terms, constants(p), limit)
	return result
}

// survey counts the patterns of a join, exactly unless one of them is small.
func (b *builder) survey(members []algebra.Node) {
	var patterns []*algebra.Pattern
	for _, member := range members {
		if p, ok := member.(*algebra.Pattern); ok && p.Path == nil && b.ctx.Err() == nil {
			patterns = append(patterns, p)
		}
	}
	if !b.fresh && b.rows < smallCount || slices.ContainsFunc(patterns, func(p *algebra.Pattern) bool { return b.count(p) < smallCount }) {
		return
	}
	for _, p := range patterns {
		if b.ctx.Err() == nil {
			b.profile(p, math.MaxInt64)
		}
	}
}

// count is the number of quads that match p's constants. One that was cut short
// is taken to be much larger.
func (s *statistics) count(p *algebra.Pattern) float64 { return s.profile(p, roughCount).size() }

func (p *profile) size() float64 {
	const beyond = 16
	return pick(p.count > p.limit, beyond, 1) * float64(p.count)
}

// distinctAt estimates how many different terms p's matches have at a
// position, from how often the terms of a sample recur.
func (s *statistics) distinctAt(p *algebra.Pattern, position int) float64 {
	matches, known := s.profile(p, roughCount), constants(p)
	switch {
	case position < 0 || matches.count == 0:
		return 1
	case position == ordered.Graph:
		return math.Sqrt(matches.size())
	case known|1<<position == 1<<ordered.Graph-1:
		return matches.size()
	case matches.distinct[position] > 0:
		return matches.distinct[position]
	}
	order, prefix := ordered.OrderFor(known, -1, false)
	if matches.sample == nil {
		low, high := order.Range(&matches.terms, prefix)
		var err error
		matches.sample, err = s.index.Sample(order, low, high, max(matches.count/samples, 1), samples)
		s.err = cmp.Or(s.err, err)
	}
	positions, rarity := order.Positions(), 0.0
	for _, key := range matches.sample {
		terms := matches.terms
		terms[position] = key[slices.Index(positions[:], position)]
		rarity += 1 / float64(max(s.countOf(&terms, known|1<<position, matches.limit/samples), 1))
	}
	matches.distinct[position] = max(matches.size()*rarity/float64(max(len(matches.sample), 1)), 1)
	return matches.distinct[position]
}

// narrowsByGraph reports whether p is better found by its graph than by its predicate.
func (s *statistics) narrowsByGraph(p *algebra.Pattern) bool {
	if p.Terms[ordered.Graph].Value == nil || p.Terms[ordered.Predicate].Value == nil {
		return true // a graph that a row gives is usually one record
	}
	matches := s.profile(p, roughCount)
	return s.countOf(&matches.terms, 1<<ordered.Graph, matches.count) < matches.count
}
