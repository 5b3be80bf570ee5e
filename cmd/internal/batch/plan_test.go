package batch

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/config"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

var faults = []struct{ config, want string }{
	{"job: [a]", `b.yaml:1: unknown key "job"; did you mean "jobs"`},
	{"jobs: [a]\nworker: 2", `:2: unknown key "worker"; did you mean "workers"`},
	{"jobs: [a]\ndefaults:\n  cutof: 5", `:3: unknown key "cutof"; did you mean "cutoff"`},
	{"jobs:\n- a\n- {inputs: b}", `:3: unknown key "inputs"; did you mean "input"`},
	{"jobs: [{input: a, order_only: true}]", `did you mean "order-only"`},
	{"jobs: [{input: a, sweep: {sead: [1]}}]", `did you mean "seed"`},
	{"jobs: [a]\nslurm: {partiton: x}", `:2: unknown slurm key "partiton"; did you mean "partition"`},
	{"jobs: [{input: a, command: oder}]", `did you mean "order"`},
	{"jobs: [{input: a, command: run, order-only: true}]", "contradict"},
	{"jobs: [{input: a, model: [auto, rnak]}]", `invalid value "rnak" for model`},
	{"jobs: [{input: a, cutoff: [5, -1]}]", `invalid value "-1" for cutoff`},
	{"jobs: [{input: a, k: []}]", "empty list"},
	{"jobs: [{input: a, k: 2, sweep: {k: [3]}}]", "both in the sweep and beside it"},
	{"jobs: [{input: a, sweep: [k]}]", "needs a table"},
	{"jobs: [{input: a, sweep: {out: [x, y]}}]", "out cannot be swept"},
	{"jobs: [{input: a, seed: 5..1}]", "invalid range"},
	{"jobs: [{input: a, seed: 0..9223372036854775807}]", "invalid range"},
	{"jobs: [{input: a, seed: 1..2000, k: 1..1000}]", "more than 1000000 jobs"},
	{"jobs: [{input: a, count: true}]", "command: order"},
	{"jobs: [{input: a, workers: 2}]", "top level"},
	{"input: a", `belongs in an entry of the list "jobs"`},
	{"jobs: [a]\nshard: 1/2", "give --shard on the command line"},
	{"jobs: [a, {name: x}]", `entry 2 of the jobs needs an "input"`},
	{"jobs: [{input: a, name: [x]}]", "must be one text"},
	{"defaults.cutoff: 5\njobs: [a]", `unknown key "defaults.cutoff"`},
	{"jobs:\n- input: *.pdb", "needs quotes"},
	{"jobs:\n\t- a", "not tabs"},
	{"jobs: [a]\n---\njobs: [b]", "second document"},
	{"jobs: []", "at least one entry"},
	{"jobs: [a]\nworkers: many", `invalid value "many" for workers`},
	{"jobs: [a]\nversion: 2", "version"},
	{"jobs: [a]\nconfig: b.yaml", "circle"},
	{"jobs: [a]\nslurm: {time: soon}", "needs a time"},
	{"jobs: [a]\nslurm: {memory: lots}", "needs a size"},
	{"jobs: [a]\nslurm: {options: [other.sh]}", "long options"},
	{"out: .\njobs: [a/a.txt]", `job "a" would write into the folder of`},
	{"out: .\njobs: [summary.csv]", "would write its own summary.csv"},
}

func TestFaults(t *testing.T) {
	for _, c := range faults {
		p := newProject(t, c.config, "a/a.txt", small)
		if _, err := Load(p.path("b.yaml"), Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %v, want %q", c.config, err, c.want)
		}
		p.want("files after "+c.config, p.list("."), "a", "b.yaml")
	}
}

