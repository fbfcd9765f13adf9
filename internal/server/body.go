package server

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"os"

	"ldserver/internal/format"
	"ldserver/internal/rdf"
)

// MaxBodyBytes limits a request's body, before and after decompression.
const MaxBodyBytes = 64 << 20

// readBody reads all of a body, so that a slow client holds no transaction open.
func readBody(w http.ResponseWriter, r *http.Request, limit int64) ([]byte, error) {
	tooLarge := fmt.Errorf("%w of %d MiB", format.ErrTooLarge, limit>>20)
	if r.ContentLength > limit {
		return nil, tooLarge
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, limit))
	var overflow *http.MaxBytesError
	switch {
	case errors.As(err, &overflow):
		return nil, tooLarge
	case errors.Is(err, os.ErrDeadlineExceeded):
		return nil, problemf(http.StatusRequestTimeout, "The body came too slowly.")
	case err != nil:
		return nil, problemf(http.StatusBadRequest, "The body could not be read: %v.", err)
	default:
		return body, nil
	}
}

// inputOf returns a request's body as a document to read.
func inputOf(w http.ResponseWriter, r *http.Request) (in format.Input, body []byte, err error) {
	in = format.Input{Name: "request", MaxBytes: MaxBodyBytes}
	if _, parameters, err := mime.ParseMediaType(r.Header.Get("Content-Disposition")); err == nil && parameters["filename"] != "" {
		in.Name = rdf.Clip(parameters["filename"])
	}
	switch coding := r.Header.Get("Content-Encoding"); coding {
	case "", "identity", "gzip", "x-gzip":
	default:
		return in, nil, problemf(http.StatusUnsupportedMediaType, "A body may be compressed with gzip, but not with %q.", rdf.Clip(coding))
	}
	contentType := r.Header.Get("Content-Type")
	mediaType, parameters, _ := mime.ParseMediaType(contentType)
	in.Format, in.Encoding = format.OfMediaType(mediaType), parameters["charset"]
	if in.Format == nil && contentType != "" && !isGeneric(mediaType) {
		return in, nil, problemf(http.StatusUnsupportedMediaType, "%q is not a type that can be read: send one of %s, or text/plain to have it detected.",
			rdf.Clip(contentType), format.MediaTypes())
	}
	if body, err = readBody(w, r, MaxBodyBytes); err == nil && len(body) == 0 {
		err = problemf(http.StatusBadRequest, "The body is empty: send the document in it.")
	}
	in.Body = bytes.NewReader(body)
	return in, body, err
}

// isGeneric reports whether a media type leaves the format open. The type of
// forms is among them because curl sends it unless told otherwise.
func isGeneric(mediaType string) bool {
	switch mediaType {
	case plainText, jsonType, xmlType, "text/xml", "application/mets+xml", "application/octet-stream",
		"application/zip", "application/gzip", formType:
		return true
	default:
		return false
	}
}

// inputsOf returns the documents in a body: itself, or the parts of a form.
func inputsOf(w http.ResponseWriter, r *http.Request) (inputs []format.Input, err error) {
	mediaType, options, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	if f := format.OfMediaType(mediaType); r.ContentLength == 0 && f != nil && f.IsRDF() {
		return nil, nil // an empty graph, and meant as one
	}
	if mediaType != multipartType {
		in, _, err := inputOf(w, r)
		if err != nil {
			return nil, err
		}
		return []format.Input{in}, nil
	}
	body, err := readBody(w, r, MaxBodyBytes)
	for parts := multipart.NewReader(bytes.NewReader(body), options["boundary"]); err == nil; {
		var part *multipart.Part
		var content []byte
		if part, err = parts.NextPart(); errors.Is(err, io.EOF) {
			return inputs, nil
		} else if err == nil {
			content, err = io.ReadAll(part)
			partType, _, _ := mime.ParseMediaType(part.Header.Get("Content-Type"))
			name := rdf.Clip(cmp.Or(part.FileName(), part.FormName()))
			inputs = append(inputs, format.Input{Name: name, Format: format.OfMediaType(partType), Body: bytes.NewReader(content), MaxBytes: MaxBodyBytes})
		}
	}
	return nil, err
}
