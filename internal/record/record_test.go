package record

import (
	"bytes"
	"errors"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/cayleygraph/quad"

	"ldserver/graph"
	"ldserver/internal/format"
	"ldserver/internal/rdf"
	"ldserver/internal/testkit"
	"ldserver/vocab"
)

// A fixture is a store to write to.
type fixture struct {
	t *testing.T
	*Registrar
}

func newFixture(t *testing.T) fixture {
	store := testkit.Must(graph.Open(t.TempDir(), graph.Options{BaseURL: testkit.Base}))
	t.Cleanup(func() { testkit.Check(t, store.Close()) })
	return fixture{t, &Registrar{Store: store}}
}

// input takes Turtle with the project's prefixes, or any other format as it is.
func input(text string) format.Input {
	if !strings.HasPrefix(text, "<?xml") && !strings.HasPrefix(text, "@FILE") {
		text = testkit.Prefixed(text)
	}
	return format.Input{Name: "in", Body: strings.NewReader(text)}
}

func (f fixture) try(request Request, texts ...string) (*Report, error) {
	for _, text := range texts {
		request.Batches = append(request.Batches, testkit.Must(Read(f.t.Context(), input(text), testkit.Base)))
	}
	return f.Write(f.t.Context(), request)
}

// write stores texts, and checks the start of the summary.
func (f fixture) write(want string, texts ...string) *Report {
	f.t.Helper()
	report, err := f.try(Request{}, texts...)
	if testkit.Check(f.t, err); !strings.HasPrefix(report.Summary(), want) {
		f.t.Fatalf("got %s, want %s\n%v", report.Summary(), want, report.Findings)
	}
	return report
}

func (f fixture) dump() string {
	var text strings.Builder
	testkit.Check(f.t, Dump(f.t.Context(), f.Store, &text))
	return text.String()
}

func (f fixture) statements() []rdf.Statement { return testkit.Parse(f.t, f.dump()) }

func (f fixture) undated() []rdf.Statement {
	return slices.DeleteFunc(f.statements(), func(s rdf.Statement) bool { return isDate(s.Quad) })
}

func (f fixture) holds(text string) bool {
	g := rdf.NewGraph(f.statements()...)
	return !slices.ContainsFunc(testkit.Parse(f.t, text), func(s rdf.Statement) bool { return !g.Has(s.Subject, s.Property(), s.Object) })
}

func (f fixture) view(read func(*Holdings)) {
	testkit.Check(f.t, f.Store.View(f.t.Context(), func(s *graph.Snapshot) error {
		h := In(f.t.Context(), s, f.Space())
		read(h)
		return h.Err()
	}))
}

func (f fixture) record(entity quad.IRI) (r *Record) {
	f.view(func(h *Holdings) { r = h.Record(h.DocumentOf(entity)) })
	return r
}

const blankWork = `[] dc:title "Tides"; dc:creator [ foaf:name "Ann" ], [ foaf:name "Bo" ]; dc:subject [ rdf:value "Sea"; dcam:memberOf dcterms:LCSH ];
	eprint:isExpressedAs [ dc:language "en"; eprint:version "1"; eprint:isManifestedAs [ dc:format "text/html"; eprint:isAvailableAs <http://a.example/1> ] ],
		[ dc:language "fr"; eprint:version "2"; eprint:isManifestedAs [ dc:format "text/html" ] ] .`

