package batch

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// Small inputs: a tetrahedron, the same twice as large, distances that break
// the triangle inequality, and a star, which has no order.
const (
	small  = "1 2 1\n1 3 1\n1 4 1\n2 3 1\n2 4 1\n3 4 1\n"
	large  = "1 2 2\n1 3 2\n1 4 2\n2 3 2\n2 4 2\n3 4 2\n"
	broken = "1 2 1\n1 3 1\n1 4 1\n2 3 5\n2 4 1\n3 4 1\n"
	star   = "p edge 5 4\ne 1 2\ne 1 3\ne 1 4\ne 1 5\n"
)

// project is a folder with the config b.yaml and its inputs.
type project struct {
	*testing.T
	dir string
}

// newProject takes a config, then the name and content of each file. Its folder
// has characters that mean something in a glob.
func newProject(t *testing.T, config string, files ...string) project {
	p := project{t, filepath.Join(t.TempDir(), "my [é] {a,b}")}
	p.write("b.yaml", config)
	for file := range slices.Chunk(files, 2) {
		p.write(file[0], file[1])
	}
	return p
}

func (p project) path(name string) string { return filepath.Join(p.dir, filepath.FromSlash(name)) }

func (p project) check(err error) {
	p.Helper()
	if err != nil {
		p.Fatal(err)
	}
}

func (p project) write(name, text string) {
	p.Helper()
	p.check(os.MkdirAll(filepath.Dir(p.path(name)), 0o777))
	p.check(os.WriteFile(p.path(name), []byte(text), 0o666))
}

func (p project) read(name string) string {
	p.Helper()
	data, err := os.ReadFile(p.path(name))
	p.check(err)
	return string(data)
}

func (p project) list(folder string) (names []string) {
	items, _ := os.ReadDir(p.path(folder))
	for _, item := range items {
		names = append(names, item.Name())
	}
	return names
}

func (p project) load(opt Options) *Plan {
	p.Helper()
	plan, err := Load(p.path("b.yaml"), opt)
	p.check(err)
	return plan
}

func (p project) run(opt Options) *Summary {
	p.Helper()
	s, err := p.load(opt).Run(p.Context(), nil)
	p.check(err)
	return s
}

func (p project) want(what string, got []string, want ...string) {
	p.Helper()
	if !slices.Equal(got, want) {
		p.Errorf("%s: got %q, want %q", what, got, want)
	}
}

func each(s *Summary, get func(*Row) string) (texts []string) {
	for row := range s.Rows() {
		texts = append(texts, get(row))
	}
	return texts
}

func names(s *Summary) []string    { return each(s, func(r *Row) string { return r.Name }) }
func statuses(s *Summary) []string { return each(s, func(r *Row) string { return r.Status }) }
