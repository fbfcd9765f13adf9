package search

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"
	"github.com/blevesearch/bleve/v2/index/scorch"
	"github.com/cayleygraph/quad"

	"ldserver/internal/record"
)

// An Order is a way to sort hits. Ties go by the records' names, so pages never overlap.
type Order int

// The orders. Hits that lack the key come last.
const (
	ByRelevance Order = iota
	NewestFirst
	OldestFirst
	ByTitle
	ByTitleDescending
)

// A Value is one value of a facet or an index, with its number of hits.
type Value struct {
	Text  string `json:"value"`
	Count int    `json:"count"`
}

// A Filter keeps the hits that have one value of a facet.
type Filter struct {
	Facet Facet
	Value string
}

// A Request asks for one page of hits.
type Request struct {
	Query         Query
	Filters       []Filter
	Order         Order
	Offset, Limit int

	Facets      []Facet
	FacetValues int // how many of each facet's commonest values
}

// A Result is one page of hits, as the names of their records.
type Result struct {
	Total     int
	Documents []quad.IRI
	Facets    map[Facet][]Value
}

// A view is the index at one instant.
type view struct {
	matcher
	*Index
}

func (x *Index) view(ctx context.Context, read func(*view)) error {
	reader, err := x.engine.Reader()
	if err != nil {
		return err
	}
	defer reader.Close()
	snapshot, ok := reader.(*scorch.IndexSnapshot)
	if !ok {
		return errors.New("the text index has no segments")
	}
	v := &view{matcher{ctx: ctx, reader: reader, segments: snapshot.Segments(), offsets: []uint32{0}}, x}
	for i, s := range v.segments {
		v.offsets = append(v.offsets, v.offsets[i]+uint32(s.Segment().Count()))
	}
	v.findLive()
	read(v)
	return v.err
}

// current is view, once the index has every acknowledged write.
func (x *Index) current(ctx context.Context, read func(*view)) error {
	waiting, cancel := context.WithTimeoutCause(ctx, patience, ErrBuilding)
	defer cancel()
	if err := x.CatchUp(waiting); err != nil {
		return err
	}
	return x.view(ctx, read)
}

// Warm reads the columns of new segments before a search needs them.
func (x *Index) Warm(ctx context.Context) error {
	return x.view(ctx, func(v *view) {
		v.column(idField)
		for _, f := range Facets() {
			v.column(f.field())
		}
	})
}

func (v *view) column(field string) []*column {
	columns, err := v.columns.get(v.segments, field)
	v.fail(err)
	return columns
}

// bySegment gives visit the hits of each segment.
func (v *view) bySegment(hits []uint32, visit func(segment int, numbers []uint32)) {
	for i := range v.segments {
		end, _ := slices.BinarySearch(hits, v.offsets[i+1])
		visit(i, hits[:end])
		hits = hits[end:]
	}
}

// Search answers a request.
func (x *Index) Search(ctx context.Context, r Request) (result Result, err error) {
	size := 0
	eachTerm(r.Query, true, func(t Term) { size += max(len(wordsOf(t.Text)), 1) })
	if size+len(r.Filters) > MaxTerms {
		return result, ErrTooLong
	}
	err = x.current(ctx, func(v *view) {
		hits := v.live.Clone()
		for _, f := range r.Filters {
			hits.And(v.union(f.Facet.field(), []string{clip(f.Value)}))
		}
		if r.Order == ByRelevance && r.Limit > 0 {
			v.scores = make([]float32, v.offsets[len(v.segments)])
		}
		hits.And(v.match(r.Query))
		numbers := hits.ToArray()
		result = Result{Total: len(numbers), Documents: v.page(numbers, r), Facets: v.facets(numbers, r)}
	})
	return result, err
}

type ranked struct {
	score   float32
	key, id string
}

