package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"

	"ldserver/internal/testkit"
)

// The Dockerfile's image is this: the static binary, two folders and a user
// that is not root.
func TestInAnEmptyRoot(t *testing.T) {
	if os.Geteuid() != 0 {
		testkit.Lacks(t, "only root can change the root folder")
	}
	const user = 65532
	root := t.TempDir()
	testkit.Check(t, os.WriteFile(filepath.Join(root, "ldserver"), testkit.Must(os.ReadFile(binary)), 0o755))
	for _, dir := range []string{"data", "tmp"} {
		testkit.Check(t, os.Mkdir(filepath.Join(root, dir), 0o755))
		testkit.Check(t, os.Chown(filepath.Join(root, dir), user, user))
	}
	testkit.Check(t, os.Chmod(root, 0o755))
	cmd := exec.CommandContext(t.Context(), "/ldserver", "serve", "--demo")
	cmd.Dir, cmd.Env = "/", []string{"LDSERVER_STORE=/data", "LDSERVER_ADDR=127.0.0.1:0"}
	cmd.SysProcAttr = &syscall.SysProcAttr{Chroot: root, Credential: &syscall.Credential{Uid: user, Gid: user}}
	server := start(t, cmd)
	result{t, server.get("doc/work/saltmarsh-carbon.html") + server.get("static/site.css"), ""}.says("Carbon burial", "--paper")
	server.stop()
}
