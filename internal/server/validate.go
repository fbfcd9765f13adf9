package server

import (
	"bytes"
	"fmt"
	"net/http"
	"path"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"

	"ldserver/graph"
	"ldserver/internal/format"
	"ldserver/internal/rdf"
	"ldserver/internal/record"
	"ldserver/internal/server/page"
	"ldserver/vocab"
)

func (s *Server) validate(w http.ResponseWriter, r *http.Request) error {
	request, err := requestOf(r.URL.Query())
	if err != nil {
		return err
	}
	offers := append([]*format.Format{{Name: "json", MediaType: jsonType}, {Name: "text", MediaType: plainText}}, format.RDF()...)
	chosen, err := choose(w, r, strings.Replace(r.URL.Query().Get("report"), "shacl", "turtle", 1), offers)
	if err != nil {
		return err
	}
	in, _, err := inputOf(w, r)
	if err != nil {
		return err
	}
	if request.Batches, err = s.batchOf(r, in, s.space.Resolver(path.Base(in.Name))); err != nil {
		return err
	}
	report, err := s.reportOn(r, request)
	if err != nil {
		return err
	}
	var body bytes.Buffer
	switch f := chosen[0]; f.MediaType {
	case jsonType:
		err = report.WriteJSON(&body)
	case plainText:
		err = report.WriteFindings(&body)
		fmt.Fprintln(&body, report.Summary())
	default:
		err = f.Write(&body, report.SHACL(s.space))
	}
	if err != nil {
		return err
	}
	return send(w, r, http.StatusOK, representation{mediaType: chosen[0].MediaType, body: body.Bytes()})
}

func (s *Server) reportOn(r *http.Request, request record.Request) (report *record.Report, err error) {
	request.Force = false
	err = s.Store.View(r.Context(), func(snapshot *graph.Snapshot) error {
		report, err = record.Validate(r.Context(), snapshot, s.space, s.Settings, request)
		return err
	})
	return report, err
}

func (s *Server) profiles(w http.ResponseWriter, r *http.Request) error {
	body, err := s.site.Profiles()
	if err != nil {
		return err
	}
	return send(w, r, http.StatusOK, representation{mediaType: htmlType, body: body})
}

func (s *Server) profile(w http.ResponseWriter, r *http.Request) error {
	name, forced, _ := strings.Cut(chi.URLParam(r, "name"), ".")
	profile, err := record.ProfileNamed(name)
	if err != nil {
		return problemOf(err, http.StatusNotFound)
	}
	if forced == "" {
		forced = r.URL.Query().Get("format")
	}
	chosen, err := choose(w, r, forced, slices.Insert(format.RDF(), 1, html()))
	if err != nil {
		return err
	}
	f, location := chosen[0], s.site.Local(s.space.Profile(profile))
	result := representation{mediaType: f.MediaType}
	validator := vocab.Validator{Profile: profile, Lists: s.Settings.Lists}
	if f.MediaType == htmlType {
		var alternates []page.Alternate
		for _, other := range format.RDF()[:4] {
			alternates = append(alternates, page.Alternate{Label: other.Label, MediaType: other.MediaType, Href: location + other.Suffixes[0]})
		}
		result.body, err = s.site.Profile(validator, alternates)
	} else {
		var body bytes.Buffer
		err = f.Write(&body, rdf.Statements(validator.Shapes(s.space.Profile(profile))))
		result.body = body.Bytes()
	}
	if err != nil {
		return err
	}
	w.Header().Set("Content-Location", location+f.Suffixes[0])
	return send(w, r, http.StatusOK, result)
}
