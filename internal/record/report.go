package record

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cayleygraph/quad"

	"ldserver/internal/rdf"
	"ldserver/vocab"
)

// Rules about records and their sources, beside the profiles' own.
const (
	Syntax           vocab.Rule = "syntax"
	Spelling         vocab.Rule = "spelling"
	Untyped          vocab.Rule = "untyped"
	Structure        vocab.Rule = "structure"
	Repeat           vocab.Rule = "repeated-record"
	SharedIdentifier vocab.Rule = "shared-identifier"
)

// A Finding is a finding with its place.
type Finding struct {
	vocab.Finding
	Source  string
	At      rdf.Position
	Profile *vocab.Profile // whose shape it names, if it names one
}

func newFinding(severity vocab.Severity, rule vocab.Rule, s rdf.Statement, format string, args ...any) Finding {
	return Finding{At: s.At, Finding: vocab.Finding{
		Severity: severity, Rule: rule, Entity: s.Subject, Property: s.Property(), Value: s.Object, Message: fmt.Sprintf(format, args...),
	}}
}

// report adds a finding about a statement.
func (r *Record) report(severity vocab.Severity, rule vocab.Rule, s rdf.Statement, format string, args ...any) {
	r.findings = append(r.findings, newFinding(severity, rule, s, format, args...))
}

// reportOn adds a finding about the whole record.
func (r *Record) reportOn(severity vocab.Severity, rule vocab.Rule, format string, args ...any) {
	s := rdf.Statement{At: placeOf(r.Graph, vocab.Finding{Entity: r.Entity})}
	r.report(severity, rule, s.Derive(r.Entity, "", nil), format, args...)
}

// A Status is what became of a record.
type Status string

// The statuses.
const (
	Created   Status = "created"
	Replaced  Status = "replaced"
	Unchanged Status = "unchanged"
	Deleted   Status = "deleted"
	Repeated  Status = "repeated" // the same request holds a later version
	Rejected  Status = "rejected"
	Valid     Status = "valid" // when only validating
)

// An Outcome is what became of one record.
type Outcome struct {
	Status   Status     `json:"status"`
	Kind     vocab.Kind `json:"kind,omitempty"`
	URI      quad.IRI   `json:"uri,omitempty"`
	Document quad.IRI   `json:"document,omitempty"`
	Source   string     `json:"source,omitempty"`
}

// A Report says what became of a request's records, and what is wrong with them.
type Report struct {
	Records  []Outcome
	Findings []Finding
	Others   int // triples that belong to no record

	statuses             map[Status]int
	violations, warnings int
	failed               bool
}

func (r *Report) addOutcome(o Outcome) {
	r.Records = append(r.Records, o)
	r.count(o.Status, 1)
}

func (r *Report) count(status Status, n int) {
	if r.statuses == nil {
		r.statuses = map[Status]int{}
	}
	r.statuses[status] += n
}

func (r *Report) addFindings(findings ...Finding) {
	for _, f := range findings {
		if r.Findings = append(r.Findings, f); f.Severity == vocab.Violation {
			r.violations++
		} else {
			r.warnings++
		}
	}
}

// Conforms reports whether nothing was rejected.
func (r *Report) Conforms() bool { return !r.failed }

// Count returns the number of records with a status.
func (r *Report) Count(status Status) int { return r.statuses[status] }

// Include adds another report to r.
func (r *Report) Include(other *Report) {
	r.Records, r.Findings = append(r.Records, other.Records...), append(r.Findings, other.Findings...)
	r.Tally(other)
}

// Tally adds only another report's counts to r.
func (r *Report) Tally(other *Report) {
	for status, n := range other.statuses {
		r.count(status, n)
	}
	r.violations, r.warnings = r.violations+other.violations, r.warnings+other.warnings
	r.Others, r.failed = r.Others+other.Others, r.failed || other.failed
}

func (p *plan) report() *Report {
	report := &Report{}
	found := map[*Batch][]Finding{}
	for _, e := range p.entries {
		report.addOutcome(Outcome{e.status, e.Kind(), rdf.IRIOf(e.Entity), e.Document, e.batch.Source})
		report.failed = report.failed || e.status == Rejected
		found[e.batch] = append(append(found[e.batch], e.findings...), e.checks...)
	}
	for _, b := range p.Batches {
		report.failed = report.failed || !p.Force && slices.ContainsFunc(b.findings, p.rejects)
		report.addFindings(inSourceOrder(b.Source, append(found[b], b.findings...))...)
		for _, rest := range b.others {
			report.Others += rest.graph.Len()
		}
	}
	return report
}

func inSourceOrder(source string, findings []Finding) []Finding {
	for i := range findings {
		findings[i].Source = source
	}
	slices.SortStableFunc(findings, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.At.Line, b.At.Line), cmp.Compare(a.At.Column, b.At.Column))
	})
	return slices.Compact(findings) // two records may share an agent
}
