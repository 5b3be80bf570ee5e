package bp_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
	"gonum.org/v1/gonum/floats"
)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

// cloud returns n points in a cube of the first dim axes of R^k. A positive
// grid makes their coordinates whole numbers below it.
func cloud(r *rand.Rand, n, k, dim, grid int) graph.Points {
	p := graph.NewPoints(n, k)
	for v := range n {
		for j := range dim {
			if p.At(v)[j] = 10 * r.Float64(); grid > 0 {
				p.At(v)[j] = float64(r.IntN(grid))
			}
		}
	}
	return p
}

func between(p graph.Points, u, v int) float64 { return floats.Distance(p.At(u), p.At(v), 2) }

// measured returns the graph of the pairs u < v that join accepts.
func measured(t testing.TB, p graph.Points, join func(u, v int) bool) *graph.Graph {
	t.Helper()
	var edges []graph.Edge
	for v := range p.Len() {
		for u := range v {
			if join(u, v) {
				d := between(p, u, v)
				edges = append(edges, graph.Edge{U: u, V: v, Lower: d, Upper: d})
			}
		}
	}
	return graphOf(t, p.Len(), edges)
}

func within(t testing.TB, p graph.Points, cutoff float64) *graph.Graph {
	t.Helper()
	return measured(t, p, func(u, v int) bool { return between(p, u, v) <= cutoff })
}

func graphOf(t testing.TB, n int, edges []graph.Edge) *graph.Graph {
	t.Helper()
	g, err := graph.New(n, edges)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// altered returns g with each distance passed through change.
func altered(t testing.TB, g *graph.Graph, change func(index int, d float64) float64) *graph.Graph {
	t.Helper()
	edges := slices.Clone(g.Edges())
	for i := range edges {
		edges[i].Lower = change(i, edges[i].Lower)
		edges[i].Upper = edges[i].Lower
	}
	return graphOf(t, g.N(), edges)
}

func roundedTo(t testing.TB, g *graph.Graph, decimals int) *graph.Graph {
	t.Helper()
	scale := math.Pow10(decimals)
	return altered(t, g, func(_ int, d float64) float64 { return math.Round(d*scale) / scale })
}

// solved solves g, and checks the answer against every edge.
func solved(t testing.TB, g *graph.Graph, seq []int, opt bp.Options, limit float64) bp.Result {
	t.Helper()
	opt.Threads = max(opt.Threads, 1)
	res, err := bp.Solve(t.Context(), g, seq, opt)
	if err != nil || res.Status != graph.Solved {
		t.Fatalf("status %v (%s), error %v", res.Status, res.Reason, err)
	}
	if errs, err := graph.Check(g, res.Points); err != nil || errs.Max > min(limit, res.Tolerance) || errs != res.Errors {
		t.Fatalf("errors %+v (%v), reported %+v; want at most %g and %g", errs, err, res.Errors, limit, res.Tolerance)
	}
	return res
}

// rmsd compares the vertices that are not loose, up to any isometry.
func rmsd(p, truth graph.Points, loose []int) float64 {
	var fixed []int
	for v := range p.Len() {
		if _, is := slices.BinarySearch(loose, v); !is {
			fixed = append(fixed, v)
		}
	}
	if fixed == nil {
		return 0
	}
	a, b := p.Select(fixed), truth.Select(fixed)
	fit.Isometry(a, b).Apply(a)
	return fit.RMSD(a, b)
}
