package load

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"

	"github.com/cayleygraph/quad"

	"ldserver/graph"
	"ldserver/internal/format"
	"ldserver/internal/format/syntax"
	"ldserver/internal/record"
	"ldserver/vocab"
)

// ErrIncomplete is returned when some of the input was refused. The reasons
// have been logged, and the rest has been dealt with.
var ErrIncomplete = errors.New("some of the input was refused")

// A Job is some files, and how to read them.
type Job struct {
	Files    []File
	Format   *format.Format // nil to detect each file's
	Encoding string

	Log      io.Writer // for errors, findings and the summary
	Progress bool      // show a bar on Log

	failed bool
}

func (j *Job) logf(format string, args ...any) {
	fmt.Fprintln(j.Log, record.OneLine(fmt.Sprintf(format, args...)))
}

// each calls use for each file. A file's error is logged, and the rest go on.
func (j *Job) each(ctx context.Context, use func(File, format.Input, content) error) error {
	bar := j.newBar()
	defer bar.clear()
	for _, f := range j.Files {
		c, err := f.open()
		if err != nil {
			err = fmt.Errorf("%s: %w", f.Name, err)
		} else {
			in := format.Input{Name: f.Name, Body: bar.track(c), Format: j.Format, Encoding: j.Encoding}
			err = errors.Join(use(f, in, c), c.Close())
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			bar.clear()
			j.failed = true
			j.logf("%v", err)
		}
	}
	return nil
}

func (j *Job) result(conforms bool) error {
	if j.failed || !conforms {
		return ErrIncomplete
	}
	return nil
}

// Records stores the files' records. They are validated together, so links may
// run between files in any order.
func (j *Job) Records(ctx context.Context, registrar *record.Registrar, request record.Request) (err error) {
	stage := record.NewStage(registrar.Space())
	defer func() { err = errors.Join(err, stage.Close()) }()
	err = j.each(ctx, func(f File, in format.Input, _ content) error {
		return stage.Add(ctx, in, registrar.Space().Resolver(filepath.Base(f.Name)))
	})
	if err != nil {
		return err
	}
	total := &record.Report{}
	err = registrar.Load(ctx, stage, request, func(part *record.Report) error {
		total.Tally(part)
		return part.WriteFindings(j.Log)
	})
	if err != nil {
		return err
	}
	return j.finish(total)
}

func (j *Job) finish(report *record.Report) error {
	if j.logf("%s", report.Summary()); report.Count(record.Rejected) > 0 {
		j.logf("Rejected records were not stored: mend them, or store them as they are with --force.")
	}
	return j.result(report.Conforms())
}

// Validate reports on the files, with a file that cannot be read as a
// violation. The snapshot may be nil.
func (j *Job) Validate(ctx context.Context, snapshot *graph.Snapshot, space record.Space, settings record.Settings, request record.Request) (*record.Report, error) {
	err := j.each(ctx, func(f File, in format.Input, _ content) error {
		b, err := record.Read(ctx, in, space.Resolver(filepath.Base(f.Name)))
		if err != nil {
			b = record.Unreadable(f.Name, err)
		}
		request.Batches = append(request.Batches, b)
		return nil
	})
	if err != nil {
		return nil, err
	}
	report, err := record.Validate(ctx, snapshot, space, settings, request)
	if err != nil {
		return nil, err
	}
	return report, j.result(report.Conforms())
}

// Raw stores the files' quads as they are, each file in a transaction.
func (j *Job) Raw(ctx context.Context, store *graph.Store, into quad.IRI) error {
	total := 0
	err := j.each(ctx, func(f File, in format.Input, c content) error {
		count, err := record.RawLoad{
			Input: in, Base: record.Space(store.BaseURL()).Resolver(filepath.Base(f.Name)), Graph: into, Large: isLarge(c),
			Content: io.NewSectionReader(c, 0, math.MaxInt64),
			Note: func(n syntax.Note) {
				j.logf("%v", record.Finding{Finding: vocab.Finding{Severity: vocab.Warning, Message: n.Message}, Source: f.Name, At: n.At})
			},
		}.Run(ctx, store)
		if err == nil {
			total += count
		}
		return err
	})
	if err != nil {
		return err
	}
	j.logf("%s stored", record.Plural(total, "quad"))
	return j.result(true)
}
