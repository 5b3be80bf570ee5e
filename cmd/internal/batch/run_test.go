package batch

import (
	"context"
	"crypto/sha256"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"runtime"
	"strings"
	"sync"
	"testing"
)

func TestEveryOutcome(t *testing.T) {
	p := newProject(t, `
format: [xyz, html]
jobs:
  - garbage.txt
  - missing.txt
  - "*.pdb"
  - broken.txt
  - {input: star.col, order-only: true}
  - {name: late, input: a.txt, timeout: 1ns}
  - {name: "=1+1</script>", input: a.txt, seed: 5}
  - {name: aside, input: a.txt, command: order, count: true, out: other}
`, "a.txt", small, "broken.txt", broken, "star.col", star, "garbage.txt", "1 2 x\n")
	s := p.run(Options{Workers: 3})
	p.want("statuses", statuses(s), failed, failed, failed, infeasible, infeasible, unknown, solved, solved)

	table, err := csv.NewReader(strings.NewReader(p.read("results/summary.csv"))).ReadAll()
	p.check(err)
	p.want("header", table[0][:2], "name", "status")
	p.want("a formula", table[7][:2], "'=1+1</script>", solved)
	var stored struct {
		FormatVersion int `json:"format_version"`
		Status        string
		Jobs          []Row
	}
	p.check(json.Unmarshal([]byte(p.read("results/summary.json")), &stored))
	if stored.FormatVersion != 1 || stored.Status != failed || len(stored.Jobs) != 8 || len(table) != 9 {
		t.Fatalf("summary.json: %+v", stored)
	}
	if why := stored.Jobs[2].Reason; !strings.HasPrefix(why, "no file matches") {
		t.Errorf("the empty glob: %s", why)
	}
	if aside := stored.Jobs[7]; aside.Folder != "../other/aside" || aside.Count.Int64() != 24 {
		t.Errorf("the job with its own out: %+v", aside)
	}
	rec := readRecord(p.path("results/" + stored.Jobs[6].Folder))
	if rec.Seed != 5 || rec.Version == "" || rec.Settings["k"] != "3" || rec.Inputs[0].SHA256 != fmt.Sprintf("%x", sha256.Sum256([]byte(small))) {
		t.Errorf("result.json: %+v", rec)
	}
	if page := p.read("results/index.html"); strings.Contains(page, "1+1</script>") || !strings.Contains(page, "broken/broken.html") {
		t.Error("the index lacks a link, or holds a name as markup")
	}
	p.want("a dry run", statuses(p.load(Options{}).Survey())[:3], pending, failed, failed)
	if again := p.run(Options{}); again.Skipped != 5 || again.Counts != s.Counts {
		t.Errorf("the second run skipped %d: %v", again.Skipped, again.Counts)
	}
}

