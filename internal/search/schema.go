package search

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"ldserver/vocab"
)

// A Definition is one index, as the profiles' table has it.
type Definition struct {
	Name  string
	Bib1  []int
	Match vocab.Match

	fields []string
}

// definitions is read from the profiles once, and never changed.
var definitions = sync.OnceValue(func() map[string]*Definition {
	all := map[string]*Definition{}
	for _, profile := range vocab.Profiles() {
		for _, entity := range profile.Entities {
			for _, row := range entity.Properties {
				for _, index := range row.Indexes {
					if all[index.Name] == nil {
						all[index.Name] = &Definition{Name: index.Name, Match: index.Match}
					}
					d := all[index.Name]
					d.Bib1 = slices.Compact(slices.Sorted(slices.Values(append(d.Bib1, index.Bib1...))))
					d.fields = slices.Compact(slices.Sorted(slices.Values(append(d.fields, fieldOf(index, row)))))
				}
			}
		}
	}
	return all
})

// Definitions returns every index, by name.
func Definitions() (all []Definition) {
	for _, name := range slices.Sorted(maps.Keys(definitions())) {
		all = append(all, *definitions()[name])
	}
	return all
}

// fieldOf names where a row's values are kept for an index. Words are kept
// once, in a field named after all the indexes that search them.
func fieldOf(index vocab.Index, row *vocab.Property) string {
	if index.Match != vocab.Words {
		return "=" + index.Name
	}
	var names []string
	for _, other := range row.Indexes {
		if other.Match == vocab.Words {
			names = append(names, other.Name)
		}
	}
	slices.Sort(names)
	return strings.Join(names, "+")
}

// weightOf says how much a match in a field counts.
func weightOf(field string) float64 {
	switch {
	case strings.Contains(field, "title"):
		return 3
	case strings.Contains(field, "creator"), strings.Contains(field, "subject"):
		return 2
	default:
		return 1
	}
}

// A Facet is a way of dividing hits. Its values are spelt as they are shown.
type Facet string

// The facets.
const (
	Kind        Facet = "kind"
	Access      Facet = "access"
	Genre       Facet = "genre"
	Year        Facet = "year"
	Creator     Facet = "creator"
	Subject     Facet = "subject"
	Funder      Facet = "funder"
	Institution Facet = "institution"
)

// Facets returns the facets, in the order in which to show them.
func Facets() []Facet {
	return []Facet{Kind, Access, Genre, Year, Creator, Subject, Funder, Institution}
}

func (f Facet) field() string { return "#" + string(f) }

// The values of Access: a work's is that of its most open copy.
const (
	OpenAccess       = "open"
	RestrictedAccess = "restricted"
	ClosedAccess     = "closed"
	NoAccess         = "none"
)

// Accesses returns the values of Access, the most open first.
func Accesses() []string { return []string{OpenAccess, RestrictedAccess, ClosedAccess, NoAccess} }

const (
	idField    = "_id" // bleve's own
	titleField = "#title"
	boundary   = "\x01" // a token before and after each value, for anchors and so that no phrase spans two
)
