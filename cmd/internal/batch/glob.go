package batch

import (
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// finder expands globs. Unlike filepath.Glob it knows "**" and "{a,b}", takes a
// name that exists as it is, whatever characters it has, and passes over hidden
// files and what the batch itself has written.
type finder struct {
	resolve func(string) string
	outs    map[string]bool // the output folders, absolute
	config  string          // absolute
}

func isGlob(pattern string) bool {
	return strings.ContainsAny(pattern, "*?[") || len(alternatives(pattern)) > 1
}

// find returns the files that a pattern matches in alphabetical order, and
// whether it was read as a glob. If there are none it returns the pattern, so
// that a job fails in their place.
func (f *finder) find(pattern string) (files []string, wild bool) {
	pattern = path.Clean(filepath.ToSlash(pattern))
	if !isGlob(pattern) || f.exists(pattern) {
		return []string{pattern}, false
	}
	root := filepath.VolumeName(pattern)
	if strings.HasPrefix(pattern[len(root):], "/") {
		root += "/"
	}
	f.walk(root, strings.Split(pattern[len(root):], "/"), &files)
	if files == nil {
		return []string{pattern}, true
	}
	slices.Sort(files)
	return slices.Compact(files), true
}

func (f *finder) exists(name string) bool {
	_, err := os.Lstat(f.resolve(name))
	return err == nil
}

func (f *finder) isFolder(name string) bool {
	info, err := os.Stat(f.resolve(name))
	return err == nil && info.IsDir()
}

// walk adds the files below dir that match the remaining parts of a pattern.
func (f *finder) walk(dir string, parts []string, files *[]string) {
	if len(parts) == 0 {
		if !f.isFolder(dir) {
			*files = append(*files, dir)
		}
		return
	}
	part, rest := parts[0], parts[1:]
	if literal := path.Join(dir, part); f.exists(literal) {
		f.walk(literal, rest, files)
		return
	}
	if !isGlob(part) || !f.isFolder(dir) {
		return
	}
	items, err := os.ReadDir(f.resolve(dir))
	if err != nil {
		// The folder stands for its files, and its job reports the cause.
		*files = append(*files, path.Clean(dir))
		return
	}
	if part == "**" {
		if len(rest) == 0 {
			rest = []string{"*"}
		}
		f.walk(dir, rest, files)
	}
	here, patterns := absolute(f.resolve(dir)), alternatives(part)
	for _, item := range items {
		name := item.Name()
		switch {
		case name[0] == '.' && part[0] != '.', !matchesAny(patterns, name), f.own(here, name):
		case part != "**":
			f.walk(path.Join(dir, name), rest, files)
		case item.IsDir(): // not a link, which could lead in a circle
			f.walk(path.Join(dir, name), parts, files)
		}
	}
}

// own reports whether an item of a folder is the batch's config or output.
func (f *finder) own(dir, name string) bool {
	full := filepath.Join(dir, name)
	if full == f.config || !f.outs[dir] {
		return full == f.config
	}
	_, err := os.Stat(filepath.Join(full, recordFile))
	return err == nil || slices.Contains(batchFiles, name)
}

func matchesAny(patterns []string, name string) bool {
	return slices.ContainsFunc(patterns, func(pattern string) bool {
		ok, err := path.Match(strings.ReplaceAll(pattern, "[!", "[^"), name)
		return ok && err == nil
	})
}

// alternatives spells out each "{a,b}" in a pattern.
func alternatives(pattern string) []string {
	const most = 1024
	before, rest, _ := strings.Cut(pattern, "{")
	inside, after, closed := strings.Cut(rest, "}")
	if !closed {
		return []string{pattern}
	}
	choices, tails := strings.Split(inside, ","), alternatives(after)
	if len(choices) == 1 || len(choices)*len(tails) > most {
		choices = []string{"{" + inside + "}"}
	}
	var all []string
	for _, choice := range choices {
		for _, tail := range tails {
			all = append(all, before+choice+tail)
		}
	}
	return all
}
