// Package value holds SPARQL's values and the functions on them.
package value

import (
	"cmp"
	"strings"

	"github.com/cayleygraph/quad"
	"github.com/cockroachdb/apd/v3"

	"ldserver/internal/rdf"
)

// A Kind says how a value is compared and computed with.
type Kind uint8

// The kinds, in the order in which ORDER BY puts them. The numbers are in the
// order of promotion.
const (
	Error Kind = iota // an unbound variable, or an expression that failed
	Blank
	IRI
	Integer
	Decimal
	Float
	Double
	Boolean
	DateTime
	Date
	String
	LangString
	Other // a literal of an unknown type, or an ill-formed one
)

// A Value is a term with its meaning worked out. The zero Value is an error.
type Value struct {
	Kind  Kind
	zoned bool // a date has a time zone

	text string // empty in a computed number, until it is asked for
	tag  string // the language, or the datatype if it is not the kind's own

	whole int64        // an integer that fits, a boolean, or a date's seconds since 1970
	real  float64      // a float, a double, or a date's fraction of a second
	exact *apd.Decimal // a decimal, or an integer that does not fit
}

// Of returns the value of a term, or an error for nil.
func Of(term quad.Value) Value {
	switch t := term.(type) {
	case nil:
		return Value{}
	case quad.IRI:
		return Value{Kind: IRI, text: string(t)}
	case quad.BNode:
		return Value{Kind: Blank, text: string(t)}
	}
	l, _ := rdf.AsLiteral(term)
	if l.Datatype == "" {
		return text(l.Text, l.Lang)
	}
	return typed(l.Text, l.Datatype)
}

func text(s, lang string) Value {
	if lang != "" {
		return Value{Kind: LangString, text: s, tag: lang}
	}
	return Value{Kind: String, text: s}
}

// OfString returns a plain string.
func OfString(s string) Value { return Value{Kind: String, text: s} }

// OfBool returns a boolean.
func OfBool(b bool) Value {
	if b {
		return Value{Kind: Boolean, text: "true", whole: 1}
	}
	return Value{Kind: Boolean, text: "false"}
}

func typed(lexical string, datatype quad.IRI) Value {
	var v Value
	switch name, _ := strings.CutPrefix(string(datatype), rdf.XSD); name {
	case "string":
		return OfString(lexical)
	case "boolean":
		if lexical == "true" || lexical == "1" || lexical == "false" || lexical == "0" {
			v = OfBool(lexical == "true" || lexical == "1")
		}
	case "dateTime":
		v = parseTime(lexical, DateTime)
	case "date":
		v = parseTime(lexical, Date)
	default:
		v = parseNumber(lexical, name)
	}
	if v.Kind == Error {
		v.Kind = Other
	}
	v.text, v.tag = lexical, string(datatype)
	return v
}

// IsLiteral reports whether v is a literal.
func (v *Value) IsLiteral() bool { return v.Kind > IRI }

// IsNumeric reports whether v is a well-formed number.
func (v *Value) IsNumeric() bool { return Integer <= v.Kind && v.Kind <= Double }

func (v *Value) isText() bool { return v.Kind == String || v.Kind == LangString }

// Text returns the lexical form of a literal, an IRI, or a blank node's label.
func (v *Value) Text() string {
	if v.text == "" && v.IsNumeric() {
		return v.formatNumber()
	}
	return v.text
}

func (v *Value) lang() string {
	if v.Kind == LangString {
		return v.tag
	}
	return ""
}

func (v *Value) datatype() quad.IRI {
	if v.Kind != LangString && v.tag != "" {
		return quad.IRI(v.tag)
	}
	return [...]quad.IRI{
		Integer: rdf.Integer, Decimal: rdf.Decimal, Float: rdf.XSD + "float", Double: rdf.Double, Boolean: rdf.Boolean,
		DateTime: rdf.DateTime, Date: rdf.XSD + "date", String: rdf.String, LangString: rdf.LangString, Other: "",
	}[v.Kind]
}

// Term returns v as a term, or nil for an error.
func (v *Value) Term() quad.Value {
	switch v.Kind {
	case Error:
		return nil
	case Blank:
		return quad.BNode(v.text)
	case IRI:
		return quad.IRI(v.text)
	default:
		return rdf.Literal{Text: v.Text(), Lang: v.lang(), Datatype: v.datatype()}.Term()
	}
}

// Truth returns the effective boolean value: a boolean, or an error.
func (v *Value) Truth() Value {
	switch {
	case v.Kind == Boolean:
		return *v
	case v.isText():
		return OfBool(v.text != "")
	case v.IsNumeric():
		return OfBool(!v.isZero() && !v.isNaN())
	case v.Kind == Other && (v.datatype() == rdf.Boolean || isNumericType(v.datatype())):
		return OfBool(false)
	default:
		return Value{}
	}
}

// IsTrue reports whether the effective boolean value is true.
func (v *Value) IsTrue() bool {
	if v.Kind == Boolean {
		return v.whole == 1
	}
	return v.Truth().whole == 1
}

// A Relation is how one value stands to another.
type Relation int

// The relations.
const (
	Less Relation = iota - 1
	Same
	Greater
	Unordered    // NaN: every comparison is false
	Incomparable // every comparison is an error
)

// Relate compares values as <, <=, > and >= do.
func Relate(a, b *Value) Relation {
	switch {
	case a.IsNumeric() && b.IsNumeric():
		return relateNumbers(a, b)
	case a.Kind != b.Kind:
		return Incomparable
	case a.Kind == String:
		return Relation(strings.Compare(a.text, b.text))
	case a.Kind == Boolean:
		return Relation(cmp.Compare(a.whole, b.whole))
	case a.Kind == DateTime || a.Kind == Date:
		return relateTimes(a, b)
	default:
		return Incomparable
	}
}

// Equal is the = operator.
func Equal(a, b *Value) Value {
	switch r := Relate(a, b); {
	case r != Incomparable:
		return OfBool(r == Same)
	case a.Kind == Error || b.Kind == Error:
		return Value{}
	case SameTerm(a, b):
		return OfBool(true)
	case !a.IsLiteral() || !b.IsLiteral() || a.Kind == LangString || b.Kind == LangString:
		return OfBool(false)
	case a.Kind == Other || b.Kind == Other || a.Kind == b.Kind:
		return Value{} // their values may be the same, for all that is known
	default:
		return OfBool(false)
	}
}

// SameTerm reports whether two values, neither an error, are one term.
func SameTerm(a, b *Value) bool {
	return a.Kind == b.Kind && a.Text() == b.Text() && a.datatype() == b.datatype() && strings.EqualFold(a.lang(), b.lang())
}

// Order compares any two values, as ORDER BY does.
func Order(a, b *Value) int {
	if a.IsNumeric() && b.IsNumeric() {
		if r := relateNumbers(a, b); r != Unordered {
			return int(r)
		}
		return cmp.Compare(a.float(), b.float())
	}
	switch {
	case a.isText() && b.isText(), a.Kind == Other && b.Kind == Other:
		return cmp.Or(strings.Compare(a.text, b.text), strings.Compare(a.tag, b.tag))
	case a.Kind != b.Kind:
		return cmp.Compare(a.Kind, b.Kind)
	case a.Kind == Blank || a.Kind == IRI:
		return strings.Compare(a.text, b.text)
	default:
		return cmp.Or(cmp.Compare(a.whole, b.whole), cmp.Compare(a.real, b.real))
	}
}
