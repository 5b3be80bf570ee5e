package bp_test

import (
	"math"
	"slices"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/graph/gen"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
)

func TestAnchorsFixTheFrame(t *testing.T) {
	truth := cloud(seeded(1), 40, 3, 3, 0)
	exact := within(t, truth, 8)
	wide := slices.Clone(exact.Edges())
	for i := range wide {
		wide[i].Lower, wide[i].Upper = 0.98*wide[i].Lower, 1.02*wide[i].Upper
	}
	for name, g := range map[string]*graph.Graph{"exact": exact, "rounded": roundedTo(t, exact, 3), "noisy": blurred(t, exact, 1, 0.03, 0), "intervals": graphOf(t, 40, wide)} {
		for count := 1; count <= 6; count++ {
			opt := bp.Options{K: 3, Anchors: anchorsOf(truth, count)}
			for _, res := range []bp.Result{solved(t, g, nil, opt, 0.3), fitted(t, g, opt)} {
				var listed int64
				for x := range res.All() {
					if listed++; !slices.Equal(x.X[:3*count], truth.X[:3*count]) || count > 3 && fit.RMSD(x, truth) > 0.1 {
						t.Errorf("%s, %d anchors, %v: they moved, or the RMSD is %g", name, count, res.Status, fit.RMSD(x, truth))
					}
				}
				if res.MirrorOpen != (count <= 3) || listed != res.Solutions.Int64() || (listed == 1) != (count > 3) || count < 3 && res.Bound != bp.Infinite {
					t.Errorf("%s, %d anchors, %v: open %v, %v %v solutions, %d listed", name, count, res.Status, res.MirrorOpen, res.Bound, res.Solutions, listed)
				}
			}
		}
	}
}

func TestAnchorsCanContradict(t *testing.T) {
	anchors := []bp.Anchor{{Vertex: 0, At: []float64{0, 0}}, {Vertex: 1, At: []float64{9, 0}}}
	for want, g := range map[int]*graph.Graph{
		1: listed(t, [3]float64{0, 1, 7}, [3]float64{0, 2, 5}, [3]float64{1, 2, 5}),
		2: listed(t, [3]float64{0, 2, 3}, [3]float64{1, 2, 3}),
	} {
		if res, err := bp.Solve(t.Context(), g, nil, bp.Options{K: 2, Anchors: anchors}); err != nil || res.Status != graph.Infeasible || len(res.Conflict) != want {
			t.Errorf("%v (%s) with %v, want %d edges; %v", res.Status, res.Reason, res.Conflict, want, err)
		}
	}
}

// A chain of bonds and angles, with steric bounds between all other pairs.
func TestTorsionsAndOpenBounds(t *testing.T) {
	for seed := range 4 {
		_, truth, err := gen.Chain(40, 3, 3, 0, uint64(seed))
		if err != nil {
			t.Fatal(err)
		}
		angle := func(x graph.Points, v int) float64 {
			return geom.Dihedral(geom.At(x, v-3), geom.At(x, v-2), geom.At(x, v-1), geom.At(x, v)) * 180 / math.Pi
		}
		edges := slices.Clone(measured(t, truth, everyPair).Edges())
		for i, e := range edges {
			if e.V-e.U > 2 {
				edges[i].Lower, edges[i].Upper = min(0.9*e.Lower, 2*between(truth, 0, 1)), 999
			}
		}
		opt := bp.Options{K: 3}
		for v := 3; v < truth.Len(); v++ {
			opt.Torsions = append(opt.Torsions, bp.Torsion{Vertices: [4]int{v - 3, v - 2, v - 1, v}, Angle: angle(truth, v), Spread: float64(v % 3 * 5)})
		}
		res := solved(t, graphOf(t, truth.Len(), edges), nil, opt, 1e-3)
		for _, torsion := range opt.Torsions {
			if got := angle(res.Points, torsion.Vertices[3]); math.Abs(math.Remainder(got-torsion.Angle, 360)) > torsion.Spread+0.2 || res.Solutions.Int64() != 1 {
				t.Errorf("seed %d: %+v is %g; %v solutions", seed, torsion, got, res.Solutions)
			}
		}
	}
}

func TestTorsionThatCannotHoldIsNotSolved(t *testing.T) {
	g := measured(t, graph.Points{K: 3, X: []float64{1, 0, 0, 0, 0, 0, 0, 0, 1, 0, 1, 1}}, everyPair)
	res, err := bp.Solve(t.Context(), g, nil, bp.Options{K: 3, Threads: 1, Torsions: []bp.Torsion{{Vertices: [4]int{0, 1, 2, 3}, Angle: 20, Spread: 10, EitherSign: true}}})
	if err != nil || res.Status != graph.Unknown {
		t.Errorf("%v, %v", res.Status, err)
	}
}
