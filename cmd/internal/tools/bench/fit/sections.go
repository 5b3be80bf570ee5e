package main

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
	"github.com/ctop-pipeline/ctop-pipeline/graph/gen"
)

// column is a figure, as the median over the seeds.
type column struct {
	title, format string
	figure        func(trial) float64
}

var (
	common = []column{
		{"Points", "%.0f", func(t trial) float64 { return t.n }},
		{"RMSD / ideal", "%.2f", func(t trial) float64 { return t.ratio }},
		{"Baseline's", "%.2f", func(t trial) float64 { return t.baselineRatio }},
		{"Solver (ms)", "%.0f", func(t trial) float64 { return 1000 * t.seconds }},
		{"Times as fast", "%.1f", func(t trial) float64 { return t.baselineTime / t.seconds }},
	}
	ellipses = []column{
		{"With error bars (ms)", "%.0f", func(t trial) float64 { return 1000 * t.withErrors }},
		{"In 95% ellipse", "%.1f%%", func(t trial) float64 { return 100 * t.covered }},
	}
	alarms = []column{
		{"Outliers named", "%.1f%%", func(t trial) float64 { return 100 * t.named }},
		{"Good distances named", "%.2f%%", func(t trial) float64 { return 100 * t.falseAlarms }},
	}
	bounds = []column{{"Largest violation (Å)", "%.0e", func(t trial) float64 { return t.broken }}}
)

// row is a protocol, and the number of seeds that suits its size.
type row struct {
	name  string
	seeds int
	make  func(seed uint64) (instance, error)
}

func (b bench) table(title string, fit bool, extra []column, rows []row) error {
	columns, titles := slices.Concat(common, extra), []string{"Instance", "Seeds"}
	for _, c := range columns {
		titles = append(titles, c.title)
	}
	benchkit.Header(title, titles...)
	for _, r := range rows {
		if !b.rows.MatchString(r.name) {
			continue
		}
		if b.seeds > 0 {
			r.seeds = b.seeds
		}
		trials := make([]trial, r.seeds)
		for seed := range trials {
			in, err := r.make(uint64(seed + 1))
			if err == nil {
				trials[seed], err = b.run(in, fit)
			}
			if err != nil {
				return fmt.Errorf("%s, seed %d: %w", r.name, seed+1, err)
			}
		}
		cells := []string{r.name, strconv.Itoa(r.seeds)}
		for _, c := range columns {
			cell := "–"
			if x := median(trials, c.figure); !math.IsNaN(x) {
				cell = fmt.Sprintf(c.format, x)
			}
			cells = append(cells, cell)
		}
		benchkit.Row(cells...)
	}
	return nil
}

func proteinRows(protocols ...gen.Protocol) (rows []row) {
	for _, file := range []string{"1A8O.pdb", "3o5r.pdb", "1dix.pdb", "4hhb.pdb"} {
		for _, p := range protocols {
			name := fmt.Sprintf("%s, %.0f%% noise, %.0f%% kept", strings.TrimSuffix(file, ".pdb"), 100*p.Noise, 100*(1-p.Drop))
			rows = append(rows, row{name, 5, func(seed uint64) (instance, error) { return protein(file, p, seed) }})
		}
	}
	return rows
}

func (b bench) proteins() error {
	return b.table("Proteins at 6 Å", true, ellipses, proteinRows(
		gen.Protocol{Noise: 0.01}, gen.Protocol{Noise: 0.1}, gen.Protocol{Noise: 0.01, Drop: 0.5}, gen.Protocol{Noise: 0.1, Drop: 0.5}))
}

func (b bench) outliers() error {
	const share = 0.05
	return b.table("Proteins at 6 Å with 5% outliers", true, alarms, proteinRows(
		gen.Protocol{Noise: 0.01, Outliers: share}, gen.Protocol{Noise: 0.1, Outliers: share},
		gen.Protocol{Noise: 0.01, Drop: 0.5, Outliers: share}, gen.Protocol{Noise: 0.05, Drop: 0.5, Outliers: share}, gen.Protocol{Noise: 0.1, Drop: 0.5, Outliers: share}))
}

func (b bench) disco() error {
	return b.table("DISCO's bounds, without --fit", false, bounds, proteinRows(gen.Protocol{Noise: 0.2, Drop: 0.7, Model: gen.NormalBounds}))
}

func (b bench) sensors() error {
	var rows []row
	for _, size := range [][2]int{{60, 15}, {1000, 9}, {10_000, 3}} {
		for _, noise := range []float64{0.01, 0.05, 0.1} {
			name := fmt.Sprintf("%d sensors, %.0f%% noise", size[0], 100*noise)
			rows = append(rows, row{name, size[1], func(seed uint64) (instance, error) { return sensors(size[0], noise, seed) }})
		}
	}
	return b.table("Sensors in a square", true, ellipses, rows)
}

func (b bench) large() error { return b.process(100_000) }

func (b bench) million() error { return b.process(1_000_000) }

// process runs the whole program on n sensors, with error bars.
func (b bench) process(n int) error {
	const noise = 0.05
	in, err := sensors(n, noise, 1)
	if err != nil {
		return err
	}
	if err := b.write(in); err != nil {
		return err
	}
	p, err := benchkit.Run(limit, b.scratch, benchkit.Product(), "run", listName, "-k", "2", "--fit", "--format", "csv", "--out", "out", "--timeout", limit.String())
	if err != nil {
		return err
	}
	x, err := readPoints(filepath.Join(b.scratch, "out", "list.csv"), in)
	if err != nil {
		return fmt.Errorf("%w: %s", err, p.Stderr)
	}
	benchkit.Header(fmt.Sprintf("%d sensors with 5%% noise, whole process", n), "Time", "CPU", "Memory", "RMSD / radio range")
	benchkit.Row(benchkit.Time(p.Wall), benchkit.Time(p.CPU), benchkit.Megabytes(p.PeakBytes), fmt.Sprintf("%.3f", in.rmsd(x)/math.Sqrt(sensorDegree/(math.Pi*float64(n)))))
	return nil
}

func (b bench) itbp() error {
	const patience = 10 * time.Second
	lists, err := filepath.Glob(benchkit.Data("distances", "itbp", "*", "I_*"))
	if err != nil || len(lists) == 0 {
		return fmt.Errorf("no instances in %s", benchkit.Data("distances", "itbp"))
	}
	benchkit.Header("The instances of iTBP, whole process on all cores", "Instance", "Distances alone", "Error (Å)", "With torsions", "Error (Å)")
	for _, list := range lists {
		name, _, _ := strings.Cut(strings.TrimPrefix(filepath.Base(list), "I_"), ".")
		if !b.rows.MatchString(name) {
			continue
		}
		cells := []string{name}
		for _, inputs := range [][]string{{list}, {list, filepath.Join(filepath.Dir(list), "T_"+name+".dat")}} {
			p, err := benchkit.Median(3, 2*patience, b.scratch, benchkit.Product(),
				slices.Concat([]string{"run"}, inputs, []string{"--format", "csv", "--json", "--out", "out", "--timeout", patience.String()})...)
			if err != nil {
				return err
			}
			out, err := p.Outcome()
			switch {
			case err != nil:
				return err
			case out.Status == "solved":
				cells = append(cells, benchkit.Time(p.Wall), fmt.Sprintf("%.0e", out.MaxError))
			default:
				cells = append(cells, "none in "+benchkit.Time(p.Wall), "–")
			}
		}
		benchkit.Row(cells...)
	}
	return nil
}
