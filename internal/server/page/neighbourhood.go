package page

import (
	"github.com/cayleygraph/quad"

	"ldserver/internal/rdf"
	"ldserver/vocab"
)

// A neighbourhood is a picture of an entity: what links to it on the left, and what it links to on the right.
type neighbourhood struct {
	Name           string
	Height, Middle int
	In, Out        []neighbour
}

type neighbour struct {
	Link
	Short, Relation string
	Y               int
}

const (
	neighboursASide = 5
	neighbourHeight = 52
)

func shortened(text string, most int) string {
	if letters := []rune(text); len(letters) > most {
		return string(letters[:most-1]) + "…"
	}
	return text
}

// fairShare takes neighbours from each relation in turn, so that a common one hides no other.
func fairShare(relations [][]neighbour) (chosen []neighbour) {
	taken, total := make([]int, len(relations)), 0
	for round := range neighboursASide {
		for i, relation := range relations {
			if round < len(relation) && total < neighboursASide {
				taken[i], total = taken[i]+1, total+1
			}
		}
	}
	for i, relation := range relations {
		chosen = append(chosen, relation[:taken[i]]...)
	}
	return chosen
}

func (n *namer) neighbourhoodOf(entity quad.IRI, name string, incoming []group) *neighbourhood {
	const nameLetters, neighbourLetters = 17, 27
	seen := map[string]bool{n.site.Href(entity): true}
	neighbours := func(relation string, links []Link) (list []neighbour) {
		for _, link := range links {
			if link.Href != "" && !link.External && !seen[link.Href] && len(list) < neighboursASide {
				if seen[link.Href] = true; link.Text == name && link.Note != "" {
					link.Text = link.Note
				}
				list = append(list, neighbour{Link: link, Short: shortened(link.Text, neighbourLetters), Relation: shortened(relation, neighbourLetters)})
			}
		}
		return list
	}
	var in, out [][]neighbour
	for _, property := range n.g.Predicates(entity) {
		var links []Link
		for _, object := range n.g.Objects(entity, property) {
			if rdf.IsIRI(object) && vocab.ClassOf(n.g, object) != "" && len(links) < neighboursASide {
				links = append(links, n.link(object))
			}
		}
		out = append(out, neighbours(vocab.Label(property), links))
	}
	for _, g := range incoming {
		var links []Link
		for _, item := range g.Items {
			links = append(links, item.Link)
		}
		if list := neighbours(g.Label, links); g.Outgoing {
			out = append(out, list)
		} else {
			in = append(in, list)
		}
	}
	picture := &neighbourhood{Name: shortened(name, nameLetters), In: fairShare(in), Out: fairShare(out)}
	picture.Height = neighbourHeight * max(len(picture.In), len(picture.Out))
	picture.Middle = picture.Height / 2
	for _, side := range [][]neighbour{picture.In, picture.Out} {
		for i := range side {
			side[i].Y = picture.Middle + (2*i+1-len(side))*neighbourHeight/2
		}
	}
	if picture.Height == 0 {
		return nil
	}
	return picture
}
