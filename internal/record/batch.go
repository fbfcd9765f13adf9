package record

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/cayleygraph/quad"

	"ldserver/internal/format"
	"ldserver/internal/format/syntax"
	"ldserver/internal/rdf"
	"ldserver/vocab"
)

// ErrNoRecords is wrapped for an input that holds nothing to register.
var ErrNoRecords = errors.New("it holds no records")

// A Batch is one input, split into records.
type Batch struct {
	Source  string
	Records []*Record

	others   []leftover
	findings []Finding // those that belong to no record
}

// A leftover is the triples of one graph that belong to no record.
type leftover struct {
	name  quad.Value
	graph *rdf.Graph
}

// A unit is what is split at one time: a graph, or a description set.
type unit struct {
	name quad.Value
	set  int
}

// Read reads an input and splits it. Relative IRIs resolve against base.
func Read(ctx context.Context, in format.Input, base quad.IRI) (*Batch, error) {
	doc, err := in.Open(ctx)
	if err != nil {
		return nil, err
	}
	b, err := Gather(in.Name, syntax.Options{Base: base}, func(options syntax.Options, emit syntax.Emit) error {
		return doc.Read(ctx, options, emit)
	})
	if err == nil && len(b.Records) == 0 && len(b.findings) == 0 {
		return nil, noRecords(in.Name)
	}
	return b, err
}

func noRecords(source string) error {
	return fmt.Errorf("%s: %w: nothing in it is typed as a SWAP or IESR entity or described in Dublin Core; "+
		"to store its triples as they are, load it with --raw", source, ErrNoRecords)
}

// Gather splits the statements that read emits.
func Gather(source string, options syntax.Options, read func(syntax.Options, syntax.Emit) error) (*Batch, error) {
	var g gatherer
	options.Note = g.note
	err := read(options, func(s rdf.Statement) error {
		g.add(s)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return g.batch(source), nil
}

// A gatherer sorts the statements of one input into units.
type gatherer struct {
	units   []*splitter
	current *splitter
	byKey   map[unit]*splitter
	notes   []syntax.Note
}

func (g *gatherer) note(n syntax.Note) { g.notes = append(g.notes, n) }

func (g *gatherer) add(s rdf.Statement) {
	if key := (unit{s.Label, s.Set}); g.current == nil || g.current.unit != key {
		if g.byKey == nil {
			g.byKey = map[unit]*splitter{}
		}
		if g.current = g.byKey[key]; g.current == nil {
			g.current = newSplitter(key)
			g.byKey[key], g.units = g.current, append(g.units, g.current)
		}
	}
	g.current.add(s)
}

func (g *gatherer) batch(source string) *Batch {
	b := &Batch{Source: source}
	for _, u := range g.units {
		records, rest := u.split()
		if b.Records = append(b.Records, records...); rest.Len() > 0 {
			b.others = append(b.others, leftover{u.name, rest})
		}
	}
	b.attach(g.notes)
	b.adoptURIs()
	return b
}

// attach gives each of the reader's notes to the records of its set.
func (b *Batch) attach(notes []syntax.Note) {
	if len(notes) == 0 {
		return
	}
	bySet := map[int][]*Record{}
	for _, r := range b.Records {
		bySet[r.set] = append(bySet[r.set], r)
	}
	for _, n := range notes {
		f := Finding{Finding: vocab.Finding{Severity: vocab.Warning, Rule: Syntax, Message: n.Message}, At: n.At}
		if n.Violation {
			f.Severity = vocab.Violation
		}
		if n.Set == 0 || len(bySet[n.Set]) == 0 {
			b.findings = append(b.findings, f)
			continue
		}
		for _, r := range bySet[n.Set] {
			f.Entity = r.Entity
			r.findings = append(r.findings, f)
		}
	}
}

// Unreadable returns a batch that reports why an input could not be read.
func Unreadable(source string, err error) *Batch {
	f := Finding{Finding: vocab.Finding{Severity: vocab.Violation, Rule: Syntax, Message: strings.TrimPrefix(err.Error(), source+": ")}}
	if placed := (*syntax.Error)(nil); errors.As(err, &placed) {
		f.At, f.Message = placed.At, placed.Err.Error()
	}
	return &Batch{Source: source, findings: []Finding{f}}
}
