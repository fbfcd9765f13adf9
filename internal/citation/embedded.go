package citation

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"github.com/cayleygraph/quad"
)

// A Tag is a meta element, as Google Scholar and Zotero read them.
type Tag struct{ Name, Content string }

// Tags returns the citation_* tags.
func (w Work) Tags() []Tag {
	tags := []Tag{{"citation_title", w.Title}}
	for _, a := range w.Authors {
		tags = append(tags, Tag{"citation_author", a.Inverted()})
	}
	switch w.kind().bibtex {
	case "inproceedings":
		tags = append(tags, Tag{"citation_conference_title", w.Container})
	case "incollection":
		tags = append(tags, Tag{"citation_inbook_title", w.Container})
	case "phdthesis":
		tags = append(tags, Tag{"citation_dissertation_institution", w.Institution})
	case "techreport":
		tags = append(tags, Tag{"citation_technical_report_institution", w.Institution})
	default:
		tags = append(tags, Tag{"citation_journal_title", w.Container})
	}
	first, last := w.pageRange()
	tags = append(tags, []Tag{
		{"citation_publication_date", strings.ReplaceAll(w.Date, "-", "/")}, {"citation_volume", w.Volume}, {"citation_issue", w.Issue},
		{"citation_firstpage", first}, {"citation_lastpage", last}, {"citation_publisher", w.Publisher}, {"citation_issn", w.ISSN},
		{"citation_isbn", w.ISBN}, {"citation_doi", w.DOI}, {"citation_language", w.Language}, {"citation_keywords", strings.Join(w.Keywords, "; ")},
	}...)
	if i := slices.IndexFunc(w.Copies, func(c Copy) bool { return c.MediaType == "application/pdf" }); i >= 0 {
		tags = append(tags, Tag{"citation_pdf_url", string(w.Copies[i].URL)})
	}
	return slices.DeleteFunc(tags, func(t Tag) bool { return t.Content == "" })
}

// COinS returns the OpenURL ContextObject for a page to hold.
func (w Work) COinS() string {
	genre, format, title, container := w.kind().openURL, "book", "btitle", "series"
	switch {
	case w.Genre == "Thesis":
		genre, format, title, container = "", "dissertation", "title", ""
	case genre == "article" || genre == "preprint":
		format, title, container = "journal", "atitle", "jtitle"
	case genre == "bookitem" || genre == "proceeding":
		title, container = "atitle", "btitle"
	}
	keys := url.Values{"rft_val_fmt": {"info:ofi/fmt:kev:mtx:" + format}, "rft_id": {w.PersistentURL()}}
	if w.DOI != "" {
		keys.Set("rft_id", "info:doi/"+w.DOI)
	}
	fields := [][2]string{
		{"genre", genre}, {title, w.Title}, {container, w.Container}, {"date", w.Date}, {"volume", w.Volume}, {"issue", w.Issue},
		{"pages", w.Pages}, {"issn", w.ISSN}, {"isbn", w.ISBN},
	}
	for _, a := range w.Authors {
		fields = append(fields, [2]string{"au", a.Inverted()})
	}
	for _, field := range fields {
		if field[0] != "" && field[1] != "" {
			keys.Add("rft."+field[0], field[1])
		}
	}
	return "ctx_ver=Z39.88-2004&" + keys.Encode()
}

// A Thing is a node of schema.org JSON-LD.
type Thing struct {
	Context string   `json:"@context,omitempty"`
	ID      quad.IRI `json:"@id,omitempty"`
	Type    string   `json:"@type"`
	Name    string   `json:"name,omitempty"`

	Family    string   `json:"familyName,omitempty"`
	Given     string   `json:"givenName,omitempty"`
	Authors   []Thing  `json:"author,omitempty"`
	Abstract  string   `json:"abstract,omitempty"`
	Keywords  []string `json:"keywords,omitempty"`
	Published string   `json:"datePublished,omitempty"`
	Language  string   `json:"inLanguage,omitempty"`
	Publisher *Thing   `json:"publisher,omitempty"`
	PartOf    *Thing   `json:"isPartOf,omitempty"`
	URL       string   `json:"url,omitempty"`
	SameAs    string   `json:"sameAs,omitempty"`
	Encodings []Thing  `json:"encoding,omitempty"`
	Content   quad.IRI `json:"contentUrl,omitempty"`
	Format    string   `json:"encodingFormat,omitempty"`
	Licence   quad.IRI `json:"license,omitempty"`
}

// SchemaType returns the work's class at schema.org.
func (w Work) SchemaType() string { return "https://schema.org/" + w.kind().schema }

// Schema returns the work in schema.org's terms.
func (w Work) Schema() Thing {
	named := func(class, name string) *Thing {
		if name == "" {
			return nil
		}
		return &Thing{Type: class, Name: name}
	}
	t := Thing{
		Context: "https://schema.org", ID: w.URI, Type: w.kind().schema, Name: w.Title, Abstract: w.Abstract, Keywords: w.Keywords, Published: w.Date,
		Language: w.Language, Publisher: named("Organization", cmp.Or(w.Publisher, w.Institution)), PartOf: named("CreativeWork", w.Container), URL: w.Page,
	}
	if w.DOI != "" {
		t.SameAs = w.PersistentURL()
	}
	for _, a := range w.Authors {
		author := Thing{ID: a.URI, Type: "Person", Name: a.Name, Family: a.Family, Given: a.Given}
		if a.IsOrganisation {
			author.Type = "Organization"
		}
		t.Authors = append(t.Authors, author)
	}
	for _, c := range w.Copies {
		t.Encodings = append(t.Encodings, Thing{Type: "MediaObject", Content: c.URL, Format: c.MediaType, Licence: c.Licence})
	}
	return t
}
