package atomicfile_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/atomicfile"
)

func text(s string, fail error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return errors.Join(err, fail)
	}
}

func TestFailedSetLeavesOldFilesAlone(t *testing.T) {
	dir := t.TempDir()
	old := filepath.Join(dir, "a.txt")
	if err := atomicfile.Write(old, text("old", nil)); err != nil {
		t.Fatal(err)
	}
	var set atomicfile.Set
	if err := set.Add(old, text("new", nil)); err != nil {
		t.Fatal(err)
	}
	full := errors.New("disk full")
	if err := set.Add(filepath.Join(dir, "b.txt"), text("half", full)); !errors.Is(err, full) {
		t.Fatalf("Add = %v, want the writer's error", err)
	}
	set.Discard()
	entries, _ := os.ReadDir(dir)
	if got, _ := os.ReadFile(old); string(got) != "old" || len(entries) != 1 {
		t.Errorf("a.txt holds %q, among %v", got, entries)
	}
}

func TestProbe(t *testing.T) {
	dir := t.TempDir()
	if err := atomicfile.Probe(filepath.Join(dir, "new", "deep")); err != nil {
		t.Error(err)
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 0 {
		t.Errorf("Probe left %v", entries)
	}
	file := filepath.Join(dir, "file")
	if err := atomicfile.Write(file, text("", nil)); err != nil {
		t.Fatal(err)
	}
	err := atomicfile.Probe(filepath.Join(file, "out"))
	if err == nil || !strings.Contains(err.Error(), "output folder "+filepath.Join(file, "out")) {
		t.Errorf("Probe below a file = %v", err)
	}
}
