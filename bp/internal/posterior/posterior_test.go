package posterior

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// joined returns the exact problem of the pairs u < v of x that join accepts.
func joined(t *testing.T, x graph.Points, join func(u, v int, d float64) bool) (*graph.Graph, *refine.Problem, Errors) {
	t.Helper()
	var edges []graph.Edge
	for v := range x.Len() {
		for u := range v {
			if d := geom.Distance(vec(x.At(u)), vec(x.At(v))); join(u, v, d) {
				edges = append(edges, graph.Edge{U: u, V: v, Lower: d, Upper: d})
			}
		}
	}
	g, err := graph.New(x.Len(), edges)
	if err != nil {
		t.Fatal(err)
	}
	return g, refine.Of(g, x), Errors{Sigma: 0.01, Weights: slices.Repeat([]float64{1}, g.M())}
}

func cube(rng *rand.Rand, n, k int, side float64) graph.Points {
	x := graph.NewPoints(n, k)
	for i := range x.X {
		x.X[i] = side * rng.Float64()
	}
	return x
}

// Two points hang on each other and on K firm ones. Brute force weighs random places for them
// by the posterior, written out pair by pair.
func TestChainSamplesThePosterior(t *testing.T) {
	for k := 1; k <= maxK; k++ {
		const n, reach, draws, sweeps = 14, 1.0, 300_000, 40_000
		rng := rand.New(rand.NewPCG(uint64(k), 5))
		x := cube(rng, n, k, 0.8)
		g, p, _ := joined(t, x, func(u, v int, _ float64) bool { return u == 0 && v <= k+1 || u == 1 && v == 2 })
		at := level{prior: &prior{perSquare: (steps - 1) / (reach * reach)}, deviation: 0.25, stiffness: 8, outlier: math.Inf(1)}
		for i := range steps {
			at.joined[i], at.apart[i] = float32(i)/steps, 0.3*(1-float32(i)/(steps-1))
		}
		places := make([]geom.Vec, n)
		for v := range places {
			places[v] = vec(x.At(v))
		}
		var want, got [2]geom.Vec
		var total float64
		for range draws {
			// Each is drawn about the point before it, with a weight that makes up for that.
			const width = 0.45
			var energy float64
			for v, from := range []int{2, 0} {
				var step [maxK]float64
				for j := range k {
					step[j] = width * rng.NormFloat64()
					energy -= step[j] * step[j] / (2 * width * width)
				}
				places[v] = places[from].Add(vec(step[:]))
			}
			for v := range 2 {
				for u := v + 1; u < n; u++ {
					d := geom.Distance(places[u], places[v])
					if e, ok := g.Edge(u, v); ok {
						energy += float64(at.joined[at.step(d*d)]) + at.stiffness*(d-e.Lower)*(d-e.Lower)
					} else {
						energy += float64(at.apart[at.step(d*d)])
					}
				}
			}
			weight := math.Exp(-energy)
			want, total = [2]geom.Vec{want[0].Add(places[0].Scale(weight)), want[1].Add(places[1].Scale(weight))}, total+weight
		}
		c := newChain(t.Context(), newSpace(g, p, reach), nil, 1)
		c.enter([]int32{0, 1}, p.Terms, func(_, _ int32) float64 { return 1 })
		c.setLevel(&at)
		for range sweeps {
			c.sweep()
			got = [2]geom.Vec{got[0].Add(c.at[0].Scale(1.0 / sweeps)), got[1].Add(c.at[1].Scale(1.0 / sweeps))}
		}
		for v, mean := range got {
			if want := want[v].Scale(1 / total); geom.Distance(mean, want) > 0.03 {
				t.Errorf("K=%d: point %d has the mean %v, want %v", k, v, mean, want)
			}
		}
	}
}

func TestHoldIsComparedByItsLeastEigenvalue(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for try := range 300 {
		k, h := 1+try%maxK, hold{}
		sum := mat.NewSymDense(k, nil)
		for range rng.IntN(7) {
			u := vec(cube(rng, 1, k, 1).X).Array()
			h.add(u, 1)
			sum.SymRankOne(sum, 1, mat.NewVecDense(k, u[:k]))
		}
		var eigen mat.EigenSym
		if least := 0.2 * rng.Float64(); !eigen.Factorize(sum, false) || h.exceeds(least, k) != (eigen.Values(nil)[0] > least) {
			t.Errorf("%+v against %g in R^%d", h, least, k)
		}
	}
}

// A tail of two hangs on a clique. The point before them has many edges, but all in its plane.
func TestWeakPointsArePeeledOff(t *testing.T) {
	x := cube(rand.New(rand.NewPCG(1, 2)), 33, 3, 1)
	for v := 18; v <= 30; v++ {
		x.At(v)[2] = 0.5
	}
	g, p, _ := joined(t, x, func(u, v int, _ float64) bool {
		return v < 30 && v-u != 3 && v-u < 22 || v == 30 && u >= 18 || v > 30 && v-u <= 2
	})
	weak := weakPoints(g, p, g.N())
	if all := groups(g, weak); !slices.Equal(slices.Sorted(slices.Values(weak)), []int32{30, 31, 32}) || len(all) != 1 || len(all[0]) != 3 {
		t.Errorf("weak %v in the groups %v", weak, all)
	}
	if few := weakPoints(g, p, 1); len(few) != 1 {
		t.Errorf("asked for one: %v", few)
	}
}

func TestPlaceLeavesAloneWhatItCannotJudge(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for name, c := range map[string]struct {
		ctx   context.Context
		n, k  int
		spoil func(*refine.Problem)
		moves bool
	}{
		"usual":      {t.Context(), 40, 2, func(*refine.Problem) {}, true},
		"small":      {t.Context(), 10, 2, func(*refine.Problem) {}, false},
		"four axes":  {t.Context(), 40, 4, func(*refine.Problem) {}, false},
		"ended":      {ended, 40, 2, func(*refine.Problem) {}, false},
		"open bound": {t.Context(), 40, 2, func(p *refine.Problem) { p.Terms[0].Upper = 999 }, false},
		"overflow":   {t.Context(), 40, 2, func(p *refine.Problem) { p.X[0] = math.Inf(1) }, false},
		"one spot":   {t.Context(), 40, 2, func(p *refine.Problem) { clear(p.X) }, false},
	} {
		rng := rand.New(rand.NewPCG(1, 2))
		g, p, errs := joined(t, cube(rng, c.n, c.k, 2), func(u, v int, _ float64) bool { return v-u <= 2 })
		c.spoil(p)
		before := slices.Clone(p.X)
		if points := Place(c.ctx, g, p, errs, new(refine.Solver), 1); (points != nil) != c.moves || slices.Equal(p.X, before) == c.moves {
			t.Errorf("%s: it returned %d points", name, len(points))
		}
	}
}
