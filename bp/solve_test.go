package bp_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/graph/gen"
)

func everyPair(int, int) bool { return true }

func TestCompleteGraphsOfAnyRank(t *testing.T) {
	for k := 1; k <= 8; k++ {
		for dim := range k + 1 {
			for _, n := range []int{0, 1, 2, k, k + 1, k + 2, 25} {
				t.Run(fmt.Sprintf("K=%d/rank=%d/n=%d", k, dim, n), func(t *testing.T) {
					truth := cloud(seeded(k+dim+n), n, k, dim, 0)
					res := solved(t, measured(t, truth, everyPair), nil, bp.Options{K: k}, 1e-8)
					want := int64(1)
					if dim == k && n > k {
						want = 2
					}
					if res.Solutions.Int64() != want || res.Bound != bp.Exact || res.Loose != nil || rmsd(res.Points, truth, nil) > 1e-6 {
						t.Errorf("%v %v solutions, loose %v, RMSD %g", res.Bound, res.Solutions, res.Loose, rmsd(res.Points, truth, nil))
					}
				})
			}
		}
	}
}

func TestLongChains(t *testing.T) {
	for k := 1; k <= 8; k++ {
		n := 2000
		if k == 3 {
			n = 100_000
		}
		g, truth, err := gen.Chain(n, k, k+12, 0.1, uint64(k))
		if err != nil {
			t.Fatal(err)
		}
		res := solved(t, g, nil, bp.Options{K: k}, 1e-8)
		if d := rmsd(res.Points, truth, res.Loose); d > 1e-6 || res.Nodes > 200*int64(n) {
			t.Errorf("K=%d: RMSD %g after %d nodes", k, d, res.Nodes)
		}
	}
}

func TestSequences(t *testing.T) {
	g, truth, err := gen.Chain(60, 3, 8, 0.6, 1)
	if err != nil {
		t.Fatal(err)
	}
	order := seeded(1).Perm(g.N())
	edges := slices.Clone(g.Edges())
	for i, e := range edges {
		edges[i].U, edges[i].V = order[e.U], order[e.V]
	}
	shuffled := graphOf(t, g.N(), edges)
	repeats := slices.Insert(slices.Clone(order), 20, order[17], order[18])
	for name, seq := range map[string][]int{"order": order, "repeats": repeats, "none": nil, "useless": seeded(2).Perm(g.N())} {
		for _, method := range []bp.Method{bp.Auto, bp.DepthFirst} {
			if method == bp.DepthFirst && (name == "none" || name == "useless") {
				continue
			}
			res := solved(t, shuffled, seq, bp.Options{K: 3, Method: method}, 1e-9)
			if d := rmsd(res.Points.Select(order), truth, nil); d > 1e-6 || res.Solutions.Int64() != 2 {
				t.Errorf("%s, method %d: RMSD %g, %v solutions", name, method, d, res.Solutions)
			}
		}
	}
}

// One edge spans all reflections of the chain.
func TestMeetInTheMiddle(t *testing.T) {
	for k := 1; k <= 5; k++ {
		for _, threads := range []int{1, 3} {
			_, truth, err := gen.Chain(k+23, k, k, 0, uint64(k))
			if err != nil {
				t.Fatal(err)
			}
			g := measured(t, truth, func(u, v int) bool { return v-u <= k || v-u == k+22 })
			res := solved(t, g, nil, bp.Options{K: k, Threads: threads}, 1e-9)
			if d := rmsd(res.Points, truth, nil); d > 1e-6 || res.Nodes > 200_000 || res.Solutions.Int64() != 2 {
				t.Errorf("K=%d: RMSD %g, %v solutions, %d nodes", k, d, res.Solutions, res.Nodes)
			}
		}
	}
}

// twoBodies returns two clouds of 40 points, and a rule for the edges within.
func twoBodies(seed int) (graph.Points, func(u, v int) bool) {
	truth := cloud(seeded(seed), 80, 3, 3, 0)
	for v := 40; v < 80; v++ {
		truth.At(v)[0] += 8
	}
	return truth, func(u, v int) bool { return u/40 == v/40 && between(truth, u, v) < 8 }
}

