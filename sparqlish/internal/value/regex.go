package value

import (
	"bytes"
	"regexp"
	"regexp/syntax"
	"strings"
	"unicode/utf8"

	scan "ldserver/internal/format/syntax"
)

// A matcher serves one REGEX or REPLACE, and keeps the last pattern compiled.
type matcher struct {
	pattern, flags string
	compiled       *regexp.Regexp // nil if it is malformed
	ready          bool

	// needle is text that any match holds, in lower case if folded. Looking for
	// it first is far quicker than running the expression.
	needle string
	folded bool
	lower  []byte
}

func newMatcher() *matcher { return &matcher{} }

// prepare takes the subject, the pattern and any flags.
func (m *matcher) prepare(subject, pattern *Value, flags []Value) bool {
	options := ""
	if len(flags) > 0 {
		options = flags[0].text
	}
	if !subject.isText() || pattern.Kind != String || len(flags) > 0 && flags[0].Kind != String {
		return false
	}
	if !m.ready || m.pattern != pattern.text || m.flags != options {
		*m = matcher{pattern: pattern.text, flags: options, ready: true}
		if strings.Trim(options, "smixq") == "" {
			m.compile(translate(pattern.text, options))
		}
	}
	return m.compiled != nil
}

func (m *matcher) compile(pattern string) {
	tree, err := syntax.Parse(pattern, syntax.Perl)
	if err != nil {
		return
	}
	m.compiled, _ = regexp.Compile(pattern) // nil stands for the error
	for _, part := range append([]*syntax.Regexp{tree}, tree.Sub...) {
		if literal := string(part.Rune); part.Op == syntax.OpLiteral && (part == tree || tree.Op == syntax.OpConcat) && len(literal) > len(m.needle) {
			if m.needle, m.folded = literal, part.Flags&syntax.FoldCase != 0; m.folded {
				m.needle = strings.ToLower(literal)
			}
		}
	}
}

// translate turns an XPath expression into Go's, whose classes are only ASCII.
// Back-references and the subtraction of classes have no translation.
func translate(pattern, flags string) string {
	prefix := ""
	for _, flag := range "smi" {
		if strings.ContainsRune(flags, flag) {
			prefix += "(?" + string(flag) + ")"
		}
	}
	if strings.Contains(flags, "q") {
		return prefix + regexp.QuoteMeta(pattern)
	}
	var out strings.Builder
	inClass := false
	for i := 0; i < len(pattern); i++ {
		switch c := pattern[i]; {
		case c == '\\' && i+1 < len(pattern):
			i++
			out.WriteString(translateEscape(pattern[i:i+1], inClass))
		case !inClass && strings.Contains(flags, "x") && strings.IndexByte(" \t\r\n", c) >= 0:
		case c == '.' && !inClass && !strings.Contains(flags, "s"):
			out.WriteString(`[^\n\r]`)
		case c == '[' && inClass:
			return "(" // an error
		default:
			inClass = c == '[' || inClass && c != ']'
			out.WriteByte(c)
		}
	}
	return prefix + out.String()
}

func translateEscape(letter string, inClass bool) string {
	members, ok := map[string]string{
		"d": `\p{Nd}`, "D": `\P{Nd}`, "w": `\p{L}\p{M}\p{N}\p{S}`, "W": `\p{P}\p{Z}\p{C}`,
		"i": `\p{L}_:`, "c": `\p{L}\p{M}\p{Nd}_:.\-`,
	}[letter]
	switch {
	case !ok:
		return `\` + letter
	case inClass:
		return members
	default:
		return "[" + members + "]"
	}
}

func (m *matcher) mayMatch(subject string) bool {
	if !m.folded {
		return strings.Contains(subject, m.needle)
	}
	m.lower = append(m.lower[:0], subject...)
	for i, c := range m.lower {
		if c >= utf8.RuneSelf {
			return true // folding is subtler there
		}
		if 'A' <= c && c <= 'Z' {
			m.lower[i] += 'a' - 'A'
		}
	}
	return bytes.Contains(m.lower, []byte(m.needle))
}

func (m *matcher) matches(a []Value) Value {
	if !m.prepare(&a[0], &a[1], a[2:]) {
		return Value{}
	}
	return OfBool(m.mayMatch(a[0].text) && m.compiled.MatchString(a[0].text))
}

func (m *matcher) replace(a []Value) Value {
	if !m.prepare(&a[0], &a[1], a[3:]) || a[2].Kind != String || m.compiled.MatchString("") {
		return Value{}
	}
	subject, done := a[0].text, 0
	var out []byte
	for _, groups := range m.compiled.FindAllStringSubmatchIndex(subject, -1) {
		var ok bool
		if out, ok = m.expand(append(out, subject[done:groups[0]]...), a[2].text, subject, groups); !ok {
			return Value{}
		}
		done = groups[1]
	}
	return text(string(out)+subject[done:], a[0].lang())
}

func (m *matcher) expand(out []byte, template, subject string, groups []int) ([]byte, bool) {
	for i := 0; i < len(template) && len(out) <= scan.MaxTermBytes; i++ {
		c := template[i]
		if c != '\\' && c != '$' || strings.Contains(m.flags, "q") {
			out = append(out, c)
			continue
		}
		switch i++; {
		case i == len(template):
			return nil, false
		case c == '\\' && (template[i] == '\\' || template[i] == '$'):
			out = append(out, template[i])
		case c == '$' && scan.IsDigit(int(template[i])):
			n := int(template[i] - '0')
			for ; i+1 < len(template) && scan.IsDigit(int(template[i+1])) && 2*(10*n+int(template[i+1]-'0')) < len(groups); i++ {
				n = 10*n + int(template[i+1]-'0')
			}
			if 2*n < len(groups) && groups[2*n] >= 0 {
				out = append(out, subject[groups[2*n]:groups[2*n+1]]...)
			}
		default:
			return nil, false
		}
	}
	return out, len(out) <= scan.MaxTermBytes
}
