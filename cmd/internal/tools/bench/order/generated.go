package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/graph/gen"
)

const seeds = 3

func (b *bench) random(n int, density float64, seed int) (*graph.Graph, error) {
	return gen.GNM(n, int(math.Round(density*float64(n*(n-1)/2))), b.seed+uint64(seed))
}

// family prints a table of three seeds for each size and density. A plus marks
// an order, and a minus a proof that there is none, whose witness is checked if
// verify is set.
func (b *bench) family(title string, k int, sizes []int, densities []float64, limit time.Duration, verify bool) error {
	columns := []string{"n"}
	for _, d := range densities {
		columns = append(columns, fmt.Sprintf("D=%g", d))
	}
	benchkit.Header(fmt.Sprintf("%s, K=%d, three seeds each (+ an order, − none)", title, k), columns...)
	for _, n := range sizes {
		cells := []string{strconv.Itoa(n)}
		for _, d := range densities {
			var runs []string
			for seed := range seeds {
				g, err := b.random(n, d, seed)
				if err != nil {
					return err
				}
				r, err := b.auto(g, k, limit)
				if err != nil {
					return err
				}
				if verify && r.status == graph.Infeasible {
					if _, err := b.verified(r); err != nil {
						return fmt.Errorf("n=%d, D=%g: %w", n, d, err)
					}
				}
				runs = append(runs, [...]string{graph.Solved: "+ ", graph.Infeasible: "− "}[r.status]+r.String())
			}
			cells = append(cells, strings.Join(runs, ", "))
		}
		benchkit.Row(cells...)
	}
	return nil
}

func (b *bench) fresh() error {
	families := []struct {
		title     string
		sizes     []int
		densities []float64
	}{
		{"The paper's small family", []int{20, 25, 30, 35, 40, 45, 50, 55, 60}, []float64{0.3, 0.5, 0.7}},
		{"The paper's medium family", []int{65, 70, 75, 80, 85, 90, 95, 100}, []float64{0.2, 0.3, 0.4, 0.5}},
	}
	for _, f := range families {
		if err := b.family(f.title, 3, f.sizes, f.densities, b.long, true); err != nil {
			return err
		}
	}
	if len(b.peers) == 0 {
		return nil
	}
	benchkit.Header("Fresh graphs beside the peers, K=3", b.peerNames("n", "D", "seed", "verdict", "auto")...)
	for _, f := range families {
		for i, n := range f.sizes {
			for j := range len(f.densities) * seeds {
				if b.allPeers || i%4 == 0 && j%seeds == 0 {
					if err := b.compare(n, f.densities[j/seeds], j%seeds); err != nil {
						return err
					}
				}
			}
		}
	}
	return nil
}

func (b *bench) compare(n int, density float64, seed int) error {
	g, err := b.random(n, density, seed)
	if err != nil {
		return err
	}
	ours, err := b.auto(g, 3, b.long)
	if err != nil {
		return err
	}
	cells, _, err := b.beside(ours, g, 3, b.short)
	if err != nil {
		return fmt.Errorf("n=%d, D=%g: %w", n, density, err)
	}
	benchkit.Row(append([]string{
		strconv.Itoa(n), fmt.Sprint(density), fmt.Sprint(b.seed + uint64(seed)), ours.status.String(), ours.String(),
	}, cells...)...)
	return nil
}

func (b *bench) dimensions() error {
	for k := 4; k <= 5; k++ {
		err := b.family("Random graphs", k, []int{20, 40, 60, 80, 100}, []float64{0.3, 0.4, 0.5, 0.6, 0.7}, b.short, true)
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) planted() error {
	benchkit.Header("Planted orders (whole process)", "n", "K", "extra edges", "auto")
	for _, c := range [][3]int{
		{1000, 3, 2000}, {10_000, 3, 20_000}, {100_000, 3, 200_000}, {100_000, 3, 1_000_000}, {100_000, 2, 200_000}, {100_000, 5, 200_000},
	} {
		g, _, err := gen.Planted(c[0], c[1], c[2], b.seed)
		if err != nil {
			return err
		}
		r, err := b.auto(g, c[1], b.long)
		if err != nil {
			return err
		}
		if r.status == graph.Infeasible {
			return fmt.Errorf("the planted graph %v is called infeasible", c)
		}
		benchkit.Row(strconv.Itoa(c[0]), strconv.Itoa(c[1]), strconv.Itoa(c[2]), r.String())
	}
	return nil
}
