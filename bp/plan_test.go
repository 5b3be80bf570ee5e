package bp_test

import (
	"slices"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/graph/gen"
)

func TestStageNamesWhatPlacedThePoints(t *testing.T) {
	chain, _, err := gen.Chain(40, 3, 8, 0.6, 1)
	if err != nil {
		t.Fatal(err)
	}
	backward := make([]int, chain.N())
	for i := range backward {
		backward[i] = chain.N() - 1 - i
	}
	dense := within(t, cloud(seeded(1), 60, 3, 3, 0), 7)
	wide := slices.Clone(dense.Edges())
	for i := range wide {
		wide[i].Upper += 0.5
	}
	for name, c := range map[string]struct {
		g      *graph.Graph
		seq    []int
		method bp.Method
		want   bp.Stage
	}{
		"order":                  {chain, backward, bp.Auto, bp.StageOrder},
		"depth first":            {chain, backward, bp.DepthFirst, bp.StageOrder},
		"no sequence":            {chain, nil, bp.Auto, bp.StageNumbering},
		"depth first, no order":  {chain, nil, bp.DepthFirst, bp.StageNumbering},
		"build-up despite order": {chain, backward, bp.BuildUp, bp.StageBuildUp},
		"no chain":               {dense, nil, bp.Auto, bp.StageBuildUp},
		"rounded":                {roundedTo(t, dense, 3), nil, bp.Auto, bp.StageBlocks},
		"intervals":              {graphOf(t, dense.N(), wide), nil, bp.Auto, bp.StageContinuous},
	} {
		if res := solved(t, c.g, c.seq, bp.Options{K: 3, Method: c.method}, 2e-3); res.Stage != c.want {
			t.Errorf("%s: stage %q, want %q", name, res.Stage, c.want)
		}
	}
	if res := solved(t, chain, seeded(2).Perm(chain.N()), bp.Options{K: 3}, 1e-9); res.Stage == bp.StageOrder {
		t.Error("a sequence that is no order is said to have been followed")
	}
}

func TestDefaultToleranceIsThatOfSolve(t *testing.T) {
	r := seeded(1)
	exact := within(t, cloud(r, 60, 3, 3, 0), 7)
	noisy := altered(t, exact, func(_ int, d float64) float64 { return d + 0.005*r.NormFloat64() })
	for name, g := range map[string]*graph.Graph{"exact": exact, "rounded": roundedTo(t, exact, 3), "noisy": noisy} {
		if got, want := bp.DefaultTolerance(g, 3), solved(t, g, nil, bp.Options{K: 3}, 0.1).Tolerance; got != want {
			t.Errorf("%s: tolerance %g, and Solve allowed %g", name, got, want)
		}
	}
	if got := bp.DefaultTolerance(nil, 3); got != 0 {
		t.Errorf("a nil graph has the tolerance %g", got)
	}
}