// Stores hold these keys, so they must never change.
func TestKeysAreFixed(t *testing.T) {
	f := newFixture(t)
	report := f.write("2 records: 2 created", blankWork, `<http://a.example/c> a iesr:Collection; dc:title "C" .`)
	got := []quad.Value{report.Records[0].URI, report.Records[1].Document, f.record(report.Records[0].URI).Chain()[1]}
	if want := []quad.Value{quad.IRI(testkit.Base + "id/work/32htqrhsgeblv332"), quad.IRI(testkit.Base + "doc/collection/vhgysh7l7z5k6zvx"),
		quad.IRI(testkit.Base + "id/expression/dy3crjwft2xpka46")}; !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestLoadingAgainChangesNothing(t *testing.T) {
	inputs := []string{
		blankWork,
		`<w> a entityType:ScholarlyWork; dc:title "First" . <x> <p> [ <q> 1 ] .`,
		`<w> a entityType:ScholarlyWork; dc:title "Second"; dc:creator _:a, _:b; bibo:authorList (_:b _:a) . _:a foaf:name "Wang" . _:b foaf:name "Wang" .`,
		`[] a iesr:Collection; dc:title "C"; iesr:hasService [ a iesr:Service; dc:title "S"; rslpcd:locator <s>; dc:type "sru" ] .`,
	}
	f := newFixture(t)
	f.write("5 records: 4 created, 1 repeated", inputs...)
	first := f.dump()
	f.write("5 records: 4 unchanged, 1 repeated", inputs...)
	f.write("4 records: 4 unchanged", first)
	if f.dump() != first {
		t.Errorf("the store changed from\n%s\nto\n%s", first, f.dump())
	}
	copied := newFixture(t)
	copied.write("4 records: 4 created", first)
	if got, want := testkit.Show(copied.statements()), testkit.Show(f.statements()); got != want {
		t.Errorf("the dump loaded as\n%s\nwant\n%s", got, want)
	}
}

func TestTheSameContentIsOneRecordInAnySyntax(t *testing.T) {
	f := newFixture(t)
	f.write("1 record: 1 created", blankWork)
	statements := testkit.Parse(t, blankWork)
	slices.Reverse(statements)
	var text bytes.Buffer
	testkit.Check(t, testkit.Must(format.Named("rdfxml")).Write(&text, statements))
	f.write("1 record: 1 unchanged", text.String())
}

func TestEditsKeepURIs(t *testing.T) {
	f := newFixture(t)
	created := f.write("1 record: 1 created", blankWork).Records[0]
	named := func(property quad.IRI, value string) quad.Value {
		for _, s := range f.record(created.URI).Graph.All() {
			if s.Predicate == property && rdf.Text(s.Object) == value {
				return s.Subject
			}
		}
		return nil
	}
	english, french, ann, bo := named(vocab.DC+"language", "en"), named(vocab.DC+"language", "fr"), named(vocab.FOAF+"name", "Ann"), named(vocab.FOAF+"name", "Bo")
	edited := strings.NewReplacer(`"Tides"`, `"Waves"`, `version "2"`, `version "2a"`, `"Ann"`, `"Ann"; foaf:mbox <mailto:a@example.org>`, `"Bo"`, `"Cy"`).Replace(blankWork)
	for _, want := range []Status{Replaced, Unchanged} {
		report, err := f.try(Request{Target: created.Document}, edited)
		if err != nil || report.Records[0].Status != want || report.Records[0].URI != created.URI {
			t.Fatalf("got %+v, %v", report, err)
		}
	}
	if named(vocab.DC+"language", "en") != english || named(vocab.Eprint+"version", "2a") != french || named(vocab.FOAF+"name", "Ann") != ann {
		t.Errorf("an entity lost its URI:\n%s", f.dump())
	}
	if named(vocab.FOAF+"name", "Cy") == bo {
		t.Error("one person was given another's URI")
	}
}

func TestSplitting(t *testing.T) {
	const one, two = `<w1> a entityType:ScholarlyWork; dc:title "1"; dc:creator <p> . `, `<w2> a entityType:ScholarlyWork; dc:title "2"; dc:creator <p> . `
	const person = `<p> a foaf:Person; foaf:name "P" . `
	for text, want := range map[string]string{
		one + person:       "work",
		one + two + person: "work work agent",
		person:             "agent",
		one + `<page> dcterms:title "A page" . <a> <b> <c> .`:                              "work resource +1",
		`<g> { ` + one + `} <h> { ` + two + `}`:                                            "work work",
		`<e> a entityType:Expression; eprint:isManifestedAs [] .`:                          "expression(rejected)",
		`<w> a entityType:ScholarlyWork .`:                                                 "work(rejected)",
		`<c> a iesr:Collection; dc:title "C"; iesr:hasService <s> . <s> iesr:serves <c> .`: "collection",
		`DescriptionSet ( Description ( Statement ( PropertyURI ( dc:title ) ValueString ( "T" ) ) Statement ( PropertyURI ( eprint:isExpressedAs ) ValueRef ( none ) ) ) )`:                                    "work(rejected)",
		`DescriptionSet (` + strings.Repeat(` Description ( Statement ( PropertyURI ( dc:title ) ValueString ( "T" ) ) Statement ( PropertyURI ( dc:type ) ValueURI ( entityType:ScholarlyWork ) ) )`, 2) + `)`: "work(rejected) work(rejected)",
	} {
		report := newFixture(t).write("", text)
		var got []string
		for _, r := range report.Records {
			got = append(got, string(r.Kind)+map[Status]string{Rejected: "(rejected)"}[r.Status])
		}
		if report.Others > 0 {
			got = append(got, "+"+strconv.Itoa(report.Others))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %v, want %s", text, got, want)
		}
	}
	if _, err := Read(t.Context(), input(`<a> <b> <c> .`), testkit.Base); !errors.Is(err, ErrNoRecords) {
		t.Errorf("with no records: got %v", err)
	}
}

func TestOneRecordNeverRemovesWhatAnotherSays(t *testing.T) {
	f := newFixture(t)
	f.write("2 records", `<w1> a entityType:ScholarlyWork; dc:title "1"; dc:creator <p> . <p> foaf:name "P" .`,
		`<w2> a entityType:ScholarlyWork; dc:title "2"; dc:creator <p> . <p> foaf:name "P"; foaf:homepage <h> .`)
	f.write("1 record: 1 replaced", `<w2> a entityType:ScholarlyWork; dc:title "2" .`)
	if !f.holds(`<p> foaf:name "P" .`) || f.holds(`<p> foaf:homepage <h> .`) {
		t.Errorf("got\n%s", f.dump())
	}
}

func TestRepairsAreReported(t *testing.T) {
	f := newFixture(t)
	report := f.write("1 record: 1 created", `<w> dc:type <http://purl.org/eprint/entitytype/scholarlywork/>; dc:title "T"; dc:identifier <urn:w>; eprint:isExpressedAs <e> .
		<e> dc:identifier "urn:e"; eprint:Status eprintStatus:PeerReviewed; dcterms:hasVersion "http://example.org/v" .`)
	var got []string
	for _, finding := range report.Findings {
		got = append(got, finding.At.String()[:1]+" "+string(finding.Rule))
	}
	if !slices.Equal(got, []string{"1 spelling", "2 untyped", "2 spelling", "2 spelling"}) ||
		!f.holds(`<w> a entityType:ScholarlyWork; dc:identifier "urn:w"^^dcterms:URI . <e> a entityType:Expression; eprint:status eprintStatus:PeerReviewed; dcterms:hasVersion <v> .`) {
		t.Errorf("got %v\n%s", report.Findings, f.dump())
	}
	second := f.write("1 record: 1 created", `[] a entityType:ScholarlyWork; dc:title "T"; dc:identifier "urn:w" .`)
	if len(second.Findings) != 1 || second.Findings[0].Rule != SharedIdentifier {
		t.Errorf("got %v", second.Findings)
	}
}

const (
	collection = `<c> a iesr:Collection; dc:title "C"; dc:subject "Tides"; iesr:hasService <s> .`
	service    = `<s> a iesr:Service; dc:title "S"; rslpcd:locator <z>; dc:type "sru"^^iesr:AccMthdList; dcterms:accessRights "none" .`
	agent      = `<a> a iesr:Agent; dc:title "A"; iesr:email "a@a.example"; iesr:administers <s> .`
)

func TestRegistration(t *testing.T) {
	f := newFixture(t)
	f.Settings = Settings{Publisher: "urn:us", Rights: []quad.Value{quad.String("Ours")}}
	f.write("3 records: 3 created", collection+` [] foaf:primaryTopic <c>; dc:creator <them>; dc:rights "Theirs" .`, service, agent)
	c, s := f.record(testkit.Base+"c").Document.String(), f.record(testkit.Base+"s").Document.String()
	if !f.holds(`<c> dc:identifier "http://example.org/c"^^dcterms:URI; dc:type dcmitype:Collection . <s> iesr:serves <c>; rslpcd:administrator <a> . <a> a foaf:Organization .` +
		c + ` dc:creator <them>; dc:rights "Theirs"; dc:publisher <urn:us>; iesr:status "active" .` + s + ` dc:creator <urn:us>; dc:rights "Ours" .`) {
		t.Errorf("got\n%s", f.dump())
	}
	f.write("1 record: 1 replaced", `<c> a iesr:Collection; dc:title "C" .`)
	if f.holds(`<s> iesr:serves <c> .`) || !f.holds(c+` dc:rights "Theirs" .`) {
		t.Errorf("after the link was withdrawn:\n%s", f.dump())
	}
}

func TestStrictLinks(t *testing.T) {
	f := newFixture(t)
	strict := Request{Profile: vocab.ProfileNamed("iesr-strict")}
	// Without the agent the service fails, and so the collection does.
	if report, _ := f.try(strict, collection, service); report.Count(Rejected) != 2 || f.dump() != "" {
		t.Fatalf("got %s", report.Summary())
	}
	if report, _ := f.try(strict, agent, collection, service); report.Count(Created) != 3 {
		t.Fatalf("got %v", report.Findings)
	}
	before := f.dump()
	for _, entity := range []quad.IRI{"s", "a"} {
		if _, err := f.Delete(t.Context(), Request{Target: f.record(testkit.Base + entity).Document}); !errors.Is(err, ErrDependents) || f.dump() != before {
			t.Errorf("deleting %s: got %v", entity, err)
		}
	}
	testkit.Must(f.Delete(t.Context(), Request{Target: f.record(testkit.Base + "c").Document}))
	copied := newFixture(t)
	copied.write("3 records: 2 created, 1 deleted", f.dump())
	testkit.CheckSame(t, copied.statements(), f.statements())
}

func TestChangesReachDependentRecords(t *testing.T) {
	f := newFixture(t)
	f.write("4 records", `<w> a entityType:ScholarlyWork; dc:title "W"; dc:creator <p> .`, `<p> a entityType:Person; foaf:name "Old" .`, service, `<r> dc:title "R" .`)
	// Backdating by way of a dump shows which dates move.
	old := newFixture(t)
	old.write("4 records", strings.ReplaceAll(f.dump(), `modified> "20`, `modified> "19`))
	old.write("2 records", `<p> a entityType:Person; foaf:name "New" .`, collection)
	for entity, moved := range map[quad.IRI]bool{"w": true, "s": true, "r": false} {
		if year := old.record(testkit.Base + entity).Modified().Year(); year > 2000 != moved {
			t.Errorf("%s is dated %d", entity, year)
		}
	}
}
