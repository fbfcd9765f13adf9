package server

import (
	"mime"
	"net/http"
	"path"

	"github.com/go-chi/chi/v5"

	"ldserver/graph"
	"ldserver/internal/record"
	"ldserver/internal/server/page"
)

func (s *Server) home(w http.ResponseWriter, r *http.Request) error {
	at, err := graph.ParsePage(r.URL.Query().Get("page"))
	if err != nil {
		return problemOf(err, http.StatusBadRequest)
	}
	result := representation{mediaType: htmlType}
	err = s.view(r, func(snapshot *graph.Snapshot, h *record.Holdings) error {
		request := page.HomeRequest{Holdings: h, Languages: header(r, "Accept-Language"), Listing: r.URL.Query().Get("list"), Page: at}
		if request.Quads, err = snapshot.Len(r.Context()); err != nil {
			return err
		}
		result.modified = snapshot.Modified()
		result.body, err = s.site.Home(request)
		return err
	})
	if err != nil {
		return err
	}
	return send(w, r, http.StatusOK, result)
}

func (s *Server) static(w http.ResponseWriter, r *http.Request) error {
	name := chi.URLParam(r, "name")
	body, ok := page.Asset(name)
	if !ok {
		return s.anyOtherPath(w, r)
	}
	mediaType, _, _ := mime.ParseMediaType(mime.TypeByExtension(path.Ext(name)))
	return send(w, r, http.StatusOK, representation{mediaType: mediaType, body: body})
}
