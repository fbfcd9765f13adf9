// Package testkit holds what the tests of several packages share.
package testkit

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"
)

// Check ends the test if err is not nil.
func Check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// Must returns value, and panics if there was an error. It is for set-up.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Lacks skips a test that needs something from outside. In CI, nothing may be missing.
func Lacks(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatal(reason)
	}
	t.Skip(reason)
}

// Root returns the project's folder.
func Root(t testing.TB) string {
	t.Helper()
	for dir := Must(os.Getwd()); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatal("the test is not inside the project")
	return ""
}

// Corpus returns the files of the outside corpus that match a pattern.
func Corpus(t testing.TB, pattern string) []string {
	t.Helper()
	dir := os.Getenv("LDSERVER_CORPUS")
	if dir == "" {
		Lacks(t, "set LDSERVER_CORPUS to the folder of specifications, schemas and real files")
	}
	if !filepath.IsAbs(dir) {
		dir = filepath.Join(Root(t), dir)
	}
	paths := Must(filepath.Glob(filepath.Join(dir, pattern)))
	if len(paths) == 0 {
		t.Fatalf("the corpus in %s has no %s", dir, pattern)
	}
	return paths
}

// CorpusFile returns the content of one file of the corpus.
func CorpusFile(t testing.TB, name string) []byte {
	t.Helper()
	return Must(os.ReadFile(Corpus(t, name)[0]))
}

// Program returns a command for an outside program.
func Program(t testing.TB, name string, args ...string) *exec.Cmd {
	t.Helper()
	if _, err := exec.LookPath(name); err != nil {
		Lacks(t, "this test needs the program "+name)
	}
	return exec.CommandContext(t.Context(), name, args...)
}

// Python returns a command for a script that needs a module.
func Python(t testing.TB, module, script string, args ...string) *exec.Cmd {
	t.Helper()
	for _, python := range []string{"python3", "/usr/bin/python3"} {
		if exec.CommandContext(t.Context(), python, "-c", "import "+module).Run() == nil {
			return exec.CommandContext(t.Context(), python, append([]string{"-c", script}, args...)...)
		}
	}
	Lacks(t, "this test needs Python with the module "+module)
	return nil
}

// Output runs a command, which must succeed, and returns what it printed.
func Output(t testing.TB, cmd *exec.Cmd) string {
	t.Helper()
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s\n%s", cmd.Path, err, out, &stderr)
	}
	return string(out)
}

// CheckSchema validates a document against one of the corpus's XML schemas.
func CheckSchema(t testing.TB, schema string, document []byte) {
	t.Helper()
	CheckSchemas(t, document, schema)
}

// CheckSchemas validates a document against several schemas together: the corpus's, or files at absolute paths.
func CheckSchemas(t testing.TB, document []byte, schemas ...string) {
	t.Helper()
	all := `<schema xmlns="http://www.w3.org/2001/XMLSchema">`
	for _, path := range schemas {
		if !filepath.IsAbs(path) {
			path = Corpus(t, "schemas/"+path)[0]
		}
		if target := regexp.MustCompile(`targetNamespace\s*=\s*["']([^"']+)`).FindSubmatch(Must(os.ReadFile(path))); target != nil {
			all += fmt.Sprintf(`<import namespace=%q schemaLocation=%q/>`, target[1], path)
		} else {
			all += fmt.Sprintf(`<include schemaLocation=%q/>`, path)
		}
	}
	schema := filepath.Join(t.TempDir(), "all.xsd")
	Check(t, os.WriteFile(schema, []byte(all+"</schema>"), 0o600))
	cmd := Program(t, "xmllint", "--nonet", "--noout", "--schema", schema, "-")
	cmd.Env = append(os.Environ(), "XML_CATALOG_FILES="+Corpus(t, "schemas/catalog.xml")[0])
	cmd.Stdin = bytes.NewReader(document)
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("not valid against %s: %v\n%.2000s\n%.4000s", schemas, err, out, document)
	}
}

// Client returns a file among the npm clients, which must have been installed.
func Client(t testing.TB, name string) string {
	t.Helper()
	dir := filepath.Join(Root(t), "internal", "testkit", "clients")
	if _, err := os.Stat(filepath.Join(dir, "node_modules")); err != nil {
		Lacks(t, "this test needs the npm clients: run npm ci in internal/testkit/clients")
	}
	return filepath.Join(dir, name)
}
