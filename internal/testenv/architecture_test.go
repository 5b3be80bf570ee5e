package testenv

import (
	"io/fs"
	"maps"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const architecture = "docs/architecture.md"

// namedFolders returns the folders in the first column of the page's tables of
// folders. `a/{b,c}` names a/b and a/c.
func namedFolders(page string) map[string]bool {
	quoted := regexp.MustCompile("`([^`{]+)(?:\\{([^`]+)\\})?`")
	named, inTable := map[string]bool{}, false
	for line := range strings.Lines(page) {
		inTable = strings.HasPrefix(line, "| Folder |") || inTable && strings.HasPrefix(line, "|")
		if !inTable {
			continue
		}
		for _, match := range quoted.FindAllStringSubmatch(strings.Split(line, "|")[1], -1) {
			for name := range strings.SplitSeq(match[2], ",") {
				named[match[1]+name] = true
			}
		}
	}
	return named
}

func TestArchitectureNamesEveryFolder(t *testing.T) {
	root := os.DirFS(Root())
	page, err := fs.ReadFile(root, architecture)
	if err != nil {
		t.Fatal(err)
	}
	named, packages := namedFolders(string(page)), map[string]bool{}
	err = fs.WalkDir(root, ".", func(file string, d fs.DirEntry, err error) error {
		switch {
		case err != nil || file == ".":
			return err
		case d.IsDir() && (d.Name() == "testdata" || strings.HasPrefix(d.Name(), ".")):
			return fs.SkipDir
		case path.Ext(file) == ".go":
			packages[path.Dir(file)] = true
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, folder := range slices.Sorted(maps.Keys(packages)) {
		if !named[folder] {
			t.Errorf("%s does not name the folder %s", architecture, folder)
		}
	}
	for _, folder := range slices.Sorted(maps.Keys(named)) {
		if _, err := fs.Stat(root, folder); err != nil {
			t.Errorf("%s names the folder %s, which is not there", architecture, folder)
		}
	}
}
