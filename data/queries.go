package data

import (
	"embed"
	"fmt"
	"strings"
)

//go:embed queries
var queries embed.FS

// A Query is an example in SPARQL. It assumes the predeclared prefixes, and
// its relative IRIs are those of the sample.
type Query struct {
	Name  string
	Title string
	Text  string
}

// Queries returns the examples, in the order in which to show them.
func Queries() ([]Query, error) {
	files, err := queries.ReadDir("queries")
	if err != nil {
		return nil, fmt.Errorf("listing the example queries: %w", err)
	}
	var examples []Query
	for _, file := range files {
		text, err := queries.ReadFile("queries/" + file.Name())
		if err != nil {
			return nil, fmt.Errorf("reading an example query: %w", err)
		}
		title, _, _ := strings.Cut(strings.TrimPrefix(string(text), "# "), "\n")
		_, name, _ := strings.Cut(strings.TrimSuffix(file.Name(), ".rq"), "-")
		examples = append(examples, Query{name, title, string(text)})
	}
	return examples, nil
}
