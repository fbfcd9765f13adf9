package server

import (
	"bytes"
	"errors"
	"net/http"
	"net/url"
	"path"
	"strconv"

	"github.com/cayleygraph/quad"

	"ldserver/graph"
	"ldserver/internal/format"
	"ldserver/internal/rdf"
	"ldserver/internal/record"
	"ldserver/vocab"
)

// requestOf reads the parameters that writing and validating share.
func requestOf(parameters url.Values) (request record.Request, err error) {
	if name := parameters.Get("profile"); name != "" {
		if request.Profile, err = record.ProfileNamed(name); err != nil {
			return request, problemOf(err, http.StatusBadRequest)
		}
	}
	for name, flag := range map[string]*bool{"strict": &request.Strict, "force": &request.Force} {
		if value := parameters.Get(name); value != "" {
			if *flag, err = strconv.ParseBool(value); err != nil {
				return request, problemf(http.StatusBadRequest, "The parameter %s must be true or false.", name)
			}
		}
		*flag = *flag || parameters.Has(name) && parameters.Get(name) == ""
	}
	return request, nil
}

// authorize returns the write that r asks for, if its token allows that.
func (s *Server) authorize(w http.ResponseWriter, r *http.Request) (record.Request, error) {
	contributor, err := s.authenticate(w, r)
	if err != nil {
		return record.Request{}, err
	}
	request, err := requestOf(r.URL.Query())
	request.Contributor, request.AllOrNothing = contributor, true
	overrides := request.Profile != nil && s.Settings.Profile != nil && request.Profile != s.Settings.Profile
	if contributor != "" && (request.Force || overrides) {
		return request, problemf(http.StatusForbidden, "Only the administrator may force a write, or set aside the server's profile.")
	}
	return request, err
}

func (s *Server) batchOf(r *http.Request, in format.Input, base quad.IRI) ([]*record.Batch, error) {
	batch, err := record.Read(r.Context(), in, base)
	if err != nil {
		return nil, problemOf(err, http.StatusBadRequest)
	}
	return []*record.Batch{batch}, nil
}

func (s *Server) create(w http.ResponseWriter, r *http.Request) error {
	request, err := s.authorize(w, r)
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
	report, err := s.registrar.Write(r.Context(), request)
	return s.sendOutcome(w, r, report, err)
}

func (s *Server) replace(w http.ResponseWriter, r *http.Request) error {
	request, err := s.authorizeOnRecord(w, r)
	if err != nil {
		return err
	}
	in, body, err := inputOf(w, r)
	if err != nil {
		return err
	}
	if request.Batches, err = s.batchOf(r, in, request.Target); err != nil {
		return err
	}
	// A format may say less than the record does, or imply an order that it
	// lacks. The record's own bytes are still no change to it.
	conditions, unchanged := request.Precondition, errors.New("unchanged")
	var current *record.Record
	request.Precondition = func(snapshot *graph.Snapshot) error {
		if err := conditions(snapshot); err != nil {
			return err
		}
		if current = record.In(r.Context(), snapshot, s.space).Record(request.Target); current != nil && isOwnExport(current, body) {
			return unchanged
		}
		return nil
	}
	report, err := s.registrar.Write(r.Context(), request)
	if errors.Is(err, unchanged) {
		outcome := record.Outcome{Status: record.Unchanged, Kind: current.Kind(), URI: rdf.IRIOf(current.Entity), Document: current.Document}
		report, err = record.JSONReport{Conforms: true, Records: []record.Outcome{outcome}}.Report(), nil
	}
	return s.sendOutcome(w, r, report, err)
}

func isOwnExport(r *record.Record, body []byte) bool {
	for _, f := range format.All() {
		var export bytes.Buffer
		if !f.IsRDF() && r.Suits(f) && f.Write(&export, r.Editable(f)) == nil && bytes.Equal(export.Bytes(), body) {
			return true
		}
	}
	return false
}

func (s *Server) delete(w http.ResponseWriter, r *http.Request) error {
	request, err := s.authorizeOnRecord(w, r)
	if err != nil {
		return err
	}
	if _, err := s.registrar.Delete(r.Context(), request); err != nil {
		return err
	}
	w.WriteHeader(http.StatusNoContent)
	return nil
}

func (s *Server) authorizeOnRecord(w http.ResponseWriter, r *http.Request) (record.Request, error) {
	request, err := s.authorize(w, r)
	if err != nil {
		return request, err
	}
	err = s.view(r, func(snapshot *graph.Snapshot, h *record.Holdings) error {
		d, err := s.findDocument(r, snapshot, h)
		if err == nil && d.document == "" {
			w.Header().Set("Allow", "GET, HEAD, OPTIONS")
			return problemf(http.StatusMethodNotAllowed, "%s has no record of its own: change the record that describes it.", d.iri)
		}
		request.Target = d.document
		request.Precondition = func(snapshot *graph.Snapshot) error { return s.checkConditions(r, snapshot, d) }
		return err
	})
	return request, err
}

func (s *Server) sendOutcome(w http.ResponseWriter, r *http.Request, report *record.Report, err error) error {
	if errors.Is(err, record.ErrInvalid) {
		p, sent := problemOf(err, 0), report.JSON()
		p.Detail, p.JSONReport = "Nothing was stored. "+firstRejection(report), &sent
		return p
	}
	if err != nil {
		return err
	}
	status := http.StatusOK
	if principal := principalOf(report); principal.Status == record.Created {
		status = http.StatusCreated
		w.Header().Set("Location", s.site.Local(principal.Document))
	} else if principal.Document != "" {
		w.Header().Set("Location", s.site.Local(principal.Document))
	}
	answer, err := jsonRepresentation(jsonType, report.JSON())
	if err != nil {
		return err
	}
	return send(w, r, status, answer)
}

func firstRejection(report *record.Report) string {
	for _, f := range report.Findings {
		if f.Severity == vocab.Violation {
			return f.String()
		}
	}
	return "In strict mode a warning rejects a record."
}

// principalOf returns the record that a response points to: the first that
// was created, or else the first.
func principalOf(report *record.Report) (principal record.Outcome) {
	for _, outcome := range report.Records {
		if outcome.Status == record.Created {
			return outcome
		}
		if principal.Status == "" {
			principal = outcome
		}
	}
	return principal
}
