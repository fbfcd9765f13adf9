package main

import (
	"net/url"
	"regexp"
	"strings"
	"testing"

	"ldserver/internal/testkit"
	"ldserver/vocab"
)

// rdflibWalk follows a work's chain down, then climbs back by incoming
// triples. On the way it checks that four syntaxes give one graph.
const rdflibWalk = `
import sys, urllib.parse, urllib.request
from rdflib import Graph, URIRef
from rdflib.compare import isomorphic
server, start, *links = sys.argv[1:]

def describe(uri):
    base = "http://localhost:8080/"
    url = server + (uri[len(base):] if uri.startswith(base) else "describe?uri=" + urllib.parse.quote(uri, safe=""))
    graphs = []
    for media, syntax in [("text/turtle", "turtle"), ("application/rdf+xml", "xml"), ("application/ld+json", "json-ld"), ("application/n-triples", "nt")]:
        graphs.append(Graph().parse(data=urllib.request.urlopen(urllib.request.Request(url, headers={"Accept": media})).read(), format=syntax))
    assert all(isomorphic(g, graphs[0]) for g in graphs), url
    return Graph().parse(url)

node = URIRef(start)
for link in links:
    node = min(describe(node).objects(node, URIRef(link)))
print(node)
for link in reversed(links):
    node = next(describe(node).subjects(URIRef(link), node))
print(node)
`

func TestRealDeposits(t *testing.T) {
	s := newShell(t)
	files := append(testkit.Corpus(t, "real/sword-mets"), testkit.Corpus(t, "real/dctext/swap-example-*.dctext")...)
	server := s.serve(files...)
	result{t, server.log, ""}.says("10 records: 9 created, 1 repeated; 0 violations", "dcterms:licence was read as dcterms:license", "eprint:Status was read as",
		"foaf:familyname was read as", "dcterms:copyrightHolder was read as", "eprint:bibliographicCitation was read as", "accessRights/> was read as")
	server.stop()
	before := s.run(0, "dump").stdout
	s.run(0, append([]string{"load"}, files...)...).says("9 unchanged")
	if s.run(0, "dump").stdout != before || strings.Count(before, "#type> "+vocab.ScholarlyWork.String()) != 9 {
		t.Errorf("loading again changed the store, or it has not 9 works")
	}

	server = s.serve()
	const start = "http://eprints.gla.ac.uk/503/"
	links := []string{string(vocab.IsExpressedAs), string(vocab.IsManifestedAs), string(vocab.IsAvailableAs)}
	t.Run("rdflib", func(t *testing.T) {
		got := testkit.Output(t, testkit.Python(t, "rdflib", rdflibWalk, append([]string{server.url, start}, links...)...))
		if got != start+"01/Eu_J._Hum_Gen.9(2)143_.pdf\n"+start+"\n" {
			t.Errorf("got %s", got)
		}
	})
	t.Run("rapper", func(t *testing.T) {
		step := func(node, pattern string) string {
			path, minted := strings.CutPrefix(node, "http://localhost:8080/")
			if !minted {
				path = "describe?uri=" + url.QueryEscape(node)
			}
			triples := testkit.Output(t, testkit.Program(t, "rapper", "-q", "-g", "-o", "ntriples", server.url+path))
			return regexp.MustCompile(pattern).FindStringSubmatch(triples)[1]
		}
		node := start
		for _, link := range links {
			node = step(node, regexp.QuoteMeta("<"+node+"> <"+link+"> ")+"<(.*?)>")
		}
		for i := range links {
			node = step(node, "<([^>]*)> "+regexp.QuoteMeta("<"+links[len(links)-1-i]+"> <"+node+">"))
		}
		if node != start {
			t.Errorf("came back to %s", node)
		}
	})
}

func TestRegistryTemplates(t *testing.T) {
	got := newShell(t).run(1, "load", testkit.Corpus(t, "real/iesr")[0]).says("8 records: 8 rejected; 11 violations") // three also lack a known access method
	if strings.Count(got.stderr, "violation: Location (rslpcd:locator)") != 8 {
		t.Errorf("got %s", got.stderr)
	}
}
