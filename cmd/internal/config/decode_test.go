package config

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

func TestValuesStayAsTyped(t *testing.T) {
	for text, want := range map[string]string{
		"a: [1e10, 010, 1.10, 2024-01-01, 0x1f, true]":    "1e10,010,1.10,2024-01-01,0x1f,true",
		"---\nb: &b {x: 1}\nc: {<<: *b}\na: [007]\n---\n": "007",
		`{"a": [9007199254740993, 3.0, 1e-3]}`:            "9007199254740993,3,0.001",
	} {
		f, err := Parse(&textio.Text{Name: "c", Data: []byte(text)})
		if err != nil {
			t.Fatal(err)
		}
		if got, _ := f.Root.Table["a"].Text(); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
		if strings.Contains(text, "<<") && f.Root.Table["c"].Table["x"].Scalar != "1" {
			t.Errorf("%s: the merged key is lost", text)
		}
	}
}

func TestResolveHome(t *testing.T) {
	home := t.TempDir()
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	f := &File{text: &textio.Text{Name: filepath.Join("dir", "c.yaml")}}
	for path, want := range map[string]string{"~/a": filepath.Join(home, "a"), "~a": filepath.Join("dir", "~a")} {
		if got := f.Resolve(path); got != want {
			t.Errorf("%s: got %s, want %s", path, got, want)
		}
	}
}
