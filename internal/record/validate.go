package record

import (
	"slices"

	"github.com/cayleygraph/quad"

	"ldserver/internal/rdf"
	"ldserver/vocab"
)

// validate checks every entry, and rejects those that fail. A rejected record
// cannot be linked to, so the registry's records are checked again until no
// more are rejected.
func (p *plan) validate() {
	p.checkProfileApplies()
	p.checkIdentifiers()
	for first, rejections := true, true; rejections; first = false {
		standing := slices.DeleteFunc(slices.Clone(p.entries), func(e *entry) bool { return e.status != "" })
		others := newRegistry(p.Holdings, standing)
		others.stage = p.stage
		rejections = false
		for _, e := range standing {
			if e.Deleted || !first && !IsRegistry(e.Class) || p.ctx.Err() != nil {
				continue
			}
			e.checks = p.check(e, others)
			if !p.Force && slices.ContainsFunc(slices.Concat(e.findings, e.checks), p.rejects) {
				e.status, rejections = Rejected, rejections || IsRegistry(e.Class)
			}
		}
	}
}

func (p *plan) rejects(f Finding) bool { return f.Severity == vocab.Violation || p.Strict }

func (p *plan) check(e *entry, others vocab.Registry) (findings []Finding) {
	add := func(g *rdf.Graph, found []vocab.Finding) {
		for _, f := range found {
			findings = append(findings, Finding{Finding: f, At: placeOf(g, f), Profile: e.profile})
		}
	}
	validator := vocab.Validator{Profile: e.profile, Registry: others, Lists: p.settings.Lists}
	var linked map[quad.Value]bool
	for node, statements := range e.Graph.Subjects() {
		class := vocab.ClassOf(e.Graph, node)
		if class == "" {
			continue
		}
		if isChainPart(class) {
			if linked == nil {
				linked = reachable(e.Record)
			}
			if !linked[node] {
				findings = append(findings, newFinding(vocab.Violation, Structure, statements[0].Derive(node, "", nil),
					"this %s cannot stand alone: link it into a work's chain", vocab.KindOf(class)))
			}
		}
		add(e.Graph, validator.Check(e.Graph, node, class))
	}
	if e.AdminNode != nil {
		supplied := e.supplied()
		add(supplied, slices.DeleteFunc(validator.Check(supplied, e.Document, vocab.Admeta), func(f vocab.Finding) bool {
			return f.Rule == vocab.Foreign && slices.Contains([]quad.IRI{vocab.Identifier, vocab.Provenance, vocab.ConformsTo}, f.Property) // our own bookkeeping
		}))
	}
	return findings
}

// reachable returns the nodes that a record's entity leads to, if it can hold a chain.
func reachable(r *Record) map[quad.Value]bool {
	reached := map[quad.Value]bool{}
	if isChainPart(r.Class) {
		for node := range r.Graph.Subjects() {
			reached[node] = node != r.Entity // one finding is enough
		}
		return reached
	}
	for stack := []quad.Value{r.Entity}; len(stack) > 0; {
		node := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, s := range r.Graph.About(node) {
			if len(r.Graph.About(s.Object)) > 0 && !reached[s.Object] {
				reached[s.Object], stack = true, append(stack, s.Object)
			}
		}
	}
	return reached
}

// placeOf returns where the value of a finding is, or else its entity.
func placeOf(g *rdf.Graph, f vocab.Finding) rdf.Position {
	for _, s := range g.Candidates(f.Entity, f.Property) {
		if s.Property() == f.Property && s.Object == f.Value {
			return s.At
		}
	}
	about := g.About(f.Entity)
	if len(about) == 0 {
		return rdf.Position{}
	}
	return about[0].At
}

