// Package load takes files and folders to the write path, for the commands.
package load

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// A File is an input that can be opened, and read more than once.
type File struct {
	Name string
	Size int64 // zero if it is not known
	open func() (content, error)
}

type content interface {
	io.ReadCloser
	io.ReaderAt
}

// Find lists the files at some paths, and in the folders among them. A path
// that cannot be read becomes a File that cannot be opened.
func Find(paths []string, stdin io.Reader) (files []File) {
	for _, path := range paths {
		if path == Stdin {
			files = append(files, File{Name: "standard input", open: func() (content, error) { return spool(stdin) }})
			continue
		}
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			files = append(files, onDisk(path))
			continue
		}
		found := inFolder(path)
		if len(found) == 0 {
			found = []File{failing(path, errors.New("the folder holds no files to load"))}
		}
		files = append(files, found...)
	}
	return files
}

func failing(name string, err error) File {
	return File{Name: name, open: func() (content, error) { return nil, err }}
}

func onDisk(path string) File {
	info, err := os.Stat(path)
	if err != nil {
		return failing(path, errors.Unwrap(err))
	}
	return File{Name: path, Size: info.Size(), open: func() (content, error) {
		f, err := os.Open(path)
		if err != nil {
			return nil, errors.Unwrap(err)
		}
		if info.Mode().IsRegular() {
			return f, nil
		}
		copied, err := spool(f) // a pipe can be read only once
		return copied, errors.Join(err, f.Close())
	}}
}

func inFolder(root string) (files []File) {
	// The walk reports each error as a file, and so has none to return.
	_ = fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
		switch full := filepath.Join(root, path); {
		case err != nil:
			files = append(files, failing(full, err))
		case path != "." && strings.HasPrefix(entry.Name(), ".") && entry.IsDir():
			return fs.SkipDir
		case !entry.IsDir() && !strings.HasPrefix(entry.Name(), ".") && !isAttachment(path):
			files = append(files, onDisk(full))
		}
		return nil
	})
	return files
}

// isAttachment reports whether a file in a folder is plainly not metadata,
// like the PDFs of an unpacked deposit.
func isAttachment(path string) bool {
	return slices.Contains([]string{".pdf", ".doc", ".docx", ".odt", ".ppt", ".pptx", ".jpg", ".jpeg", ".png", ".gif", ".tif", ".tiff", ".md"},
		strings.ToLower(filepath.Ext(path)))
}

// InFS lists the files of a small file system.
func InFS(fsys fs.FS) (files []File, err error) {
	err = fs.WalkDir(fsys, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(fsys, path)
		files = append(files, InMemory(path, data))
		return err
	})
	return files, err
}

// InMemory returns a File with the given content.
func InMemory(name string, data []byte) File {
	return File{Name: name, Size: int64(len(data)), open: func() (content, error) { return memory{bytes.NewReader(data)}, nil }}
}

type memory struct{ *bytes.Reader }

func (memory) Close() error { return nil }

// spool copies a stream to a temporary file.
func spool(r io.Reader) (content, error) {
	f, err := os.CreateTemp("", "ldserver-input-")
	if err != nil {
		return nil, err
	}
	spooled := temporary{f}
	if _, err = io.Copy(f, r); err == nil {
		_, err = f.Seek(0, io.SeekStart)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("copying it to a temporary file: %w", err), spooled.Close())
	}
	return spooled, nil
}

type temporary struct{ *os.File }

func (t temporary) Close() error { return errors.Join(t.File.Close(), os.Remove(t.Name())) }

// isLarge reports whether some content may hold more quads than should be in
// memory at once. A compressed file is taken to hold twenty times its size.
func isLarge(c content) bool {
	size := int64(128 << 20)
	head := make([]byte, 2)
	if _, err := c.ReadAt(head, 0); err == nil && slices.Contains([]string{"\x1f\x8b", "BZ", "PK"}, string(head)) {
		size /= 20
	}
	_, err := c.ReadAt(head, size)
	return err == nil
}
