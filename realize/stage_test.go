package realize_test

import (
	"math/rand/v2"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/realize"
)

func TestMoleculesArePlacedAlongTheirOrder(t *testing.T) {
	quick := []string{"1bna.pdb", "adk_open.pdb", "4hhb.pdb", "NRAS_BRAF_GDP_model_0.cif"}
	for _, file := range testenv.Size(quick, append(quick, "2XHE.pdb", "1igy.pdb", "pdb7pbl.pdb")) {
		t.Run(file, func(t *testing.T) {
			g, atoms, source := molecule(t, file, pdb.All, 0)
			for _, method := range []bp.Method{bp.Auto, bp.DepthFirst} {
				r := solved(t, g, realize.Options{K: 3, Atoms: atoms, Method: method, Seed: 1, Threads: 1})
				rmsd := turnedRMSD(r.Points, source)
				if r.Stage != bp.StageOrder || r.Errors.Max > 1e-9 || rmsd > 1e-6 || r.Solutions.Int64() != 2 || r.Bound != bp.Exact {
					t.Errorf("method %d: stage %q, error %g, RMSD %g, %v %v solutions", method, r.Stage, r.Errors.Max, rmsd, r.Bound, r.Solutions)
				}
			}
		})
	}
}

func TestStageCoversEveryPart(t *testing.T) {
	// Two cliques and a lone vertex. With a star for the second clique, that part has no order.
	points, random := graph.NewPoints(13, 3), rand.New(rand.NewPCG(1, 1))
	for i := range points.X {
		points.X[i] = 3 * random.Float64()
	}
	complete := must(pdb.DistanceGraph(t.Context(), points, 6))
	parts := func(star bool) *graph.Graph {
		var edges []graph.Edge
		for _, e := range complete.Edges() {
			if e.V < 7 || e.V < 12 && (e.U == 7 || e.U > 7 && !star) {
				edges = append(edges, e)
			}
		}
		return must(graph.New(13, edges))
	}
	if r := solved(t, parts(false), realize.Options{K: 3}); r.Stage != bp.StageOrder {
		t.Errorf("cliques: the stage is %q", r.Stage)
	}
	if r := solved(t, parts(true), realize.Options{K: 3}); r.Stage == bp.StageOrder || r.Stage == "" {
		t.Errorf("with a star: the stage is %q", r.Stage)
	}
	if r := solved(t, parts(false), realize.Options{K: 3, Method: bp.BuildUp}); r.Stage != bp.StageBuildUp || r.Order != nil || r.Search.Nodes != 0 {
		t.Errorf("building up: the stage is %q, and the order %v", r.Stage, r.Order)
	}
	if _, err := realize.Run(t.Context(), complete, realize.Options{K: 3, Method: bp.BuildUp, Strict: true}); err == nil {
		t.Error("building up was accepted as strict")
	}
}
