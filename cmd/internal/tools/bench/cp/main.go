// Command cp times the combined model beside Gecode, which solves the same
// model as exported to MiniZinc, on the G(n,M) reference graphs.
package main

import (
	"context"
	"flag"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/gecode"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/order"
)

var options = order.Options{K: 3, Model: order.Combined, Seed: 1}

// outcome is one solver's run on one graph.
type outcome struct {
	status graph.Status
	time   time.Duration // the limit, if the status is unknown
	nodes  int64
}

func (o outcome) cells() []string {
	if o.status == graph.Unknown {
		return []string{"> " + benchkit.Time(o.time), strconv.FormatInt(o.nodes, 10)}
	}
	return []string{benchkit.Time(o.time), strconv.FormatInt(o.nodes, 10)}
}

func main() {
	limit := flag.Duration("limit", 4*time.Second, "time limit for each solver on each graph")
	pattern := flag.String("graphs", benchkit.Data("graphs", "gnm", "*.col"), "the graphs, as a glob")
	flag.Parse()
	benchkit.Main(func(scratch string) error { return run(scratch, *pattern, *limit) })
}

func run(scratch, pattern string, limit time.Duration) error {
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) == 0 {
		return fmt.Errorf("no graphs match %s", pattern)
	}
	benchkit.Header("The combined model beside Gecode (K=3, default rules, one thread)",
		"graph", "verdict", "combined", "choice points", "Gecode", "nodes", "Gecode with restarts", "nodes", "speed-up")
	var ratios []float64
	var decided [2]int
	for _, path := range paths {
		file, err := graph.ReadFile(path)
		if err != nil {
			return err
		}
		runs, err := compare(scratch, file.Graph, limit)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		ours, theirs := runs[0], runs[1]
		if runs[2].time < theirs.time {
			theirs = runs[2]
		}
		verdict, speedup := max(ours.status, theirs.status), ""
		if verdict != graph.Unknown {
			ratio := float64(theirs.time) / float64(ours.time)
			ratios, speedup = append(ratios, ratio), fmt.Sprintf("%.1f", ratio)
		}
		for i, o := range []outcome{ours, theirs} {
			if o.status != graph.Unknown {
				decided[i]++
			}
		}
		cells := []string{strings.TrimSuffix(filepath.Base(path), ".col"), verdict.String()}
		for _, o := range runs {
			cells = append(cells, o.cells()...)
		}
		benchkit.Row(append(cells, speedup)...)
	}
	fmt.Printf("\nOf %d graphs, combined decides %d and Gecode %d. Against Gecode's better run, the geometric mean of the\n"+
		"speed-up on the graphs that either decides is %.1f. A time-out counts as its limit. Our time includes building\n"+
		"the model; Gecode's leaves out compiling and reading it.\n", len(paths), decided[0], decided[1], benchkit.GeoMean(ratios))
	return nil
}

// compare returns our run, then Gecode's without and with restarts.
func compare(scratch string, g *graph.Graph, limit time.Duration) ([]outcome, error) {
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	start := time.Now()
	res, err := order.Solve(ctx, g, options)
	if err != nil {
		return nil, err
	}
	runs := []outcome{{res.Status, min(time.Since(start), limit), res.Nodes}}
	if err := gecode.Compile(scratch, g, options); err != nil {
		return nil, err
	}
	// The second setting is the schedule of our own solver.
	for _, args := range []string{"", "-restart geometric -restart-base 1.1 -restart-scale 100 -nogoods true"} {
		r, err := gecode.Run(scratch, limit, strings.Fields(args)...)
		if err != nil {
			return nil, err
		}
		o := outcome{r.Status, r.Time, r.Nodes}
		if o.status != graph.Unknown && res.Status != graph.Unknown && o.status != res.Status {
			return nil, fmt.Errorf("we say %s, and Gecode says %s", res.Status, o.status)
		}
		runs = append(runs, o)
	}
	return runs, nil
}
