package config_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/config"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

func parse(name, content string) (*config.File, error) {
	text, err := textio.Decode(strings.NewReader(content), name)
	if err != nil {
		return nil, err
	}
	return config.Parse(text)
}

const (
	asYAML = "# a batch\nversion: 1\nCutoff: 6.5\njobs:\n  - {input: a.pdb, format: [xyz, csv]}\n"
	asTOML = "version = 1\ncutoff = 6.5\n[[jobs]]\ninput = 'a.pdb'\nformat = ['xyz', 'csv']\n"
	asJSON = `{"cutoff": 6.5, "jobs": [{"Input": "a.pdb", "format": ["xyz", "csv"]}]}`
)

func TestEverySyntaxGivesTheSameTree(t *testing.T) {
	want := config.Value{Table: map[string]config.Value{
		"cutoff": {Scalar: "6.5"},
		"jobs": {List: []config.Value{{Table: map[string]config.Value{
			"input":  {Scalar: "a.pdb"},
			"format": {List: []config.Value{{Scalar: "xyz"}, {Scalar: "csv"}}},
		}}}},
	}}
	for name, content := range map[string]string{
		"c.yaml": asYAML, "c.TOML": asTOML, "c.json": asJSON,
		"yaml": asYAML, "toml": asTOML, "json": asJSON,
		"windows.json": "\ufeff" + asJSON + "\r\n", "mac.toml": strings.ReplaceAll(asTOML, "\n", "\r"),
	} {
		f, err := parse(name, content)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if !reflect.DeepEqual(f.Root, want) {
			t.Errorf("%s gives %+v", name, f.Root)
		}
	}
}

func TestErrorsNameTheLine(t *testing.T) {
	for _, c := range []struct{ name, content, want string }{
		{"c.json", "{\n\"k\": 3,\n}", "c.json:3:"},
		{"c.toml", "k = 3\ncutoff = = 6\n", "c.toml:2:"},
		{"c.yaml", "k: 3\n  cutoff: 6\n", "line 2"},
		{"c.yaml", "k: 3\nversion: 2\n", "c.yaml:2: config version"},
	} {
		if _, err := parse(c.name, c.content); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q gives %v, want %q", c.content, err, c.want)
		}
	}
	f, err := parse("c.yaml", "# k: 0\nblock: 1\njobs:\n- k: 3\n- k: 0\n")
	if err != nil {
		t.Fatal(err)
	}
	if got := f.ValueErrorf("k", "0", "too small").Error(); got != "c.yaml:5: too small" {
		t.Errorf("ValueErrorf = %q", got)
	}
}

func TestDeepNestingIsRefused(t *testing.T) {
	const deep = 20_000
	brackets := strings.Repeat("[", deep) + strings.Repeat("]", deep)
	for _, c := range []struct{ name, content, want string }{
		{"c.toml", "k = 3\ncutoff = " + brackets, "c.toml:2: not valid TOML"},
		{"c.toml", strings.Repeat("a.", deep) + "a = 1", "c.toml:1: not valid TOML"},
		{"c.toml", "[" + strings.Repeat(`"a".`, deep) + "a]", "c.toml:1: not valid TOML"},
		{"c.toml", "a = " + strings.Repeat("{a = ", deep), "c.toml:1: not valid TOML"},
		{"c.toml", `a = ["""x"""", '\', "\"", ` + brackets + "]", "c.toml:1: not valid TOML"},
		{"c.yaml", "cutoff: " + brackets, "depth"},
		{"c.json", `{"cutoff": ` + brackets + "}", "depth"},
	} {
		if _, err := parse(c.name, c.content); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.30q gives %v, want %q", c.content, err, c.want)
		}
	}
	text := strings.Repeat("[.", deep)
	shallow := "# " + text + "\nout = '" + text + "'\nname = \"\"\"\n" + text + "\"\"\"\ncutoff = [" + strings.Repeat("6.5,", deep) + "]\n"
	if f, err := parse("c.toml", shallow); err != nil || len(f.Root.Table["cutoff"].List) != deep {
		t.Errorf("brackets and dots in text count as nesting: %v", err)
	}
}

func TestClosest(t *testing.T) {
	known := []string{"cutoff", "format", "k", "model", "models"}
	for name, want := range map[string]string{
		"cutof": "cutoff", "cut_off": "cutoff", "fromat": "format", "mdoel": "model", "x": "", "colour": "",
	} {
		if got := config.Closest(name, known); got != want {
			t.Errorf("Closest(%q) = %q, want %q", name, got, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{asYAML, asTOML, asJSON, "a: {1: 2}\n", "a.b: 1\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		file, err := parse("config", content)
		if err != nil {
			if !strings.Contains(err.Error(), "config") {
				t.Errorf("the error does not name the file: %v", err)
			}
			return
		}
		for _, key := range file.Root.Keys() {
			if err := file.Errorf(key, "bad"); !strings.HasPrefix(err.Error(), "config:") {
				t.Errorf("the error does not name the file: %v", err)
			}
		}
	})
}
