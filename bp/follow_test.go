package bp_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

// shuffledBand returns random points, a shuffled order of them, and the graph
// that joins those at most width apart in it.
func shuffledBand(t *testing.T, r *rand.Rand, n, k, width int) (*graph.Graph, []int, graph.Points) {
	t.Helper()
	truth, seq, place := cloud(r, n, k, k, 0), r.Perm(n), make([]int, n)
	for i, v := range seq {
		place[v] = i
	}
	return measured(t, truth, func(u, v int) bool { return max(place[u]-place[v], place[v]-place[u]) <= width }), seq, truth
}

// Whoever follows an order lays its first K vertices in the hyperplane where the
// last coordinate is zero, and no later one.
func TestTheOrderPlacesThePoints(t *testing.T) {
	const n = 120
	for k := 2; k <= 4; k++ {
		for _, width := range []int{k + 1, 6 * k} {
			g, forward, truth := shuffledBand(t, seeded(k), n, k, width)
			backward := slices.Clone(forward)
			slices.Reverse(backward)
			repeating := slices.Concat(forward[:n/2], forward[n/2-k:])
			for name, seq := range map[string][]int{"forward": forward, "backward": backward, "repeating": repeating} {
				for _, method := range []bp.Method{bp.Auto, bp.DepthFirst} {
					res := solved(t, g, seq, bp.Options{K: k, Method: method}, 1e-8)
					if res.Stage != bp.StageOrder || res.Solutions.Int64() != 2 || res.Bound != bp.Exact || res.Loose != nil || rmsd(res.Points, truth, nil) > 1e-6 {
						t.Errorf("K=%d, width %d, %s, method %d: stage %q, %v %v solutions, %d loose", k, width, name, method, res.Stage, res.Bound, res.Solutions, len(res.Loose))
					}
					for i, v := range seq[:k+1] {
						if h := res.Points.At(v)[k-1]; (max(h, -h) < 1e-6) != (i < k) {
							t.Errorf("K=%d, width %d, %s, method %d: entry %d has the height %g", k, width, name, method, i, h)
						}
					}
				}
			}
		}
	}
}

func TestOnlyAFollowedOrderIsReported(t *testing.T) {
	r := seeded(1)
	g, seq, truth := shuffledBand(t, r, 60, 3, 20)
	numbered := measured(t, truth, func(u, v int) bool { return v-u <= 5 })
	edges := slices.Clone(g.Edges())
	edges[0].Upper += 0.5
	for name, c := range map[string]struct {
		g      *graph.Graph
		seq    []int
		method bp.Method
	}{
		"building up": {g, seq, bp.BuildUp},
		"no order":    {g, r.Perm(60), bp.Auto},
		"numbering":   {numbered, seq, bp.Auto},
		"rounded":     {roundedTo(t, g, 3), seq, bp.Auto},
		"interval":    {graphOf(t, 60, edges), seq, bp.Auto},
	} {
		res := solved(t, c.g, c.seq, bp.Options{K: 3, Method: c.method}, 0.01)
		if res.Stage == bp.StageOrder || res.Stage == "" || (res.Stage == bp.StageNumbering) != (name == "numbering") {
			t.Errorf("%s: the stage is %q", name, res.Stage)
		}
	}
}

// Each side vertex hangs on three entries and doubles the count. The hinge is
// settled only by the last vertex, so half the time the walk has to go back past
// all of them.
func TestSideBranchesOfAReorder(t *testing.T) {
	const spine, hinge, sides = 80, 20, 30
	for seed := range 8 {
		truth := cloud(seeded(seed), spine+sides, 3, 3, 0)
		foot := func(side int) int { return side - spine + hinge + 10 }
		g := measured(t, truth, func(u, v int) bool {
			if v >= spine {
				return u <= foot(v) && u > foot(v)-3
			}
			return v-u <= 8 && (v < hinge || u >= hinge-3) || u == 0 && v == spine-1
		})
		var seq []int
		for v := range spine {
			seq = append(seq, v)
			if side := v + spine - hinge - 10; side >= spine && side < spine+sides {
				seq = append(seq, side, v-2, v-1, v)
			}
		}
		res := solved(t, g, seq, bp.Options{K: 3}, 1e-8)
		if res.Stage != bp.StageOrder || res.Solutions.Int64() != 2<<sides || len(res.Loose) != sides || rmsd(res.Points, truth, res.Loose) > 1e-6 {
			t.Errorf("seed %d: stage %q, %v solutions, %d loose", seed, res.Stage, res.Solutions, len(res.Loose))
		}
	}
}
