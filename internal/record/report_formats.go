package record

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/cayleygraph/quad"

	"ldserver/internal/rdf"
	"ldserver/vocab"
)

// Place returns where f is, as "source:line:column", as far as that is known.
func (f Finding) Place() string {
	if f.At == (rdf.Position{}) {
		return f.Source
	}
	return strings.TrimPrefix(f.Source+":"+f.At.String(), ":")
}

// String returns f as one line.
func (f Finding) String() string {
	line := string(f.Severity) + ": " + f.Message
	if place := f.Place(); place != "" {
		line = place + ": " + line
	}
	if rdf.IsIRI(f.Entity) {
		line += " (in " + f.Entity.String() + ")"
	}
	return OneLine(line)
}

// OneLine makes text from a user safe to print: it can start no line of its
// own, and send a terminal no command.
func OneLine(text string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsControl(c) {
			return unicode.ReplacementChar
		}
		return c
	}, text)
}

// WriteFindings writes a line for each finding.
func (r *Report) WriteFindings(w io.Writer) error {
	out := bufio.NewWriter(w)
	for _, f := range r.Findings {
		fmt.Fprintln(out, f)
	}
	return out.Flush()
}

// Summary counts the records and findings in a sentence.
func (r *Report) Summary() string {
	var parts []string
	total := 0
	for _, status := range []Status{Valid, Created, Replaced, Unchanged, Deleted, Repeated, Rejected} {
		if n := r.Count(status); n > 0 {
			total, parts = total+n, append(parts, fmt.Sprintf("%d %s", n, status))
		}
	}
	summary := Plural(total, "record")
	if len(parts) > 0 {
		summary += ": " + strings.Join(parts, ", ")
	}
	if r.violations+r.warnings > 0 {
		summary += "; " + Plural(r.violations, "violation") + ", " + Plural(r.warnings, "warning")
	}
	if r.Others > 0 {
		summary += "; " + Plural(r.Others, "triple") + " outside any record"
	}
	return summary
}

// Plural returns a number with its noun.
func Plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}

// A JSONReport is a Report as it is sent.
type JSONReport struct {
	Conforms bool          `json:"conforms"`
	Records  []Outcome     `json:"records"`
	Findings []JSONFinding `json:"findings"`
	Others   int           `json:"otherTriples"`
}

// A JSONFinding is a Finding as it is sent.
type JSONFinding struct {
	Severity vocab.Severity `json:"severity"`
	Rule     vocab.Rule     `json:"rule"`
	Entity   quad.IRI       `json:"entity,omitempty"`
	Property quad.IRI       `json:"property,omitempty"`
	Value    string         `json:"value,omitempty"`
	Source   string         `json:"source,omitempty"`
	Line     int            `json:"line,omitempty"`
	Column   int            `json:"column,omitempty"`
	Message  string         `json:"message"`
}

// JSON returns r in the form for sending.
func (r *Report) JSON() JSONReport {
	j := JSONReport{Conforms: r.Conforms(), Records: append([]Outcome{}, r.Records...), Findings: []JSONFinding{}, Others: r.Others}
	for _, f := range r.Findings {
		sent := JSONFinding{f.Severity, f.Rule, rdf.IRIOf(f.Entity), f.Property, "", f.Source, f.At.Line, f.At.Column, f.Message}
		if !rdf.IsBlank(f.Value) {
			sent.Value = rdf.Text(f.Value)
		}
		j.Findings = append(j.Findings, sent)
	}
	return j
}

// Report is the reverse of Report.JSON, but that values become plain text.
func (j JSONReport) Report() *Report {
	r := &Report{Others: j.Others, failed: !j.Conforms}
	for _, outcome := range j.Records {
		r.addOutcome(outcome)
	}
	for _, f := range j.Findings {
		found := vocab.Finding{Severity: f.Severity, Rule: f.Rule, Property: f.Property, Value: quad.String(f.Value), Message: f.Message}
		if f.Entity != "" {
			found.Entity = f.Entity
		}
		r.addFindings(Finding{Finding: found, Source: f.Source, At: rdf.Position{Line: f.Line, Column: f.Column}})
	}
	return r
}

// WriteJSON writes r as JSON.
func (r *Report) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(r.JSON())
}

// SHACL returns r as a SHACL validation report. As SHACL has it, a report
// with any result does not conform, even if all are warnings.
func (r *Report) SHACL(space Space) []rdf.Statement {
	const sh = vocab.SHACL
	report := quad.BNode("report")
	statements := []rdf.Statement{
		rdf.Triple(report, rdf.Type, quad.IRI(sh+"ValidationReport")),
		rdf.Triple(report, sh+"conforms", rdf.Typed(strconv.FormatBool(len(r.Findings) == 0), rdf.Boolean)),
	}
	for i, f := range r.Findings {
		result := quad.BNode("result" + strconv.Itoa(i))
		add := func(property quad.IRI, value quad.Value) {
			if quad.IsValidValue(value) {
				statements = append(statements, rdf.Triple(result, property, value))
			}
		}
		statements = append(statements, rdf.Triple(report, sh+"result", result))
		add(rdf.Type, quad.IRI(sh+"ValidationResult"))
		add(sh+"resultSeverity", f.Severity.IRI())
		if f.Entity == nil {
			f.Entity = quad.String(f.Source)
		}
		add(sh+"focusNode", f.Entity)
		add(sh+"resultPath", f.Property)
		add(sh+"value", f.Value)
		add(sh+"resultMessage", quad.String(f.Message))
		add(sh+"sourceConstraintComponent", componentOf(f.Rule))
		if f.Shape != "" {
			add(sh+"sourceShape", space.Profile(f.Profile)+"#"+quad.IRI(f.Shape))
		}
		if f.Place() != "" {
			add(vocab.DCTerms+"source", quad.String(f.Place()))
		}
	}
	return statements
}

// componentOf returns the part of SHACL that comes closest to a rule.
func componentOf(rule vocab.Rule) quad.IRI {
	name := "Node"
	switch rule {
	case vocab.TooFew:
		name = "MinCount"
	case vocab.TooMany:
		name = "MaxCount"
	case vocab.WrongForm:
		name = "NodeKind"
	case vocab.WrongType:
		name = "Pattern"
	case vocab.Unlisted, vocab.NotFixed:
		name = "In"
	case vocab.WrongTarget, vocab.Unregistered:
		name = "Class"
	case vocab.Foreign:
		name = "Closed"
	default:
	}
	return quad.IRI(vocab.SHACL + name + "ConstraintComponent")
}
