package main

import (
	"embed"
	"errors"
	"fmt"
	"iter"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/cayleygraph/quad"

	"ldserver/internal/synth"
	"ldserver/vocab"
)

// A workload is invented data, and the queries in the folder of its name.
type workload struct {
	name       string
	generate   func(seed uint64, size int) iter.Seq[quad.Quad]
	perMillion int // the size that makes about a million triples
	hasWorks   bool
}

func workloads() []workload {
	return []workload{{"works", synth.Works, synth.WorksPerMillion, true}, {"products", synth.Products, synth.ProductsPerMillion, false}}
}

func writeData(path string, triples iter.Seq[quad.Quad]) (count int, err error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o750); err != nil {
		return 0, err
	}
	file, err := os.Create(path)
	if err != nil {
		return 0, err
	}
	count, err = synth.WriteNTriples(file, triples)
	return count, errors.Join(err, file.Sync(), file.Close()) // synced, so that no load pays for it
}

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
