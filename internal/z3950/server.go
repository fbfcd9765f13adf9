// Package z3950 is a Z39.50 target with Init, Search, Present and Close.
package z3950

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"os"
	"runtime/debug"
	"sync"
	"time"

	ber "github.com/go-asn1-ber/asn1-ber"

	"ldserver/graph"
	"ldserver/internal/search"
)

// Limits.
const (
	maxRequestBytes    = 64 << 10
	maxResponseBytes   = 8 << 20
	maxResultSets      = 16
	defaultMaxSessions = 64
	defaultIdleTimeout = 5 * time.Minute
	sendTimeout        = 30 * time.Second
)

// A Server answers for a store and its index.
type Server struct {
	Store *graph.Store
	Index *search.Index
	Log   *slog.Logger

	// Limit runs a search or a retrieval within the limits on queries.
	Limit func(context.Context, func(context.Context) error) error

	MaxSessions int           // zero for the default
	IdleTimeout time.Duration // zero for the default
}

// Serve accepts sessions until ctx is done, and then closes them.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	var sessions sync.WaitGroup
	defer sessions.Wait()
	defer context.AfterFunc(ctx, func() { _ = listener.Close() })() // Accept reports it
	places := make(chan struct{}, cmp.Or(s.MaxSessions, defaultMaxSessions))
	for {
		conn, err := listener.Accept()
		switch {
		case errors.Is(err, net.ErrClosed):
			return nil
		case err != nil: // such as running out of descriptors, which passes
			s.Log.WarnContext(ctx, "accepting a Z39.50 session failed", "error", err)
			time.Sleep(time.Second)
			continue
		}
		select {
		case places <- struct{}{}:
			sessions.Go(func() {
				defer func() { <-places }()
				hangUp(conn, s.converse(ctx, conn))
			})
		default:
			hangUp(conn, closing(nil, noResources, fmt.Sprintf("the server is at its limit of %d sessions", cap(places))))
		}
	}
}

func closing(reference *ber.Packet, reason int, why string) *ber.Packet {
	return tagged(closeMessage, reference, integer(closeReason, reason), octets(diagnosticInformation, why))
}

func send(conn net.Conn, message *ber.Packet) error {
	if err := conn.SetWriteDeadline(time.Now().Add(sendTimeout)); err != nil {
		return err
	}
	_, err := conn.Write(message.Bytes())
	return err
}

func hangUp(conn net.Conn, last *ber.Packet) {
	if last != nil {
		_ = send(conn, last) // a client that has gone needs no reason
	}
	_ = conn.Close()
}

// converse answers a client, and returns the Close that ends the session, if one can be sent.
func (s *Server) converse(ctx context.Context, conn net.Conn) (last *ber.Packet) {
	defer func() {
		if cause := recover(); cause != nil {
			s.Log.ErrorContext(ctx, "a Z39.50 session failed", "panic", cause, "stack", string(debug.Stack()))
			last = closing(nil, systemProblem, "the server could not answer")
		}
	}()
	defer context.AfterFunc(ctx, func() { _ = conn.SetReadDeadline(time.Now()) })() // the read reports it
	session, in := &session{Server: s}, bufio.NewReader(conn)
	for conn.SetReadDeadline(time.Now().Add(cmp.Or(s.IdleTimeout, defaultIdleTimeout))) == nil && ctx.Err() == nil {
		var response *ber.Packet
		request, err := readRequest(in)
		if err == nil {
			response, err = session.answer(ctx, request)
		}
		switch {
		case ctx.Err() != nil:
		case errors.Is(err, io.EOF):
			return nil
		case errors.Is(err, os.ErrDeadlineExceeded):
			return closing(nil, lackOfActivity, "the session was idle for too long")
		case err != nil:
			return closing(nil, protocolError, err.Error())
		case response.Tag == closeMessage:
			return response
		case send(conn, response) != nil:
			return nil
		}
	}
	return closing(nil, shutdown, "the server is stopping")
}

// readRequest refuses another protocol at its first byte, and does not wait for a length that it implies.
func readRequest(in *bufio.Reader) (node, error) {
	const classAndType = 0xE0
	first, err := in.Peek(1)
	if err != nil {
		return node{}, err
	}
	if first[0]&classAndType != byte(ber.ClassContext)|byte(ber.TypeConstructed) {
		return node{}, errors.New("this is not a Z39.50 message")
	}
	return readMessage(in)
}
