package load

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"ldserver/internal/format/syntax"
)

// Text reads a small text file, however it was saved; "-" is stdin. Of a file
// that is too long it returns one byte more than the limit.
func Text(path string, stdin io.Reader, limit int64) (string, error) {
	if path != Stdin {
		data, err := os.ReadFile(path)
		if err != nil {
			return "", err
		}
		stdin = bytes.NewReader(data)
	}
	decoded, err := syntax.Decode(stdin, "")
	var text []byte
	if err == nil {
		text, err = io.ReadAll(io.LimitReader(decoded, limit+1))
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w", path, err)
	}
	return string(text), nil
}

// WithContent gives use a file that it can read more than once; "-" is stdin.
func WithContent(path string, stdin io.Reader, use func(io.ReaderAt) error) error {
	file := onDisk(path)
	if path == Stdin {
		file = Find([]string{path}, stdin)[0]
	}
	c, err := file.open()
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return errors.Join(use(c), c.Close())
}
