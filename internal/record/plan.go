package record

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/cayleygraph/quad"

	"ldserver/internal/rdf"
	"ldserver/vocab"
)

// A plan works out what a request will change. It does all its reading of the
// store before anything is written.
type plan struct {
	Request
	*Holdings
	settings Settings

	// stage, in a load of several windows, knows of the entities still to come.
	stage *Stage
	first bool // the store was empty when the write began

	entries    []*entry
	byDocument map[quad.IRI]*entry // the last for each document
}

// An entry is a record on its way into the store.
type entry struct {
	*Record
	batch    *Batch
	profile  *vocab.Profile
	previous *Record
	stored   []quad.Quad // the previous version's graph
	quads    []quad.Quad // the new graph, without its date
	checks   []Finding   // from validation, which may be run again
	status   Status
}

func (p *plan) prepare() error {
	p.byDocument = map[quad.IRI]*entry{}
	for _, b := range p.Batches {
		if err := p.admit(b); err != nil {
			return cmp.Or(p.Err(), err)
		}
	}
	p.validate()
	clear(p.byDocument)
	for _, e := range p.entries {
		if e.status != "" {
			continue
		}
		if earlier := p.byDocument[e.Document]; earlier != nil {
			supersede(earlier, e)
		}
		p.byDocument[e.Document] = e
	}
	for _, e := range p.entries {
		if err := p.ctx.Err(); err != nil {
			return err
		}
		if e.status == "" {
			p.compose(e)
		}
	}
	return p.Err()
}

// admit names the records of one batch and the entities in them.
func (p *plan) admit(b *Batch) error {
	names := map[quad.Value]quad.Value{}
	keys := contentKeys(b)
	first := len(p.entries)
	for _, r := range b.Records {
		e := &entry{Record: r, batch: b}
		p.entries = append(p.entries, e)
		if err := p.identify(e, keys[r], names); err != nil {
			return err
		}
	}
	for _, e := range p.entries[first:] {
		if e.status == "" {
			(&minter{space: p.Space, record: e.Record, previous: e.previous, names: names}).mintParts()
		}
	}
	b.rename(names)
	for _, e := range p.entries[first:] {
		if e.status != "" {
			continue
		}
		if e.profile = p.profileFor(e.Class, e.Record, e.previous); !e.Deleted {
			e.assign()
		}
		p.byDocument[e.Document] = e
	}
	return nil
}

// supersede lets the later of two versions in one request stand, so that
// loading both again changes nothing.
func supersede(earlier, later *entry) {
	earlier.status = Repeated
	if earlier.Deleted || later.Deleted || earlier.Graph.Digest() == later.Graph.Digest() {
		return
	}
	later.reportOn(vocab.Warning, Repeat, "%s describes this entity too, differently, and this later description replaces that one: keep one of them",
		cmp.Or(earlier.batch.Source, "the input"))
}

// contentKeys returns a digest of each record that has no URI. A link to
// another record's blank node says nothing by itself, so that record's own
// digest is mixed in.
func contentKeys(b *Batch) map[*Record]string {
	own, describing := map[*Record]string{}, map[quad.Value]*Record{}
	for _, r := range b.Records {
		if rdf.IsBlank(r.Entity) {
			own[r] = digestOf(r.Graph)
			for node := range r.Graph.Subjects() {
				describing[node] = r
			}
		}
	}
	keys := make(map[*Record]string, len(own))
	for r, digest := range own {
		var linked []string
		for _, statements := range r.Graph.Subjects() {
			for _, s := range statements {
				if rdf.IsBlank(s.Object) && len(r.Graph.About(s.Object)) == 0 {
					linked = append(linked, own[describing[s.Object]])
				}
			}
		}
		slices.Sort(linked)
		keys[r] = keyOf(append([]string{"content", digest}, linked...)...)
	}
	return keys
}

