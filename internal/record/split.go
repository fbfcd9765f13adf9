package record

import (
	"slices"

	"github.com/cayleygraph/quad"

	"ldserver/internal/rdf"
	"ldserver/vocab"
)

// A splitter divides one graph or description set into records.
type splitter struct {
	unit
	g         *rdf.Graph
	originals map[quad.Quad]rdf.Statement // of the triples whose spelling was corrected
	findings  map[quad.Value][]Finding    // by subject

	class       map[quad.Value]quad.IRI
	admin       map[quad.Value]quad.Value // by entity
	isAdmin     map[quad.Value]bool
	owner       map[quad.Value]quad.Value // the root of each root and each part of a chain
	claimed     map[quad.Value]bool
	hasRegistry bool

	// alone says that there is one root, which keeps all that it leads to.
	alone bool
	// partial says that the unit has more roots than are here, and exported
	// that some of them have administrative metadata.
	partial, exported bool
}

func newSplitter(u unit) *splitter { return &splitter{unit: u, g: &rdf.Graph{}} }

func (s *splitter) split() (records []*Record, rest *rdf.Graph) {
	s.class, s.owner, s.claimed = map[quad.Value]quad.IRI{}, map[quad.Value]quad.Value{}, map[quad.Value]bool{}
	s.classify()
	roots := s.roots()
	s.alone, s.exported = len(roots) == 1 && !s.partial, s.exported || len(s.admin) > 0
	for _, root := range roots {
		for _, part := range chainOf(s.g, root) {
			if s.owner[part] == nil {
				s.owner[part] = root
			}
		}
	}
	for _, root := range roots {
		records = append(records, s.gather(root))
	}
	if s.alone && s.isClosed(roots[0]) {
		s.claimTheRest(records[0])
	}
	s.alone = false
	records = append(records, s.lesserRecords()...)
	for _, r := range records {
		s.complete(r)
	}
	s.checkOneWork(records)
	return append(records, s.tombstones()...), s.rest()
}

// roots returns the entities that are records whatever refers to them.
func (s *splitter) roots() (roots []quad.Value) {
	if topic := s.g.Object(s.name, vocab.PrimaryTopic); s.name != nil && s.admin[topic] == s.name {
		s.owner[topic] = topic
		return []quad.Value{topic} // a record's graph, as a dump gives it
	}
	for node := range s.g.Subjects() {
		if class := s.class[node]; class == vocab.ScholarlyWork || IsRegistry(class) || s.admin[node] != nil {
			s.owner[node], roots = node, append(roots, node)
		}
	}
	return roots
}

// isClosed reports whether the whole unit is one record: a work's description
// set, or a record as ldserver exports it.
func (s *splitter) isClosed(root quad.Value) bool {
	return s.set > 0 || rdf.IsIRI(s.admin[root]) && s.g.Has(s.admin[root], rdf.Type, vocab.Admeta)
}

func (s *splitter) gather(root quad.Value) *Record {
	r := &Record{Entity: root, Class: s.class[root], AdminNode: s.admin[root], set: s.set}
	r.Graph = closure(s.g, root, func(link rdf.Statement) bool { return s.belongs(root, link) })
	r.Admin = adminOf(s.g, r.AdminNode)
	for _, g := range []*rdf.Graph{r.Graph, r.Admin} {
		for subject := range g.Subjects() {
			s.claimed[subject] = true
		}
	}
	return r
}

// belongs reports whether the object of link is described within root's record.
func (s *splitter) belongs(root quad.Value, link rdf.Statement) bool {
	node, class := link.Object, s.class[link.Object]
	switch owner := s.owner[node]; {
	case owner == node, s.isAdmin[node], s.isDerived(node):
		return false
	case owner != nil:
		return owner == root || slices.Contains(vocab.Chain(), link.Property())
	case rdf.IsBlank(node), s.alone:
		return true
	case class == "":
		return isValueNode(s.g.About(node))
	case isChainPart(class): // something cited, or a version that the work does not list
		return true
	default:
		// An agent with a URI is a record of its own, unless this is an export
		// in which it is not.
		return vocab.KindOf(class) == vocab.KindAgent && s.exported && link.Subject != node && vocab.KindOf(s.class[root]) == vocab.KindWork
	}
}

