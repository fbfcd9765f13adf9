package vocab

import (
	"slices"
	"strings"

	"github.com/cayleygraph/quad"
)

// A Severity says whether a finding rejects a record.
type Severity string

// The severities.
const (
	Violation Severity = "violation"
	Warning   Severity = "warning"
)

// A Rule is a kind of check.
type Rule string

// The rules that a Validator applies.
const (
	TooFew       Rule = "too-few"
	TooMany      Rule = "too-many"
	WrongForm    Rule = "wrong-form"
	WrongType    Rule = "wrong-data-type"
	WrongScheme  Rule = "wrong-scheme"
	NoScheme     Rule = "no-scheme"
	Unlisted     Rule = "unlisted-value"
	NotFixed     Rule = "fixed-value"
	WrongTarget  Rule = "wrong-target"
	Unregistered Rule = "unregistered"
	Unmet        Rule = "condition"
	Foreign      Rule = "outside-profile"
)

// A Finding is one thing that is wrong with a record.
type Finding struct {
	Severity Severity
	Rule     Rule
	Entity   quad.Value
	Property quad.IRI   // empty if it is about the whole entity
	Value    quad.Value // nil if it is not about one value
	Message  string     // says how to mend it

	// Shape is the name of the profile's SHACL shape that states the rule:
	// the fragment of its IRI.
	Shape string
}

// severity returns how bad it is to break one of p's rules.
func (p *Property) severity(rule Rule) Severity {
	switch {
	case rule == TooMany:
		return Violation
	case p.lenient, rule == WrongScheme, rule == NoScheme,
		rule == Unlisted && (!p.selector || len(p.Values) == 0),
		rule == Unregistered && !p.mustExist,
		rule == Unmet && p.Condition == ExpectedOfAdministrator,
		rule == WrongForm && p.Form == Link && p.DataType == "" && len(p.Targets) == 0:
		return Warning
	default:
		return Violation
	}
}

func slug(label string) string { return strings.ToLower(strings.ReplaceAll(label, " ", "-")) }

func shapeName(e *Entity, p *Property, rule Rule) string {
	if p == nil {
		return slug(e.Label) + "." + string(rule)
	}
	return slug(e.Label) + "." + slug(p.Label) + "." + string(rule)
}

// isStructural reports whether a property is RDF's or ldserver's own way of
// saying things, and so belongs on any entity.
func isStructural(iri quad.IRI) bool { return slices.Contains(structural(), iri) }

func structural() []quad.IRI {
	return []quad.IRI{RDF + "type", RDF + "value", MemberOf, AuthorList, OWL + "sameAs", PrimaryTopic, ConformsTo}
}