func (p *plan) checkProfileApplies() {
	for _, e := range p.entries {
		if p.Target != "" && len(p.entries) > 1 && e.status == "" {
			e.reportOn(vocab.Violation, Structure, "the input holds %d records, and one is replaced at a time: "+
				"start from ?view=record, or POST them all", len(p.entries))
		}
	}
	if p.Profile == nil || p.stage != nil || slices.ContainsFunc(p.entries, func(e *entry) bool { return e.profile == p.Profile || e.Deleted }) {
		return
	}
	for _, e := range p.entries {
		e.reportOn(vocab.Violation, Structure, "this is a %s, which the %s profile does not describe: give it its type, or use another profile",
			e.Kind(), p.Profile.Name)
	}
}

// checkIdentifiers warns of records that may be the same. They are never merged.
func (p *plan) checkIdentifiers() {
	holder := map[string]*entry{}
	for _, e := range p.entries {
		if e.status != "" {
			continue
		}
		for _, statements := range e.Graph.Subjects() {
			for _, s := range statements {
				if s.Property() != vocab.Identifier || rdf.IsBlank(s.Object) {
					continue
				}
				text := rdf.Text(s.Object)
				var other quad.IRI
				if first := holder[text]; first == nil {
					holder[text], other = e, p.storedHolder(s)
				} else if first.Document != e.Document && !first.Graph.Has(s.Subject, vocab.Identifier, s.Object) {
					other = first.Document
				}
				if other != "" {
					e.report(vocab.Warning, SharedIdentifier, s, "the identifier %q is also in the record %s: if they are the same, remove one", rdf.Clip(text), string(other))
				}
			}
		}
	}
}

// storedHolder returns a record outside the request that gives the identifier
// of s to another entity, or "".
func (p *plan) storedHolder(s rdf.Statement) quad.IRI {
	for _, form := range []quad.Value{quad.String(rdf.Text(s.Object)), rdf.Typed(rdf.Text(s.Object), vocab.URI)} {
		for _, q := range p.match(quad.Quad{Predicate: vocab.Identifier, Object: form}) {
			if name := rdf.IRIOf(q.Label); p.Space.IsDocument(name) && p.byDocument[name] == nil && q.Subject != q.Label && q.Subject != s.Subject {
				return name
			}
		}
	}
	return ""
}

// A registry is the store as it will be once some entries are written.
type registry struct {
	*Holdings
	stage    *Stage
	replaced map[quad.Value]bool // by document
	classes  map[quad.Value]quad.IRI
	links    map[[2]quad.Value][]quad.Value // by predicate and object
}

func newRegistry(h *Holdings, entries []*entry) *registry {
	r := &registry{h, nil, map[quad.Value]bool{}, map[quad.Value]quad.IRI{}, map[[2]quad.Value][]quad.Value{}}
	for _, e := range entries {
		r.replaced[e.Document] = true
		for node := range e.Graph.Subjects() {
			if class := vocab.ClassOf(e.Graph, node); class != "" && (r.classes[node] == "" || node == e.Entity) {
				r.classes[node] = class
			}
		}
		for _, s := range e.Graph.About(e.Entity) {
			if _, ok := inverseOf(s, e.Class); ok {
				key := [2]quad.Value{s.Predicate, s.Object}
				r.links[key] = append(r.links[key], s.Subject)
			}
		}
	}
	return r
}

func (r *registry) stored(pattern quad.Quad) []quad.Quad {
	return slices.DeleteFunc(r.match(pattern), func(q quad.Quad) bool { return r.replaced[q.Label] })
}

func (r *registry) ClassOf(entity quad.Value) quad.IRI {
	class, ok := r.classes[entity]
	if !ok && rdf.IsIRI(entity) {
		if class = r.stage.classOf(entity); class == "" {
			class = vocab.ClassOf(rdf.NewGraph(rdf.Statements(r.stored(quad.Quad{Subject: entity, Predicate: rdf.Type}))...), entity)
		}
		r.classes[entity] = class
	}
	return class
}

func (r *registry) Linking(predicate quad.IRI, entity quad.Value) []quad.Value {
	subjects := slices.Clone(r.links[[2]quad.Value{predicate, entity}])
	for _, q := range r.stored(quad.Quad{Predicate: predicate, Object: entity}) {
		subjects = append(subjects, q.Subject)
	}
	return subjects
}
