package negotiate_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"ldserver/negotiate"
)

func ExampleMediaTypes() {
	fmt.Println(negotiate.MediaTypes("text/*;q=0.5, application/rdf+xml", "text/turtle", "application/rdf+xml", "image/png"))
	// Output: [application/rdf+xml text/turtle]
}

func check(t *testing.T, choose func(string, ...string) []string, offers string, cases map[string]string) {
	t.Helper()
	for header, want := range cases {
		if got := choose(header, strings.Fields(offers)...); !slices.Equal(got, strings.Fields(want)) {
			t.Errorf("%q: got %v, want %s", header, got, want)
		}
	}
}

func TestMediaTypes(t *testing.T) {
	const all = "text/turtle application/ld+json text/html"
	check(t, negotiate.MediaTypes, all, map[string]string{
		"":                                     all,
		"*/*":                                  all,
		"nonsense, */html, ,;":                 all,
		"text/html, */*":                       "text/html text/turtle application/ld+json",
		"TEXT/HTML ; Q=0.2 , text/turtle;q=.1": "text/html text/turtle",
		"text/*, text/turtle;q=0":              "text/html",
		"text/html;q=7, text/turtle;q=0.001":   "text/turtle",
		"text/html;q=NaN, image/png":           "",
		"text/turtle;charset=UTF-8":            "text/turtle",
		"text/turtle;charset=latin1":           "",
		`application/ld+json;profile="a,b;q=0", text/html;q=0.5`: "application/ld+json text/html",
	})
	// The example of RFC 9110, section 12.5.1.
	check(t, negotiate.MediaTypes, "text/html text/plain;format=fixed image/jpeg text/plain text/plain;format=flowed", map[string]string{
		"text/*;q=0.3, text/plain;q=0.7, text/plain;format=flowed, text/plain;format=fixed;q=0.4, */*;q=0.5": "text/plain;format=flowed text/plain image/jpeg text/plain;format=fixed text/html",
	})
}

func TestLanguages(t *testing.T) {
	check(t, negotiate.Languages, "en fr-CA de", map[string]string{
		"":                    "en fr-CA de",
		"fr, en;q=0.5":        "fr-CA en",
		"en-GB":               "en",
		"*, en;q=0":           "fr-CA de",
		"fr, fr-ca;q=0, cy":   "",
		"en-US;q=0, *;q=0.1":  "en fr-CA de",
		"de;q=0.2, FR;q=0.21": "fr-CA de",
	})
}

func TestEncodings(t *testing.T) {
	check(t, negotiate.Encodings, "gzip identity", map[string]string{
		"":                        "identity",
		"br, gzip":                "gzip identity",
		"x-gzip":                  "gzip identity",
		"gzip;q=0":                "identity",
		"gzip;q=0.5, identity":    "identity gzip",
		"*":                       "gzip identity",
		"*;q=0":                   "",
		"identity;q=0, gzip;q=.1": "gzip",
	})
}

func FuzzHeaders(f *testing.F) {
	f.Add(`text/*;a="b\",c";q=0.5, */*`)
	f.Fuzz(func(t *testing.T, header string) {
		for _, choose := range []func(string, ...string) []string{negotiate.MediaTypes, negotiate.Languages, negotiate.Encodings} {
			if got := choose(header, "text/html"); len(got) > 1 || len(got) == 1 && got[0] != "text/html" {
				t.Errorf("chose %v", got)
			}
		}
	})
}
