package vocab

import "github.com/cayleygraph/quad"

func dcProfile() *Profile {
	element := func(name, label, definition string, indexes []Index) *Property {
		return &Property{
			IRI: quad.IRI(DC + name), Label: label, InverseLabel: label + " of", Definition: definition,
			Form: Named, Indexes: indexes, DC: name,
		}
	}
	return &Profile{
		Name:    "dc",
		Title:   "Simple Dublin Core",
		Summary: "Any resource, described with the fifteen elements. Each is optional and may be repeated.",
		Entities: []*Entity{{Label: "Resource", Classes: []quad.IRI{Resource}, Properties: []*Property{
			element("title", "Title", "What it is called.", titleIndexes()),
			element("creator", "Creator", "Who chiefly made it.", creatorIndexes()),
			element("subject", "Subject", "What it is about.", subjectIndexes()),
			element("description", "Description", "An abstract, or any other account of it.", abstractIndexes()),
			element("publisher", "Publisher", "Who issued it.", alsoAnywhere()),
			element("contributor", "Contributor", "Who else had a part in it.", alsoAnywhere()),
			element("date", "Date", "When something happened to it, usually publication.", yearIndexes()),
			element("type", "Type", "Its genre.", genreIndexes()),
			element("format", "Format", "Its media type, medium or size.", nil),
			element("identifier", "Identifier", "A name or address that picks it out.", identifierIndexes()),
			element("source", "Source", "What it was made from, or appeared in.", alsoAnywhere()),
			element("language", "Language", "A language in which it is written.", languageIndexes()),
			element("relation", "Relation", "Something connected with it.", nil),
			element("coverage", "Coverage", "The places and periods that it deals with.", alsoAnywhere()),
			element("rights", "Rights", "Who holds rights in it, and what they allow.", nil),
		}}},
	}
}

// SimpleElement returns the name of the element that a Dublin Core property
// is or refines, or "".
func SimpleElement(property quad.IRI) string {
	prefix, name, _ := Split(property)
	if prefix.Namespace != DC && prefix.Namespace != DCTerms {
		return ""
	}
	if p := EntityOf(Resource).PropertyFor(quad.IRI(DC+name), Value{}); p != nil {
		return p.DC
	}
	switch name {
	case "created", "issued":
		return "date"
	case "license":
		return "rights"
	}
	if p := PropertyNamed(property); p != nil {
		return p.DC
	}
	return ""
}