func TestBodiesJoinedByFewEdges(t *testing.T) {
	for bars := 1; bars <= 10; bars++ {
		truth, inner := twoBodies(bars)
		g := measured(t, truth, func(u, v int) bool { return inner(u, v) || u < bars && v == u+40 })
		res := solved(t, g, nil, bp.Options{K: 3}, 1e-8)
		if bars < 6 && (res.Bound != bp.Infinite || len(res.Loose) != 40) || bars == 6 && len(res.Loose) != 40 {
			t.Errorf("%d bars: %v solutions, %d loose", bars, res.Bound, len(res.Loose))
		}
		if d := rmsd(res.Points, truth, nil); bars > 6 && (d > 1e-6 || res.Bound == bp.Infinite || res.Loose != nil) {
			t.Errorf("%d bars: RMSD %g, %v solutions, %d loose", bars, d, res.Bound, len(res.Loose))
		}
	}
}

// The bars between any two bodies leave them free to move.
func TestRingOfBodies(t *testing.T) {
	truth := cloud(seeded(1), 90, 3, 3, 0)
	for v := 30; v < 90; v++ {
		truth.At(v)[v/30-1] += 9
	}
	g := measured(t, truth, func(u, v int) bool {
		return u/30 == v/30 || u%30 < 4 && v == u+30 || u >= 10 && u < 14 && v == u+60
	})
	solved(t, g, nil, bp.Options{K: 3}, 1e-8)
	solved(t, roundedTo(t, g, 3), nil, bp.Options{K: 3}, 2e-3)
}

func TestHangingVertices(t *testing.T) {
	truth := cloud(seeded(1), 21, 3, 3, 0)
	for ties, want := range map[int]bp.Bound{1: bp.Infinite, 2: bp.Infinite, 3: bp.Exact} {
		res := solved(t, measured(t, truth, func(u, v int) bool { return v < 20 || u < ties }), nil, bp.Options{K: 3}, 1e-9)
		if res.Bound != want || !slices.Equal(res.Loose, []int{20}) || ties == 3 && res.Solutions.Int64() != 4 {
			t.Errorf("%d ties: %v %v solutions, loose %v", ties, res.Bound, res.Solutions, res.Loose)
		}
	}
}

func TestRoundedDistances(t *testing.T) {
	for k := 1; k <= 4; k++ {
		truth := cloud(seeded(k), 150, k, k, 0)
		g := within(t, truth, []float64{1, 2.5, 4.5, 6.5}[k-1])
		for _, decimals := range []int{2, 3, 5, 7, 9, 12} {
			t.Run(fmt.Sprintf("K=%d/%d", k, decimals), func(t *testing.T) {
				unit := math.Pow10(-decimals)
				res := solved(t, roundedTo(t, g, decimals), nil, bp.Options{K: k}, max(2*unit, 1e-9))
				if d := rmsd(res.Points, truth, nil); d > 5*unit+1e-9 || res.Noise != 0 || res.Solutions.Int64() != 2 {
					t.Errorf("RMSD %g, noise %g, %v solutions", d, res.Noise, res.Solutions)
				}
			})
		}
	}
}

func TestSinglePrecision(t *testing.T) {
	g, _, err := gen.Chain(30, 3, 5, 0.5, 1)
	if err != nil {
		t.Fatal(err)
	}
	solved(t, altered(t, g, func(_ int, d float64) float64 { return float64(float32(d)) }), nil, bp.Options{K: 3}, 1e-6)
}

// Few edges are narrow at first, and each that is solved narrows the next.
func TestChainWithLongEdges(t *testing.T) {
	g, truth, err := gen.Chain(5000, 3, 200, 0.01, 1)
	if err != nil {
		t.Fatal(err)
	}
	if res := solved(t, g, nil, bp.Options{K: 3}, 1e-9); rmsd(res.Points, truth, res.Loose) > 1e-6 || res.Bound != bp.Exact {
		t.Errorf("RMSD %g, %v solutions", rmsd(res.Points, truth, res.Loose), res.Bound)
	}
}

