package sru

import (
	"context"
	"errors"
	"strconv"

	"ldserver/internal/format/xmlio"
	"ldserver/internal/rdf"
	"ldserver/internal/search"
)

// A kind is the number of one of SRU's diagnostics.
type kind int

const (
	unavailable        kind = 2
	badOperation       kind = 4
	badVersion         kind = 5
	badValue           kind = 6
	missingParameter   kind = 7
	badParameter       kind = 8
	badSyntax          kind = 10
	badContextSet      kind = 15
	badIndex           kind = 16
	badRelation        kind = 19
	badModifier        kind = 20
	emptyTerm          kind = 27
	badAnchor          kind = 32
	badTerm            kind = 36
	tooManyBooleans    kind = 38
	noProximity        kind = 39
	badBooleanModifier kind = 46
	badStart           kind = 61
	recordGone         kind = 65
	badSchema          kind = 66
	notInSchema        kind = 67
	badPacking         kind = 71
	noXPath            kind = 72
	tooManySortKeys    kind = 84
	badSortKey         kind = 88
	noStylesheets      kind = 110
	badScanPosition    kind = 120
)

func (k kind) message() string {
	return map[kind]string{
		unavailable:        "System temporarily unavailable",
		badOperation:       "Unsupported operation",
		badVersion:         "Unsupported version",
		badValue:           "Unsupported parameter value",
		missingParameter:   "Mandatory parameter not supplied",
		badParameter:       "Unsupported parameter",
		badSyntax:          "Query syntax error",
		badContextSet:      "Unsupported context set",
		badIndex:           "Unsupported index",
		badRelation:        "Unsupported relation",
		badModifier:        "Unsupported relation modifier",
		emptyTerm:          "Empty term unsupported",
		badAnchor:          "Anchoring character in unsupported position",
		badTerm:            "Term in invalid format for index or relation",
		tooManyBooleans:    "Too many boolean operators in query",
		noProximity:        "Proximity not supported",
		badBooleanModifier: "Unsupported boolean modifier",
		badStart:           "First record position out of range",
		recordGone:         "Record does not exist",
		badSchema:          "Unknown schema for retrieval",
		notInSchema:        "Record not available in this schema",
		badPacking:         "Unsupported record packing",
		noXPath:            "XPath retrieval unsupported",
		tooManySortKeys:    "Too many sort keys to sort",
		badSortKey:         "Unsupported path for sort",
		noStylesheets:      "Stylesheets not supported",
		badScanPosition:    "Response position out of range",
	}[k]
}

type diagnostic struct {
	kind
	details string
}

func (k kind) with(details string) error { return diagnostic{k, rdf.Clip(details)} }

func (d diagnostic) Error() string { return d.message() + ": " + d.details }

// diagnosticOf reports false for an error that is no fault of the request.
func diagnosticOf(err error) (d diagnostic, ok bool) {
	if errors.As(err, &d) {
		return d, true
	}
	if fault := new(search.Fault); errors.As(err, &fault) {
		d.details = rdf.Clip(fault.Detail)
	} else {
		d.details = err.Error()
	}
	for cause, k := range map[error]kind{
		search.ErrIndex: badIndex, search.ErrRelation: badRelation, search.ErrTerm: badTerm, search.ErrTooLong: tooManyBooleans,
		search.ErrBuilding: unavailable, context.DeadlineExceeded: unavailable,
	} {
		if errors.Is(err, cause) {
			d.kind = k
			return d, true
		}
	}
	return d, false
}

func (d diagnostic) build(doc *xmlio.Builder) {
	doc.Start("diagnostic", xmlio.Declaration("", "http://www.loc.gov/zing/srw/diagnostic/"))
	doc.Leaf("uri", "info:srw/diagnostic/1/"+strconv.Itoa(int(d.kind)))
	doc.Leaf("details", d.details)
	doc.Leaf("message", d.message())
	doc.End()
}
