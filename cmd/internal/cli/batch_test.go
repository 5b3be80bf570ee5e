//go:build linux

package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/batch"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
)

const batchJobs = 26

// batchFolder holds a config of jobs that solve and one that fails. Its path has
// what a shell or Slurm would take for code.
type batchFolder struct {
	*testing.T
	dir string
}

func newBatchFolder(t *testing.T) batchFolder {
	b := batchFolder{t, filepath.Join(t.TempDir(), "it's $(touch x) `touch y`")}
	peptide, err := os.ReadFile(filepath.Join(testenv.Root(), "configs", "peptide.pdb"))
	b.must(err)
	b.must(os.Mkdir(b.dir, 0o777))
	for name, text := range map[string]string{"p.pdb": string(peptide), "bad.txt": "1 2 x\n", "b; c.yaml": `
slurm: {partition: short, time: 1h, memory: 600M}
defaults: {format: [xyz, pdb]}
jobs:
  - {input: p.pdb, atoms: [heavy, backbone], seed: 1..12}
  - {name: "$(touch z)\n#SBATCH", input: p.pdb, command: order, format: csv}
  - bad.txt
`} {
		b.must(os.WriteFile(filepath.Join(b.dir, name), []byte(text), 0o666))
	}
	return b
}

func (b batchFolder) must(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func (b batchFolder) command(out string, flags ...string) *exec.Cmd {
	cmd := exec.Command(program, append([]string{"batch", "b; c.yaml", "--json", "--out", out}, flags...)...)
	cmd.Dir = b.dir
	return cmd
}

type batchAnswer struct {
	Counts  batch.Counts
	Skipped int
}

func (b batchFolder) answer(cmd *exec.Cmd) (a batchAnswer) {
	b.Helper()
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	if out, err := cmd.Output(); json.Unmarshal(out, &a) != nil {
		b.Fatalf("%v: %v\n%s%s", cmd, err, out, &stderr)
	}
	return a
}

// contents returns the results in a folder without their times.
func (b batchFolder) contents(out string) map[string]string {
	times := regexp.MustCompile(`"seconds":(\{[^}]*\}|[^,]*)`)
	files, root := map[string]string{}, os.DirFS(filepath.Join(b.dir, out))
	b.must(fs.WalkDir(root, ".", func(path string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() || strings.HasPrefix(path, "slurm-files") {
			return err
		}
		data, err := fs.ReadFile(root, path)
		if path == "summary.csv" || path == "index.html" {
			data = nil // summary.json holds the same rows
		}
		files[path] = times.ReplaceAllString(string(data), "")
		return err
	}))
	return files
}

func (b batchFolder) sameAs(want map[string]string, out string) {
	b.Helper()
	got := b.contents(out)
	for path, text := range got {
		if wanted, ok := want[path]; !ok || text != wanted {
			b.Errorf("%s differs from that of an unbroken run", path)
		}
	}
	if len(got) != len(want) {
		b.Errorf("%d files, but %d after an unbroken run", len(got), len(want))
	}
}

// until waits for a state that is sure to come, however slow the machine.
func (b batchFolder) until(what string, reached func() bool) {
	b.Helper()
	for start := time.Now(); !reached(); time.Sleep(2 * time.Millisecond) {
		if time.Since(start) > 10*time.Minute {
			b.Fatalf("gave up waiting for %s", what)
		}
	}
}

func (b batchFolder) exists(path ...string) bool {
	_, err := os.Stat(filepath.Join(b.dir, filepath.Join(path...)))
	return err == nil
}

func TestBatchGivesTheSameResults(t *testing.T) {
	whole := newBatchFolder(t)
	if c := whole.answer(whole.command("whole")).Counts; c.Solved != batchJobs-1 || c.Failed != 1 {
		t.Fatalf("the unbroken run: %v", c)
	}
	want := whole.contents("whole")

	t.Run("killed", func(t *testing.T) {
		b := batchFolder{t, whole.dir}
		for i, signal := range []os.Signal{os.Kill, os.Interrupt, os.Kill} {
			cmd := b.command("killed")
			b.must(cmd.Start())
			b.until("a job to start", func() bool { return b.exists("killed", fmt.Sprintf("p_atoms-heavy_seed-%d", 3+4*i), "result.json") })
			b.must(cmd.Process.Signal(signal))
			_ = cmd.Wait() // it was killed
		}
		finished := b.answer(b.command("killed", "--dry-run")).Counts.Solved
		if skipped := b.answer(b.command("killed")).Skipped; skipped != finished {
			t.Errorf("skipped %d of %d finished jobs", skipped, finished)
		}
		b.sameAs(want, "killed")
	})

	t.Run("no room", func(t *testing.T) {
		b := batchFolder{t, whole.dir}
		// Writes past 8 KiB fail as on a full disk; the backbone's files are smaller.
		cmd := exec.Command("sh", append([]string{"-c", `ulimit -f 16 && exec "$@"`, "sh"}, b.command("full").Args...)...)
		cmd.Dir = b.dir
		c := b.answer(cmd).Counts
		if skipped := b.answer(b.command("full")).Skipped; c.Solved != 13 || c.Failed != 13 || skipped != 13 {
			t.Errorf("without room: %v; then skipped %d", c, skipped)
		}
		b.sameAs(want, "full")
	})

	t.Run("shards", func(t *testing.T) {
		b := batchFolder{t, whole.dir}
		var shards []*exec.Cmd
		for _, shard := range []string{"3/3", "1/3", "2/3"} {
			shards = append(shards, b.command("shards", "--shard", shard, "--workers", "1"))
			b.must(shards[len(shards)-1].Start())
		}
		for _, shard := range shards {
			_ = shard.Wait() // one holds the job that fails
		}
		b.answer(b.command("shards", "--merge"))
		b.sameAs(want, "shards")
	})

	t.Run("slurm", func(t *testing.T) {
		testenv.Long(t)
		b := batchFolder{t, whole.dir}
		startSlurm(t)
		for _, out := range []string{"slurm", `slurm %j \a`} {
			b.submit(out)
			b.sameAs(want, out)
		}
		if b.exists("x") || b.exists("y") || b.exists("z") {
			t.Error("a name was run as a command")
		}
	})
}

// submit runs the batch on Slurm, and checks what Slurm was asked for.
func (b batchFolder) submit(out string) {
	var s batch.Submission
	text, err := b.command(out, "--slurm").Output()
	b.must(err)
	b.must(json.Unmarshal(text, &s))
	if s.Tasks != 3 || s.Jobs != batchJobs {
		b.Errorf("%d jobs in %d tasks, but MaxArraySize is 3", s.Jobs, s.Tasks)
	}
	shown, err := exec.Command("scontrol", "show", "job", s.Array.ID).Output()
	b.must(err)
	for _, fact := range []string{"Partition=short", "TimeLimit=01:00:00", "MinMemoryNode=600M"} {
		if !bytes.Contains(shown, []byte(fact)) {
			b.Errorf("Slurm does not show %s:\n%s", fact, shown)
		}
	}
	b.until("the queue to empty", func() bool {
		time.Sleep(200 * time.Millisecond)
		queue, err := exec.Command("squeue", "--noheader").Output()
		return err == nil && len(queue) == 0
	})
	if !b.exists(out, "slurm-files", "merge-"+s.Merge.ID+".log") || !b.exists(out, "slurm-files", "task-"+s.Array.ID+"-2.log") {
		b.Error("a log is missing")
	}
}

// startSlurm points Slurm's programs at a private cluster for the rest of the test.
func startSlurm(t *testing.T) {
	t.Setenv("PATH", os.Getenv("PATH")+":/usr/sbin:/sbin")
	for _, name := range []string{"sbatch", "slurmctld", "slurmd", "munged", "ss"} {
		testenv.Program(t, name)
	}
	if os.Getuid() != 0 {
		t.Skip("the private Slurm needs root")
	}
	dir, err := os.MkdirTemp("/tmp", "slurm-") //nolint:usetesting // the path of a socket must be short
	if err == nil {
		err = os.Chmod(dir, 0o711) // munge refuses a socket that others cannot reach
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Setenv("SLURM_CONF", filepath.Join(dir, "slurm.conf"))
	script := func(action string) {
		cmd := exec.Command(filepath.Join(testenv.Root(), "scripts", "slurm-local"), action, dir)
		cmd.Env = append(os.Environ(), "MAX_ARRAY_SIZE=3", "PARTITION=short")
		if out, err := cmd.CombinedOutput(); err != nil {
			t.Fatalf("slurm-local %s: %v\n%s", action, err, out)
		}
	}
	t.Cleanup(func() {
		script("stop")
		_ = os.RemoveAll(dir) // a leftover does not spoil the test
	})
	script("start")
	t.Cleanup(func() { script("check") })
}
