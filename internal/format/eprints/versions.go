package eprints

import (
	"cmp"
	"net/url"
	"slices"
	"strings"

	"github.com/cayleygraph/quad"

	"ldserver/internal/rdf"
	"ldserver/vocab"
)

// expressions makes one for the version that the eprint's own fields describe,
// and one for each other kind of content among its documents.
func (m *mapper) expressions(work *entity) {
	f, doi := m.eprint, m.doiURL()
	main := m.newEntity(f, vocab.Expression, doi)
	work.refer(vocab.IsExpressedAs, main)
	main.identify(doi, f.text("official_url"), f.id)
	main.link(vocab.Type, genreOf(f))
	if date := f.text("date"); vocab.DateTime.Accepts(date) {
		main.say(vocab.Available, date, vocab.W3CDTF)
	}
	if refereed := strings.ToUpper(f.text("refereed")); refereed != "" {
		main.link(vocab.Eprint+"status", status(refereed == "TRUE"))
	}
	for _, editor := range f.all("editors") {
		main.refer(vocab.MARCRel+"EDT", m.person(editor))
	}
	for _, holder := range f.all("copyright_holders") {
		main.say(vocab.Eprint+"copyrightHolder", holder.value, "")
	}
	m.cite(main)

	publisher, published := m.organisation(f, f.text("publisher")), false
	versions := map[string]*entity{"": main, "published": main, "final": main}
	for _, document := range f.first("documents").all("document") {
		content := document.text("content")
		if isDerived(document) || content == "coverimage" {
			continue
		}
		if versions[content] == nil {
			versions[content] = m.otherVersion(document, content)
			work.refer(vocab.IsExpressedAs, versions[content])
			main.refer(vocab.DCTerms+"hasVersion", versions[content])
		}
		if manifestation := m.manifestation(versions[content], document); versions[content] == main {
			manifestation.refer(vocab.DC+"publisher", publisher)
			main.say(vocab.Eprint+"version", content, "")
			published = true
		}
	}
	if publisher != nil && !published {
		manifestation := m.newEntity(f, vocab.Manifestation, "")
		manifestation.refer(vocab.DC+"publisher", publisher)
		main.refer(vocab.IsManifestedAs, manifestation)
	}
}

func (m *mapper) otherVersion(document *field, content string) *entity {
	e := m.newEntity(document, vocab.Expression, "")
	e.identify(document.id, fileURL(document))
	e.say(vocab.Eprint+"version", content, "")
	switch genre := genreOf(m.eprint); content {
	case "draft", "submitted":
		if genre == vocab.EprintType+"JournalArticle" {
			genre = vocab.EprintType + "SubmittedJournalArticle"
		}
		e.link(vocab.Type, genre)
		e.link(vocab.Eprint+"status", status(false))
	case "accepted", "updated":
		e.link(vocab.Type, genre)
		if refereed := strings.ToUpper(m.eprint.text("refereed")); refereed != "" {
			e.link(vocab.Eprint+"status", status(refereed == "TRUE"))
		}
	}
	return e
}

func status(reviewed bool) quad.IRI {
	if reviewed {
		return vocab.EprintStatus + "PeerReviewed"
	}
	return vocab.EprintStatus + "NonPeerReviewed"
}

func genreOf(eprint *field) quad.IRI {
	genres := map[string]quad.IRI{
		"article": "JournalArticle", "book": "Book", "book_section": "BookItem", "book_review": "BookReview", "thesis": "Thesis", "patent": "Patent",
		"conference_item": "ConferenceItem", "conference_item paper": "ConferencePaper", "conference_item poster": "ConferencePoster",
		"monograph": "Report", "monograph working_paper": "WorkingPaper", "monograph discussion_paper": "WorkingPaper",
		"preprint": "WorkingPaper", "posted-content": "WorkingPaper", "journal_issue": "JournalItem",
	}
	kind := eprint.text("type")
	return vocab.EprintType + cmp.Or(genres[kind+" "+eprint.text("pres_type", "monograph_type")], genres[kind], "ScholarlyText")
}

