package plan

import (
	"fmt"
	"strconv"
	"strings"
	"text/tabwriter"

	"ldserver/internal/rdf"
	"ldserver/sparqlish/internal/algebra"
	"ldserver/sparqlish/internal/syntax"
	"ldserver/vocab"
)

// Explain writes a line for each step, with its estimated and its actual rows.
func (p *Plan) Explain(actual map[*Step]int64) string {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 1, ' ', tabwriter.AlignRight)
	fmt.Fprint(table, "estimated\t actual\t  step\n")
	var write func(steps Pipeline, indent string)
	write = func(steps Pipeline, indent string) {
		for _, step := range steps {
			fmt.Fprintf(table, "%.0f\t%d\t  %s%s\n", step.Estimate, actual[step], indent, step.Op.describe(p.Names))
			for i, inner := range children(step.Op) {
				if i > 0 {
					fmt.Fprintf(table, "\t\t  %sor\n", indent)
				}
				write(inner, indent+"    ")
			}
		}
	}
	write(p.Steps, "")
	_ = table.Flush() // a strings.Builder cannot fail
	return text.String()
}

// A namer is the names of the variables.
type namer []string

func (n namer) variable(v algebra.Var) string {
	if int(v) < len(n) && n[v] != "" {
		return "?" + n[v]
	}
	return "?_" + strconv.Itoa(int(v))
}

func each[T any](items []T, separator string, show func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = show(item)
	}
	return strings.Join(texts, separator)
}

func (n namer) variables(vars []algebra.Var) string { return each(vars, " ", n.variable) }

func (n namer) term(t algebra.Term) string {
	l, isLiteral := rdf.AsLiteral(t.Value)
	switch {
	case t.Var != 0:
		return n.variable(t.Var)
	case !isLiteral:
		return vocab.Short(rdf.IRIOf(t.Value))
	case l.Datatype == rdf.Integer || l.Datatype == rdf.Decimal:
		return strings.Trim(strconv.Quote(l.Text), `"`)
	default:
		return strconv.Quote(rdf.Clip(l.Text))
	}
}

func (n namer) pattern(p *algebra.Pattern) string {
	predicate := path(p.Path)
	if p.Path == nil {
		predicate = n.term(p.Terms[1])
	}
	text := n.term(p.Terms[0]) + " " + predicate + " " + n.term(p.Terms[2])
	if p.Terms[3] != (algebra.Term{}) {
		text += " in " + n.term(p.Terms[3])
	}
	return text
}

func path(p *syntax.Path) string {
	if p == nil {
		return ""
	}
	if p.Op == syntax.Link {
		return vocab.Short(p.IRI)
	}
	form := map[syntax.PathOp][3]string{
		syntax.Inverse: {"^"}, syntax.Sequence: {"(", "/", ")"}, syntax.Alternative: {"(", "|", ")"}, syntax.Negated: {"!(", "|", ")"},
		syntax.ZeroOrOne: {2: "?"}, syntax.ZeroOrMore: {2: "*"}, syntax.OneOrMore: {2: "+"},
	}[p.Op]
	return form[0] + each(p.Parts, form[1], path) + form[2]
}

func (n namer) expr(e *algebra.Expr) string {
	switch first := e.Op[0]; {
	case e.Op == syntax.Leaf:
		return n.term(e.Term)
	case e.Op == syntax.Call:
		return n.term(e.Term) + "(" + each(e.Args, ", ", n.expr) + ")"
	case 'A' <= first && first <= 'Z' || len(e.Args) == 1:
		return strings.TrimPrefix(e.Op, "unary ") + "(" + each(e.Args, ", ", n.expr) + ")"
	default:
		return "(" + each(e.Args, " "+e.Op+" ", n.expr) + ")"
	}
}

func (s Scan) describe(n namer) string      { return string(s.Method) + " " + n.pattern(s.Pattern) }
func (w Walk) describe(n namer) string      { return "walk " + n.pattern(w.Pattern) }
func (f Filter) describe(n namer) string    { return "filter " + n.expr(f.Expr) }
func (b Bind) describe(n namer) string      { return "bind " + n.variable(b.Var) + " to " + n.expr(b.Expr) }
func (v Values) describe(n namer) string    { return "values " + n.variables(v.Vars) }
func (Union) describe(namer) string         { return "union" }
func (Optional) describe(namer) string      { return "optional" }
func (e Exists) describe(n namer) string    { return "bind " + n.variable(e.Result) + " to exists" }
func (e EachGraph) describe(n namer) string { return "for each graph " + n.term(e.Name) }
func (s Service) describe(n namer) string   { return "service " + n.term(s.Name) }
func (g Group) describe(n namer) string     { return "group by (" + n.variables(g.Keys) + ")" }
func (d Distinct) describe(n namer) string  { return "distinct " + n.variables(d.Vars) }

func (t Tally) describe(n namer) string {
	return "count in the index " + n.pattern(t.Pattern) + " by (" + n.variables(t.Keys) + ")"
}

func (j Join) describe(n namer) string {
	if j.Minus {
		return "minus"
	}
	return "hash join on (" + n.variables(j.Keys) + ")"
}

func (s Sort) describe(n namer) string {
	keys := each(s.Keys, ", ", func(o algebra.Ordering) string {
		if o.Descending {
			return n.variable(o.Var) + " descending"
		}
		return n.variable(o.Var)
	})
	if s.Top >= 0 {
		return fmt.Sprintf("top %d by %s", s.Top, keys)
	}
	return "sort by " + keys
}

func (s Slice) describe(namer) string {
	if s.Limit < 0 {
		return fmt.Sprint("offset ", s.Offset)
	}
	return fmt.Sprint("offset ", s.Offset, " limit ", s.Limit)
}