// identify finds e's document, its previous version, and a URI for its entity.
func (p *plan) identify(e *entry, contentKey string, names map[quad.Value]quad.Value) error {
	uri, sourceKey := rdf.IRIOf(e.Entity), rdf.Text(e.AdminValue(vocab.Identifier))
	switch {
	case p.Target != "":
		e.Document = p.Target
	case uri != "" && p.Space.IsDocument(e.AdminNode) && e.Deleted:
		e.Document = cmp.Or(p.DocumentOf(uri), rdf.IRIOf(e.AdminNode))
	case uri != "":
		e.Document = cmp.Or(p.DocumentOf(uri), p.Space.newDocument(cmp.Or(e.Kind(), vocab.KindResource), uri))
	case sourceKey != "":
		scope := scopeOf(sourceKey, e.AdminValue(vocab.Source))
		uri = p.Space.mint(cmp.Or(e.Kind(), vocab.KindResource), keyOf("key", rdf.Text(scope), sourceKey))
		e.Document = cmp.Or(p.documentKeyed(sourceKey, scope), p.Space.newDocument(e.Kind(), uri))
	default:
		uri = p.Space.mint(e.Kind(), contentKey)
		e.Document = p.Space.newDocument(e.Kind(), uri)
	}
	e.stored = p.match(quad.Quad{Label: e.Document})
	e.previous = recordOf(e.Document, e.stored)
	if err := p.permit(e); err != nil {
		return err
	}
	switch {
	case p.Source != "" && e.previous != nil && !e.previous.Deleted && !e.previous.isFrom(p.Source, sourceKey):
		e.reportOn(vocab.Violation, Structure, "this entity already has the record %s, which did not come from this source: delete that to harvest this", e.Document)
		e.status = Rejected
	case e.previous != nil && rdf.IsIRI(e.Entity) && e.Entity != e.previous.Entity:
		e.reportOn(vocab.Violation, Structure, "%s is the record of %s, not of this entity: give the entity that URI, or none", e.Document, e.previous.Entity)
		e.status = Rejected
	case e.Deleted && e.previous == nil && !rdf.IsIRI(e.Entity):
		e.status = Unchanged // the deletion of something that was never here
	case rdf.IsIRI(e.Entity):
	case e.Deleted:
		e.Entity = e.previous.Entity
	case e.previous != nil:
		names[e.Entity] = e.previous.Entity
	default:
		names[e.Entity] = uri
	}
	if e.Deleted && e.previous != nil {
		e.Class = e.previous.Class
	}
	return nil
}

func (p *plan) permit(e *entry) error {
	switch {
	case p.Target != "" && e.previous == nil:
		return fmt.Errorf("%s: %w", string(e.Document), ErrNotFound)
	case p.Target != "" && e.Deleted && e.previous.Deleted:
		return fmt.Errorf("%s: %w", string(e.Document), ErrGone)
	case p.Contributor != "" && e.previous != nil && !e.previous.OwnedBy(p.Contributor):
		return fmt.Errorf("%s: %w", string(e.Document), ErrForbidden)
	default:
		return nil
	}
}

// compose makes e's graph, and compares it with the stored one.
func (p *plan) compose(e *entry) {
	var g *rdf.Graph
	if e.Deleted {
		g = p.tombstone(e)
	} else {
		g = &rdf.Graph{}
		g.Include(e.Graph)
		g.Add(e.inverses()...)
		g.Include(p.administer(e))
	}
	e.quads = labelled(g, e.Document, keyOf(string(e.Document[len(p.Space):])))
	switch {
	case e.previous != nil && sameButForDate(e.stored, e.quads):
		e.status = Unchanged
	case e.Deleted:
		e.status = Deleted
	case e.previous == nil || e.previous.Deleted:
		e.status = Created
	default:
		e.status = Replaced
	}
}

func sameButForDate(stored, undated []quad.Quad) bool {
	wanted := make(map[quad.Quad]bool, len(undated))
	for _, q := range undated {
		wanted[q] = true
	}
	stored = slices.DeleteFunc(slices.Clone(stored), isDate)
	if len(stored) != len(undated) {
		return false
	}
	// The labels of blank nodes are not the same under another base URL.
	return !slices.ContainsFunc(stored, func(q quad.Quad) bool { return !wanted[q] }) ||
		rdf.NewGraph(rdf.Statements(stored)...).Digest() == rdf.NewGraph(rdf.Statements(undated)...).Digest()
}

func isDate(q quad.Quad) bool { return q.Predicate == vocab.Modified && q.Subject == q.Label }
