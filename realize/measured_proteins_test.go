package realize_test

import (
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/graph/gen"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/realize"
)

// A mirrored tail or domain costs few distances, and those pass for outliers.
func TestFitMirrorsNoPartOfAProtein(t *testing.T) {
	for _, c := range []struct {
		file     string
		protocol gen.Protocol
		limit    float64
	}{
		{"1ubq_phenix.pdb", gen.Protocol{Noise: 0.01}, 0.1},
		{"adk_open.pdb", gen.Protocol{Noise: 0.05, Drop: 0.5, Outliers: 0.05}, 0.8},
	} {
		s, err := pdb.ReadFile(testenv.Data(t, "structures", c.file), pdb.Selection{Atoms: pdb.Heavy})
		if err != nil {
			t.Fatal(err)
		}
		exact, err := pdb.DistanceGraph(t.Context(), s.Frames[0], 6)
		if err != nil {
			t.Fatal(err)
		}
		for seed := uint64(1); seed <= testenv.Size[uint64](2, 6); seed++ {
			m, err := gen.Measure(exact, c.protocol, seed)
			if err != nil {
				t.Fatal(err)
			}
			res, err := realize.Run(t.Context(), m.Graph, realize.Options{K: 3, Fit: true, Seed: seed})
			if err != nil {
				t.Fatal(err)
			}
			truth := s.Frames[0].Select(m.Vertices)
			if fit.Isometry(truth, res.Points).Apply(truth); fit.RMSD(truth, res.Points) > c.limit {
				t.Errorf("%s, seed %d: RMSD %.2f Å", c.file, seed, fit.RMSD(truth, res.Points))
			}
		}
	}
}
