package record

import (
	"context"
	"crypto/sha256"
	"fmt"
	"io"

	"github.com/cayleygraph/quad"
	"golang.org/x/sync/errgroup"

	"ldserver/graph"
	"ldserver/internal/format"
	"ldserver/internal/format/syntax"
	"ldserver/internal/rdf"
)

// A RawLoad stores exactly the quads of a document, and makes no records.
type RawLoad struct {
	Input format.Input
	Base  quad.IRI
	Graph quad.IRI // for the document's default graph; empty for the store's
	Note  func(syntax.Note)
	Large bool // it may not fit in memory

	// Content is the document's bytes again. Their hash keeps its blank nodes
	// apart from other documents', and the same from one load to the next.
	Content io.Reader
}

const rawBatch = 4096

// Run stores all of the document or none of it, and returns the number of quads read.
func (l RawLoad) Run(ctx context.Context, store *graph.Store) (count int, err error) {
	doc, err := l.Input.Open(ctx)
	if err != nil {
		return 0, err
	}
	update := store.Update
	if l.Large {
		update = store.BulkUpdate
	}
	err = update(ctx, func(tx *graph.Tx) error {
		group, ctx := errgroup.WithContext(ctx)
		batches := make(chan []quad.Quad, 4)
		group.Go(func() error {
			defer close(batches)
			return l.read(ctx, doc, batches)
		})
		group.Go(func() error {
			for batch := range batches {
				if err := tx.Add(batch...); err != nil {
					return fmt.Errorf("%s: %w", l.Input.Name, err)
				}
				count += len(batch)
			}
			return nil
		})
		return group.Wait()
	})
	return count, err
}

func (l RawLoad) read(ctx context.Context, doc *format.Document, batches chan<- []quad.Quad) error {
	batch := make([]quad.Quad, 0, rawBatch)
	send := func() error {
		select {
		case batches <- batch:
			batch = make([]quad.Quad, 0, rawBatch)
			return nil
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	var graphName quad.Value
	if l.Graph != "" {
		graphName = l.Graph
	}
	var scope quad.BNode
	err := doc.Read(ctx, syntax.Options{Base: l.Base, Note: l.Note}, func(s rdf.Statement) error {
		for _, term := range [...]*quad.Value{&s.Subject, &s.Object, &s.Label} {
			blank, ok := (*term).(quad.BNode)
			if !ok {
				continue
			}
			if scope == "" {
				hash := sha256.New()
				if _, err := io.Copy(hash, l.Content); err != nil {
					return err
				}
				scope = quad.BNode("r" + keyOf(string(hash.Sum(nil)), string(l.Base), string(l.Graph)))
			}
			*term = scope + blank
		}
		if s.Label == nil {
			s.Label = graphName
		}
		if batch = append(batch, s.Quad); len(batch) < rawBatch {
			return nil
		}
		return send()
	})
	if err != nil {
		return err
	}
	return send()
}
