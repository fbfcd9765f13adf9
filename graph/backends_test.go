package graph

import (
	"sync"
	"testing"
	"time"

	cayley "github.com/cayleygraph/cayley/graph"
	"github.com/cayleygraph/cayley/graph/memstore"
	"github.com/cayleygraph/quad"
)

// onEveryBackend runs one suite on the embedded store and on Cayley's
// memstore, which is the oracle.
func onEveryBackend(t *testing.T, test func(*testing.T, *Store)) {
	t.Run("embedded", func(t *testing.T) { test(t, openEmbedded(t, t.TempDir())) })
	t.Run("memstore", func(t *testing.T) { test(t, openMemory()) })
}

func openEmbedded(t testing.TB, dir string) *Store {
	t.Helper()
	s, err := Open(dir, Options{})
	check(t, err)
	t.Cleanup(func() { check(t, s.Close()) })
	return s
}

func openMemory() *Store { return &Store{backend: &memory{qs: memstore.New()}} }

// memory gets snapshots by writing to a copy.
type memory struct {
	mu sync.Mutex
	qs *memstore.QuadStore
}

func (m *memory) view(read func(*Snapshot) error) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	return read(newSnapshot(m.qs, time.Time{}))
}

func (m *memory) update(_ bool, write func(*Tx) error) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	quads, err := quad.ReadAll(cayley.NewQuadStoreReader(m.qs))
	if err != nil {
		return err
	}
	draft := memoryWriter{memstore.New(quads...)}
	if err := write(&Tx{Snapshot: newSnapshot(draft.qs, time.Time{}), writer: draft}); err != nil {
		return err
	}
	m.qs = draft.qs
	return nil
}

func (m *memory) close() error { return nil }

type memoryWriter struct{ qs *memstore.QuadStore }

func (w memoryWriter) Add(q quad.Quad) error    { return w.apply(q, cayley.Add) }
func (w memoryWriter) Delete(q quad.Quad) error { return w.apply(q, cayley.Delete) }

func (w memoryWriter) apply(q quad.Quad, action cayley.Procedure) error {
	return w.qs.ApplyDeltas([]cayley.Delta{{Quad: q, Action: action}}, cayley.IgnoreOpts{IgnoreDup: true, IgnoreMissing: true})
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func add(t testing.TB, s *Store, quads ...quad.Quad) {
	t.Helper()
	check(t, s.Update(t.Context(), func(tx *Tx) error { return tx.Add(quads...) }))
}

func view[T any](t testing.TB, s *Store, read func(*Snapshot) (T, error)) (result T) {
	t.Helper()
	check(t, s.View(t.Context(), func(snapshot *Snapshot) (err error) {
		result, err = read(snapshot)
		return err
	}))
	return result
}