func FuzzParse(f *testing.F) {
	for _, c := range faults {
		f.Add(c.config)
	}
	for _, path := range examples(f) {
		data, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(data))
	}
	f.Fuzz(func(t *testing.T, text string) {
		decoded, err := textio.Decode(strings.NewReader(text), "fuzz")
		if err != nil {
			return
		}
		file, err := config.Parse(decoded)
		if err != nil || strings.Contains(strings.ToLower(text), "config") { // that key would open any file
			return
		}
		p, err := parse(file, Options{})
		if err != nil {
			return
		}
		for _, e := range p.entries {
			for _, pattern := range e.patterns {
				matchesAny(alternatives(pattern), "a")
			}
			if e.variants() > maxJobs {
				continue
			}
			job := task{entry: e, inputs: e.patterns, variant: e.variants() - 1}
			job.jobSettings()
			for form := range forms {
				if folder := folderName(job.candidate(form)); !filepath.IsLocal(folder) || filepath.Base(folder) != folder || len(folder) > 255 {
					t.Errorf("the folder %q is not a plain name", folder)
				}
			}
		}
	})
}

func examples(t testing.TB) (paths []string) {
	dir := filepath.Join(testenv.Root(), "configs")
	items, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, item := range items {
		if matchesAny(alternatives("*.{yaml,toml,json}"), item.Name()) {
			paths = append(paths, filepath.Join(dir, item.Name()))
		}
	}
	return paths
}

func TestExamples(t *testing.T) {
	paths := examples(t)
	if len(paths) < 3 {
		t.Fatalf("found only %q", paths)
	}
	for _, path := range paths {
		overrides := map[string]string{"out": t.TempDir(), "timeout": "0"}
		if testing.Short() {
			overrides["format"] = "none"
		}
		if filepath.Base(path) == "experiments.yaml" && testenv.Size(true, false) { // One small job of each kind.
			overrides["seed"], overrides["noise"], overrides["residues"] = "1", "0.1", "1-6"
		}
		p, err := Load(path, Options{Overrides: overrides})
		if err != nil {
			t.Fatal(err)
		}
		if s, err := p.Run(t.Context(), nil); err != nil || s.Counts.Solved+s.Counts.Fitted != len(p.tasks) {
			t.Errorf("%s: %v, %q", path, err, each(s, func(r *Row) string { return r.Reason }))
		}
	}
}

func TestInputs(t *testing.T) {
	files := []string{
		"a.txt", small, "b.txt", small, "c.dat", small, ".hidden.txt", small, "x[1]/d.txt", small, "x[1]/deep er/e.txt", small,
		"folder.txt/f.dat", small, "nmr/p.fasta", ">p\nGAGA\n", "nmr/1.tbl", "", "nmr/2.tbl", "",
	}
	for input, want := range map[string][]string{
		`"*.txt"`:                    {"a.txt", "b.txt"},
		`"[!a].{txt,dat}"`:           {"b.txt", "c.dat"},
		`"x[1]/*.txt"`:               {"x[1]/d.txt"},
		`"x[1]/d.txt"`:               {"x[1]/d.txt"},
		`"**/*.txt"`:                 {"a.txt", "b.txt", "x[1]/d.txt", "x[1]/deep er/e.txt"},
		`"x*/../c.*"`:                {"c.dat"},
		`"*"`:                        {"a.txt", "b.txt", "c.dat"},
		`"*.pdb"`:                    {"*.pdb"},
		`[a.txt, "*.txt", c.dat]`:    {"a.txt", "b.txt", "c.dat"},
		`[nmr/p.fasta, "nmr/*.tbl"]`: {"nmr/p.fasta nmr/1.tbl nmr/2.tbl"},
		`[a.txt, nmr/p.fasta]`:       {"a.txt nmr/p.fasta"},
	} {
		p := newProject(t, "jobs: [{input: "+input+"}]", files...)
		var got []string
		for _, task := range p.load(Options{}).tasks {
			got = append(got, strings.Join(task.inputs, " "))
		}
		p.want(input, got, want...)
	}
}

func TestGlobsPassOverResults(t *testing.T) {
	for _, out := range []string{".", "results"} {
		p := newProject(t, "out: "+out+"\nformat: csv\njobs: ['**/*.csv']", "a.csv", small)
		p.run(Options{})
		p.want("jobs with out: "+out, names(p.run(Options{})), "a")
	}
}

