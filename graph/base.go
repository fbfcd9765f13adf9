package graph

import (
	"fmt"
	"net/url"
	"strings"

	"ldserver/internal/rdf"
)

// DefaultBaseURL is the base URL of a store that was given none.
const DefaultBaseURL = "http://localhost:8080/"

// ParseBaseURL checks a base URL, and returns it with its final slash. The
// empty string stands for DefaultBaseURL.
func ParseBaseURL(base string) (string, error) {
	if base == "" {
		return DefaultBaseURL, nil
	}
	u, err := url.Parse(base)
	if err != nil {
		return "", fmt.Errorf("the base URL is malformed: %w", err)
	}
	if u.Scheme != "http" && u.Scheme != "https" || u.Host == "" || u.User != nil ||
		strings.ContainsAny(base, "?#") || !rdf.IsWellFormed(base) || strings.Contains(u.Path, "//") {
		return "", fmt.Errorf("the base URL %q must be an http or https URL with a host and at most a path, "+
			"such as https://data.example.org/", base)
	}
	return strings.TrimSuffix(base, "/") + "/", nil
}
