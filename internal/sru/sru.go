// Package sru answers SRU 1.1 and 1.2.
package sru

import (
	"bytes"
	"cmp"
	"context"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"ldserver/graph"
	"ldserver/internal/format/xmlio"
	"ldserver/internal/search"
)

const (
	namespace     = "http://www.loc.gov/zing/srw/"
	newestVersion = "1.2"

	defaultRecords, maxRecords = 25, 200
	defaultTerms, maxTerms     = 20, 200
)

// A Service answers for a store and its index.
type Service struct {
	Store *graph.Store
	Index *search.Index
	Title string
}

// An exchange is one request being answered.
type exchange struct {
	*Service
	ctx        context.Context
	parameters url.Values
	doc        *xmlio.Builder
}

type operation struct {
	parameters []string
	answer     func(*exchange) error
	refuse     func(*exchange) // writes what the response must have, even with a diagnostic
}

func operations() map[string]operation {
	return map[string]operation{
		"explain": {[]string{"recordPacking"}, (*exchange).explain, func(x *exchange) { x.explainRecord(false) }},
		"scan":    {[]string{"scanClause", "responsePosition", "maximumTerms"}, (*exchange).scan, func(*exchange) {}},
		"searchRetrieve": {
			[]string{"query", "startRecord", "maximumRecords", "recordPacking", "recordSchema", "resultSetTTL", "sortKeys"},
			(*exchange).searchRetrieve, func(x *exchange) { x.doc.Leaf("numberOfRecords", "0") },
		},
	}
}

// Answer returns the response to a request's parameters.
func (s *Service) Answer(ctx context.Context, parameters url.Values) ([]byte, error) {
	name, err := operationOf(parameters)
	version, versionErr := versionOf(parameters)
	op, doc := operations()[name], xmlio.NewDocument()
	doc.ReplaceForbidden = true
	doc.Start(name+"Response", xmlio.Declaration("", namespace))
	doc.Leaf("version", version)
	x := &exchange{s, ctx, parameters, doc.Child()}
	if err = cmp.Or(err, versionErr, x.checkParameters(op)); err == nil {
		err = op.answer(x)
	}
	if err != nil {
		d, ok := diagnosticOf(err)
		if !ok {
			return nil, err
		}
		x.doc = doc.Child()
		op.refuse(x)
		x.diagnostics(d)
	}
	doc.Include(x.doc)
	doc.End()
	var response bytes.Buffer
	err = doc.Flush(&response)
	return response.Bytes(), err
}

func (x *exchange) diagnostics(d diagnostic) {
	x.doc.Start("diagnostics")
	d.build(x.doc)
	x.doc.End()
}

func operationOf(parameters url.Values) (string, error) {
	switch name := parameters.Get("operation"); {
	case operations()[name].answer != nil:
		return name, nil
	case name != "":
		return "explain", badOperation.with(name)
	case parameters.Has("query"):
		return "searchRetrieve", nil
	case parameters.Has("scanClause"):
		return "scan", nil
	default:
		return "explain", nil
	}
}

func versionOf(parameters url.Values) (string, error) {
	version := cmp.Or(parameters.Get("version"), newestVersion)
	if version == "1.1" || version == newestVersion {
		return version, nil
	}
	return newestVersion, badVersion.with(newestVersion)
}

func (x *exchange) checkParameters(op operation) error {
	for _, name := range slices.Sorted(maps.Keys(x.parameters)) {
		switch {
		case name == "operation", name == "version", strings.HasPrefix(name, "x-"), slices.Contains(op.parameters, name):
		case name == "recordXPath":
			return noXPath.with(name)
		case name == "stylesheet":
			return noStylesheets.with(name)
		default:
			return badParameter.with(name)
		}
	}
	return nil
}

func (x *exchange) number(name string, usual, least int) (int, error) {
	if x.parameters.Get(name) == "" {
		return usual, nil
	}
	n, err := strconv.ParseInt(x.parameters.Get(name), 10, 32)
	if err != nil || int(n) < least {
		return 0, badValue.with(name)
	}
	return int(n), nil
}

func (x *exchange) required(name string) (string, error) {
	if strings.TrimSpace(x.parameters.Get(name)) == "" {
		return "", missingParameter.with(name)
	}
	return x.parameters.Get(name), nil
}

func (x *exchange) packsAsString() (bool, error) {
	packing := cmp.Or(x.parameters.Get("recordPacking"), "xml")
	if packing != "xml" && packing != "string" {
		return false, badPacking.with(packing)
	}
	return packing == "string", nil
}

// record adds a record, at a position unless that is zero.
func (x *exchange) record(schema string, data *xmlio.Builder, asString bool, position int) {
	x.doc.Start("record")
	x.doc.Leaf("recordSchema", schema)
	if asString {
		x.doc.Leaf("recordPacking", "string")
		x.doc.Leaf("recordData", data.String())
	} else {
		x.doc.Leaf("recordPacking", "xml")
		x.doc.Start("recordData")
		x.doc.Include(data)
		x.doc.End()
	}
	if position > 0 {
		x.doc.Leaf("recordPosition", strconv.Itoa(position))
	}
	x.doc.End()
}

// recordBuilder returns a Builder for what goes in a record's data.
func (x *exchange) recordBuilder() *xmlio.Builder {
	data := x.doc.Child()
	data.Depth += 2
	return data
}

func (x *exchange) scan() error {
	text, textErr := x.required("scanClause")
	position, positionErr := x.number("responsePosition", 1, 0)
	size, sizeErr := x.number("maximumTerms", defaultTerms, 1)
	if err := cmp.Or(textErr, positionErr, sizeErr); err != nil {
		return err
	}
	q, _, err := parseCQL(text)
	start, single := q.(search.Term)
	switch size = min(size, maxTerms); {
	case err != nil:
		return err
	case !single:
		return badSyntax.with("a scan clause is one index, relation and term")
	case start.Relation >= search.Differs:
		return badRelation.with(text)
	case position > size+1:
		return badScanPosition.with(strconv.Itoa(position))
	case position == 0: // the list begins after the term
		start.Text += "\x00"
		position = 1
	}
	earlier, later, err := x.Index.Browse(x.ctx, start, position-1, size)
	terms := slices.Concat(earlier, later)
	if len(terms) == 0 {
		return err
	}
	x.doc.Start("terms")
	x.doc.Flat = true // YAZ takes white space here for terms, and crashes
	for _, term := range terms[:min(len(terms), size)] {
		x.doc.Start("term")
		x.doc.Leaf("value", term.Text)
		x.doc.Leaf("numberOfRecords", strconv.Itoa(term.Count))
		x.doc.End()
	}
	x.doc.End()
	return err
}
