package citation

import (
	"cmp"
	"encoding/json"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"ldserver/internal/rdf"
)

func oneLine(text string) string {
	return strings.Join(strings.FieldsFunc(text, func(c rune) bool { return unicode.IsSpace(c) || unicode.IsControl(c) }), " ")
}

var notInKey = regexp.MustCompile(`[^a-z0-9]`)

func (w Work) key() string {
	first, _, _ := strings.Cut(w.Title, " ")
	author := cmp.Or(w.Authors...)
	return cmp.Or(notInKey.ReplaceAllString(strings.ToLower(norm.NFD.String(cmp.Or(author.Family, author.Name)+w.year()+first)), ""), "work")
}

// inTeX writes braces as commands, since BibTeX counts even escaped ones.
func inTeX(text string) string {
	return strings.NewReplacer(`\`, `\textbackslash{}`, "{", `\textbraceleft{}`, "}", `\textbraceright{}`, "~", `\textasciitilde{}`, "^", `\textasciicircum{}`,
		"&", `\&`, "%", `\%`, "$", `\$`, "#", `\#`, "_", `\_`).Replace(oneLine(text))
}

// BibTeX returns one entry, in UTF-8.
func (w Work) BibTeX() []byte {
	var authors []string
	for _, a := range w.Authors {
		name := inTeX(a.Inverted())
		if a.IsOrganisation || strings.Contains(strings.ToLower(name), " and ") || strings.Count(name, ",") > 1 {
			name = "{" + name + "}"
		}
		authors = append(authors, name)
	}
	kind := w.kind().bibtex
	container, institution := "booktitle", ""
	switch kind {
	case "article":
		container = "journal"
	case "phdthesis":
		institution = "school"
	case "techreport":
		institution = "institution"
	}
	first, last := w.pageRange()
	verbatim := func(text string) string { return rdf.Escape(text, rdf.ForbiddenInIRI) }
	entry := fmt.Appendf(nil, "@%s{%s", kind, w.key())
	for _, field := range [][2]string{
		{"author", strings.Join(authors, " and ")}, {"title", "{" + inTeX(w.Title) + "}"}, {container, inTeX(w.Container)}, {"year", w.year()},
		{"volume", inTeX(w.Volume)}, {"number", inTeX(w.Issue)}, {"pages", inTeX(strings.Trim(first+"--"+last, "-"))},
		{"publisher", inTeX(w.Publisher)}, {institution, inTeX(w.Institution)}, {"note", inTeX(w.Note)}, {"issn", inTeX(w.ISSN)}, {"isbn", inTeX(w.ISBN)},
		{"doi", verbatim(w.DOI)}, {"url", verbatim(w.PersistentURL())},
	} {
		if field[0] != "" && field[1] != "" {
			entry = fmt.Appendf(entry, ",\n  %s = {%s}", field[0], field[1])
		}
	}
	return append(entry, "\n}\n"...)
}

// RIS returns one reference.
func (w Work) RIS() (reference []byte) {
	tag := func(name string, values ...string) {
		for _, value := range values {
			if value != "" {
				reference = fmt.Appendf(reference, "%s  - %s\r\n", name, oneLine(value))
			}
		}
	}
	tag("TY", w.kind().ris)
	tag("TI", w.Title)
	for _, a := range w.Authors {
		tag("AU", a.Inverted())
	}
	first, last := w.pageRange()
	for _, field := range [][2]string{
		{"T2", w.Container}, {"PY", w.year()}, {"DA", strings.ReplaceAll(w.Date, "-", "/")}, {"VL", w.Volume}, {"IS", w.Issue}, {"SP", first}, {"EP", last},
		{"PB", cmp.Or(w.Publisher, w.Institution)}, {"SN", cmp.Or(w.ISSN, w.ISBN)}, {"LA", w.Language}, {"AB", w.Abstract}, {"N1", w.Note},
		{"DO", w.DOI}, {"UR", w.PersistentURL()},
	} {
		tag(field[0], field[1])
	}
	tag("KW", w.Keywords...)
	return append(reference, "ER  - \r\n"...)
}

type cslName struct {
	Family  string `json:"family,omitempty"`
	Given   string `json:"given,omitempty"`
	Literal string `json:"literal,omitempty"`
}

type cslDate struct {
	Parts [1][]int `json:"date-parts"`
}

type cslItem struct {
	ID        string    `json:"id"`
	Type      string    `json:"type"`
	Title     string    `json:"title"`
	Authors   []cslName `json:"author,omitempty"`
	Issued    cslDate   `json:"issued,omitzero"`
	Container string    `json:"container-title,omitempty"`
	Volume    string    `json:"volume,omitempty"`
	Issue     string    `json:"issue,omitempty"`
	Pages     string    `json:"page,omitempty"`
	Publisher string    `json:"publisher,omitempty"`
	Language  string    `json:"language,omitempty"`
	Abstract  string    `json:"abstract,omitempty"`
	Note      string    `json:"note,omitempty"`
	ISSN      string    `json:"ISSN,omitempty"`
	ISBN      string    `json:"ISBN,omitempty"`
	DOI       string    `json:"DOI,omitempty"`
	URL       string    `json:"URL"`
}

// CSL returns one CSL-JSON item, as DOI resolvers do.
func (w Work) CSL() ([]byte, error) {
	item := cslItem{
		ID: string(w.URI), Type: w.kind().csl, Title: w.Title, Container: w.Container, Volume: w.Volume, Issue: w.Issue, Pages: w.Pages,
		Publisher: cmp.Or(w.Publisher, w.Institution), Language: w.Language, Abstract: w.Abstract, Note: w.Note,
		ISSN: w.ISSN, ISBN: w.ISBN, DOI: w.DOI, URL: w.PersistentURL(),
	}
	for _, a := range w.Authors {
		if a.Family != "" {
			a.Name = ""
		}
		item.Authors = append(item.Authors, cslName{a.Family, a.Given, a.Name})
	}
	for part := range strings.SplitSeq(w.Date, "-") {
		if n, err := strconv.Atoi(part); err == nil {
			item.Issued.Parts[0] = append(item.Issued.Parts[0], n)
		}
	}
	text, err := json.MarshalIndent(item, "", "  ")
	return append(text, '\n'), err
}
