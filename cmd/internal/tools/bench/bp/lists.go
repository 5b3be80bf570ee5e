package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

// peerLimit is the time that a peer gets for one instance.
const peerLimit = 3 * time.Second

// contest is the three programs on one instance.
type contest struct {
	n                  int
	ours, sbbu, mdjeep timing
}

// contest runs all programs on the staged instance.
func (b bench) contest(limit time.Duration, tolerance float64) (c contest, err error) {
	file, err := graph.ReadFile(filepath.Join(b.scratch, listName))
	if err != nil {
		return c, err
	}
	c.n = file.Graph.N()
	if c.ours, err = b.runProduct(limit); err != nil {
		return c, err
	}
	if c.sbbu, err = b.runSBBU(peerLimit); err != nil {
		return c, err
	}
	c.mdjeep, err = b.runMDjeep(peerLimit, tolerance)
	return c, err
}

func (b bench) exact() error {
	all, err := instances("exact-5A", "exact-6A", "mdjeep/0.1/test1", "mdjeep/0.1/test2", "mdjeep/0.2")
	if err != nil {
		return err
	}
	benchkit.Header("Exact distances", "Instance", "n", "Process", "SBBU", "MD-jeep", "Solver", "SBBU's solver", "Error (Å)", "SBBU's error")
	var process, solver []float64
	var contests []contest
	for _, in := range all {
		if err := b.stage(in); err != nil {
			return err
		}
		c, err := b.contest(10*time.Second, 1e-6)
		if err != nil {
			return err
		}
		contests = append(contests, c)
		benchkit.Row(in.name, strconv.Itoa(c.n), c.ours.cell(c.ours.process), c.sbbu.cell(c.sbbu.process), c.mdjeep.cell(c.mdjeep.process),
			c.ours.cell(c.ours.solver), c.sbbu.cell(c.sbbu.solver), c.ours.errorCell(), c.sbbu.errorCell())
		if strings.HasPrefix(in.name, "exact") && c.n >= 1000 && c.ours.failure == "" && c.sbbu.failure == "" {
			process = append(process, c.sbbu.process.Seconds()/c.ours.process.Seconds())
			solver = append(solver, c.sbbu.solver.Seconds()/c.ours.solver.Seconds())
		}
	}
	if process != nil {
		fmt.Printf("\nSBBU's time over ours on its %d instances with n ≥ 1,000 (geometric mean): process %.1f, solver %.1f. "+
			"Our solver's time includes its set-up and the check of every edge; SBBU's includes neither.\n",
			len(process), benchkit.GeoMean(process), benchkit.GeoMean(solver))
	}
	if path := os.Getenv(plotVariable); path != "" {
		return plotContests(contests, path)
	}
	return nil
}

// race prints a table of whole processes.
func (b bench) race(title string, stage func(instance) error, limit time.Duration, tolerance float64, folders ...string) error {
	all, err := instances(folders...)
	if err != nil {
		return err
	}
	benchkit.Header(title, "Instance", "n", "Process", "Error (Å)", "SBBU", "MD-jeep")
	for _, in := range all {
		if err := stage(in); err != nil {
			return err
		}
		c, err := b.contest(limit, tolerance)
		if err != nil {
			return err
		}
		benchkit.Row(in.name, strconv.Itoa(c.n), c.ours.cell(c.ours.process), c.ours.errorCell(), c.sbbu.cell(c.sbbu.process), c.mdjeep.cell(c.mdjeep.process))
	}
	return nil
}

func (b bench) rounded() error {
	return b.race("Distances rounded to 3 decimals", b.stageRounded, 10*time.Second, 2e-3, "exact-5A", "exact-6A")
}

func (b bench) sparse() error {
	return b.race("Sparse distances", b.stage, time.Minute, 1e-6, "sparse-4A")
}

// stageRounded is like stage, and rounds the bounds in columns 3 and 4.
func (b bench) stageRounded(in instance) error {
	text, err := os.ReadFile(in.path)
	if err != nil {
		return err
	}
	var out bytes.Buffer
	for line := range strings.Lines(string(text)) {
		cells := strings.Fields(line)
		for i := 2; i < min(len(cells), 4); i++ {
			d, err := strconv.ParseFloat(cells[i], 64)
			if err != nil {
				return fmt.Errorf("%s: %w", in.path, err)
			}
			cells[i] = strconv.FormatFloat(d, 'f', 3, 64)
		}
		fmt.Fprintln(&out, strings.Join(cells, " "))
	}
	return os.WriteFile(filepath.Join(b.scratch, listName), out.Bytes(), 0o644)
}
