package main

import (
	"io"
	"testing"

	"ldserver/graph"
	"ldserver/internal/answer"
	"ldserver/internal/synth"
	"ldserver/internal/testkit"
	"ldserver/sparqlish"
)

// BenchmarkResearcherQueries parses, plans, runs and writes each query as JSON, on a million triples.
func BenchmarkResearcherQueries(b *testing.B) {
	path, _ := worksFile(b, synth.WorksPerMillion)
	dir := b.TempDir()
	loadInto(b, dir, path, true)
	store := testkit.Must(graph.Open(dir, graph.Options{}))
	defer store.Close()
	for _, query := range testkit.Must(queriesOf("works")) {
		b.Run(query.name, func(b *testing.B) {
			for b.Loop() {
				q := testkit.Must(sparqlish.Parse(b.Context(), query.text, ""))
				testkit.Check(b, store.View(b.Context(), func(s *graph.Snapshot) error {
					return answer.Run{Query: q, Snapshot: s}.Write(b.Context(), io.Discard, answer.Formats(q.Form())[0])
				}))
			}
		})
	}
}
