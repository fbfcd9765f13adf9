package dcam

import (
	"slices"
	"strconv"

	"github.com/cayleygraph/quad"

	"ldserver/internal/format/syntax"
	"ldserver/internal/rdf"
	"ldserver/vocab"
)

// FromRDF returns g as a description set that reads back as g, but for the
// rdf:type triples that its entity types imply. Local IDs begin with idPrefix.
func FromRDF(g *rdf.Graph, format, idPrefix string) (Set, error) {
	d := &describer{g: g, uses: g.BlankUses(), idPrefix: idPrefix, ids: map[quad.Value]string{}, absorbed: map[quad.Quad]bool{}}
	for subject := range g.Subjects() {
		d.absorbAuthorList(subject)
	}
	// Values first: what a statement says of its value is left out of that value's description.
	values := map[quad.Quad]Statement{}
	for _, statements := range g.Subjects() {
		for _, s := range statements {
			if !d.absorbed[triple(s)] && s.Predicate != rdf.Value && s.Predicate != vocab.MemberOf {
				values[triple(s)] = d.statement(s, true)
			}
		}
	}
	var set Set
	described := map[quad.Value]int{}
	for subject := range g.Subjects() {
		description := Description{URI: rdf.IRIOf(subject)}
		for _, s := range d.inWritingOrder(subject) {
			statement, ok := values[triple(s)]
			if !ok {
				statement = d.statement(s, false)
			}
			description.Statements = append(description.Statements, statement)
		}
		if len(description.Statements) > 0 {
			described[subject], set.Descriptions = len(set.Descriptions), append(set.Descriptions, description)
		}
	}
	for node, id := range d.ids {
		i, ok := described[node]
		if !ok {
			return Set{}, syntax.CannotCarry(format, "a blank node about which nothing is said")
		}
		set.Descriptions[i].ID = id
	}
	return set, nil
}

type describer struct {
	g        *rdf.Graph
	uses     map[quad.BNode]int
	idPrefix string
	ids      map[quad.Value]string
	absorbed map[quad.Quad]bool // said by other means than a statement of their own
}

func triple(s rdf.Statement) quad.Quad {
	s.Label = nil
	return s.Quad
}

func (d *describer) absorb(statements ...rdf.Statement) {
	for _, s := range statements {
		d.absorbed[triple(s)] = true
	}
}

// absorbAuthorList lets the order of the statements stand for a list that
// holds exactly the creators.
func (d *describer) absorbAuthorList(subject quad.Value) {
	heads, creators := d.g.Objects(subject, vocab.AuthorList), vocab.InAuthorOrder(d.g, subject)
	if len(heads) != 1 || len(creators) < 2 {
		return
	}
	items, cells, ok := d.g.List(heads[0])
	shared := func(cell quad.Value) bool { return d.uses[quad.BNode(rdf.Text(cell))] != 1 }
	if !ok || !slices.Equal(items, creators) || slices.ContainsFunc(cells, shared) {
		return
	}
	d.absorb(rdf.Triple(subject, vocab.AuthorList, heads[0]))
	for _, cell := range cells {
		d.absorb(d.g.About(cell)...)
	}
	for _, item := range items {
		if blank, ok := item.(quad.BNode); ok {
			d.uses[blank]--
		}
	}
}

func (d *describer) inWritingOrder(subject quad.Value) []rdf.Statement {
	creators := vocab.InAuthorOrder(d.g, subject)
	var statements []rdf.Statement
	for _, s := range d.g.About(subject) {
		if s.Predicate == vocab.Creator {
			s.Object, creators = creators[0], creators[1:]
		}
		if !d.absorbed[triple(s)] && !d.isImpliedClass(s) {
			statements = append(statements, s)
		}
	}
	return statements
}

func (d *describer) isImpliedClass(s rdf.Statement) bool {
	return s.Predicate == rdf.Type && slices.ContainsFunc(d.g.Objects(s.Subject, vocab.Type), func(v quad.Value) bool {
		class := rdf.IRIOf(v)
		return vocab.ImpliedScheme(class) == vocab.ImpliedScheme(vocab.ScholarlyWork) && vocab.KindOf(class) != "" &&
			(s.Object == class || s.Object == vocab.FOAFClass(class))
	})
}

// statement expresses s, with its value's strings and scheme if inline is set
// and they would read back the same.
func (d *describer) statement(s rdf.Statement, inline bool) Statement {
	plain := Statement{Property: s.Property(), ValueURI: rdf.IRIOf(s.Object), Scheme: vocab.ImpliedScheme(rdf.IRIOf(s.Object))}
	if l, ok := rdf.AsLiteral(s.Object); ok {
		plain.Strings = []rdf.Literal{l}
		return plain
	}
	if s.Predicate == rdf.Type {
		plain.Scheme = ""
	}
	full, taken := plain, []rdf.Statement(nil)
	about := d.g.About(s.Object)
	for _, part := range about {
		scheme := rdf.IRIOf(part.Object)
		switch l, isLiteral := rdf.AsLiteral(part.Object); {
		case !inline:
		case part.Predicate == rdf.Value && isLiteral && (l.Datatype != "" || !looksLikeContextObject(l.Text)):
			full.Strings, taken = append(full.Strings, l), append(taken, part)
		case part.Predicate == vocab.MemberOf && scheme != "" && full.Scheme == "" && !vocab.IsSyntaxScheme(scheme) && !isImplied(scheme, full.ValueURI):
			full.Scheme, taken = scheme, append(taken, part)
		}
	}
	blank, isBlank := s.Object.(quad.BNode)
	standsAlone := len(taken) == len(about) && d.uses[blank] == 1 && s.Subject != s.Object &&
		(len(full.Strings) > 0 && full.Scheme != "" || len(full.Strings) > 1 && !full.IsLiteral())
	switch {
	case !isBlank, standsAlone:
	case len(taken) == len(about): // the description would be left empty
		full, taken = plain, nil
		fallthrough
	default:
		full.ValueRef = d.idOf(blank)
	}
	d.absorb(taken...)
	return full
}

func (d *describer) idOf(node quad.BNode) string {
	if d.ids[node] == "" {
		kind := string(vocab.KindOf(vocab.ClassOf(d.g, node)))
		if kind == "" {
			kind = "value"
		}
		d.ids[node] = d.idPrefix + kind + strconv.Itoa(len(d.ids)+1)
	}
	return d.ids[node]
}
