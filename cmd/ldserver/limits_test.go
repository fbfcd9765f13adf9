package main

import (
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/url"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"ldserver/internal/synth"
	"ldserver/internal/testkit"
)

func TestInputJustPastEachLimitUnderAMemoryCap(t *testing.T) {
	server := start(t, withToken(newShell(t)).limited("-d 1048576", "serve", "--addr", "127.0.0.1:0")) // KiB
	tooMuch := "<?xml version='1.0'?><RDF xmlns='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>" + strings.Repeat("<!--"+strings.Repeat(" ", 1<<10)+"-->", 1<<16)
	var packed, zipped bytes.Buffer
	compressor, archive := gzip.NewWriter(&packed), zip.NewWriter(&zipped)
	fmt.Fprint(compressor, tooMuch)
	fmt.Fprint(testkit.Must(archive.Create("mets.xml")), tooMuch)
	testkit.Check(t, errors.Join(compressor.Close(), archive.Close()))
	const rdf = `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:e="e:">`
	const query, form = "Content-Type: application/sparql-query", "Content-Type: application/x-www-form-urlencoded"
	for name, c := range map[string]struct{ path, body, contentType, want string }{
		"gzip":            {"records", packed.String(), form, "64 MiB"},
		"zip":             {"validate", zipped.String(), form, "64 MiB"},
		"a term":          {"records", `<a:a> <a:b> "` + strings.Repeat("x", 8<<20+1) + `" .`, form, "8 MiB"},
		"Turtle nesting":  {"graphs?default", "<a:a> <a:b> " + strings.Repeat("(", 257), form, "256"},
		"XML nesting":     {"validate", rdf + strings.Repeat("<e:a><e:b>", 129), form, "256"},
		"JSON nesting":    {"validate", `{"@graph":` + strings.Repeat("[", 257) + strings.Repeat("]", 257) + "}", form, "256"},
		"entities":        {"validate", `<!DOCTYPE r [<!ENTITY a "` + strings.Repeat("x", 1000) + `">]>` + rdf + "<e:a><e:b>" + strings.Repeat("&a;", 1200) + "</e:b></e:a></rdf:RDF>", form, "10 times"},
		"a query":         {"sparql", "ASK {}" + strings.Repeat(" ", 1<<20), query, "1 MiB"},
		"a query in form": {"sparql", "query=ASK{}" + strings.Repeat("+", 1<<20), form, "1 MiB"},
		"query nesting":   {"sparql", "ASK {FILTER" + strings.Repeat("(", 257), query, "256"},
		"CQL terms":       {"sru", "query=a" + strings.Repeat("+or+a", 256), form, "256 terms"},
	} {
		began := time.Now()
		if _, _, text := server.try("POST", c.path, c.body, c.contentType); !strings.Contains(text, c.want) {
			t.Errorf("%s: got %.300s", name, text)
		}
		t.Logf("%s: refused in %v", name, time.Since(began))
	}
	server.get("readyz")
}

// TestSoak mixes reads, queries, searches and writes for LDSERVER_SOAK.
func TestSoak(t *testing.T) {
	const works, clients, samples = 500, 4, 10
	length, s := testkit.Must(time.ParseDuration(cmp.Or(os.Getenv("LDSERVER_SOAK"), "3s"))), withToken(newShell(t))
	server := s.serve("--log-level", "warn", s.works(works))
	var load sync.WaitGroup
	var requests atomic.Int64
	end := time.Now().Add(length)
	for client := range uint64(clients) {
		load.Go(func() {
			for random := rand.New(rand.NewPCG(client, 9)); time.Now().Before(end); requests.Add(1) {
				n, own := random.IntN(works), fmt.Sprint(client, "-", random.IntN(50))
				r := [][3]string{
					{"GET", fmt.Sprint("doc/work/", n)}, {"GET", fmt.Sprint("doc/work/", n, ".html")}, {"GET", fmt.Sprint("doc/agent/", n/3, ".jsonld")}, {"GET", ""},
					{"GET", "search?q=" + synth.Word(n)}, {"GET", "sru?query=whole"}, {"GET", "oai?verb=ListIdentifiers&metadataPrefix=oai_dc"},
					{"GET", "sparql?query=" + url.QueryEscape("SELECT ?a (COUNT(*) AS ?n) { ?w dc:creator ?a ; eprint:isExpressedAs/dcterms:references ?c } GROUP BY ?a")},
					{"POST", "records", namedWork(own) + fmt.Sprintf("<id/work/%s> dc:subject %q .", own, synth.Word(n))}, {"DELETE", "doc/work/" + own},
				}[random.IntN(10)]
				if status, _, text := server.try(r[0], r[1], r[2]); status == 0 || status >= 500 {
					t.Errorf("%s %s: got %d: %.300s", r[0], r[1], status, text)
					return
				}
			}
		})
	}
	var heaps, goroutines []float64
	for range samples {
		time.Sleep(length / (samples + 1))
		metrics := server.get("metrics")
		gauge := func(name string) float64 {
			return testkit.Must(strconv.ParseFloat(regexp.MustCompile(`\n` + name + ` (\S+)`).FindStringSubmatch(metrics)[1], 64))
		}
		// The collector's next goal is twice the live heap.
		heaps, goroutines = append(heaps, gauge("go_memstats_next_gc_bytes")/2/(1<<20)), append(goroutines, gauge("go_goroutines"))
	}
	load.Wait()
	t.Logf("%d requests; live heap in MiB %.0f; goroutines %.0f", requests.Load(), heaps, goroutines)
	if slices.Min(heaps[samples/2:]) > 1.5*slices.Max(heaps[:samples/2]) || slices.Min(goroutines[samples/2:]) > 2*slices.Max(goroutines[:samples/2]) {
		t.Error("the heap or the goroutines grew")
	}
}
