package record

import (
	"bytes"
	"io/fs"
	"math/rand/v2"
	"strings"
	"testing"

	"ldserver/data"
	"ldserver/internal/format"
	"ldserver/internal/synth"
	"ldserver/internal/testkit"
)

func (f fixture) load(window int, texts ...string) (total Report) {
	stage := NewStage(f.Space())
	defer func() { testkit.Check(f.t, stage.Close()) }()
	stage.window = window
	for _, text := range texts {
		if err := stage.Add(f.t.Context(), format.Input{Body: strings.NewReader(text)}, testkit.Base); err != nil {
			total.failed = true
		}
	}
	testkit.Check(f.t, f.Load(f.t.Context(), stage, Request{}, func(part *Report) error {
		total.Include(part)
		return nil
	}))
	return total
}

// A load in windows must store what a load in memory does.
func TestWindowsChangeNothing(t *testing.T) {
	var works bytes.Buffer
	testkit.Must(synth.WriteNTriples(&works, synth.Works(1, 60)))
	lines := strings.SplitAfter(works.String(), "\n")
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(lines), func(i, j int) { lines[i], lines[j] = lines[j], lines[i] })
	var sample []string
	for _, path := range testkit.Must(fs.Glob(data.Sample(), "*/*")) {
		sample = append(sample, string(testkit.Must(fs.ReadFile(data.Sample(), path))))
	}
	shared := testkit.Prefixed(`<w1> a entityType:ScholarlyWork; dc:title "1"; dc:subject <t>; dc:creator <p>, _:q; eprint:isExpressedAs [ dcterms:references <stub> ] .
		<w2> a entityType:ScholarlyWork; dc:title "2"; dc:subject <t>; dc:creator <p> . <w3> a entityType:ScholarlyWork; dc:title "3"; dc:creator _:q .
		<t> rdf:value "Topic" . <p> a entityType:Person . _:q foaf:name "Q" . <stub> a entityType:Expression . <a> <b> <c> . <w4> eprint:isExpressedAs <p> .`)
	dumped := newFixture(t)
	dumped.load(windowStatements, sample...)

	for name, texts := range map[string][]string{
		"shuffled": {strings.Join(lines, "")}, "sample": sample, "shared nodes": {shared}, "dump": {dumped.dump()},
		"syntax error": {works.String() + "<", sample[0]},
	} {
		t.Run(name, func(t *testing.T) {
			whole := newFixture(t)
			want := whole.load(windowStatements, texts...)
			for _, window := range []int{3, 400} {
				cut := newFixture(t)
				got := cut.load(window, texts...)
				if a, b := testkit.Show(cut.undated()), testkit.Show(whole.undated()); a != b || got.Summary() != want.Summary() {
					t.Errorf("in windows of %d: got %s, want %s\n%.3000s\n%.3000s", window, got.Summary(), want.Summary(), a, b)
				}
				if again := cut.load(window, texts...); again.Count(Created)+again.Count(Replaced) > 0 {
					t.Errorf("loading again: %s", again.Summary())
				}
			}
		})
	}
}
