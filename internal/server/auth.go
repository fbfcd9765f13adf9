package server

import (
	"net/http"
	"strings"

	"github.com/cayleygraph/quad"

	"ldserver/internal/token"
)

// authenticate returns the contributor whose token r bears, or "" for the
// administrator's.
func (s *Server) authenticate(w http.ResponseWriter, r *http.Request) (contributor quad.IRI, err error) {
	// A write begins by looking at the store, which must by then have what other servers have written.
	if err := s.Store.Refresh(r.Context()); err != nil {
		return "", err
	}
	tokens, err := s.Tokens.List(r.Context())
	if err != nil {
		return "", err
	}
	if s.AdminToken == "" && len(tokens) == 0 {
		return "", problemf(http.StatusForbidden, "Writing is off: the operator turns it on by setting LDSERVER_TOKEN.")
	}
	scheme, secret, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if secret = strings.TrimSpace(secret); !strings.EqualFold(scheme, "Bearer") || secret == "" {
		w.Header().Set("WWW-Authenticate", `Bearer realm="ldserver"`)
		return "", problemf(http.StatusUnauthorized, "Writing needs a token: send it as Authorization: Bearer.")
	}
	if s.AdminToken != "" && token.Equal(secret, s.AdminToken) {
		return "", nil
	}
	if contributor = token.Holder(tokens, secret); contributor == "" {
		w.Header().Set("WWW-Authenticate", `Bearer realm="ldserver", error="invalid_token"`)
		return "", problemf(http.StatusUnauthorized, "The token is not known here, or has been revoked.")
	}
	return contributor, nil
}

func (s *Server) authenticateAdministrator(w http.ResponseWriter, r *http.Request) error {
	contributor, err := s.authenticate(w, r)
	if contributor != "" {
		return problemf(http.StatusForbidden, "This needs the administrator's token. Contributors write records: POST %srecords.", s.site.Root)
	}
	return err
}
