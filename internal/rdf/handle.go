package rdf

import (
	"net/url"
	"strings"
)

// maxHandleBytes keeps long texts from being looked at closely.
const maxHandleBytes = 512

// Handle returns the DOI or Handle that text spells, in one form: bare,
// unescaped and in lower case. A bare Handle that is no DOI looks like too much
// else to count. Stores index this form, so the method is fixed.
func Handle(text string) (handle string, ok bool) {
	if len(text) > maxHandleBytes {
		return "", false
	}
	rest, isURL := cutAnyFold(text, "https://", "http://")
	if isURL {
		rest, ok = cutAnyFold(rest, "doi.org/", "dx.doi.org/", "www.doi.org/", "hdl.handle.net/")
	} else if rest, isURL = cutAnyFold(text, "info:doi/", "info:hdl/", "urn:doi:", "doi.org/", "dx.doi.org/"); isURL {
		ok = true
	} else if rest, ok = cutAnyFold(text, "doi:", "hdl:", "doi "); !ok {
		ok = strings.HasPrefix(text, "10.")
	}
	if !ok {
		return "", false
	}
	if isURL {
		if unescaped, err := url.PathUnescape(rest); err == nil {
			rest = unescaped
		}
	}
	rest = strings.TrimSpace(rest)
	authority, name, _ := strings.Cut(rest, "/")
	if authority == "" || name == "" || strings.Trim(authority, "0123456789.") != "" || strings.Contains(name, " ") {
		return "", false
	}
	return strings.ToLower(rest), true
}

// DOI returns the DOI that text spells, bare, and in the case in which it was given.
func DOI(text string) (string, bool) {
	handle, ok := Handle(text)
	if !ok || !strings.HasPrefix(handle, "10.") {
		return "", false
	}
	given := strings.TrimSpace(text[max(strings.Index(text, "10."), 0):])
	if unescaped, err := url.PathUnescape(given); err == nil && strings.EqualFold(unescaped, handle) {
		return unescaped, true
	}
	return given, true
}

// DOIURL returns the usual URL of a bare DOI.
func DOIURL(doi string) string {
	return "https://doi.org/" + Escape(doi, func(c rune) bool { return ForbiddenInIRI(c) || strings.ContainsRune("%?#[]", c) })
}

func cutAnyFold(text string, prefixes ...string) (rest string, found bool) {
	for _, prefix := range prefixes {
		if len(text) >= len(prefix) && text[0]|0x20 == prefix[0] && strings.EqualFold(text[:len(prefix)], prefix) {
			return text[len(prefix):], true
		}
	}
	return text, false
}
