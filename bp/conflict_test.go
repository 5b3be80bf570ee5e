package bp_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/graph/gen"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
)

func infeasible(t *testing.T, g *graph.Graph, k int) bp.Result {
	t.Helper()
	res, err := bp.Solve(t.Context(), g, nil, bp.Options{K: k, Threads: 1})
	if err != nil || res.Status != graph.Infeasible || res.Reason == "" || len(res.Conflict) == 0 {
		t.Fatalf("status %v (%s), conflict %v, error %v", res.Status, res.Reason, res.Conflict, err)
	}
	return res
}

// listed returns the graph of rows u, v, distance.
func listed(t testing.TB, rows ...[3]float64) *graph.Graph {
	t.Helper()
	var edges []graph.Edge
	n := 0
	for _, r := range rows {
		edges = append(edges, graph.Edge{U: int(r[0]), V: int(r[1]), Lower: r[2], Upper: r[2]})
		n = max(n, int(r[0])+1, int(r[1])+1)
	}
	return graphOf(t, n, edges)
}

func TestSmallContradictions(t *testing.T) {
	for name, c := range map[string]struct {
		k    int
		rows [][3]float64
	}{
		"triangle":              {3, [][3]float64{{0, 1, 1}, {1, 2, 1}, {0, 2, 3}}},
		"triangle with digits":  {2, [][3]float64{{0, 1, 1}, {1, 2, 1}, {0, 2, 2.2}}},
		"triangle on a line":    {1, [][3]float64{{0, 1, 3}, {1, 2, 4}, {0, 2, 5}}},
		"tetrahedron in plane":  {2, [][3]float64{{0, 1, 1}, {1, 2, 1}, {0, 2, 1}, {0, 3, 1}, {1, 3, 1}, {2, 3, 1}}},
		"apex too near":         {3, [][3]float64{{0, 1, 2}, {1, 2, 2}, {0, 2, 2}, {0, 3, 1.05}, {1, 3, 1.05}, {2, 3, 1.05}}},
		"odd cycle on a line":   {1, [][3]float64{{0, 1, 1}, {1, 2, 1}, {2, 3, 1}, {3, 4, 1}, {0, 4, 1}}},
		"square with long side": {3, [][3]float64{{0, 1, 1}, {1, 2, 1}, {2, 3, 1}, {0, 3, 4}}},
	} {
		t.Run(name, func(t *testing.T) {
			if res := infeasible(t, listed(t, c.rows...), c.k); len(res.Conflict) != len(c.rows) || res.Culprit != nil {
				t.Errorf("conflict %v, culprit %v", res.Conflict, res.Culprit)
			}
		})
	}
}

func TestOneWrongDistanceIsNamed(t *testing.T) {
	for seed := range testenv.Size(8, 36) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			r, k := seeded(seed), 2+seed%2
			g := within(t, cloud(r, 70, k, k, 0), float64(2*k+1))
			wrong, by := r.IntN(g.M()), []float64{0.001, 0.3, 0.5, 2}[seed/2%4]
			was := g.Edges()[wrong].Lower
			switch by {
			case 0.5:
				g = roundedTo(t, g, 3)
			case 2:
				g = altered(t, g, func(_ int, d float64) float64 { return d + 0.005*r.NormFloat64() })
			}
			g = altered(t, g, func(i int, d float64) float64 {
				if i == wrong {
					return d + by
				}
				return d
			})
			res := infeasible(t, g, k)
			if c := res.Culprit; c == nil || c.Edge != g.Edges()[wrong] || res.Conflict[0] != c.Edge || math.Abs(c.Fitted-was) > by/20 {
				t.Errorf("culprit %+v, want %v of length %g", c, g.Edges()[wrong], was)
			}
			if len(res.Conflict) > (k+1)*(k+2)/2 {
				t.Errorf("%d edges are named", len(res.Conflict))
			}
		})
	}
}

// A distance that is off by little more than the noise has no short proof, but
// must not pass.
func TestOutlierIsNotAbsorbed(t *testing.T) {
	r := seeded(1)
	g := altered(t, within(t, cloud(r, 80, 3, 3, 0), 7), func(i int, d float64) float64 {
		if i == 100 {
			return d + 0.12
		}
		return d + 0.01*r.NormFloat64()
	})
	res, err := bp.Solve(t.Context(), g, nil, bp.Options{K: 3})
	if err != nil || res.Status == graph.Solved || res.Culprit == nil || res.Culprit.Edge != g.Edges()[100] {
		t.Errorf("status %v, culprit %v, error %v", res.Status, res.Culprit, err)
	}
}

func TestWrongPruningEdgeOfAChain(t *testing.T) {
	for k := 1; k <= 4; k++ {
		_, truth, err := gen.Chain(60, k, k, 0, 1)
		if err != nil {
			t.Fatal(err)
		}
		g := measured(t, truth, func(u, v int) bool { return v-u <= k || u == 30 && v == 36+k })
		wrong := slices.IndexFunc(g.Edges(), func(e graph.Edge) bool { return e.V-e.U > k })
		g = altered(t, g, func(i int, d float64) float64 {
			if i == wrong {
				return 0.97 * d
			}
			return d
		})
		res := infeasible(t, g, k)
		if !slices.Contains(res.Conflict, g.Edges()[wrong]) || len(res.Conflict) > 12*k {
			t.Errorf("K=%d: conflict %v", k, res.Conflict)
		}
		// The edges that are named contradict each other on their own.
		alone, err := bp.Solve(t.Context(), graphOf(t, g.N(), res.Conflict), nil, bp.Options{K: k})
		if err != nil || alone.Status == graph.Solved {
			t.Errorf("K=%d: the conflict alone is %v, %v", k, alone.Status, err)
		}
	}
}

// The cases are meant to be awkward: sparse, flat or nearly so, coincident, and
// rounded.
func TestRealizableIsNeverInfeasible(t *testing.T) {
	cases := testenv.Size(400, 1500)
	unknown := 0
	for seed := range cases {
		r := seeded(seed)
		k := 1 + r.IntN(4)
		truth := cloud(r, 2+r.IntN(14), k, max(k-r.IntN(3), 1), []int{0, 0, 2, 4}[r.IntN(4)])
		if jitter := []float64{0, 0, 1e-9, 1e-6, 1e-3}[r.IntN(5)]; jitter > 0 {
			for i := range truth.X {
				truth.X[i] += jitter * r.NormFloat64()
			}
		}
		band, share := 1+r.IntN(k), r.Float64()
		g := measured(t, truth, func(u, v int) bool { return v-u <= band || r.Float64() < share })
		if decimals := r.IntN(24); decimals >= 2 && decimals <= 12 {
			g = roundedTo(t, g, decimals)
		}
		res, err := bp.Solve(t.Context(), g, nil, bp.Options{K: k, Threads: 1})
		if err != nil || res.Status == graph.Infeasible {
			t.Errorf("seed %d: %v (%s), %v", seed, res.Status, res.Reason, err)
		}
		if res.Status == graph.Unknown {
			t.Logf("seed %d, K=%d, n=%d, m=%d: %s", seed, k, g.N(), g.M(), res.Reason)
			unknown++
		}
	}
	if unknown > cases/100 {
		t.Errorf("%d of %d cases are undecided", unknown, cases)
	}
}