func TestResume(t *testing.T) {
	const config = "format: [xyz, csv]\njobs: [a.txt, {input: m.mdf, reference: r.xyz}]\n"
	const reference = "4\n\nC 0 0 0\nC 1 0 0\nC 0 1 0\nC 0 0 1\n"
	remove := func(name string) func(project) { return func(p project) { p.check(os.Remove(p.path(name))) } }
	write := func(name, text string) func(project) { return func(p project) { p.write(name, text) } }
	for _, c := range []struct {
		name    string
		change  func(project)
		skipped int
	}{
		{"same content", write("a.txt", small), 2},
		{"more time and threads", write("b.yaml", config+"timeout: 1h\nthreads: 2"), 2},
		{"reference moved", func(p project) {
			p.write("moved.xyz", reference)
			p.write("b.yaml", strings.Replace(config, "r.xyz", "moved.xyz", 1))
		}, 2},
		{"reference dropped", write("b.yaml", strings.Replace(config, ", reference: r.xyz", "", 1)), 1},
		{"summary removed", remove("results/summary.csv"), 2},
		{"input", write("a.txt", large), 1},
		{"list of an .mdf", write("list.txt", large), 1},
		{"reference", write("r.xyz", strings.ReplaceAll(reference, "1", "2")), 1},
		{"setting", write("b.yaml", config+"seed: 2"), 0},
		{"command", write("b.yaml", config+"command: order"), 0},
		{"file removed", remove("results/a/a.csv"), 1},
		{"file cut", write("results/a/a.xyz", "4\n"), 1},
		{"record cut", write("results/a/result.json", `{"status":"solved"`), 1},
		{"record removed", remove("results/a/result.json"), 1},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := newProject(t, config, "a.txt", small, "list.txt", small, "r.xyz", reference, "m.mdf", "instance: m\nwith file: list.txt\n")
			p.want("first run", statuses(p.run(Options{})), solved, solved)
			c.change(p)
			foreseen := p.load(Options{}).Survey().Skipped
			if s := p.run(Options{}); s.Skipped != c.skipped || foreseen != c.skipped || s.Counts.Solved != 2 {
				t.Errorf("skipped %d, and %d in the dry run; want %d (%v)", s.Skipped, foreseen, c.skipped, s.Counts)
			}
			moved := project{t, p.dir + "2"}
			p.check(os.Rename(p.dir, moved.dir))
			if s := moved.run(Options{}); s.Skipped != 2 {
				t.Errorf("skipped %d after a move", s.Skipped)
			}
			if s := moved.run(Options{Force: true}); s.Skipped != 0 || s.Counts.Solved != 2 {
				t.Errorf("skipped %d by force", s.Skipped)
			}
		})
	}
}

func TestMoreTimeRepeatsUndecidedJobs(t *testing.T) {
	p := newProject(t, "format: none\njobs: [{input: a.txt, timeout: 1ns}]", "a.txt", small)
	p.want("without time", statuses(p.run(Options{})), unknown)
	p.want("with time", statuses(p.run(Options{Overrides: map[string]string{"timeout": "1h"}})), solved)
}

func TestStaleFilesGo(t *testing.T) {
	p := newProject(t, "jobs: [{name: j, input: a.txt, format: [xyz, csv]}]", "a.txt", small, "b.txt", large, "results/j/notes.txt", "mine")
	p.run(Options{})
	p.write("b.yaml", "jobs: [{name: j, input: b.txt, format: xyz}]")
	p.write("results/j/.ctop-partial-0123", "half")
	p.run(Options{})
	p.want("another input", p.list("results/j"), "b.xyz", "notes.txt", recordFile)

	p.check(os.Rename(p.path("b.txt"), p.path("away")))
	p.want("the input is away", statuses(p.run(Options{})), failed)
	p.check(os.Rename(p.path("away"), p.path("b.txt")))
	if p.run(Options{}).Skipped != 1 {
		t.Error("a result was lost while its input was away")
	}

	p.write("b.txt", "1 2 x\n")
	p.want("a bad input", statuses(p.run(Options{})), failed)
	p.want("after the failure", p.list("results/j"), "notes.txt", recordFile)
}

// TestDeathBeforeTheRecord leaves a folder as a kill would between a job's files
// and its record.
func TestDeathBeforeTheRecord(t *testing.T) {
	p := newProject(t, "workers: 1\nformat: xyz\njobs: [a.txt, b.txt]", "a.txt", small, "b.txt", small, "results/a/a.pdb", "stale")
	plan := p.load(Options{})
	rec := plan.describe(&plan.tasks[0], plan.tasks[0].jobSettings(), true)
	rec.Status = interrupted
	p.check(rec.write(p.path("results/a"), false))
	p.want("before", statuses(plan.Survey()), interrupted, pending)
	s, err := plan.Run(t.Context(), func(done, _ int) {
		if done == 1 {
			p.want("the job that died comes last", statuses(plan.Survey()), interrupted, solved)
		}
	})
	p.check(err)
	p.want("after", statuses(s), solved, solved)
	p.want("its files", p.list("results/a"), "a.xyz", recordFile)
}

