package realize_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/realize"
)

// randomWalk returns n points in R^k, each a step from the one before.
func randomWalk(n, k int, step float64, seed uint64) graph.Points {
	random, p := rand.New(rand.NewPCG(seed, 0)), graph.NewPoints(n, k)
	for v := 1; v < n; v++ {
		length := 0.0
		for a := range k {
			p.At(v)[a] = random.NormFloat64()
			length = math.Hypot(length, p.At(v)[a])
		}
		for a := range k {
			p.At(v)[a] = p.At(v - 1)[a] + step*p.At(v)[a]/length
		}
	}
	return p
}

func TestRigidCutoffRebuildsAndTheOneBelowDoesNot(t *testing.T) {
	for seed := range uint64(8) {
		k := 2 + int(seed%2)
		p := randomWalk(14, k, 3.8, seed)
		cutoff := must(realize.RigidCutoff(t.Context(), p, realize.CutoffOptions{K: k, Least: 4}))
		r := solved(t, must(pdb.DistanceGraph(t.Context(), p, cutoff)), realize.Options{K: k})
		if d := must(r.Superpose(p)); len(r.Loose) > 0 || r.Bound != bp.Exact || d.RMSD > 1e-9 || cutoff != math.Round(10*cutoff)/10 {
			t.Errorf("seed %d: at %v, %v are loose and the RMSD is %g", seed, cutoff, r.Loose, d.RMSD)
		}
		r = solved(t, must(pdb.DistanceGraph(t.Context(), p, cutoff-0.1)), realize.Options{K: k})
		if len(r.Loose) == 0 && len(r.Parts) == 1 {
			t.Errorf("seed %d: the graph is rigid below %v", seed, cutoff)
		}
	}
}

func TestRigidCutoffOfOddPoints(t *testing.T) {
	cube := graph.NewPoints(27, 3)
	for v := range 27 {
		copy(cube.At(v), []float64{float64(v % 3), float64(v / 3 % 3), float64(v / 9)})
	}
	for name, p := range map[string]graph.Points{
		"one": graph.NewPoints(1, 3), "coincident": graph.NewPoints(6, 3), "two": randomWalk(2, 3, 9, 1), "a lattice": cube,
		"tiny": randomWalk(12, 3, 1e-9, 1), "huge": randomWalk(12, 3, 1e9, 1), "a plane": randomWalk(12, 2, 1, 1), "five dimensions": randomWalk(12, 5, 1, 1),
	} {
		cutoff, err := realize.RigidCutoff(t.Context(), p, realize.CutoffOptions{K: 3})
		if err != nil {
			t.Errorf("%s: %v", name, err)
			continue
		}
		r := must(realize.Run(t.Context(), must(pdb.DistanceGraph(t.Context(), p, cutoff)), realize.Options{K: max(p.K, 3)}))
		if d, err := r.Superpose(p); err != nil || d.RMSD > 1e-6*cutoff {
			t.Errorf("%s: at %g the RMSD is %g, %v", name, cutoff, d.RMSD, err)
		}
	}
}

func TestRigidCutoffKeepsToItsLimits(t *testing.T) {
	p := randomWalk(30, 3, 3.8, 1)
	if _, err := realize.RigidCutoff(t.Context(), p, realize.CutoffOptions{MaxEdges: 40}); !errors.Is(err, realize.ErrNoRigidCutoff) {
		t.Errorf("40 edges give the error %v", err)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := realize.RigidCutoff(ended, p, realize.CutoffOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("an ended context gives the error %v", err)
	}
}

func TestFixedVerticesAreSuperposedOnTheirOwn(t *testing.T) {
	p := randomWalk(20, 3, 3.8, 1)
	var edges []graph.Edge
	for v := range 20 {
		for u := range v {
			if d := floats.Distance(p.At(u), p.At(v), 2); v < 6 || u == v-1 { // A rigid head and a long tail.
				edges = append(edges, graph.Edge{U: u, V: v, Lower: d, Upper: d})
			}
		}
	}
	r := solved(t, must(graph.New(20, edges)), realize.Options{K: 3})
	if d := must(r.Superpose(p)); len(r.Loose) != 14 || d.Fixed > 1e-9 || d.RMSD < 1 {
		t.Errorf("%d are loose, and the deviation is %+v", len(r.Loose), d)
	}
}
