package page

import (
	"net/url"
	"strings"

	"github.com/cayleygraph/quad"

	"ldserver/data"
	"ldserver/internal/format"
	"ldserver/internal/rdf"
	"ldserver/vocab"
)

// A QueryRequest is a query, and what came of it.
type QueryRequest struct {
	Parameters url.Values // that ask for it again
	Formats    []*format.Format

	Ran     bool
	Columns []string
	Rows    [][]quad.Value
	Unknown map[quad.Value]bool // terms that the query made, and the store lacks
	More    bool                // there are rows beyond these
	Boolean string
	Plan    string

	Problem      string
	Line, Column int
}

// An excerpt is the line of a fault, cut at its column.
type excerpt struct {
	Line              int
	Before, At, After string
}

func excerptOf(text string, line, column int) *excerpt {
	const context = 100
	lines := strings.Split(strings.ReplaceAll(text, "\r\n", "\n"), "\n")
	if line < 1 || line > len(lines) {
		return nil
	}
	letters := []rune(lines[line-1] + " ")
	at := min(max(column-1, 0), len(letters)-1)
	return &excerpt{line, string(letters[max(at-context, 0):at]), string(letters[at]), string(letters[at+1 : min(at+context, len(letters))])}
}

type queryView struct {
	Head
	QueryRequest
	Text, Share string
	Lines       int
	Cells       [][]Link
	Fault       *excerpt
	Downloads   []Alternate
	Examples    []Link
}

// Query renders the query page.
func (s *Site) Query(request QueryRequest) ([]byte, error) {
	const leastLines, mostLines = 9, 24
	examples, err := data.Queries()
	if err != nil {
		return nil, err
	}
	view := queryView{Head: Head{Title: "Query"}, QueryRequest: request, Text: request.Parameters.Get("query")}
	if view.Share = s.Root + "sparql?" + request.Parameters.Encode(); view.Text == "" {
		view.Text = "SELECT ?thing ?title\nWHERE { ?thing dc:title ?title }\nLIMIT 20\n"
	}
	view.Lines, view.Fault = min(max(strings.Count(view.Text, "\n")+2, leastLines), mostLines), excerptOf(view.Text, request.Line, request.Column)
	for _, example := range examples {
		view.Examples = append(view.Examples, Link{Text: example.Title, Href: s.Root + "sparql?query=" + url.QueryEscape(example.Text)})
	}
	for _, f := range request.Formats {
		view.Downloads = append(view.Downloads, Alternate{f.Label, f.MediaType, view.Share + "&format=" + f.Name})
	}
	for _, row := range request.Rows {
		cells := make([]Link, len(row))
		for i, term := range row {
			if cells[i] = s.cell(term); request.Unknown[term] {
				cells[i] = outward(rdf.Text(term), cells[i].Text)
			}
		}
		view.Cells = append(view.Cells, cells)
	}
	return render(s, "query", view)
}

// cell shows a term as it is. An IRI links to its description here.
func (s *Site) cell(term quad.Value) Link {
	const letters = 2000
	if l, ok := rdf.AsLiteral(term); ok {
		return Link{Text: shortened(l.Text, letters), Lang: l.Lang, Note: l.Lang}
	}
	if iri := rdf.IRIOf(term); iri != "" {
		return Link{Text: strings.TrimPrefix(strings.Trim(vocab.Short(iri), "<>"), string(s.space)+"id/"), Href: s.Href(iri)}
	}
	if term == nil {
		return Link{}
	}
	return Link{Text: term.String(), Code: true}
}