func TestNoisyDistances(t *testing.T) {
	truth := cloud(seeded(1), 200, 3, 3, 0)
	for _, sigma := range []float64{1e-7, 1e-4, 0.03} {
		r := seeded(2)
		g := altered(t, within(t, truth, 4.5), func(_ int, d float64) float64 { return math.Abs(d + sigma*r.NormFloat64()) })
		res := solved(t, g, nil, bp.Options{K: 3}, 6*sigma)
		if d := rmsd(res.Points, truth, nil); d > 2*sigma || math.Abs(res.Noise/sigma-1) > 0.3 {
			t.Errorf("noise %g: RMSD %g, estimate %g", sigma, d, res.Noise)
		}
		tight, err := bp.Solve(t.Context(), g, nil, bp.Options{K: 3, Tolerance: sigma / 10})
		if err != nil || tight.Status == graph.Solved {
			t.Errorf("noise %g: %v, %v within a tenth of it", sigma, tight.Status, err)
		}
	}
}

func TestScales(t *testing.T) {
	g := within(t, cloud(seeded(1), 40, 3, 3, 0), 8)
	for _, factor := range []float64{1e-10, 1e-3, 1e6, 1e20} {
		solved(t, altered(t, g, func(_ int, d float64) float64 { return d * factor }), nil, bp.Options{K: 3}, 1e-9*factor)
	}
	for _, factor := range []float64{1e-200, 1e200} {
		res, err := bp.Solve(t.Context(), altered(t, g, func(_ int, d float64) float64 { return d * factor }), nil, bp.Options{K: 3})
		if err != nil || res.Status == graph.Infeasible {
			t.Errorf("factor %g: %v, %v", factor, res.Status, err)
		}
	}
}

func TestEndedContextIsUnknown(t *testing.T) {
	g, _, err := gen.Chain(20_000, 3, 8, 0.3, 1)
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, method := range []bp.Method{bp.Auto, bp.DepthFirst} {
		if res, err := bp.Solve(ctx, g, nil, bp.Options{K: 3, Method: method}); err != nil || res.Status != graph.Unknown || res.Reason == "" {
			t.Errorf("method %d: %v (%s), %v", method, res.Status, res.Reason, err)
		}
	}
}

func TestInvalidArguments(t *testing.T) {
	g := measured(t, cloud(seeded(1), 3, 2, 2, 0), everyPair)
	bare, err := graph.NewUnweighted(2, [][2]int{{0, 1}})
	if err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		g   *graph.Graph
		seq []int
		opt bp.Options
	}{
		"no graph":     {nil, nil, bp.Options{K: 2}},
		"dimension":    {g, nil, bp.Options{}},
		"no distances": {bare, nil, bp.Options{K: 2}},
		"tolerance":    {g, nil, bp.Options{K: 2, Tolerance: math.NaN()}},
		"method":       {g, nil, bp.Options{K: 2, Method: 9}},
		"threads":      {g, nil, bp.Options{K: 2, Threads: -1}},
		"sigma":        {g, nil, bp.Options{K: 2, Sigma: []float64{1, -1, 1}}},
		"repeats":      {g, nil, bp.Options{K: 2, Repeats: []int{1}}},
		"anchor":       {g, nil, bp.Options{K: 2, Anchors: []bp.Anchor{{Vertex: 1, At: []float64{0}}}}},
		"torsion":      {g, nil, bp.Options{K: 3, Torsions: []bp.Torsion{{Vertices: [4]int{0, 1, 2, 2}}}}},
		"range":        {g, []int{0, 1, 3}, bp.Options{K: 2}},
		"missing":      {g, []int{0, 1, 1}, bp.Options{K: 2}},
	} {
		if _, err := bp.Solve(t.Context(), c.g, c.seq, c.opt); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}
