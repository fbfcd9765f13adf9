package sparqlish_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"ldserver/graph"
	"ldserver/sparqlish"
	"ldserver/sparqlish/results"
)

func Example() {
	if err := countTitles(context.Background()); err != nil {
		log.Fatal(err)
	}
	// Output:
	// {"head":{"vars":["n"]},"results":{"bindings":[
	// {"n":{"type":"literal","value":"2","datatype":"http://www.w3.org/2001/XMLSchema#integer"}}
	// ]}}
}

func countTitles(ctx context.Context) error {
	dir, err := os.MkdirTemp("", "example")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	store, err := graph.Open(dir, graph.Options{})
	if err != nil {
		return err
	}
	defer store.Close()

	update, err := sparqlish.ParseUpdate(ctx, `INSERT DATA { <urn:work> dc:title "Tides"@en, "Marées"@fr }`, "")
	if err != nil {
		return err
	}
	if err := store.Update(ctx, func(tx *graph.Tx) error { return update.Run(ctx, tx, sparqlish.Options{}, nil) }); err != nil {
		return fmt.Errorf("updating: %w", err)
	}

	query, err := sparqlish.Parse(ctx, `SELECT (COUNT(*) AS ?n) { ?work dc:title ?title }`, "")
	if err != nil {
		return err
	}
	return store.View(ctx, func(s *graph.Snapshot) error {
		json := results.Formats()[0]
		return json.WriteRows(os.Stdout, query.Variables(), query.Rows(ctx, s, sparqlish.Options{}))
	})
}
