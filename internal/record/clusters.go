package record

import (
	"slices"
	"strings"

	"github.com/cayleygraph/quad"

	"ldserver/internal/format/syntax"
	"ldserver/internal/rdf"
	"ldserver/vocab"
)

// A stagedInput is an input in the spill, with just enough in memory to find
// its clusters: the statements that must be split together. Chains, blank
// nodes and description sets hold a cluster together; other links do not.
type stagedInput struct {
	stage  *Stage
	source string
	notes  []syntax.Note

	numbers map[uint64]int32 // of nodes, by hash
	nodes   []stagedNode
	runs    []run
	end     int64 // of the last run
	count   int   // of statements
	last    rdf.Statement

	roots    int
	exported bool
}

// A run is consecutive statements about one subject.
type run struct {
	start int64
	node  int32
	next  int32 // the cluster's next run, or zero
}

type stagedNode struct {
	parent   int32 // towards the cluster's leader
	firstRun int32 // of a leader, plus one
	class    classNumber
	traits   traits // a leader's are those of the whole cluster
}

type traits uint8

const (
	hasRoot traits = 1 << iota
	hasRegistry
	hasAgent
	mayBeRecord
	isWhole  // a description set, or a record's graph
	borrowed // it has been in a window as part of other records
)

// A classNumber is a class in a byte. Zero is none.
type classNumber uint8

func numberedClasses() [11]quad.IRI {
	return [...]quad.IRI{"", vocab.ScholarlyWork, vocab.Collection, vocab.Service, vocab.RegistryAgent,
		vocab.Expression, vocab.Manifestation, vocab.Copy, vocab.Person, vocab.Organization, vocab.Agent}
}

func (n classNumber) iri() quad.IRI { return numberedClasses()[n] }

func (in *stagedInput) number(graph, node quad.Value) int32 {
	hash := in.stage.hash(graph, node)
	n, ok := in.numbers[hash]
	if !ok {
		n = int32(len(in.nodes))
		in.numbers[hash], in.nodes = n, append(in.nodes, stagedNode{parent: n})
	}
	return n
}

func (in *stagedInput) leader(n int32) int32 {
	for in.nodes[n].parent != n {
		in.nodes[n].parent = in.nodes[in.nodes[n].parent].parent
		n = in.nodes[n].parent
	}
	return n
}

func (in *stagedInput) join(a, b int32) {
	a, b = in.leader(a), in.leader(b)
	a, b = min(a, b), max(a, b)
	in.nodes[b].parent = a
	in.nodes[a].traits |= in.nodes[b].traits
}

func (in *stagedInput) mark(n int32, t traits) { in.nodes[in.leader(n)].traits |= t }

func (in *stagedInput) add(s rdf.Statement) error {
	// A very long run is cut, so that reading one back takes little memory.
	const longestRun = 1 << 20
	spill := in.stage.spill
	startsRun := s.Subject != in.last.Subject || s.Label != in.last.Label || s.Set != in.last.Set ||
		spill.size-in.runs[len(in.runs)-1].start > longestRun
	whole := s.Set > 0 || in.stage.space.IsDocument(s.Label)
	if startsRun {
		r := run{start: spill.size}
		switch {
		case !whole:
			r.node = in.number(s.Label, s.Subject)
		case s.Set > 0:
			r.node = in.number(quad.Int(s.Set), quad.String(""))
		default:
			r.node = in.number(s.Label, quad.String(""))
		}
		in.runs = append(in.runs, r)
	}
	in.last = s
	in.count++
	in.observe(in.runs[len(in.runs)-1].node, s, whole)
	return spill.write(s, startsRun, strings.HasPrefix(string(rdf.IRIOf(s.Object)), "http://purl.org/"))
}

// observe notes what a statement says about clusters and classes.
func (in *stagedInput) observe(subject int32, s rdf.Statement, whole bool) {
	property := vocab.CorrectProperty(s.Property())
	isChain := property == vocab.IsExpressedAs || property == vocab.IsManifestedAs || property == vocab.IsAvailableAs
	switch {
	case whole:
		in.mark(subject, isWhole|hasRoot)
	case rdf.IsBlank(s.Object), rdf.IsIRI(s.Object) && (isChain || property == vocab.PrimaryTopic):
		in.join(subject, in.number(s.Label, s.Object))
	}
	var class quad.IRI
	switch property {
	case rdf.Type, vocab.Type:
		class = vocab.CorrectValue(rdf.IRIOf(s.Object))
	case vocab.IsExpressedAs:
		class = vocab.ScholarlyWork
	case vocab.PrimaryTopic:
		in.exported = true
		in.mark(subject, hasRoot)
	}
	classes := numberedClasses()
	switch n := classNumber(max(slices.Index(classes[:], class), 0)); {
	case n != 0:
		if node := &in.nodes[subject]; !whole && (node.class == 0 || n < node.class) {
			if node.class = n; class == vocab.ScholarlyWork || IsRegistry(class) {
				in.roots++
			}
		}
		in.mark(subject, traitsOf(class))
	case class == vocab.FOAFClass(vocab.Person) || class == vocab.FOAFClass(vocab.Organization):
		in.mark(subject, traitsOf(vocab.Agent))
	case in.nodes[subject].traits&mayBeRecord == 0 && (isChain || class == vocab.Resource || vocab.SimpleElement(property) != ""):
		in.nodes[subject].traits |= mayBeRecord
	}
}

func traitsOf(class quad.IRI) traits {
	switch {
	case IsRegistry(class):
		return mayBeRecord | hasRoot | hasRegistry
	case class == vocab.ScholarlyWork:
		return mayBeRecord | hasRoot
	case vocab.KindOf(class) == vocab.KindAgent:
		return mayBeRecord | hasAgent
	default:
		return mayBeRecord
	}
}

// finish links each cluster's runs, in the order in which they came.
func (in *stagedInput) finish(notes []syntax.Note) error {
	in.notes, in.end = notes, in.stage.spill.size
	if !slices.ContainsFunc(in.nodes, func(n stagedNode) bool { return n.traits&(mayBeRecord|hasRoot) != 0 }) {
		return noRecords(in.source)
	}
	for i := len(in.runs) - 1; i >= 0; i-- {
		leader := &in.nodes[in.leader(in.runs[i].node)]
		in.runs[i].next, leader.firstRun = max(leader.firstRun-1, 0), int32(i+1)
	}
	return in.stage.spill.out.Flush()
}

// read gives use each statement of a leader's cluster.
func (in *stagedInput) read(r *spillReader, leader int32, use func(rdf.Statement)) error {
	for i := in.nodes[leader].firstRun - 1; ; i = in.runs[i].next {
		end := in.end
		if int(i)+1 < len(in.runs) {
			end = in.runs[i+1].start
		}
		if err := r.readRun(in.runs[i].start, end, use); err != nil || in.runs[i].next == 0 {
			return err
		}
	}
}
