package packed

import (
	"bytes"
	"context"
	"math"

	"github.com/cayleygraph/cayley/graph"
	"github.com/cayleygraph/quad"
	"github.com/cespare/xxhash/v2"
)

// A Ranked is a term with its place in the store's order of terms. A list can
// be resumed after a rank even when that term has since been deleted.
type Ranked struct {
	Ref  graph.Ref
	Rank uint32
}

func ranked(n id) Ranked { return Ranked{n, uint32(n)} }

// distinctAfter lists up to limit distinct values of the column that follows
// prefix, greater than after.
func (qs *QuadStore) distinctAfter(o order, prefix []graph.Ref, after uint32, limit int) ([]Ranked, error) {
	var low entry
	for i, ref := range prefix {
		low[i], _ = ref.(id)
	}
	column := len(prefix)
	return fetch(qs, func(r *Reader) (list []Ranked, err error) {
		for last := id(after); len(list) < limit && last < maxID; {
			low[column] = last + 1
			e, ok, err := r.indexes[o].first(low, low.upperBound(column))
			if !ok {
				return list, err
			}
			last = e[column]
			list = append(list, ranked(last))
		}
		return list, nil
	})
}

// PredicatesInto lists the predicates of the triples that point to target.
func (qs *QuadStore) PredicatesInto(_ context.Context, target graph.Ref, after uint32, limit int) ([]Ranked, error) {
	return qs.distinctAfter(opsg, []graph.Ref{target}, after, limit)
}

// SubjectsInto lists the subjects that point to target by via, in any graph.
func (qs *QuadStore) SubjectsInto(_ context.Context, target, via graph.Ref, after uint32, limit int) ([]Ranked, error) {
	return qs.distinctAfter(posg, []graph.Ref{via, target}, after, limit)
}

// CountInto counts what SubjectsInto lists.
func (qs *QuadStore) CountInto(_ context.Context, target, via graph.Ref) (int64, error) {
	var low entry
	low[0], _ = via.(id)
	low[1], _ = target.(id)
	return fetch(qs, func(r *Reader) (int64, error) {
		t, err := r.indexes[posg].count(low, low.upperBound(2), math.MaxInt64)
		return t.triples, err
	})
}

// Graphs lists the names of the graphs.
func (qs *QuadStore) Graphs(_ context.Context, after uint32, limit int) ([]Ranked, error) {
	return qs.distinctAfter(gspo, nil, after, limit)
}

// Fragments lists the IRIs that begin with stem and "#".
func (qs *QuadStore) Fragments(_ context.Context, stem quad.IRI, after uint32, limit int) ([]Ranked, error) {
	prefix, err := appendTerm(nil, stem+"#")
	if err != nil || after >= maxID {
		return nil, err
	}
	return fetch(qs, func(r *Reader) (list []Ranked, err error) {
		from := entry{id(xxhash.Sum64(prefix)), hashOfStem, id(after + 1)}
		err = r.terms.candidates(from, func(n id, term []byte) bool {
			if bytes.HasPrefix(term, prefix) {
				list = append(list, ranked(n))
			}
			return len(list) < limit
		})
		return list, err
	})
}