// isDerived reports whether all that is said of node is the inverse of links
// to it, which registration will derive again.
func (s *splitter) isDerived(node quad.Value) bool {
	return s.class[node] == "" && !slices.ContainsFunc(s.g.About(node), func(link rdf.Statement) bool { return !s.isInverse(link) })
}

func (s *splitter) isInverse(link rdf.Statement) bool {
	if !s.hasRegistry {
		return false
	}
	p := vocab.PropertyNamed(link.Property())
	return p != nil && p.Inverse != "" && s.class[link.Subject] == "" && IsRegistry(s.class[link.Object]) &&
		s.g.Has(link.Object, p.Inverse, link.Subject)
}

func (s *splitter) claimTheRest(r *Record) {
	for subject, statements := range s.g.Subjects() {
		if !s.claimed[subject] && !s.isDerived(subject) {
			r.Graph.Add(statements...)
			s.claimed[subject] = true
		}
	}
}

// lesserRecords returns the records of what no root has claimed. Those that
// can hold others come first.
func (s *splitter) lesserRecords() (records []*Record) {
	var referenced map[quad.BNode]int
	var unclaimed []quad.Value
	for node := range s.g.Subjects() {
		if !s.claimed[node] {
			unclaimed = append(unclaimed, node)
		}
	}
	for _, kind := range []vocab.Kind{vocab.KindExpression, vocab.KindManifestation, vocab.KindCopy, vocab.KindResource, vocab.KindAgent} {
		for _, node := range unclaimed {
			if s.claimed[node] || vocab.KindOf(s.lesserClass(node)) != kind {
				continue
			}
			if blank, ok := node.(quad.BNode); ok && !isChainPart(s.class[node]) {
				if referenced == nil {
					referenced = s.g.BlankUses()
				}
				if referenced[blank] > 0 {
					continue
				}
			}
			s.class[node], s.owner[node] = s.lesserClass(node), node
			records = append(records, s.gather(node))
		}
	}
	return records
}

// lesserClass takes anything described in Dublin Core for a simple resource.
func (s *splitter) lesserClass(node quad.Value) quad.IRI {
	inDublinCore := func(link rdf.Statement) bool { return vocab.SimpleElement(link.Property()) != "" }
	if s.class[node] == "" && !s.isAdmin[node] && slices.ContainsFunc(s.g.About(node), inDublinCore) {
		return vocab.Resource
	}
	return s.class[node]
}

func (s *splitter) tombstones() (records []*Record) {
	for node := range s.isAdmin {
		if s.g.Has(node, rdf.Type, vocab.Tombstone) {
			r := &Record{Entity: s.g.Object(node, vocab.PrimaryTopic), Deleted: true, Graph: &rdf.Graph{}, AdminNode: node, set: s.set}
			r.Admin, s.claimed[node] = adminOf(s.g, node), true
			records = append(records, r)
		}
	}
	slices.SortFunc(records, func(a, b *Record) int { return rdf.Compare(a.AdminNode, b.AdminNode) })
	return records
}

// rest returns what is in no record, spelt as it came.
func (s *splitter) rest() *rdf.Graph {
	rest := &rdf.Graph{}
	isValue := func(link rdf.Statement) bool {
		return rdf.IsBlank(link.Object) && s.class[link.Object] == "" && s.claimed[link.Object]
	}
	for subject := range s.g.Subjects() {
		if s.claimed[subject] {
			continue
		}
		for _, link := range closure(s.g, subject, isValue).All() {
			if original, ok := s.originals[link.Quad]; ok {
				link = original
			}
			if !s.isInverse(link) {
				rest.Add(link)
			}
		}
	}
	return rest
}

func (s *splitter) checkOneWork(records []*Record) {
	works := slices.DeleteFunc(slices.Clone(records), func(r *Record) bool { return r.Class != vocab.ScholarlyWork })
	if s.set == 0 || len(works) < 2 {
		return
	}
	for _, r := range works {
		r.report(vocab.Violation, Structure, r.Graph.About(r.Entity)[0].Derive(r.Entity, "", nil),
			"this description set describes %d works: give each a set of its own", len(works))
	}
}
