// Package stores makes stores for tests.
package stores

import (
	"testing"

	"ldserver/graph"
	"ldserver/internal/testkit"
)

// New returns an empty store under testkit.Base, which lasts as long as the test.
func New(t testing.TB) *graph.Store {
	store := testkit.Must(graph.Open(t.TempDir(), graph.Options{BaseURL: testkit.Base}))
	t.Cleanup(func() { testkit.Check(t, store.Close()) })
	return store
}
