// Batch measures "ctop-pipeline batch": its memory and time as the number of
// small jobs grows, and its rows over a folder of real structures, unbroken,
// killed and resumed, and in shards.
package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/batch"
	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/graph/gen"
)

const limit = 10 * time.Minute

var (
	most       = flag.Int("jobs", 10_000, "the largest number of small jobs, or 0 for none")
	structures = flag.String("structures", "*", "the files of the reference structures to run, as a glob")
)

func main() {
	flag.Parse()
	benchkit.Main(func(scratch string) error {
		return errors.Join(smallJobs(scratch), realJobs(scratch))
	})
}

// summary is what batch prints under --json.
type summary struct {
	Counts  batch.Counts
	Skipped int
	Jobs    []batch.Row
}

func run(dir, out string, flags ...string) (s summary, p benchkit.Process, err error) {
	p, err = benchkit.Run(limit, dir, benchkit.Product(), append([]string{"batch", "batch.json", "--json", "--out", out}, flags...)...)
	if err == nil && json.Unmarshal(p.Stdout, &s) != nil {
		err = fmt.Errorf("no summary (exit code %d): %s", p.ExitCode, bytes.TrimSpace(p.Stderr))
	}
	return s, p, err
}

func writeConfig(dir, input string) error {
	quoted, err := json.Marshal(input)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, "batch.json"), fmt.Appendf(nil, `{"format": "xyz", "jobs": [%s]}`, quoted), 0o666)
}

func smallJobs(scratch string) error {
	if *most == 0 {
		return nil
	}
	benchkit.Header("Small jobs (chains of 20 vertices, each its own file, written as XYZ)", "jobs", "solved", "time", "peak memory", "second run", "skipped")
	if err := writeConfig(scratch, "*.txt"); err != nil {
		return err
	}
	written := 0
	for _, n := range []int{max(*most/100, 1), max(*most/10, 1), *most} {
		for ; written < n; written++ {
			if err := writeChain(scratch, written); err != nil {
				return err
			}
		}
		// The rows are not asked for: the system counts this program's memory
		// at the start of a child as the child's.
		args := []string{"batch", "batch.json", "--out", "small-" + strconv.Itoa(n)}
		first, err1 := benchkit.Run(limit, scratch, benchkit.Product(), args...)
		second, err2 := benchkit.Run(limit, scratch, benchkit.Product(), args...)
		if err := errors.Join(err1, err2); err != nil {
			return err
		}
		benchkit.Row(strconv.Itoa(n), word(first.Stdout, "jobs: "), benchkit.Time(first.Wall), benchkit.Megabytes(first.PeakBytes),
			benchkit.Time(second.Wall), word(second.Stdout, "Skipped "))
	}
	return nil
}

func writeChain(dir string, seed int) error {
	g, _, err := gen.Chain(20, 3, 6, 0.5, uint64(seed))
	if err != nil {
		return err
	}
	var text bytes.Buffer
	if err := graph.WriteDistances(&text, g, nil, nil); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, fmt.Sprintf("%d.txt", seed)), text.Bytes(), 0o666)
}

// word returns the word of the output that follows a text.
func word(output []byte, after string) string {
	_, rest, _ := strings.Cut(string(output), after)
	word, _, _ := strings.Cut(rest, " ")
	return word
}

// realJobs compares three ways to run one batch.
func realJobs(scratch string) error {
	if err := writeConfig(scratch, benchkit.Data("structures", *structures)); err != nil {
		return err
	}
	whole, p, err := run(scratch, "whole")
	if err != nil {
		return err
	}
	benchkit.Header("A batch over the reference structures (defaults, written as XYZ)", "job", "status", "atoms", "order", "largest error", "RMSD", "loose atoms", "verify, or the reason")
	for _, row := range whole.Jobs {
		verdict, err := verify(scratch, row)
		if err != nil {
			return err
		}
		benchkit.Row(row.Name, row.Status, strconv.Itoa(row.Vertices), row.Kind, number(row.MaxError), number(row.RMSD), strconv.Itoa(row.Loose), verdict)
	}

	benchkit.Header("The same batch in three ways", "way", "jobs", "time", "peak memory", "rows and coordinates as unbroken")
	benchkit.Row("unbroken", whole.Counts.String(), benchkit.Time(p.Wall), benchkit.Megabytes(p.PeakBytes), "")
	killed, err := benchkit.Run(p.Wall/2, scratch, benchkit.Product(), "batch", "batch.json", "--out", "killed")
	if err != nil {
		return err
	}
	resumed, p, err := run(scratch, "killed")
	if err != nil {
		return err
	}
	benchkit.Row(fmt.Sprintf("killed after %d jobs, and resumed", resumed.Skipped), resumed.Counts.String(),
		benchkit.Time(killed.Wall+p.Wall), benchkit.Megabytes(max(killed.PeakBytes, p.PeakBytes)), agreement(scratch, whole, resumed, "killed"))

	start, ended := time.Now(), make(chan error)
	for _, shard := range []string{"1/3", "2/3", "3/3"} {
		go func() {
			_, _, err := run(scratch, "shards", "--shard", shard, "--workers", "1")
			ended <- err
		}()
	}
	err = errors.Join(<-ended, <-ended, <-ended)
	merged, _, mergeErr := run(scratch, "shards", "--merge")
	if err := errors.Join(err, mergeErr); err != nil {
		return err
	}
	benchkit.Row("three shards, merged", merged.Counts.String(), benchkit.Time(time.Since(start)), "", agreement(scratch, whole, merged, "shards"))
	return nil
}

// verify checks a solved row's file against its input with the verify command.
func verify(scratch string, row batch.Row) (string, error) {
	if row.Status != graph.Solved.String() {
		return strings.NewReplacer(benchkit.Data("structures")+string(filepath.Separator), "", "|", "/").Replace(row.Reason), nil
	}
	p, err := benchkit.Run(limit, scratch, benchkit.Product(), "verify", row.Inputs[0].Path, filepath.Join("whole", row.Folder, row.Files[0]))
	if p.ExitCode != 0 {
		return "FAILS", err
	}
	return "passes", err
}

// agreement counts the jobs whose rows, but for the time, and files are equal.
func agreement(scratch string, whole, other summary, out string) string {
	same := 0
	for i, a := range whole.Jobs[:min(len(whole.Jobs), len(other.Jobs))] {
		b := other.Jobs[i]
		b.Seconds = a.Seconds
		equal := reflect.DeepEqual(a, b)
		for _, name := range a.Files {
			x, err1 := os.ReadFile(filepath.Join(scratch, "whole", a.Folder, name))
			y, err2 := os.ReadFile(filepath.Join(scratch, out, b.Folder, name))
			equal = equal && err1 == nil && err2 == nil && bytes.Equal(x, y)
		}
		if equal {
			same++
		}
	}
	return fmt.Sprintf("%d of %d", same, len(whole.Jobs))
}

func number(x *float64) string {
	if x == nil {
		return ""
	}
	return fmt.Sprintf("%.2g", *x)
}
