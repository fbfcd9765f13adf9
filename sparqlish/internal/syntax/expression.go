package syntax

import (
	"math"
	"strconv"

	scan "ldserver/internal/format/syntax"
)

// A span is the numbers of arguments that a function takes.
type span struct{ least, most int }

func arity(name string) (span, bool) {
	switch name {
	case "RAND", "NOW", "UUID", "STRUUID":
		return span{0, 0}, true
	case "BNODE":
		return span{0, 1}, true
	case "STR", "LANG", "DATATYPE", "BOUND", "IRI", "URI", "ABS", "CEIL", "FLOOR", "ROUND", "STRLEN", "UCASE", "LCASE",
		"ENCODE_FOR_URI", "YEAR", "MONTH", "DAY", "HOURS", "MINUTES", "SECONDS", "TIMEZONE", "TZ", "MD5", "SHA1", "SHA256",
		"SHA384", "SHA512", "ISIRI", "ISURI", "ISBLANK", "ISLITERAL", "ISNUMERIC":
		return span{1, 1}, true
	case "LANGMATCHES", "CONTAINS", "STRSTARTS", "STRENDS", "STRBEFORE", "STRAFTER", "STRLANG", "STRDT", "SAMETERM":
		return span{2, 2}, true
	case "REGEX", "SUBSTR":
		return span{2, 3}, true
	case "IF":
		return span{3, 3}, true
	case "REPLACE":
		return span{3, 4}, true
	case "CONCAT", "COALESCE":
		return span{0, math.MaxInt}, true
	default:
		return span{}, name == Exists || name == "NOT" || IsAggregate(name)
	}
}

// IsAggregate reports whether op is an aggregate.
func IsAggregate(op string) bool {
	switch op {
	case "COUNT", "SUM", "MIN", "MAX", "AVG", "SAMPLE", "GROUP_CONCAT":
		return true
	default:
		return false
	}
}

func (p *parser) expression() *Expr {
	p.enter()
	defer p.leave()
	return p.connective("||", func() *Expr { return p.connective("&&", p.comparison) })
}

func (p *parser) connective(op string, operand func() *Expr) *Expr {
	e := &Expr{At: p.here(), Op: op, Args: []*Expr{operand()}}
	for p.accept(op) {
		e.Args = append(e.Args, operand())
	}
	if len(e.Args) == 1 {
		return e.Args[0]
	}
	return e
}

func apply(op string, args ...*Expr) *Expr { return &Expr{At: args[0].At, Op: op, Args: args} }

func (p *parser) comparison() *Expr {
	left := p.sum()
	if p.seesBracketedIRI() {
		p.Unexpected(`an operator or ")"`)
	}
	for _, op := range []string{"=", "!=", "<=", ">=", "<", ">"} {
		if p.accept(op) {
			return apply(op, left, p.sum())
		}
	}
	switch {
	case p.keyword(In):
		return apply(In, append([]*Expr{left}, p.arguments()...)...)
	case p.keyword("NOT"):
		p.expectKeyword(In)
		return apply("!", apply(In, append([]*Expr{left}, p.arguments()...)...))
	default:
		return left
	}
}

// seesBracketedIRI applies the rule that the longest token wins: <?a&&?b> is an IRI.
func (p *parser) seesBracketedIRI() bool {
	if p.SkipSpace() != '<' {
		return false
	}
	end := 1
	for p.PeekAt(end) > ' ' && p.PeekAt(end) != '>' && p.PeekAt(end) != '<' && p.PeekAt(end) != '"' && p.PeekAt(end) != '|' && p.PeekAt(end) != '}' {
		end++
	}
	return p.PeekAt(end) == '>'
}

// chain reads operands joined by two operators. Each one nests the tree deeper.
func (p *parser) chain(first, second string, operand func() *Expr) *Expr {
	left, depth := operand(), p.depth
	for {
		op := first
		if !p.accept(op) {
			if op = second; !p.Accept(op) {
				p.depth = depth
				return left
			}
		}
		p.enter()
		left = apply(op, left, operand())
	}
}

func (p *parser) sum() *Expr {
	return p.chain("+", "-", func() *Expr { return p.chain("*", "/", p.unary) })
}

func (p *parser) unary() *Expr {
	switch p.SkipSpace(); {
	case p.SeesNumber():
		return p.primary()
	case p.Accept("!"):
		return apply("!", p.primary())
	case p.Accept("-"):
		return apply(Negate, p.primary())
	case p.Accept("+"):
		return apply(Plus, p.primary())
	default:
		return p.primary()
	}
}

func (p *parser) bracketed() *Expr {
	p.expect("(")
	e := p.expression()
	p.expect(")")
	return e
}

// constraint reads what may follow FILTER.
func (p *parser) constraint() *Expr {
	if !p.seesConstraint() {
		p.Unexpected(`"(" or a function`)
	}
	isCall := p.seesIRI()
	e := p.primary()
	if isCall && e.Op != Call {
		p.Unexpected(`"("`)
	}
	return e
}

func (p *parser) primary() *Expr {
	e := &Expr{At: p.here(), Op: Leaf}
	name := p.word()
	takes, builtIn := arity(name)
	switch {
	case p.Peek() == '(':
		return p.bracketed()
	case p.seesVariable():
		e.Term.Var = p.variable()
	case builtIn:
		p.Skip(len(name))
		e.Op = name
		return p.builtIn(e, takes)
	case p.seesIRI():
		if e.Term.Value = p.iri("an IRI"); p.SkipSpace() == '(' {
			e.Op, e.Args = Call, p.arguments()
		}
	default:
		e.Term.Value = p.constant("an expression")
	}
	return e
}

func (p *parser) arguments() (args []*Expr) {
	if p.expect("("); p.accept(")") {
		return nil
	}
	p.keyword("DISTINCT") // only a custom aggregate has it, and none is known
	for args = append(args, p.expression()); p.accept(","); {
		args = append(args, p.expression())
	}
	p.expect(")")
	return args
}

func (p *parser) builtIn(e *Expr, takes span) *Expr {
	switch {
	case e.Op == "NOT":
		p.expectKeyword(Exists)
		e.Op, e.Pattern = Exists, p.group()
		return apply("!", e)
	case e.Op == Exists:
		e.Pattern = p.group()
	case IsAggregate(e.Op):
		p.aggregate(e)
	default:
		if e.Args = p.arguments(); len(e.Args) < takes.least || len(e.Args) > takes.most {
			wanted := strconv.Itoa(takes.least)
			if takes.most > takes.least {
				wanted += " or " + strconv.Itoa(takes.most)
			}
			scan.Failf(e.At, "expected %s arguments to %s, found %d", wanted, e.Op, len(e.Args))
		}
		if e.Op == "BOUND" && e.Args[0].Term.Var == "" {
			scan.Failf(e.Args[0].At, "expected a variable in BOUND")
		}
	}
	return e
}

func (p *parser) aggregate(e *Expr) {
	if !p.aggregates {
		scan.Failf(e.At, "%s is allowed only in SELECT, HAVING and ORDER BY, and not in another aggregate", e.Op)
	}
	p.expect("(")
	if e.Distinct, e.Separator = p.keyword("DISTINCT"), " "; e.Op != "COUNT" || !p.accept("*") {
		e.Args = []*Expr{withAggregates(p, false, p.expression)}
	}
	if e.Op == "GROUP_CONCAT" && p.accept(";") {
		p.expectKeyword("SEPARATOR")
		p.expect("=")
		if c := p.SkipSpace(); c != '"' && c != '\'' {
			p.Unexpected("a string")
		}
		e.Separator = p.ScanString()
	}
	p.expect(")")
}
