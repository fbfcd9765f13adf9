package syntax

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/cayleygraph/quad"

	"ldserver/vocab"
)

// Prefixes are a source's own prefixes, kept so that a conversion reads like
// its original. The project's prefixes take precedence. A nil *Prefixes has
// only those.
type Prefixes struct {
	names map[string]string // by namespace
	taken map[string]bool
}

// simpleName matches the prefixes and local names that every syntax allows.
var simpleName = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_-]*$`)

// Declare records a prefix, unless its name or namespace already has a meaning.
func (p *Prefixes) Declare(name string, namespace quad.IRI) {
	if p == nil || !simpleName.MatchString(name) || strings.HasPrefix(strings.ToLower(name), "xml") {
		return
	}
	if p.names == nil {
		p.names, p.taken = map[string]string{}, map[string]bool{}
		for _, own := range vocab.Prefixes() {
			p.names[own.Namespace], p.taken[own.Name] = own.Name, true
		}
	}
	if _, known := p.names[string(namespace)]; !known && !p.taken[name] {
		p.names[string(namespace)], p.taken[name] = name, true
	}
}

// Split divides iri into a prefix and a local name, if it can.
func (p *Prefixes) Split(iri quad.IRI) (prefix vocab.Prefix, local string, ok bool) {
	if prefix, local, ok = vocab.Split(iri); ok || p == nil {
		return prefix, local, ok
	}
	cut := strings.LastIndexAny(string(iri), "/#:") + 1
	name, ok := p.names[string(iri[:cut])]
	local = string(iri[cut:])
	return vocab.Prefix{Name: name, Namespace: string(iri[:cut])}, local, ok && simpleName.MatchString(local)
}

// A PrefixLog tracks which prefixes a writer has used and not yet declared.
type PrefixLog struct {
	Prefixes *Prefixes
	used     map[string]bool
	fresh    []vocab.Prefix
}

// Use is Prefixes.Split for a name that will be written.
func (l *PrefixLog) Use(iri quad.IRI) (prefix, local string, ok bool) {
	p, local, ok := l.Prefixes.Split(iri)
	if ok && !l.used[p.Name] {
		if l.used == nil {
			l.used = map[string]bool{}
		}
		l.used[p.Name], l.fresh = true, append(l.fresh, p)
	}
	return p.Name, local, ok
}

// Undeclared returns the prefixes first used since the last call, by name.
func (l *PrefixLog) Undeclared() []vocab.Prefix {
	fresh := l.fresh
	l.fresh = nil
	slices.SortFunc(fresh, func(a, b vocab.Prefix) int { return cmp.Compare(a.Name, b.Name) })
	return fresh
}
