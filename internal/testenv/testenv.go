// Package testenv finds what tests need from outside the repository. What is
// absent skips the test, or fails it when CI=true.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// root is found before any test can change the working folder.
var root = findRoot()

// findRoot returns the nearest folder with a go.mod, from the working folder up.
func findRoot() string {
	dir, _ := os.Getwd()
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			break
		}
	}
	return dir
}

// Root returns the top folder of the checkout.
func Root() string { return root }

// Data returns the path of a file or folder under the reference data, which
// lies in $CTOP_DATA or else in ../shared/data beside the checkout.
func Data(t testing.TB, elem ...string) string {
	t.Helper()
	dir := os.Getenv("CTOP_DATA")
	if dir == "" {
		dir = filepath.Join(Root(), "..", "shared", "data")
	}
	path := filepath.Join(dir, filepath.Join(elem...))
	if _, err := os.Stat(path); err != nil {
		Absent(t, "the reference data "+path)
	}
	return path
}

// Program returns the path of an outside program on PATH.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Absent(t, "the program "+name)
	}
	return path
}

// Absent ends a test that needs something that is not there.
func Absent(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s is missing, and CI needs it", what)
	}
	t.Skipf("%s is missing", what)
}

// Python returns a Python that can import a module. Debian's packages are for the
// system's Python, which need not be first on PATH.
func Python(t testing.TB, module string) string {
	t.Helper()
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(python, "-c", "import "+module).Run() == nil {
			return python
		}
	}
	Absent(t, "the Python module "+module)
	return ""
}
