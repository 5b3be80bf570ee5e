package main

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

// row is a line of the reference graphs' EXPECTED.tsv.
type row struct {
	name, verdict string
	g             *graph.Graph
	k             int
}

func expected(folder string) (rows []row, err error) {
	text, err := os.ReadFile(benchkit.Data("graphs", "EXPECTED.tsv"))
	if err != nil {
		return nil, err
	}
	for line := range strings.Lines(string(text)) {
		var name string
		var r row
		if _, err := fmt.Sscan(line, &name, &r.k, &r.verdict); err != nil || path.Dir(name) != folder {
			continue
		}
		file, err := graph.ReadFile(benchkit.Data("graphs", name))
		if err != nil {
			return nil, err
		}
		r.name, r.g = strings.TrimSuffix(path.Base(name), ".col"), file.Graph
		rows = append(rows, r)
	}
	return rows, nil
}

func (r row) check(got result) error {
	if r.verdict == "feasible" && got.status == graph.Infeasible || r.verdict == "infeasible" && got.status == graph.Solved {
		return fmt.Errorf("%s with K=%d is %s, and we say %s", r.name, r.k, r.verdict, got.status)
	}
	return nil
}

func (b *bench) reference() error {
	rows, err := expected("gnm")
	if err != nil {
		return err
	}
	benchkit.Header("Reference G(n,M) graphs, K=3", append(b.peerNames("graph", "verdict", "auto", "auto, one thread"), "speed-up")...)
	var ratios []float64
	for _, r := range rows {
		ours, err := b.auto(r.g, r.k, b.long)
		if err != nil {
			return err
		}
		alone, err := b.auto(r.g, r.k, b.long, "--threads", "1")
		if err != nil {
			return err
		}
		for _, got := range []result{ours, alone} {
			if err := r.check(got); err != nil {
				return err
			}
		}
		cells, best, err := b.beside(ours, r.g, r.k, b.peer)
		if err != nil {
			return fmt.Errorf("%s: %w", r.name, err)
		}
		speedup := ""
		if len(b.peers) > 0 && best.time.Seconds() > 1 && r.verdict != "open" {
			ratio := float64(best.time) / float64(ours.time)
			ratios, speedup = append(ratios, ratio), fmt.Sprintf("%.0f", ratio)
		}
		benchkit.Row(append(append([]string{r.name, ours.status.String(), ours.String(), alone.String()}, cells...), speedup)...)
	}
	if len(ratios) > 0 {
		fmt.Printf("\nOn the %d graphs with a known verdict where the best peer needs more than 1 s, the geometric mean of the speed-up\n"+
			"is %.0f. A time-out counts as its limit. Times are of whole processes, except Gecode's, which leaves out compiling\n"+
			"and reading the model. Auto and Glasgow use all cores.\n", len(ratios), benchkit.GeoMean(ratios))
	}
	return nil
}

func (b *bench) antibandwidth() error {
	rows, err := expected("antibandwidth")
	if err != nil {
		return err
	}
	benchkit.Header("Antibandwidth graphs", b.peerNames("graph", "n", "K", "known verdict", "auto")...)
	for _, r := range rows {
		small, limit := r.g.N() <= 59, b.long
		if !small {
			limit /= 10
		}
		ours, err := b.auto(r.g, r.k, limit)
		if err == nil {
			err = r.check(ours)
		}
		cells := make([]string, len(b.peers))
		if err == nil && (small || b.allPeers) {
			cells, _, err = b.beside(ours, r.g, r.k, b.short)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", r.name, err)
		}
		benchkit.Row(append([]string{r.name, strconv.Itoa(r.g.N()), strconv.Itoa(r.k), r.verdict, ours.String()}, cells...)...)
	}
	return nil
}

func (b *bench) proteins() error {
	paths, err := filepath.Glob(benchkit.Data("structures", "*"))
	if err != nil {
		return err
	}
	settings := [][2]string{{"all", "6"}, {"all", "7"}, {"heavy", "5"}, {"backbone", "6"}}
	columns := []string{"structure", "atoms"}
	for _, s := range settings {
		columns = append(columns, s[0]+", "+s[1]+" Å")
	}
	benchkit.Header("Structures, K=3 (whole process)", columns...)
	seen := map[string]bool{}
	for _, file := range paths {
		name, _, _ := strings.Cut(filepath.Base(file), ".")
		whole, err := pdb.ReadFile(file, pdb.Selection{})
		if err != nil || seen[name] { // no polymer, or the same entry in another format
			continue
		}
		seen[name] = true
		cells := []string{name, strconv.Itoa(len(whole.Atoms))}
		for _, s := range settings {
			set, _ := pdb.ParseSet(s[0])
			if _, err := pdb.ReadFile(file, pdb.Selection{Atoms: set}); err != nil {
				cells = append(cells, "no such atoms")
				continue
			}
			r, err := b.product(file, b.long/3, "--atoms", s[0], "--cutoff", s[1])
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			cells = append(cells, [...]string{graph.Solved: "order, ", graph.Infeasible: "none, "}[r.status]+r.String())
		}
		benchkit.Row(cells...)
	}
	return nil
}
