package z3950

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"ldserver/internal/format/syntax"
	"ldserver/internal/search"
)

// queryOf translates a Type-1 query. What is not supported abandons it with a diagnostic.
func queryOf(choice node) search.Query {
	if !choice.is(type1) && !choice.is(type101) {
		syntax.Check(badQueryType.with(strconv.Itoa(int(choice.Tag))))
	}
	checkAttributeSet(choice.at(0))
	return structureOf(choice.at(1))
}

func checkAttributeSet(n node) {
	if n.oid() != bib1Attributes {
		syntax.Check(badAttributeSet.with(n.oid()))
	}
}

func structureOf(n node) search.Query {
	const and, or, andNot = 0, 1, 2
	if n.is(operand) {
		if !n.at(0).is(attributesPlusTerm) {
			syntax.Check(resultSetAsTerm.with(""))
		}
		return termOf(n.at(0))
	}
	if !n.is(rpnRpnOp) {
		malformed("[%d] is not a query", n.Tag)
	}
	left, right := structureOf(n.at(0)), structureOf(n.at(1))
	switch op := n.field(operator).at(0); {
	case op.is(and):
		return search.And{left, right}
	case op.is(or):
		return search.Or{left, right}
	case !op.is(andNot):
		syntax.Check(badOperator.with("prox"))
	}
	return search.Without{Keep: left, Drop: right}
}

func textOf(term node) string {
	switch {
	case term.is(numericTerm):
		return strconv.Itoa(term.integer())
	case !term.is(generalTerm) && !term.is(characterStringTerm):
		syntax.Check(badTermType.with(strconv.Itoa(int(term.Tag))))
	case !utf8.Valid(term.bytes()): // older clients send Latin-1
		text, err := charmap.ISO8859_1.NewDecoder().String(term.text())
		syntax.Check(err)
		return text
	}
	return term.text()
}

// The types of Bib-1 attribute.
const (
	use = 1 + iota
	relation
	position
	structure
	truncation
	completeness
)

// attributesOf returns each type's value: a number, or for a use attribute perhaps an index's name.
func attributesOf(list node) map[int]string {
	values := map[int]string{}
	for _, element := range list.children() {
		if set, ok := element.optional(attributeSet); ok {
			checkAttributeSet(set)
		}
		kind := element.field(attributeType).integer()
		if kind < use || kind > completeness {
			syntax.Check(badAttributeType.with(strconv.Itoa(kind)))
		}
		const stringValue = 1
		if value, ok := element.optional(numericAttribute); ok {
			values[kind] = strconv.Itoa(value.integer())
		} else if value = element.field(complexAttribute).at(0).at(0); value.is(stringValue) {
			values[kind] = value.text()
		} else {
			values[kind] = strconv.Itoa(value.integer())
		}
	}
	return values
}

// meaning returns what an attribute's value stands for. The empty value is the default.
func meaning[T any](value string, meanings map[string]T, otherwise condition) T {
	result, ok := meanings[value]
	if !ok && value != "" {
		syntax.Check(otherwise.with(value))
	}
	return result
}

func termOf(n node) search.Query {
	attributes, text := attributesOf(n.field(attributeList)), strings.TrimSpace(textOf(n.at(1)))
	if text == "" {
		syntax.Check(malformedTerm.with("the term is empty"))
	}
	t := search.Term{
		Relation: meaning(attributes[relation], map[string]search.Relation{
			"1": search.Less, "2": search.LessOrEqual, "3": search.Equals, "4": search.GreaterOrEqual, "5": search.Greater, "6": search.Differs, "102": search.Equals,
		}, badRelation),
		First: meaning(attributes[position], map[string]bool{"1": true, "2": true, "3": false}, badPosition),
	}
	isList := meaning(attributes[structure], map[string]bool{
		"1": false, "2": true, "3": false, "4": false, "5": false, "6": true, "100": false, "101": false, "102": false,
		"104": false, "105": true, "106": true, "107": false, "108": false, "109": false,
	}, badStructure)
	switch isWhole := meaning(attributes[completeness], map[string]bool{"1": false, "2": true, "3": true}, badCompleteness); {
	case t.Relation != search.Equals:
	case isWhole:
		t.Relation = search.Exactly
	case isList:
		t.Relation = search.AllWords
	}
	t.Text = truncated(text, attributes[truncation], t.Relation == search.AllWords)
	var alternatives search.Or
	for _, t.Index = range indexesOf(attributes[use]) {
		alternatives = append(alternatives, t)
	}
	return alternatives
}

func truncated(text, kind string, eachWord bool) string {
	const many, one = string(search.Many), string(search.One)
	switch kind {
	case "101":
		return strings.ReplaceAll(text, "#", many)
	case "104":
		return strings.NewReplacer("?", many, "#", one).Replace(text)
	}
	ends := meaning(kind, map[string][2]string{"1": {"", many}, "2": {many, ""}, "3": {many, many}, "100": {}}, badTruncation)
	if eachWord {
		text = strings.Join(strings.Fields(text), ends[1]+" "+ends[0])
	}
	return ends[0] + text + ends[1]
}

func indexesOf(attribute string) (names []string) {
	if attribute == "" {
		return []string{search.Anywhere}
	}
	number, _ := strconv.Atoi(attribute)
	for _, d := range search.Definitions() {
		if slices.Contains(d.Bib1, number) || strings.EqualFold(d.Name, attribute) {
			names = append(names, d.Name)
		}
	}
	if names == nil {
		syntax.Check(badUse.with(attribute))
	}
	return names
}
