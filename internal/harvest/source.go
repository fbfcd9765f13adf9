package harvest

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"slices"

	"github.com/cayleygraph/quad"

	"ldserver/internal/format/epdcx"
	"ldserver/internal/format/iesrxml"
	"ldserver/internal/format/oaidc"
	"ldserver/internal/format/oaipmh"
	"ldserver/internal/rdf"
)

// A Source is a repository, or one of its sets.
type Source struct {
	URL    *url.URL
	Set    string
	Prefix string // empty for the richest that can be read
}

// ParseSource reads a base URL. Any set or metadataPrefix in its query is taken as such.
func ParseSource(text string) (Source, error) {
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Host == "" || !rdf.IsWellFormed(text) {
		return Source{}, errors.New("it must be the http or https base URL of an OAI-PMH repository")
	}
	query := u.Query()
	s := Source{u, query.Get("set"), query.Get("metadataPrefix")}
	for _, argument := range []string{"verb", "set", "metadataPrefix"} {
		query.Del(argument)
	}
	u.RawQuery, u.Fragment = query.Encode(), ""
	return s, nil
}

// name returns the URL to publish. A password or a key in the query stays out of it.
func (s Source) name() quad.IRI {
	public := *s.URL
	public.User, public.RawQuery = nil, ""
	return quad.IRI(public.String())
}

// richest chooses among a source's formats. RDF is best only where it holds the
// profiles' own terms; elsewhere it is in a vocabulary that they do not describe.
func richest(offered []oaipmh.MetadataFormat) (string, error) {
	prefix := func(namespace, usual string) string {
		if i := slices.IndexFunc(offered, func(f oaipmh.MetadataFormat) bool { return f.Namespace == namespace || f.Prefix == usual }); i >= 0 {
			return offered[i].Prefix
		}
		return ""
	}
	triples, works, registry := prefix(rdf.NS, "rdf"), prefix(epdcx.Namespace, "epdcx"), prefix(iesrxml.Namespace, "oai_iesr")
	if triples != "" && works+registry != "" {
		return triples, nil
	}
	if best := cmp.Or(works, registry, prefix(oaidc.Namespace, "oai_dc"), triples); best != "" {
		return best, nil
	}
	return "", fmt.Errorf("none of its %d formats is oai_dc, epdcx, oai_iesr or RDF: name one with --prefix", len(offered))
}
