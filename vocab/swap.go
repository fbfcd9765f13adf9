package vocab

import "github.com/cayleygraph/quad"

func swapProfile() *Profile {
	return &Profile{
		Name:  "swap",
		Title: "Scholarly Works Application Profile",
		Summary: "A scholarly work, the expressions that realise it, their manifestations and copies, " +
			"and the people and organisations involved.",
		Entities: []*Entity{swapWork(), swapExpression(), swapManifestation(), swapCopy(), swapAgent()},
	}
}

func entityTypeRow(dc string, classes ...quad.IRI) *Property {
	return &Property{
		IRI: Type, Label: "Entity type", InverseLabel: "Entity type of", Min: 1, Max: 1, Form: Link, Values: classes,
		selector: true, DC: dc, Definition: "Which of the profile's entities this is.",
	}
}

func anyAgent() []quad.IRI { return []quad.IRI{Person, Organization, Agent, RegistryAgent} }

func swapWork() *Entity {
	return &Entity{Label: "Scholarly work", Classes: []quad.IRI{ScholarlyWork}, Properties: []*Property{
		entityTypeRow("type", ScholarlyWork),
		{IRI: Title, Label: "Title", InverseLabel: "Title of", Min: 1, Condition: HereOrOnExpression, Indexes: titleIndexes(), DC: "title",
			Definition: "What the work is called, in its own wording."},
		{IRI: Creator, Label: "Creator", InverseLabel: "Creator of", Form: Named, Targets: anyAgent(), Indexes: creatorIndexes(), DC: "creator",
			Definition: "One of its authors."},
		{IRI: DCTerms + "abstract", Label: "Abstract", InverseLabel: "Abstract of", Indexes: abstractIndexes(), DC: "description",
			Definition: "Its main points, in brief."},
		{IRI: DC + "subject", Label: "Subject", InverseLabel: "Subject of", Form: Named, Indexes: subjectIndexes(), DC: "subject",
			Definition: "One keyword, or one heading from a classification."},
		{IRI: Identifier, Label: "Identifier", InverseLabel: "Identifier of", Min: 1, lenient: true, DataType: AbsoluteURI, Schemes: []quad.IRI{URI},
			Indexes: identifierIndexes(), DC: "identifier", Definition: "A URI by which the work is known."},
		{IRI: MARCRel + "FND", Label: "Funder", InverseLabel: "Funder of", Form: Named, Targets: anyAgent(), Indexes: alsoAnywhere(words("funder")),
			Definition: "Who paid for the research."},
		{IRI: Eprint + "grantNumber", Label: "Grant number", InverseLabel: "Grant number of", Indexes: alsoAnywhere(),
			Definition: "The funder's reference for the grant."},
		{IRI: MARCRel + "THS", Label: "Supervisor", InverseLabel: "Supervisor of", Form: Named, Targets: []quad.IRI{Person, Agent}, Indexes: alsoAnywhere(),
			Definition: "Who guided the candidate, if the work is a thesis."},
		{IRI: Eprint + "affiliatedInstitution", Label: "Affiliated institution", InverseLabel: "Affiliated institution of", Form: Named,
			Targets: []quad.IRI{Organization, Agent, RegistryAgent}, Indexes: alsoAnywhere(words("institution")),
			Definition: "Where one of the authors works."},
		{IRI: Eprint + "hasAdaptation", Label: "Adaptation", InverseLabel: "Adaptation of", Form: Link, DC: "relation",
			Definition: "Another work made from this one, such as the slides of a paper."},
		{IRI: IsExpressedAs, Label: "Expression", InverseLabel: "Expression of", Form: Link, Targets: []quad.IRI{Expression}, DC: "relation",
			Definition: "One version of the work: a draft, the published text, a translation."},
	}}
}

// Genres returns the terms of the Eprints type vocabulary.
func Genres() []quad.IRI {
	return iris(EprintType, "ScholarlyText", "Book", "BookItem", "BookReview", "ConferenceItem", "ConferencePaper",
		"ConferencePoster", "JournalItem", "JournalArticle", "NewsItem", "Patent", "Report", "SubmittedJournalArticle",
		"Thesis", "WorkingPaper")
}

