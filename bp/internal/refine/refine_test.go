package refine

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/lbfgs"
)

// cloud returns random points, each joined to the reach before it, with the
// bounds that bound makes of the true distances, and a disturbed copy of them.
func cloud(t *testing.T, n, k, reach int, bound func(float64) (lower, upper float64)) (*graph.Graph, graph.Points) {
	t.Helper()
	rng, p := rand.New(rand.NewPCG(uint64(n), uint64(k))), graph.NewPoints(n, k)
	for i := range p.X {
		p.X[i] = 3 * rng.NormFloat64()
	}
	var edges []graph.Edge
	for v := range n {
		for u := max(v-reach, 0); u < v; u++ {
			lower, upper := bound(floats.Distance(p.At(u), p.At(v), 2))
			edges = append(edges, graph.Edge{U: u, V: v, Lower: lower, Upper: upper})
		}
	}
	g, err := graph.New(n, edges)
	if err != nil {
		t.Fatal(err)
	}
	for i := range p.X {
		p.X[i] += 0.002 * rng.NormFloat64()
	}
	return g, p
}

func exact(d float64) (lower, upper float64) { return d, d }

func problemOf(g *graph.Graph, p graph.Points, free int) *Problem {
	problem := &Problem{K: p.K, X: p.X, Free: free}
	for i, e := range g.Edges() {
		problem.Terms = append(problem.Terms, Term{U: int32(e.U), V: int32(e.V), Lower: e.Lower, Upper: e.Upper, Weight: float64(1 + i%3)})
	}
	return problem
}

func TestRefineReachesItsTarget(t *testing.T) {
	rounded := func(d float64) (lower, upper float64) { return exact(math.Round(d*1000) / 1000) }
	narrow := func(d float64) (lower, upper float64) { return max(d-1e-4, 0), d + 1e-3 }
	for _, c := range []struct {
		name        string
		n, k, reach int
		bound       func(float64) (float64, float64)
		target      float64
	}{
		{"line", 50, 1, 3, exact, 1e-11},
		{"plane", 200, 2, 5, exact, 1e-11},
		{"long chain", 3000, 3, 6, exact, 1e-11},
		{"flexible", 100, 3, 2, exact, 1e-11},
		{"dense", 200, 3, 200, exact, 1e-11},
		{"seven dimensions", 60, 7, 12, exact, 1e-11},
		{"intervals", 300, 3, 8, narrow, 1e-10},
		// Least squares alone leaves about 7e-4 here.
		{"rounded", 300, 3, 10, rounded, 5.3e-4},
	} {
		g, p := cloud(t, c.n, c.k, c.reach, c.bound)
		worst := Refine(t.Context(), g, p, c.target)
		if errs, err := graph.Check(g, p); err != nil || errs.Max > c.target || math.Abs(errs.Max-worst) > 1e-14 {
			t.Errorf("%s: reported %g, checked %g, %v; want %g", c.name, worst, errs.Max, err, c.target)
		}
	}
}

func TestRefineNeverMakesThingsWorse(t *testing.T) {
	g, p := cloud(t, 40, 3, 10, func(d float64) (float64, float64) { return exact(math.Round(d*10) / 10) })
	pushed := Refine(t.Context(), g, p, 0.052)
	if again := Refine(t.Context(), g, p, 0); again > pushed {
		t.Errorf("the largest violation rose from %g to %g", pushed, again)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	g, p = cloud(t, 40, 3, 10, exact)
	start := p.Clone()
	if Refine(ctx, g, p, 0); !slices.Equal(p.X, start.X) {
		t.Error("the points moved after the context ended")
	}
	p.X[0] = math.NaN()
	if worst := Refine(t.Context(), g, p, 0); !math.IsInf(worst, 1) {
		t.Errorf("a NaN gives the violation %g", worst)
	}
}

func TestFactorSolvesTheNormalEquations(t *testing.T) {
	for k := 1; k <= 5; k++ {
		g, p := cloud(t, 40, k, 7, exact)
		problem := problemOf(g, p, 30)
		var s system
		if !s.reset(t.Context(), problem) {
			t.Fatalf("K=%d: no factor", k)
		}
		step, _ := s.solve(t.Context(), problem, 1e-3)
		moved, image := append(slices.Clone(step), make([]float64, 10*k)...), make([]float64, 40*k)
		for i, term := range problem.Terms {
			a, b, u := int(term.U)*k, int(term.V)*k, s.unit[i*k:][:k]
			force := floats.SubTo(make([]float64, k), moved[a:a+k], moved[b:b+k])
			stretch := floats.Dot(force, u)
			floats.Scale(s.across[i], force)
			floats.AddScaled(force, s.along[i]*stretch, u)
			floats.Add(image[a:a+k], force)
			floats.Sub(image[b:b+k], force)
		}
		if image = image[:len(step)]; !floats.EqualApprox(image, s.rhs, 1e-12) {
			t.Errorf("K=%d: the step misses the equations by %g", k, floats.Distance(image, s.rhs, 2))
		}
	}
}

func TestFixedPointsStay(t *testing.T) {
	for k := 2; k <= 5; k++ {
		g, p := cloud(t, 30, k, 30, exact)
		problem, fixed := problemOf(g, p, 10), slices.Clone(p.X[10*k:])
		var s Solver
		descended := s.Descend(t.Context(), problem, Squeeze{}, lbfgs.Settings{Steps: 500})
		s.Newton(t.Context(), problem, 0, 20)
		if cost, _ := problem.Measure(); math.Abs(cost-descended) > 1e-6*cost || !slices.Equal(fixed, p.X[10*k:]) {
			t.Errorf("K=%d: the minimisers reach %g and %g, or moved a fixed point", k, descended, cost)
		}
	}
}
