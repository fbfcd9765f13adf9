package main

import (
	"embed"
	"fmt"
	"path"
	"strings"

	"ldserver/vocab"
)

//go:embed queries
var queryFiles embed.FS

// A query declares its prefixes, so that any server can run it.
type query struct{ name, text string }

func queriesOf(workload string) (queries []query, err error) {
	dir := path.Join("queries", workload)
	files, err := queryFiles.ReadDir(dir)
	for _, file := range files {
		body, err := queryFiles.ReadFile(path.Join(dir, file.Name()))
		if err != nil {
			return nil, err
		}
		text := string(body)
		for _, p := range vocab.Prefixes() {
			if strings.Contains(string(body), " "+p.Name+":") {
				text = fmt.Sprintf("PREFIX %s: <%s>\n%s", p.Name, p.Namespace, text)
			}
		}
		queries = append(queries, query{strings.TrimSuffix(file.Name(), ".rq"), text})
	}
	return queries, err
}