func TestLayers(t *testing.T) {
	p := newProject(t, `
tolerance: 0.5
quiet: true
defaults: {k: [2, 3], seed: 7}
jobs:
  - a.txt
  - {name: fixed, input: a.txt, k: 4, config: sub/more.toml, models: 3}
  - {name: swept, input: a.txt, k: 1, sweep: {seed: ["1..2", 2], format: [[xyz, csv], none]}}
`, "a.txt", small, "sub/more.toml", "seed = 8\nmodels = 2\nreference = 'r.xyz'", "base.json", `{"cutoff": 9, "seed": 1}`)
	settings := func(opt Options, keys ...string) []string {
		return each(p.load(opt).Survey(), func(r *Row) string {
			text := r.Name
			for _, key := range keys {
				text += " " + r.Settings[key]
			}
			return text
		})
	}
	p.want("the config", settings(Options{}, "k", "seed", "models", "tolerance", "threads", "reference"),
		"a_k-2 2 7 20 0.5 1 ", "a_k-3 3 7 20 0.5 1 ", "fixed 4 8 3 0.5 1 sub/r.xyz",
		"swept_format-xyz,csv_seed-1 1 1 20 0.5 1 ", "swept_format-xyz,csv_seed-2 1 2 20 0.5 1 ",
		"swept_format-none_seed-1 1 1 20 0.5 1 ", "swept_format-none_seed-2 1 2 20 0.5 1 ")
	p.want("overrides and a base", settings(Options{Base: p.path("base.json"), Overrides: map[string]string{"k": "5", "format": "csv"}}, "k", "seed", "cutoff"),
		"a 5 7 9", "fixed 5 8 9", "swept_seed-1 5 1 9", "swept_seed-2 5 2 9")
	if !p.load(Options{}).Switches["quiet"] {
		t.Error("quiet is lost")
	}
}

func TestNamesNeverCollide(t *testing.T) {
	long := strings.Repeat("é", 200)
	p := newProject(t, `
format: xyz
jobs:
  - "*/*.*"
  - {name: x, input: one/a.txt}
  - {name: X, input: one/a.txt}
  - {name: x, input: one/a.txt}
  - {name: x-2, input: one/a.txt}
  - {name: ../../up, input: one/a.txt}
  - {name: .., input: one/a.txt}
  - {name: /abs, input: one/a.txt}
  - {name: 'C:\abs', input: one/a.txt}
  - {name: Summary.CSV, input: one/a.txt}
  - {name: nul.txt, input: one/a.txt}
  - {name: "caf\u00e9", input: one/a.txt}
  - {name: "cafe\u0301", input: one/a.txt}
  - {name: `+long+`1, input: one/a.txt}
  - {name: `+long+`2, input: one/a.txt}
`, "one/a.txt", small, "two/a.txt", large, "one/b.txt", small, "one/b.dat", large, "one/c.txt", small)
	s := p.run(Options{})
	folders := each(s, func(r *Row) string { return r.Folder })
	p.want("folders", folders[:17], "one-a.txt", "b.dat", "b.txt", "c", "two-a.txt", "x", "X-2", "x-3", "x-2-2",
		"_.._.._up", "_", "_abs", "C__abs", "Summary.CSV-2", "_nul.txt", "caf\u00e9", "cafe\u0301-2")
	if s.Counts.Solved != 19 || len(p.list("results")) != 19+4 {
		t.Errorf("%v in %q", s.Counts, p.list("results"))
	}
	p.want("beside the results", p.list("."), "b.yaml", "one", "results", "two")
}

func TestNamesStay(t *testing.T) {
	p := newProject(t, "format: xyz\njobs: ['a.*', {name: x, input: a.txt}]", "a.txt", small)
	p.want("at first", names(p.run(Options{})), "a", "x")
	p.write("a.dat", large)
	p.write("b.yaml", "format: xyz\njobs: [{name: x, input: a.txt, seed: 2}, 'a.*', {name: x, input: a.txt}]")
	s := p.run(Options{})
	p.want("with more jobs", names(s), "x-2", "a.dat", "a", "x")
	if s.Skipped != 2 {
		t.Errorf("skipped %d jobs, want 2", s.Skipped)
	}
	p.write("b.yaml", "format: xyz\njobs: [{input: 'a.*', seed: 3}]")
	p.want("with other settings", names(p.run(Options{})), "a.dat", "a")
}
