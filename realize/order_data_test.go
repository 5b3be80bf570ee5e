package realize_test

import (
	"math/rand/v2"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/order"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

// This is a test of package order, which may not import pdb.
func TestOrderDecidesProteins(t *testing.T) {
	for _, c := range []struct {
		file     string
		atoms    pdb.Set
		cutoff   float64
		feasible bool
	}{
		{"1crn.pdb", pdb.All, 6, true}, {"1crn.pdb", pdb.Backbone, 6, true},
		{"1ubq.cif", pdb.All, 6, true}, {"1ubq.cif", pdb.Backbone, 6, true},
		{"1l2y.pdb", pdb.All, 6, true}, {"1l2y.pdb", pdb.Backbone, 6, true},
		{"4hhb.pdb", pdb.All, 7, true}, {"1dix.pdb", pdb.Heavy, 5, true},
		{"4hhb.pdb", pdb.All, 6, false}, {"4hhb.pdb", pdb.Backbone, 6, false},
		{"1A8O.pdb", pdb.Heavy, 5, false}, {"2OFG.cif", pdb.Heavy, 5, false},
	} {
		s, err := pdb.ReadFile(testenv.Data(t, "structures", c.file), pdb.Selection{Atoms: c.atoms})
		if err != nil {
			t.Fatal(err)
		}
		g, err := pdb.DistanceGraph(t.Context(), s.Frames[0], c.cutoff)
		if err != nil {
			t.Fatal(err)
		}
		want := graph.Infeasible
		if c.feasible {
			want = graph.Solved
		}
		opt := order.Options{K: 3, Realizable: true, Threads: 1, Effort: order.EffortPerSecond}
		for _, g := range []*graph.Graph{g, g.Induced(rand.New(rand.NewPCG(1, 0)).Perm(g.N()))} {
			if res := must(order.Solve(t.Context(), g, opt)); res.Status != want || res.Flat || !c.feasible && res.Witness == nil {
				t.Errorf("%+v: %v, flat %v, witness %v", c, res.Status, res.Flat, res.Witness)
			}
		}
		if res := must(order.Relax(t.Context(), g, opt)); res.Kind == order.DVOP || res.Flat {
			t.Errorf("%+v: relaxed to %v, flat %v", c, res.Kind, res.Flat)
		}
	}
}