func TestInterruption(t *testing.T) {
	p := newProject(t, "workers: 2\nformat: xyz\njobs: [{input: a.txt, seed: 1..20}]", "a.txt", small)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s, err := p.load(Options{}).Run(ctx, func(done, _ int) {
		if done == 5 {
			cancel()
		}
	})
	p.check(err)
	if c := s.Counts; c.Solved < 5 || c.Solved > 6 || c.Solved+c.Pending+c.Interrupted != 20 || c.Status() != unknown {
		t.Fatalf("after the interruption: %v", c)
	}
	if rest := p.run(Options{}); rest.Skipped != s.Counts.Solved || rest.Counts.Solved != 20 {
		t.Errorf("skipped %d of %d: %v", rest.Skipped, s.Counts.Solved, rest.Counts)
	}
}

func TestFolderThatCannotBeMade(t *testing.T) {
	p := newProject(t, "format: xyz\njobs: [a.txt, b.txt]", "a.txt", small, "b.txt", small, "results/a", "a file")
	p.want("statuses", statuses(p.run(Options{})), failed, solved)
}

func TestTwoCallsAtOnce(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("folders are not locked on Windows")
	}
	p := newProject(t, "format: xyz\njobs: [{input: a.txt, seed: 1..12}]", "a.txt", small)
	var calls sync.WaitGroup
	var skipped [2]int
	for i, plan := range []*Plan{p.load(Options{}), p.load(Options{})} {
		calls.Go(func() {
			s, err := plan.Run(t.Context(), nil)
			if err != nil || s.Counts.Solved != 12 {
				t.Errorf("call %d: %v, %+v", i, err, s)
				return
			}
			skipped[i] = s.Skipped
		})
	}
	calls.Wait()
	if skipped[0]+skipped[1] != 12 {
		t.Errorf("skipped %v; each job should run once", skipped)
	}
}

func TestShardsPartition(t *testing.T) {
	for count := 1; count < 12; count++ {
		sizes := make([]int, count)
		for job := range 5 * count {
			holders := 0
			for i := range count {
				if (Shard{i + 1, count}).holds(job) {
					holders++
					sizes[i]++
				}
			}
			if holders != 1 || sizes[0] > 5 {
				t.Fatalf("job %d is in %d of %d shards, of sizes %v", job, holders, count, sizes)
			}
		}
	}
	for _, text := range []string{"0/3", "4/3", "1/0", "1", "a/b", "", "-1/-1"} {
		if _, err := ParseShard(text); err == nil {
			t.Errorf("the shard %q is accepted", text)
		}
	}
}

func TestMergeShowsWhatIsMissing(t *testing.T) {
	p := newProject(t, "format: xyz\njobs: [{input: a.txt, seed: 1..4}]", "a.txt", small)
	p.run(Options{})
	p.write("a.txt", large)
	p.run(Options{Shard: Shard{1, 2}})
	if _, err := os.Stat(p.path("results/summary.csv")); err == nil {
		t.Error("the summary of the earlier run is still there")
	}
	s, err := p.load(Options{}).Merge()
	p.check(err)
	p.want("statuses", statuses(s), solved, pending, pending, solved)
}

func TestSpareCoresGoToFolds(t *testing.T) {
	for _, c := range []struct {
		workers, left int
		given         bool
		want          int
	}{{0, 100, false, 1}, {0, 2, false, 4}, {2, 100, false, 4}, {16, 100, false, 1}, {0, 1, true, 1}} {
		r := runner{Plan: &Plan{opt: Options{Workers: c.workers}}, cores: 8, total: c.left}
		e := &entry{layer: layer{threadsGiven: c.given}}
		e.settings.Threads = 1
		if got := r.share(&task{entry: e}, e.settings); got != c.want {
			t.Errorf("%+v: got %d threads", c, got)
		}
	}
}
