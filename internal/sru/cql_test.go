package sru

import (
	"fmt"
	"strings"
	"testing"
)

func TestCQL(t *testing.T) {
	for text, want := range map[string]string{
		`a OR b and c`:                        "[[{anywhere 0 a false false} {anywhere 0 b false false}] {anywhere 0 c false false}]",
		`a not (dc.Title any "b \" \*" or c)`: `{{anywhere 0 a false false} [{title 3 b " * false false} {anywhere 0 c false false}]}`,
		`title = "^a*?^"`:                     "{title 0 a\uFDD0\uFDD1 true true}",
		`title ==/unmasked a*`:                "{title 1 a* false false}",
		`and and and`:                         "[{anywhere 0 and false false} {anywhere 0 and false false}]",
		`cql.allRecords=1`:                    "{}",
		`> x = "info:srw/cql-context-set/1/dc-v1.1" x.date>=2000 sortby x.title/sort.descending`: "{year 8 2000 false false} 4",
		`(> x = "info:srw/cql-context-set/1/dc-v1.1" a) and x.title = b`:                         "Unsupported context set: x",
		`nope = a`: "Unsupported index: nope", `title near a`: "Unsupported relation: near", `title =/stem a`: "Unsupported relation modifier: stem",
		`a prox b`: "Proximity", `a and/x b`: "boolean modifier", `a^b`: "Anchoring", `a sortby agent`: "path for sort",
		`title =`: "at character 8, expected a search term", `(a`: `expected ")"`, `a "b`: "closing quotation", `a)`: "at character 2",
		strings.Repeat("(", 300): "limit of 256", strings.Repeat("a or ", 300) + "a": "limit of 256",
	} {
		if q, order, err := parseCQL(text); !strings.Contains(fmt.Sprintf("%v %v %v", q, order, err), want) {
			t.Errorf("%.50s: got %v %v %v, want %s", text, q, order, err, want)
		}
	}
}

func FuzzCQL(f *testing.F) {
	f.Add(`> x = "info:srw/cql-context-set/1/dc-v1.1" (x.date within/a=b "1 2" not "^a\"*") or b sortby title/descending`)
	f.Fuzz(func(t *testing.T, text string) {
		q, _, err := parseCQL(text)
		if err == nil && q == nil {
			t.Fatal("neither a query nor an error")
		}
		if err != nil {
			if _, ok := diagnosticOf(err); !ok {
				t.Fatalf("%v has no diagnostic", err)
			}
		}
	})
}
