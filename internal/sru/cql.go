package sru

import (
	"fmt"
	"maps"
	"regexp"
	"strings"

	"ldserver/internal/format/syntax"
	"ldserver/internal/search"
)

var cqlToken = regexp.MustCompile(`(?s)^(?:"(?:[^"\\]|\\.)*"|<=|>=|<>|==|[()=<>/]|[^\s()=<>/"]+)`)

// A parser reads CQL 1.2 into the query tree.
type parser struct {
	text  string
	rest  string // from token on
	token string // empty at the end
	depth int
	terms int
}

func parseCQL(text string) (q search.Query, order search.Order, err error) {
	defer syntax.Recover(&err)
	p := &parser{text: text, rest: text}
	p.next()
	scope := defaultScope()
	q = p.query(scope)
	if p.accept("sortby") {
		order = p.sortKey(scope)
	}
	if p.token != "" {
		p.expected("a boolean or the end")
	}
	return q, order, nil
}

func (p *parser) next() (previous string) {
	previous, p.rest = p.token, strings.TrimSpace(p.rest[len(p.token):])
	if p.token = cqlToken.FindString(p.rest); p.token == "" && p.rest != "" {
		p.expected("a closing quotation mark")
	}
	return previous
}

func (p *parser) expected(what string) {
	syntax.Check(badSyntax.with(fmt.Sprintf("at character %d, expected %s", len([]rune(strings.TrimSpace(p.text)))-len([]rune(p.rest))+1, what)))
}

func (p *parser) is(words ...string) bool {
	for _, word := range words {
		if strings.EqualFold(p.token, word) {
			return true
		}
	}
	return false
}

func (p *parser) accept(word string) bool {
	found := p.is(word)
	if found {
		p.next()
	}
	return found
}

func (p *parser) atComparison() bool { return p.is("=", "==", "<", ">", "<=", ">=", "<>") }
func (p *parser) atString() bool     { return !p.is("", "(", ")", "/") && !p.atComparison() }
func (p *parser) atBoolean() bool    { return p.is("and", "or", "not", "prox") }

// string returns a word, or what is between quotation marks, with its escapes.
func (p *parser) string(what string) string {
	if !p.atString() {
		p.expected(what)
	}
	text := p.next()
	if text[0] == '"' {
		return text[1 : len(text)-1]
	}
	return text
}

// query assigns any prefixes in scope itself, since a sort key is in the outermost one.
func (p *parser) query(in scope) search.Query {
	for p.accept(">") {
		prefix, identifier := "", p.string("a prefix or a context set")
		if p.accept("=") {
			prefix, identifier = identifier, p.string("a context set")
		}
		syntax.Check(in.assign(prefix, identifier))
	}
	q := p.clause(in)
	for p.atBoolean() {
		boolean := strings.ToLower(p.next())
		if boolean == "prox" {
			syntax.Check(noProximity.with(boolean))
		}
		if modifiers := p.modifiers(); len(modifiers) > 0 {
			syntax.Check(badBooleanModifier.with(modifiers[0]))
		}
		switch right := p.clause(in); boolean {
		case "and":
			q = search.And{q, right}
		case "or":
			q = search.Or{q, right}
		default:
			q = search.Without{Keep: q, Drop: right}
		}
	}
	return q
}

func (p *parser) clause(in scope) search.Query {
	if p.accept("(") {
		if p.depth++; p.depth > syntax.MaxNesting {
			syntax.Check(badSyntax.with(syntax.ErrTooDeep.Error()))
		}
		q := p.query(maps.Clone(in))
		if p.depth--; !p.accept(")") {
			p.expected(`")"`)
		}
		return q
	}
	if p.terms++; p.terms > search.MaxTerms {
		syntax.Check(search.ErrTooLong)
	}
	c := clause{index: "cql.serverChoice", relation: "=", term: p.string("a search term")}
	if p.atComparison() || p.atString() && !p.atBoolean() && !p.is("sortby") {
		c.index, c.relation = c.term, p.next()
		c.modifiers = p.modifiers()
		c.term = p.string("a search term after the relation")
	}
	q, err := c.query(in)
	syntax.Check(err)
	return q
}

func (p *parser) modifiers() (names []string) {
	for p.accept("/") {
		if names = append(names, p.string("a modifier")); p.atComparison() {
			p.next()
			p.string("the modifier's value")
		}
	}
	return names
}

func (p *parser) sortKey(in scope) search.Order {
	index, err := in.index(p.string("an index to sort by"))
	syntax.Check(err)
	descending := false
	for _, modifier := range p.modifiers() {
		descending = descending || localName(modifier) == "descending"
	}
	if p.atString() {
		syntax.Check(tooManySortKeys.with("1"))
	}
	order, err := orderBy(index, descending)
	syntax.Check(err)
	return order
}
