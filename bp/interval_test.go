package bp_test

import (
	"context"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
)

// boundsGraph makes a graph from rows of two vertices and two bounds.
func boundsGraph(t *testing.T, n int, rows ...[4]float64) *graph.Graph {
	t.Helper()
	var edges []graph.Edge
	for _, r := range rows {
		edges = append(edges, graph.Edge{U: int(r[0]), V: int(r[1]), Lower: r[2], Upper: r[3]})
	}
	g, err := graph.New(n, edges)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestIntervalInstancesOfMDjeep(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(testenv.Data(t, "distances", "mdjeep", "0.3"), "*", "*.nmr"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no instances: %v", err)
	}
	for i := 0; i < len(paths); i += testenv.Size(4, 1) {
		path := paths[i]
		file, err := graph.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		edges, to := slices.Clone(file.Graph.Edges()), rand.New(rand.NewPCG(1, 1)).Perm(file.Graph.N())
		for i, e := range edges {
			edges[i].U, edges[i].V = to[e.U], to[e.V]
		}
		mixed, err := graph.New(len(to), edges)
		if err != nil {
			t.Fatal(err)
		}
		for _, g := range []*graph.Graph{file.Graph, mixed} {
			res, err := bp.Solve(t.Context(), g, nil, bp.Options{K: 3, Threads: 1})
			if err != nil || res.Status != graph.Solved || res.Bound != bp.Infinite {
				t.Fatalf("%s: %v, %v, %s, %v", path, res.Status, res.Bound, res.Reason, err)
			}
			for p := range res.All() {
				if errs, err := graph.Check(g, p); err != nil || errs.Max > 1e-3 {
					t.Errorf("%s: largest violation %g, %v", path, errs.Max, err)
				}
			}
		}
	}
}

func TestNarrowIntervalsOnALongBackbone(t *testing.T) {
	file, err := graph.ReadFile(testenv.Data(t, "distances", "exact-5A", "1fhl.nmr"))
	if err != nil {
		t.Fatal(err)
	}
	edges, rng := slices.Clone(file.Graph.Edges()), seeded(1)
	for i := range edges {
		edges[i].Lower -= 0.002 * rng.Float64()
		edges[i].Upper = edges[i].Lower + 0.002
	}
	solved(t, graphOf(t, file.Graph.N(), edges), nil, bp.Options{K: 3, Threads: 1}, 1e-3)
}

func TestIntervalVerdicts(t *testing.T) {
	const side = 1.2345678912345
	tetrahedron := func(upper float64) [][4]float64 {
		var rows [][4]float64
		for v := range 4 {
			for u := range v {
				rows = append(rows, [4]float64{float64(u), float64(v), side, upper})
			}
		}
		return append(rows, [4]float64{3, 4, 1, 2})
	}
	for _, c := range []struct {
		name     string
		g        *graph.Graph
		k        int
		want     graph.Status
		conflict int
	}{
		{"short path", boundsGraph(t, 4, [4]float64{0, 1, 1, 2}, [4]float64{1, 2, 1, 2}, [4]float64{2, 3, 1, 2}, [4]float64{0, 3, 6.1, 7}), 3, graph.Infeasible, 4},
		{"taut path", boundsGraph(t, 4, [4]float64{0, 1, 1, 2}, [4]float64{1, 2, 1, 2}, [4]float64{2, 3, 1, 2}, [4]float64{0, 3, 6, 7}), 3, graph.Solved, 0},
		{"rounded path", boundsGraph(t, 3, [4]float64{0, 1, 1.33, 1.33}, [4]float64{1, 2, 1.33, 1.33}, [4]float64{0, 2, 2.67, 3}), 2, graph.Solved, 0},
		{"exact tetrahedron in the plane", boundsGraph(t, 5, tetrahedron(side)...), 2, graph.Infeasible, 6},
		{"loose tetrahedron in the plane", boundsGraph(t, 5, tetrahedron(1.3)...), 2, graph.Unknown, -1},
	} {
		res, err := bp.Solve(t.Context(), c.g, nil, bp.Options{K: c.k, Threads: 1})
		if err != nil || res.Status != c.want || c.conflict >= 0 && len(res.Conflict) != c.conflict || c.conflict < 0 && res.Conflict == nil {
			t.Errorf("%s: %v with %v (%s), %v", c.name, res.Status, res.Conflict, res.Reason, err)
		}
	}

	g := boundsGraph(t, 5, tetrahedron(side)...)
	res, err := bp.Solve(t.Context(), g, nil, bp.Options{K: 3})
	if err != nil || !slices.Equal(res.Loose, []int{4}) || res.Bound != bp.Infinite || res.Tolerance != 1e-3 {
		t.Errorf("a tetrahedron with a tail: loose %v, %v, tolerance %g, %v", res.Loose, res.Bound, res.Tolerance, err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if res, err := bp.Solve(ctx, g, nil, bp.Options{K: 3}); err != nil || res.Status != graph.Unknown {
		t.Errorf("a stopped search gives %v, %v", res.Status, err)
	}
}
