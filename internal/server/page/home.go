package page

import (
	"github.com/cayleygraph/quad"

	"ldserver/graph"
	"ldserver/internal/rdf"
	"ldserver/internal/record"
	"ldserver/vocab"
)

// A HomeRequest is what the home page, or one of its lists, is made from.
type HomeRequest struct {
	Holdings  *record.Holdings
	Languages string
	Quads     int64
	Listing   string // the name of one list to page through
	Page      graph.Page
}

type homeView struct {
	Head
	Quads   int64
	Listing bool
	Lists   []list
}

type list struct {
	group
	Name string
}

// Home renders the home page.
func (s *Site) Home(request HomeRequest) ([]byte, error) {
	const preview, pageSize = 12, 100
	n := s.newNamer(request.Holdings, request.Languages)
	view := homeView{Quads: request.Quads, Listing: request.Listing != ""}
	for _, kind := range []struct {
		name, label string
		class       quad.IRI
	}{
		{"works", "Works", vocab.ScholarlyWork},
		{"resources", "Other resources", vocab.Resource},
		{"collections", "Collections", vocab.Collection},
		{"services", "Services", vocab.Service},
		{"people", "People", vocab.FOAFClass(vocab.Person)},
		{"organisations", "Organisations", vocab.FOAFClass(vocab.Organization)},
	} {
		size := preview
		if view.Listing {
			if size = pageSize; kind.name != request.Listing {
				continue
			}
			view.Title = kind.label
		}
		members := request.Holdings.Linking(rdf.Type, kind.class, request.Page, size)
		l := list{group{Label: kind.label, Count: members.Count}, kind.name}
		for _, member := range members.Subjects {
			l.Items = append(l.Items, n.item(member))
		}
		if members.More != nil {
			if l.More = s.Root + "?list=" + kind.name; view.Listing {
				l.More += "&page=" + members.More.String()
			}
		}
		if l.Count > 0 {
			view.Lists = append(view.Lists, l)
		}
	}
	return render(s, "home", view)
}

// Choices renders the entities that share an identifier.
func (s *Site) Choices(h *record.Holdings, languages string, entities []quad.IRI, total int) ([]byte, error) {
	n := s.newNamer(h, languages)
	view := struct {
		Head
		Total int
		Items []Item
	}{Head: Head{Title: "Which one?"}, Total: total}
	for _, entity := range entities {
		view.Items = append(view.Items, n.item(entity))
	}
	return render(s, "choices", view)
}
