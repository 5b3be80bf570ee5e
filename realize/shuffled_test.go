package realize_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

// The solver gets neither an order nor a useful numbering.
func TestShuffledMolecules(t *testing.T) {
	for _, c := range []struct {
		file   string
		atoms  pdb.Set
		cutoff float64
		rigid  bool
	}{
		{"1crn.pdb", pdb.All, 6, true}, {"1crn.pdb", pdb.Backbone, 6, true}, {"1crn.pdb", pdb.CA, 6, false},
		{"1l2y.pdb", pdb.All, 6, true}, {"1A8O.pdb", pdb.Backbone, 6, true}, {"1bna.pdb", pdb.All, 6, true},
		{"4hhb.pdb", pdb.All, 6, true}, {"4hhb.pdb", pdb.Backbone, 5, true}, {"4hhb.pdb", pdb.CA, 8, true},
		{"1ubq.cif", pdb.Heavy, 4.5, false}, {"1igy.pdb", pdb.Backbone, 6, true},
		{"1igy.pdb", pdb.Backbone, 5, false}, // domains that hold each other by a few distances
	} {
		s, err := pdb.ReadFile(testenv.Data(t, "structures", c.file), pdb.Selection{Atoms: c.atoms})
		if err != nil {
			t.Fatal(err)
		}
		truth := s.Frames[0].Select(rand.New(rand.NewPCG(1, 1)).Perm(len(s.Atoms)))
		g, err := pdb.DistanceGraph(t.Context(), truth, c.cutoff)
		if err != nil {
			t.Fatal(err)
		}
		part := slices.MaxFunc(g.Components(), func(a, b []int) int { return len(a) - len(b) })
		res, err := bp.Solve(t.Context(), g.Induced(part), nil, bp.Options{K: 3, Threads: 1})
		if err != nil || res.Status != graph.Solved {
			t.Fatalf("%+v: status %v (%s), error %v", c, res.Status, res.Reason, err)
		}
		if errs, err := graph.Check(g.Induced(part), res.Points); err != nil || errs.Max > 1e-8 {
			t.Errorf("%+v: errors %+v (%v)", c, errs, err)
		}
		var fixed []int
		for v := range part {
			if _, loose := slices.BinarySearch(res.Loose, v); !loose {
				fixed = append(fixed, v)
			}
		}
		got, want := res.Points.Select(fixed), truth.Select(part).Select(fixed)
		fit.Isometry(got, want).Apply(got)
		if d := fit.RMSD(got, want); d > 1e-6 || c.rigid && res.Loose != nil {
			t.Errorf("%+v: RMSD %g, %d loose", c, d, len(res.Loose))
		}
	}
}