func swapExpression() *Entity {
	return &Entity{Label: "Expression", Classes: []quad.IRI{Expression}, Properties: []*Property{
		entityTypeRow("", Expression),
		{IRI: Title, Label: "Title", InverseLabel: "Title of", Indexes: titleIndexes(), DC: "title",
			Definition: "This version's title, where it is not the work's."},
		{IRI: Type, Label: "Type", InverseLabel: "Type of", Form: Link, Values: Genres(), Indexes: genreIndexes(), DC: "type",
			Definition: "Its genre: article, thesis, report and so on."},
		{IRI: DC + "description", Label: "Description", InverseLabel: "Description of", Indexes: descriptionIndexes(),
			Definition: "How it differs from the other versions."},
		{IRI: Identifier, Label: "Identifier", InverseLabel: "Identifier of", Min: 1, lenient: true, DataType: AbsoluteURI, Schemes: []quad.IRI{URI},
			Indexes: identifierIndexes(), DC: "relation", Definition: "A URI by which this version is known."},
		{IRI: DCTerms + "available", Label: "Date available", InverseLabel: "Date available of", Max: 1, DataType: DateTime, Schemes: []quad.IRI{W3CDTF},
			Indexes: yearIndexes(), DC: "date", Definition: "When it first became public."},
		{IRI: Eprint + "status", Label: "Status", InverseLabel: "Status of", Form: Link, Values: iris(EprintStatus, "PeerReviewed", "NonPeerReviewed"),
			Definition: "Whether it has been through peer review."},
		{IRI: Eprint + "version", Label: "Version", InverseLabel: "Version label of",
			Definition: "The number or name that its authors give it."},
		{IRI: DC + "language", Label: "Language", InverseLabel: "Language of", Form: Named, DataType: Language, Schemes: []quad.IRI{RFC3066},
			Indexes: languageIndexes(), DC: "language", Definition: "A language in which it is written."},
		{IRI: Eprint + "copyrightHolder", Label: "Copyright holder", InverseLabel: "Copyright holder of", Form: Named, Targets: anyAgent(),
			DC: "rights", DCPrefix: "(c) Copyright ", Definition: "Who owns its copyright."},
		{IRI: DCTerms + "hasVersion", Label: "Other version", InverseLabel: "Version of", Form: Link, Targets: []quad.IRI{Expression}, DC: "relation",
			Definition: "Another expression of the same work."},
		{IRI: Eprint + "hasTranslation", Label: "Translation", InverseLabel: "Translation of", Form: Link, Targets: []quad.IRI{Expression}, DC: "relation",
			Definition: "This version in another language."},
		{IRI: DCTerms + "bibliographicCitation", Label: "Citation", InverseLabel: "Citation of", Schemes: []quad.IRI{ContextObject}, DC: "relation",
			Definition: "How to cite it, in words or as an OpenURL ContextObject."},
		{IRI: DCTerms + "references", Label: "References", InverseLabel: "Cited by", Form: Named, DC: "relation",
			Definition: "Something that it cites."},
		{IRI: MARCRel + "EDT", Label: "Editor", InverseLabel: "Editor of", Form: Named, Targets: anyAgent(), Indexes: alsoAnywhere(), DC: "contributor",
			Definition: "Who prepared it for publication."},
		{IRI: IsManifestedAs, Label: "Manifestation", InverseLabel: "Manifestation of", Form: Link, Targets: []quad.IRI{Manifestation},
			Definition: "This version in one format."},
	}}
}

func swapManifestation() *Entity {
	return &Entity{Label: "Manifestation", Classes: []quad.IRI{Manifestation}, Properties: []*Property{
		entityTypeRow("", Manifestation),
		{IRI: DC + "format", Label: "Format", InverseLabel: "Format of", Form: Named, DataType: MediaType, Schemes: []quad.IRI{IMT}, DC: "format",
			Definition: "Its media type."},
		{IRI: Modified, Label: "Date modified", InverseLabel: "Date modified of", DataType: DateTime, Schemes: []quad.IRI{W3CDTF}, DC: "date",
			Definition: "When it last changed."},
		{IRI: DC + "publisher", Label: "Publisher", InverseLabel: "Publisher of", Form: Named, Targets: anyAgent(), Indexes: alsoAnywhere(), DC: "publisher",
			Definition: "Who issued it."},
		{IRI: IsAvailableAs, Label: "Copy", InverseLabel: "Copy of", Form: Link, Targets: []quad.IRI{Copy}, DC: "relation",
			Definition: "One place where it can be had."},
	}}
}

func swapCopy() *Entity {
	return &Entity{Label: "Copy", Classes: []quad.IRI{Copy}, Properties: []*Property{
		entityTypeRow("", Copy),
		{IRI: DCTerms + "accessRights", Label: "Access", InverseLabel: "Access of", Form: Link,
			Values: iris(AccessRights, "OpenAccess", "RestrictedAccess", "ClosedAccess"), Indexes: []Index{exact("access")},
			Definition: "Who may read it."},
		{IRI: DCTerms + "license", Label: "Licence", InverseLabel: "Licence of", Form: Link,
			Definition: "The terms on which it is offered."},
		{IRI: DCTerms + "available", Label: "Date available", InverseLabel: "Date available of", Max: 1, DataType: DateTime, Schemes: []quad.IRI{W3CDTF},
			DC: "date", Definition: "When this copy became public, or will once an embargo ends."},
		{IRI: DCTerms + "isPartOf", Label: "Part of", InverseLabel: "Contains", Form: Link, DC: "relation",
			Definition: "A collection that holds it."},
	}}
}

func swapAgent() *Entity {
	return &Entity{Label: "Person or organisation", Classes: []quad.IRI{Person, Organization, Agent}, Properties: []*Property{
		lenient(entityTypeRow("", Person, Organization)),
		{IRI: FOAF + "name", Label: "Name", InverseLabel: "Name of",
			Definition: "The whole name; the usual form for an organisation."},
		{IRI: FOAF + "family_name", Label: "Family name", InverseLabel: "Family name of",
			Definition: "A person's surname."},
		{IRI: FOAF + "givenname", Label: "Given name", InverseLabel: "Given name of",
			Definition: "A person's forenames."},
		{IRI: FOAF + "workplaceHomepage", Label: "Workplace", InverseLabel: "Workplace of", Form: Link,
			Definition: "The web site of a person's employer."},
		{IRI: FOAF + "mbox", Label: "Email", InverseLabel: "Email of", Form: Link,
			Definition: "A person's own address, as a mailto URI."},
		{IRI: FOAF + "homepage", Label: "Home page", InverseLabel: "Home page of", Form: Link,
			Definition: "The agent's own web page."},
	}}
}

func lenient(p *Property) *Property {
	p.lenient = true
	return p
}
