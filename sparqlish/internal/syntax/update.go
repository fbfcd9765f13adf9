package syntax

import (
	"context"
	"slices"

	"github.com/cayleygraph/quad"

	scan "ldserver/internal/format/syntax"
)

// ParseUpdate parses an update request into its operations.
func ParseUpdate(ctx context.Context, text string, base quad.IRI) (updates []*Update, err error) {
	defer scan.Recover(&err)
	p := newParser(ctx, text, base)
	for p.prologue(); p.SkipSpace() != scan.EOF; p.prologue() {
		if updates = append(updates, p.update()); !p.accept(";") {
			break
		}
	}
	p.end(`";" or the end of the update`)
	return updates, nil
}

func (p *parser) update() *Update {
	u := &Update{At: p.here(), Op: p.word(), Base: p.base}
	switch u.Op {
	case "WITH", "DELETE", "INSERT":
		u.Op = Modify
		p.modify(u)
		return u
	case "LOAD", "CLEAR", "DROP", "CREATE", "ADD", "MOVE", "COPY":
		p.Skip(len(u.Op))
		u.Silent = p.keyword("SILENT")
	default:
		p.Unexpected("INSERT, DELETE, WITH, CLEAR, DROP, CREATE, ADD, MOVE, COPY or LOAD")
	}
	switch u.Op {
	case "LOAD":
		if u.Source.IRI = p.iri("the IRI of a document"); p.keyword("INTO") {
			u.Target = p.graphRef(true)
		}
	case "CLEAR", "DROP":
		u.Target = p.graphRef(true, "DEFAULT", "NAMED", "ALL")
	case "CREATE":
		u.Target = p.graphRef(true)
	default:
		u.Source = p.graphRef(false, "DEFAULT")
		p.expectKeyword("TO")
		u.Target = p.graphRef(false, "DEFAULT")
	}
	return u
}

func (p *parser) graphRef(needsGraph bool, keywords ...string) GraphRef {
	if word := p.word(); slices.Contains(keywords, word) {
		p.Skip(len(word))
		return GraphRef{Keyword: word}
	}
	if !p.keyword("GRAPH") && needsGraph {
		p.Unexpected("GRAPH")
	}
	return GraphRef{IRI: p.iri("the IRI of a graph")}
}

func (p *parser) quads(data, deleting bool) []Quad {
	if p.noVariables, p.noBlanks = data, deleting; data {
		p.newPattern()
		p.dataBlock = p.pattern
	}
	quads := p.template(true)
	p.noVariables, p.noBlanks, p.dataBlock = false, false, 0
	return quads
}

func (p *parser) modify(u *Update) {
	if p.keyword("WITH") {
		u.With = p.iri("the IRI of a graph")
	}
	deleting := p.keyword("DELETE")
	switch {
	case deleting && u.With == "" && p.keyword("DATA"):
		u.Delete = p.quads(true, true)
		return
	case deleting && u.With == "" && p.keyword("WHERE"):
		u.Delete = p.quads(false, true)
		u.Where = groupOf(u.Delete)
		return
	case deleting:
		u.Delete = p.quads(false, true)
	case p.word() != "INSERT":
		p.Unexpected("DELETE or INSERT")
	}
	if p.keyword("INSERT") {
		if !deleting && u.With == "" && p.keyword("DATA") {
			u.Insert = p.quads(true, false)
			return
		}
		u.Insert = p.quads(false, false)
	}
	u.Using = p.dataset("USING")
	p.expectKeyword("WHERE")
	u.Where = p.group()
}
