package z3950

import (
	"context"
	"slices"
	"strings"

	"github.com/cayleygraph/quad"
	ber "github.com/go-asn1-ber/asn1-ber"

	"ldserver/internal/format/syntax"
	"ldserver/internal/search"
)

const database = "Default"

// keptHits of a result set stay as they were found. Later ones are sought again when they are asked for.
const keptHits = 1000

type resultSet struct {
	name  string
	query search.Query
	total int
	first []quad.IRI
}

type session struct {
	*Server
	open                    bool
	messageSize, recordSize int
	sets                    []*resultSet
}

// answer returns an error only for a message that ends the session.
func (s *session) answer(ctx context.Context, request node) (response *ber.Packet, err error) {
	defer syntax.Recover(&err)
	var reference *ber.Packet
	if id, ok := request.optional(referenceID); ok {
		reference = octets(referenceID, id.text())
	}
	switch {
	case request.is(initRequest):
		return s.init(request, reference), nil
	case request.is(closeMessage):
		return closing(reference, finished, "goodbye"), nil
	case !s.open:
		return closing(reference, protocolError, "a session begins with Init"), nil
	case request.is(searchRequest):
		return s.search(ctx, request, reference), nil
	case request.is(presentRequest):
		return s.present(ctx, request, reference), nil
	default:
		return closing(reference, protocolError, "only Init, Search, Present and Close are supported"), nil
	}
}

func (s *session) init(request node, reference *ber.Packet) *ber.Packet {
	const version1, version2, version3 = 0, 1, 2
	const searching, presenting, namedResultSets = 0, 1, 14
	const leastSize = 1024
	s.messageSize = min(max(request.field(preferredMessageSize).integer(), leastSize), maxResponseBytes)
	s.recordSize = min(max(request.field(exceptionalRecordSize).integer(), s.messageSize), maxResponseBytes)
	versions := request.field(protocolVersion)
	s.open = slices.ContainsFunc([]int{version1, version2, version3}, versions.hasBit)
	return tagged(initResponse, reference, agreedBits(versions, version1, version2, version3),
		agreedBits(request.field(options), searching, presenting, namedResultSets),
		integer(preferredMessageSize, s.messageSize), integer(exceptionalRecordSize, s.recordSize),
		boolean(initResult, s.open), octets(implementationName, "ldserver"))
}

// diagnose returns the diagnostic for err, and logs an error that is not the client's.
func (s *session) diagnose(ctx context.Context, err error) diagnostic {
	d, particular := diagnosticOf(err)
	if !particular {
		s.Log.WarnContext(ctx, "a Z39.50 request failed", "error", err)
	}
	return d
}

// translate tells a query that is not supported from a message that is malformed.
func translate(choice node) (q search.Query, err error) {
	func() {
		defer syntax.Recover(&err)
		q = queryOf(choice)
	}()
	if _, isDiagnostic := diagnosticOf(err); !isDiagnostic {
		syntax.Check(err)
	}
	return q, err
}

func (s *session) setNamed(name string) int {
	return slices.IndexFunc(s.sets, func(set *resultSet) bool { return set.name == name })
}

func (s *session) find(ctx context.Context, request node) (set *resultSet, err error) {
	set = &resultSet{name: request.field(resultSetName).text()}
	if i := s.setNamed(set.name); i >= 0 {
		if request.field(replaceIndicator).integer() == 0 {
			return nil, resultSetExists.with(set.name)
		}
		s.sets = slices.Delete(s.sets, i, i+1)
	}
	for _, name := range request.field(databaseNames).children() {
		if !strings.EqualFold(name.text(), database) {
			return nil, noSuchDatabase.with(name.text())
		}
	}
	if set.query, err = translate(request.field(query).at(0)); err != nil {
		return nil, err
	}
	return set, s.Limit(ctx, func(ctx context.Context) error {
		result, err := s.Index.Search(ctx, search.Request{Query: set.query, Limit: keptHits})
		set.total, set.first = result.Total, result.Documents
		return err
	})
}

func (s *session) search(ctx context.Context, request node, reference *ber.Packet) *ber.Packet {
	const noResultSet = 3
	set, err := s.find(ctx, request)
	if err != nil {
		return tagged(searchResponse, reference, integer(resultCount, 0), integer(numberOfRecordsReturned, 0), integer(nextResultSetPosition, 0),
			boolean(searchStatus, false), integer(resultSetStatus, noResultSet), tagged(nonSurrogateDiagnostic, s.diagnose(ctx, err).parts()...))
	}
	s.sets = append(s.sets[max(len(s.sets)+1-maxResultSets, 0):], set)
	var wanted retrieval
	switch {
	case set.total <= request.field(smallSetUpperBound).integer():
		wanted = retrievalOf(request, smallSetElementSetNames, 1, set.total)
	case set.total < request.field(largeSetLowerBound).integer():
		wanted = retrievalOf(request, mediumSetElementSetNames, 1, min(request.field(mediumSetPresentNumber).integer(), set.total))
	}
	returned, status, records := 0, (*ber.Packet)(nil), (*ber.Packet)(nil)
	if wanted.count > 0 {
		returned, status, records = s.retrieve(ctx, set, wanted)
	}
	return tagged(searchResponse, reference, integer(resultCount, set.total), integer(numberOfRecordsReturned, returned),
		integer(nextResultSetPosition, set.positionAfter(returned)), boolean(searchStatus, true), status, records)
}

// positionAfter is zero at the end of the set.
func (set *resultSet) positionAfter(last int) int { return (last + 1) % (set.total + 1) }

func (s *session) present(ctx context.Context, request node, reference *ber.Packet) *ber.Packet {
	name := request.field(resultSetID).text()
	wanted := retrievalOf(request, simpleComposition, request.field(resultSetStartPoint).integer(), request.field(numberOfRecordsRequested).integer())
	i := s.setNamed(name)
	if i < 0 {
		status, records := s.failure(ctx, noSuchResultSet.with(name))
		return tagged(presentResponse, reference, integer(numberOfRecordsReturned, 0), integer(nextResultSetPosition, 0), status, records)
	}
	returned, status, records := s.retrieve(ctx, s.sets[i], wanted)
	next := 0
	if returned > 0 {
		next = s.sets[i].positionAfter(wanted.start - 1 + returned)
	}
	return tagged(presentResponse, reference, integer(numberOfRecordsReturned, returned), integer(nextResultSetPosition, next), status, records)
}
