package value

import (
	"math"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	scan "ldserver/internal/format/syntax"
	"ldserver/internal/rdf"
)

func stringFunction(name string) Function {
	switch name {
	case "STRLEN":
		return func(a []Value) Value { return when(a[0].isText(), OfInt(int64(utf8.RuneCountInString(a[0].text)))) }
	case "UCASE":
		return recase(strings.ToUpper, cases.Upper(language.Und))
	case "LCASE":
		return recase(strings.ToLower, cases.Lower(language.Und))
	case "ENCODE_FOR_URI":
		reserved := func(c rune) bool { return c >= utf8.RuneSelf || !scan.IsNameChar(c) && c != '.' && c != '~' }
		return func(a []Value) Value { return when(a[0].isText(), OfString(rdf.Escape(a[0].text, reserved))) }
	case "CONTAINS":
		return onTwo(func(a, b *Value) Value { return OfBool(strings.Contains(a.text, b.text)) })
	case "STRSTARTS":
		return onTwo(func(a, b *Value) Value { return OfBool(strings.HasPrefix(a.text, b.text)) })
	case "STRENDS":
		return onTwo(func(a, b *Value) Value { return OfBool(strings.HasSuffix(a.text, b.text)) })
	case "STRBEFORE", "STRAFTER":
		return onTwo(func(a, b *Value) Value {
			switch before, after, found := strings.Cut(a.text, b.text); {
			case !found:
				return OfString("")
			case name == "STRBEFORE":
				return text(before, a.lang())
			default:
				return text(after, a.lang())
			}
		})
	case "LANGMATCHES":
		return langMatches
	case "CONCAT":
		return concat
	case "SUBSTR":
		return substring
	case "REGEX":
		return newMatcher().matches
	case "REPLACE":
		return newMatcher().replace
	default:
		return nil
	}
}

// recase uses Unicode's full mappings, in which one letter can become two, unless the text is ASCII.
func recase(ascii func(string) string, full cases.Caser) Function {
	return func(a []Value) Value {
		change := ascii
		if utf8.RuneCountInString(a[0].text) != len(a[0].text) {
			change = full.String
		}
		return when(a[0].isText(), text(change(a[0].text), a[0].lang()))
	}
}

// onTwo checks that two strings' languages are compatible.
func onTwo(f func(a, b *Value) Value) Function {
	return func(a []Value) Value {
		if !a[0].isText() || a[1].Kind != String && (a[1].Kind != LangString || !strings.EqualFold(a[0].lang(), a[1].lang())) {
			return Value{}
		}
		return f(&a[0], &a[1])
	}
}

func langMatches(a []Value) Value {
	tag, wanted := strings.ToLower(a[0].text), strings.ToLower(a[1].text)
	return when(a[0].Kind == String && a[1].Kind == String, OfBool(wanted == "*" && tag != "" || tag == wanted || strings.HasPrefix(tag, wanted+"-")))
}

// concat fails, like every function, rather than make a string longer than a term may be.
func concat(args []Value) Value {
	var all strings.Builder
	lang := ""
	for i := range args {
		a := &args[i]
		if !a.isText() || all.Len()+len(a.text) > scan.MaxTermBytes {
			return Value{}
		}
		if all.WriteString(a.text); i == 0 {
			lang = a.lang()
		} else if !strings.EqualFold(lang, a.lang()) {
			lang = ""
		}
	}
	return text(all.String(), lang)
}

func substring(a []Value) Value {
	if !a[0].isText() || !a[1].IsNumeric() || !a[len(a)-1].IsNumeric() {
		return Value{}
	}
	first, end := roundReal(a[1].float()), math.Inf(1)
	if len(a) > 2 {
		end = first + roundReal(a[2].float())
	}
	from, to, place := 0, 0, 0.0
	for i, c := range a[0].text {
		if place++; place < first {
			from, to = i+utf8.RuneLen(c), i+utf8.RuneLen(c)
		} else if place >= first && place < end {
			to = i + utf8.RuneLen(c)
		} else {
			break
		}
	}
	return text(a[0].text[from:to], a[0].lang())
}
