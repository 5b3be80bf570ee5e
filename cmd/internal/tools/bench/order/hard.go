package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

// hardLimit is enough for the release on the refutations.
const hardLimit = 10 * time.Minute

// verified times the check of the witness in a result for graph.col.
func (b *bench) verified(r result) (time.Duration, error) {
	if err := os.WriteFile(filepath.Join(b.scratch, "result.json"), r.output, 0o644); err != nil {
		return 0, err
	}
	p, err := benchkit.Run(hardLimit, b.scratch, benchkit.Product(), "verify", "graph.col", "result.json")
	if err == nil && p.ExitCode != 0 {
		err = fmt.Errorf("the refutation is not confirmed (exit code %d): %s", p.ExitCode, p.Stderr)
	}
	return p.Wall, err
}

// released runs the release on graph.col, if there is one. A verdict that
// contradicts ours is an error.
func (b *bench) released(ours result, k int, limit time.Duration) (result, error) {
	if b.release == "" {
		return result{}, nil
	}
	r, err := b.program(b.release, "graph.col", limit, "-k", strconv.Itoa(k))
	if err == nil && r.status != graph.Unknown && ours.status != graph.Unknown && r.status != ours.status {
		err = fmt.Errorf("we say %s, and the release says %s", ours.status, r.status)
	}
	return r, err
}

// refutations times the hardest graphs of the paper's families, and their checks.
func (b *bench) refutations() error {
	benchkit.Header("Refutations, K=3, D=0.3, n=100", "seed", "verdict", "auto", "verify", "release", "speed-up")
	var ratios []float64
	for seed := range 5 {
		g, err := b.random(100, 0.3, seed)
		if err != nil {
			return err
		}
		ours, err := b.auto(g, 3, hardLimit)
		if err != nil {
			return err
		}
		cells := []string{fmt.Sprint(b.seed + uint64(seed)), ours.status.String(), ours.String(), "", "", ""}
		if ours.status == graph.Infeasible {
			check, err := b.verified(ours)
			if err != nil {
				return err
			}
			cells[3] = benchkit.Time(check)
		}
		old, err := b.released(ours, 3, hardLimit)
		if err != nil {
			return err
		}
		if b.release != "" {
			ratio := float64(old.time) / float64(ours.time)
			ratios, cells[4], cells[5] = append(ratios, ratio), old.String(), fmt.Sprintf("%.0f", ratio)
		}
		benchkit.Row(cells...)
	}
	if len(ratios) > 0 {
		fmt.Printf("\nThe geometric mean of the speed-up is %.0f.\n", benchkit.GeoMean(ratios))
	}
	return nil
}

// threshold times many graphs whose orders are rare, for the slowest of them.
func (b *bench) threshold() error {
	const graphs, target, limit = 100, 2 * time.Second, 10 * time.Second
	var now, before []result
	for seed := range graphs {
		g, err := b.random(65, 0.4, seed)
		if err != nil {
			return err
		}
		ours, err := b.auto(g, 3, limit)
		if err != nil {
			return err
		}
		old, err := b.released(ours, 3, limit)
		if err != nil {
			return err
		}
		now, before = append(now, ours), append(before, old)
	}
	benchkit.Header(fmt.Sprintf("K=3, D=0.4, n=65, %d seeds", graphs), "program", "decided in "+target.String(), "median", "slowest")
	row := func(name string, runs []result) {
		slices.SortFunc(runs, func(a, b result) int { return cmp.Compare(a.time, b.time) })
		late := slices.IndexFunc(runs, func(r result) bool { return r.time > target })
		if late < 0 {
			late = graphs
		}
		benchkit.Row(name, strconv.Itoa(late), runs[graphs/2].String(), runs[graphs-1].String())
	}
	if row("auto", now); b.release != "" {
		row("release", before)
	}
	return nil
}

// frontier times the graphs at the edge of what can be decided.
func (b *bench) frontier() error {
	for _, c := range []struct {
		k, n    int
		density float64
	}{{3, 105, 0.3}, {4, 60, 0.5}, {4, 100, 0.4}, {5, 100, 0.5}} {
		if err := b.family("Hard random graphs", c.k, []int{c.n}, []float64{c.density}, 2*b.long, false); err != nil {
			return err
		}
	}
	return nil
}
