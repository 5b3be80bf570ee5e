package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
)

// repeats is the number of runs whose median is taken, while they are short.
const repeats = 9

// listName is the copy of an instance that all programs read. SBBU writes its
// solution beside it.
const listName = "list.nmr"

// timing is what one program made of one instance.
type timing struct {
	failure         string // empty if it was solved
	process, solver time.Duration
	miss            float64
}

func (t timing) cell(d time.Duration) string {
	if t.failure != "" {
		return t.failure
	}
	return benchkit.Time(d)
}

func (t timing) errorCell() string {
	if t.failure != "" {
		return "–"
	}
	return fmt.Sprintf("%.0e", t.miss)
}

func seconds(s float64) time.Duration { return time.Duration(s * float64(time.Second)) }

// stage puts a copy of the instance where the programs read it.
func (b bench) stage(in instance) error {
	text, err := os.ReadFile(in.path)
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(b.scratch, listName), text, 0o644)
}

// measure runs a program several times, and takes the median of each time.
func (b bench) measure(limit time.Duration, read func(benchkit.Process) timing, program string, args ...string) (timing, error) {
	if program == "" {
		return timing{failure: "–"}, nil
	}
	var last timing
	var process, solver []time.Duration
	for len(process) == 0 || len(process) < repeats && last.process < time.Second/2 {
		p, err := benchkit.Run(limit, b.scratch, program, args...)
		if err != nil {
			return last, err
		}
		if p.TimedOut {
			return timing{failure: "> " + benchkit.Time(limit)}, nil
		}
		if last = read(p); last.failure != "" {
			return last, nil
		}
		last.process = p.Wall
		process, solver = append(process, p.Wall), append(solver, last.solver)
	}
	slices.Sort(process)
	slices.Sort(solver)
	last.process, last.solver = process[len(process)/2], solver[len(solver)/2]
	return last, nil
}

func (b bench) runProduct(limit time.Duration) (timing, error) {
	read := func(p benchkit.Process) timing {
		out, err := p.Outcome()
		switch {
		case err != nil:
			return timing{failure: "fails"}
		case out.Status != "solved":
			return timing{failure: out.Status + " after " + benchkit.Time(p.Wall)}
		}
		return timing{solver: seconds(out.Seconds["realize"]), miss: out.MaxError}
	}
	return b.measure(limit+5*time.Second, read, benchkit.Product(),
		"run", listName, "--format", "xyz", "--json", "--out", "out", "--timeout", limit.String())
}

// number returns the number that the pattern's group matches in text.
func number(pattern string, text []byte) (x float64, ok bool) {
	match := regexp.MustCompile(pattern).FindSubmatch(text)
	if match == nil {
		return 0, false
	}
	x, err := strconv.ParseFloat(string(match[1]), 64)
	return x, err == nil
}

func (b bench) runSBBU(limit time.Duration) (timing, error) {
	read := func(p benchkit.Process) timing {
		solver, found := number(`solution found after (\S+) secs`, p.Stdout)
		miss, checked := number(`LDE = (\S+)`, p.Stdout)
		if p.ExitCode != 0 || !found || !checked {
			return timing{failure: "fails"}
		}
		return timing{solver: seconds(solver), miss: miss}
	}
	return b.measure(limit, read, b.sbbu, "-nmr", listName, "-tmax", fmt.Sprint(2*limit.Seconds()))
}

// runMDjeep asks for one solution within tolerance.
func (b bench) runMDjeep(limit time.Duration, tolerance float64) (timing, error) {
	settings := fmt.Sprintf("instance: list\nwith file: %s\nwith format: Id1 Id2 lb ub Name1 Name2 groupName1 groupName2\n"+
		"with separator: ' '\n\nmethod: bp\nwith tolerance: %f\nwith maxtime: %.0f\n", listName, tolerance, 2*limit.Seconds())
	if err := os.WriteFile(filepath.Join(b.scratch, "list.mdf"), []byte(settings), 0o644); err != nil {
		return timing{}, err
	}
	read := func(p benchkit.Process) timing {
		if found, _ := number(`(\d+) solutions found`, slices.Concat(p.Stdout, p.Stderr)); found == 0 {
			return timing{failure: "fails"}
		}
		return timing{}
	}
	return b.measure(limit, read, b.mdjeep, "-1", "-nomonitor", "list.mdf")
}
