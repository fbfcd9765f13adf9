// Command bench writes invented works as N-Triples.
package main

import (
	"flag"
	"io/fs"
	"log"
	"os"
	"path/filepath"

	"ldserver/internal/synth"
)

func main() {
	works := flag.Int("works", synth.WorksPerMillion, "how many works")
	flag.Parse()
	if _, err := synth.WriteNTriples(os.Stdout, synth.Works(1, *works)); err != nil {
		log.Fatal(err)
	}
}

func folderSize(dir string) (size int64, err error) {
	err = filepath.WalkDir(dir, func(_ string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, err := entry.Info()
		if err == nil {
			size += info.Size()
		}
		return err
	})
	return size, err
}
