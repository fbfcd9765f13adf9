package server

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"runtime"
	"time"
)

// DefaultQueryTimeout is how long a query or an update may take.
const DefaultQueryTimeout = 30 * time.Second

// DefaultMaxQueries returns how many queries may run at once.
func DefaultMaxQueries() int { return max(4, 2*runtime.GOMAXPROCS(0)) }

// gateWait lets a burst of quick requests queue, and turns away one behind slow requests.
const gateWait = time.Second

// A gate caps how much of one kind of work goes on at once.
type gate chan struct{}

func (g gate) pass(ctx context.Context, what string, work func() error) error {
	select {
	case g <- struct{}{}:
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-time.After(gateWait):
		return problemf(http.StatusServiceUnavailable, "The server is at its limit of %d %s at once. Try again shortly.", cap(g), what)
	}
	defer func() { <-g }()
	return work()
}

var errTimeLimit = errors.New("the query reached its time limit")

// limited runs work in its turn at a gate, with a context that ends at the time limit.
func (s *Server) limited(ctx context.Context, g gate, what string, work func(context.Context) error) error {
	return g.pass(ctx, what, func() error {
		ctx, cancel := context.WithTimeoutCause(ctx, s.QueryTimeout, fmt.Errorf("%w of %v", errTimeLimit, s.QueryTimeout))
		defer cancel()
		err := work(ctx)
		if errors.Is(err, context.DeadlineExceeded) && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		return err
	})
}

func (s *Server) withinQueryLimits(r *http.Request, work func(*http.Request) error) error {
	return s.limited(r.Context(), s.queries, "queries", func(ctx context.Context) error { return work(r.WithContext(ctx)) })
}

// withinSearchLimits has a gate of its own, so that slow SPARQL leaves the site usable.
func (s *Server) withinSearchLimits(ctx context.Context, work func(context.Context) error) error {
	return s.limited(ctx, s.searches, "searches", work)
}
