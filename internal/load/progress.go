package load

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
)

// longWork is the size of input from which progress is shown.
const longWork = 8 << 20

// A bar shows how much of a job has been read. The zero bar shows nothing.
type bar struct{ *progressbar.ProgressBar }

func (j *Job) newBar() bar {
	var total int64
	for _, f := range j.Files {
		total += f.Size
	}
	if !j.Progress || total < longWork {
		return bar{}
	}
	return bar{progressbar.NewOptions64(total, progressbar.OptionSetWriter(j.Log), progressbar.OptionShowBytes(true),
		progressbar.OptionSetDescription("reading"), progressbar.OptionThrottle(100*time.Millisecond))}
}

func (b bar) clear() {
	if b.ProgressBar != nil {
		_ = b.Clear() // a bar that cannot be drawn is no reason to stop
	}
}

func (b bar) track(c content) io.Reader {
	file, ok := c.(*os.File)
	if b.ProgressBar == nil || !ok {
		return c
	}
	return trackedFile{file, b}
}

// A trackedFile is still a file, so that a zip can be read in place.
type trackedFile struct {
	*os.File
	bar bar
}

func (t trackedFile) Read(p []byte) (int, error) {
	n, err := t.File.Read(p)
	_ = t.bar.Add(n)
	return n, err
}
