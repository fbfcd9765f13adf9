package negotiate

import (
	"math"
	"strconv"
	"strings"
)

// An element is one member of a header's list.
type element struct {
	value      string // in lower case
	parameters []parameter
	weight     int // in thousandths
}

type parameter struct{ name, value string }

func (p parameter) equals(other parameter) bool {
	return p.name == other.name && (p.value == other.value || p.name == "charset" && strings.EqualFold(p.value, other.value))
}

func parse(header string) (elements []element) {
	for _, text := range splitOutsideQuotes(header, ',') {
		if e, ok := parseElement(text); ok {
			elements = append(elements, e)
		}
	}
	return elements
}

func parseElement(text string) (element, bool) {
	parts := splitOutsideQuotes(text, ';')
	e := element{value: strings.ToLower(strings.TrimSpace(parts[0])), weight: 1000}
	for _, part := range parts[1:] {
		name, value, _ := strings.Cut(part, "=")
		name, value = strings.ToLower(strings.TrimSpace(name)), unquote(strings.TrimSpace(value))
		switch name {
		case "":
		case "q":
			weight, err := strconv.ParseFloat(value, 64)
			if err != nil || !(weight >= 0 && weight <= 1) {
				return e, false
			}
			e.weight = int(math.Round(weight * 1000))
		default:
			e.parameters = append(e.parameters, parameter{name, value})
		}
	}
	return e, e.value != ""
}

func splitOutsideQuotes(text string, separator byte) (parts []string) {
	start, quoted := 0, false
	for i := 0; i < len(text); i++ {
		switch {
		case quoted && text[i] == '\\':
			i++
		case text[i] == '"':
			quoted = !quoted
		case !quoted && text[i] == separator:
			parts, start = append(parts, text[start:i]), i+1
		}
	}
	return append(parts, text[start:])
}

func unquote(value string) string {
	if len(value) < 2 || value[0] != '"' || value[len(value)-1] != '"' {
		return value
	}
	var plain strings.Builder
	for i := 1; i < len(value)-1; i++ {
		if value[i] == '\\' {
			i++
		}
		plain.WriteByte(value[i])
	}
	return plain.String()
}

func isToken(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(c rune) bool {
		return c <= ' ' || c >= 0x7f || strings.ContainsRune(`"(),/:;<=>?@[\]{}`, c)
	})
}