// cite says where a work appeared, in words and as an OpenURL ContextObject.
func (m *mapper) cite(e *entity) {
	f := m.eprint
	journal, container := f.text("publication"), f.text("publication", "book_title", "event_title", "series")
	if container == "" {
		return
	}
	volume, issue, pages := f.text("volume"), f.text("number"), f.text("pagerange")
	words := strings.TrimSpace(container + " " + volume)
	if issue != "" {
		words += "(" + issue + ")"
	}
	if pages != "" {
		words += ", " + pages
	}
	kind, title := "book", "btitle"
	if journal != "" {
		kind, title = "journal", "jtitle"
	}
	object := url.Values{"rft_val_fmt": {"info:ofi/fmt:kev:mtx:" + kind}}
	for key, value := range map[string]string{title: container, "volume": volume, "issue": issue, "pages": pages, "issn": f.text("issn"), "isbn": f.text("isbn")} {
		if value != "" {
			object.Set("rft."+key, value)
		}
	}
	e.say(vocab.DCTerms+"bibliographicCitation", words, "")
	e.say(vocab.DCTerms+"bibliographicCitation", "ctx_ver=Z39.88-2004&"+object.Encode(), vocab.ContextObject)
}

// isDerived reports whether a document is a thumbnail, a preview or an index file.
func isDerived(document *field) bool {
	return slices.ContainsFunc(document.all("relation"), func(relation *field) bool {
		_, name, _ := strings.Cut(relation.text("type"), "/relation/is")
		return name == "VolatileVersionOf" || name == "IndexCodesVersionOf" || strings.HasSuffix(name, "ThumbnailVersionOf")
	})
}

// fileURL returns the address of a document's main file, or failing that of its first.
func fileURL(document *field) (address string) {
	for _, file := range slices.Backward(document.first("files").all("file")) {
		if address = rdf.Escape(file.text("url"), rdf.ForbiddenInIRI); file.text("filename") == document.text("main") {
			break
		}
	}
	return address
}

func (m *mapper) manifestation(expression *entity, document *field) *entity {
	manifestation := m.newEntity(document, vocab.Manifestation, document.id)
	expression.refer(vocab.IsManifestedAs, manifestation)
	if language := document.text("language"); vocab.Language.Accepts(language) {
		expression.say(vocab.DC+"language", language, vocab.RFC3066)
	}
	for _, mediaType := range []string{document.text("mime_type"), document.text("format")} {
		if vocab.MediaType.Accepts(mediaType) {
			manifestation.say(vocab.DC+"format", mediaType, vocab.IMT)
			break
		}
	}
	held := m.newEntity(document, vocab.Copy, fileURL(document))
	manifestation.refer(vocab.IsAvailableAs, held)
	switch document.text("security") {
	case "":
	case "public":
		held.link(vocab.Access, vocab.OpenAccess)
	case "staffonly":
		held.link(vocab.Access, vocab.AccessRights+"ClosedAccess")
	default:
		held.link(vocab.Access, vocab.AccessRights+"RestrictedAccess")
	}
	if embargo := document.text("date_embargo"); vocab.DateTime.Accepts(embargo) {
		held.say(vocab.Available, embargo, vocab.W3CDTF)
	}
	held.link(vocab.DCTerms+"license", licenceOf(document.text("license")))
	return manifestation
}

// licenceOf follows EPrints' own codes, in which a Creative Commons licence with no number is version 3.
func licenceOf(code string) quad.IRI {
	const commons = "https://creativecommons.org/"
	terms, version := strings.TrimPrefix(code, "cc_"), "3.0"
	if rest, ok := strings.CutSuffix(terms, "_4"); ok {
		terms, version = rest, "4.0"
	}
	switch terms {
	case "by", "by_sa", "by_nd", "by_nc", "by_nc_sa", "by_nc_nd":
		return quad.IRI(commons + "licenses/" + strings.ReplaceAll(terms, "_", "-") + "/" + version + "/")
	case "cc0", "0":
		return commons + "publicdomain/zero/1.0/"
	case "public_domain":
		return commons + "licenses/publicdomain/"
	case "gnu_gpl", "gnu_lgpl":
		return quad.IRI("https://www.gnu.org/licenses/" + strings.TrimPrefix(terms, "gnu_") + ".html")
	default:
		return ""
	}
}