func (v *view) page(hits []uint32, r Request) (documents []quad.IRI) {
	if r.Limit == 0 || r.Offset >= len(hits) {
		return nil
	}
	ids, keyField, direction := v.column(idField), Year.field(), 1
	if r.Order == ByTitle || r.Order == ByTitleDescending {
		keyField = titleField
	}
	if r.Order == ByRelevance || r.Order == NewestFirst || r.Order == ByTitleDescending {
		direction = -1
	}
	keys := v.column(keyField)
	if v.err != nil {
		return nil
	}
	compare := func(a, b ranked) int {
		if (a.key == "") != (b.key == "") {
			return cmp.Or(cmp.Compare(b.score, a.score), len(b.key)-len(a.key))
		}
		return cmp.Or(cmp.Compare(b.score, a.score), direction*strings.Compare(a.key, b.key), strings.Compare(a.id, b.id))
	}
	// The best are sorted and cut back whenever there are twice as many as are wanted.
	wanted, cut := r.Offset+r.Limit, false
	var best []ranked
	v.bySegment(hits, func(i int, numbers []uint32) {
		for _, number := range numbers {
			var hit ranked
			if v.scores != nil {
				if hit.score = v.scores[number]; cut && hit.score < best[wanted-1].score {
					continue
				}
			}
			// With no name yet it wins a tie, so most hits are turned away without one being read.
			if hit.key = keys[i].first(number - v.offsets[i]); cut && compare(hit, best[wanted-1]) > 0 {
				continue
			}
			hit.id = ids[i].first(number - v.offsets[i])
			if best = append(best, hit); len(best) == 2*wanted {
				slices.SortFunc(best, compare)
				best, cut = best[:wanted], true
			}
		}
	})
	slices.SortFunc(best, compare)
	for _, hit := range best[r.Offset:min(wanted, len(best))] {
		documents = append(documents, quad.IRI(string(v.space)+record.DocumentPath+hit.id))
	}
	return documents
}

func (v *view) facets(hits []uint32, r Request) map[Facet][]Value {
	facets := map[Facet][]Value{}
	var counts []int32
	for _, facet := range r.Facets {
		columns := v.column(facet.field())
		if v.err != nil {
			return nil
		}
		values := v.columns.sharedValues()
		counts = append(counts[:0], make([]int32, len(values))...)
		v.bySegment(hits, func(i int, numbers []uint32) {
			c, offset := columns[i], v.offsets[i]
			for _, number := range numbers {
				for _, term := range c.of(number - offset) {
					counts[c.shared[term]]++
				}
			}
		})
		facets[facet] = commonest(values, counts, r.FacetValues)
	}
	return facets
}

func commonest(texts []string, counts []int32, n int) []Value {
	values, least := []Value{}, int32(1)
	for number, count := range counts {
		if count < least || n == 0 {
			continue
		}
		value := Value{texts[number], int(count)}
		i, _ := slices.BinarySearchFunc(values, value, func(a, b Value) int { return cmp.Or(b.Count-a.Count, strings.Compare(a.Text, b.Text)) })
		if values = slices.Insert(values, i, value); len(values) >= n {
			values, least = values[:n], int32(values[n-1].Count)
		}
	}
	return values
}

// Browse lists an index's terms: up to before of those that precede a start, and after from there on.
func (x *Index) Browse(ctx context.Context, start Term, before, after int) (earlier, later []Value, err error) {
	d := definitions()[start.Index]
	if d == nil {
		return nil, nil, start.fault(ErrIndex)
	}
	err = x.current(ctx, func(v *view) {
		var terms []string
		for _, field := range d.fields {
			terms = append(terms, v.terms(field, "", func(string) bool { return true })...)
		}
		slices.Sort(terms)
		terms = slices.Compact(terms)
		list := func(i, step, n int) (values []Value) {
			for ; i >= 0 && i < len(terms) && len(values) < n; i += step {
				hits := roaring.New()
				for _, field := range d.fields {
					hits.Or(v.union(field, terms[i:i+1]))
				}
				if !hits.IsEmpty() { // the dictionaries keep deleted records' terms for a while
					values = append(values, Value{terms[i], int(hits.GetCardinality())})
				}
			}
			return values
		}
		first, _ := slices.BinarySearch(terms, wholeValue(start.Text))
		earlier, later = list(first-1, -1, before), list(first, 1, after)
		slices.Reverse(earlier)
	})
	return earlier, later, err
}
