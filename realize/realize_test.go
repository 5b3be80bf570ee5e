package realize_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/graph/gen"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/order"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/realize"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// molecule reads a structure, and shuffles its atoms unless seed is 0.
func molecule(t *testing.T, file string, set pdb.Set, seed uint64) (*graph.Graph, []pdb.Atom, graph.Points) {
	t.Helper()
	s := must(pdb.ReadFile(testenv.Data(t, "structures", file), pdb.Selection{Atoms: set}))
	atoms, points := s.Atoms, s.Frames[0]
	if seed != 0 {
		perm := rand.New(rand.NewPCG(seed, 0)).Perm(len(atoms))
		points, atoms = points.Select(perm), make([]pdb.Atom, len(atoms))
		for i, v := range perm {
			atoms[i] = pdb.Atom{Name: s.Atoms[v].Name, Residue: s.Atoms[v].Residue}
		}
	}
	return must(pdb.DistanceGraph(t.Context(), points, 6)), atoms, points
}

func solved(t *testing.T, g *graph.Graph, opt realize.Options) *realize.Result {
	t.Helper()
	r := must(realize.Run(t.Context(), g, opt))
	if r.Status != graph.Solved {
		t.Fatalf("status %v: %s", r.Status, r.Reason)
	}
	if errs := must(graph.Check(g, r.Points)); errs.Max > 1e-8 || errs != r.Errors {
		t.Fatalf("errors are %+v, and reported as %+v", errs, r.Errors)
	}
	return r
}

// turnedRMSD allows no mirror image.
func turnedRMSD(p, source graph.Points) float64 {
	p = p.Clone()
	fit.Rotation(p, source).Apply(p)
	return fit.RMSD(p, source)
}

func TestProteinsAreRebuiltWithTheirChirality(t *testing.T) {
	for _, file := range []string{"1crn.pdb", "1ubq.cif", "1l2y.pdb", "1A8O.pdb"} {
		for _, set := range []pdb.Set{pdb.All, pdb.Backbone} {
			for seed := range uint64(3) {
				t.Run(fmt.Sprint(file, "/", set, "/", seed), func(t *testing.T) {
					g, atoms, source := molecule(t, file, set, seed)
					r := solved(t, g, realize.Options{K: 3, Atoms: atoms, Threads: 1})
					if err := order.VerifyKind(g, 3, r.Kind, r.Order); err != nil {
						t.Error(err)
					}
					if file != "1A8O.pdb" && r.Kind != order.CTOP {
						t.Errorf("kind %v: %s", r.Kind, r.Search.Reason)
					}
					if rmsd := turnedRMSD(r.Points, source); !r.Natural || rmsd > 1e-6 {
						t.Errorf("RMSD %g, natural %v, %d loose", rmsd, r.Natural, len(r.Loose))
					}
				})
			}
		}
	}
}

func TestNucleicAcidsAreRebuiltWithTheirChirality(t *testing.T) {
	for seed := range uint64(4) {
		g, atoms, source := molecule(t, "1bna.pdb", pdb.All, seed)
		r := solved(t, g, realize.Options{K: 3, Atoms: atoms})
		if rmsd := turnedRMSD(r.Points, source); rmsd > 1e-6 {
			t.Errorf("seed %d: RMSD %g", seed, rmsd)
		}
	}
}

func TestAlphaCarbonsAloneTellTheChirality(t *testing.T) {
	_, atoms, source := molecule(t, "1ubq.cif", pdb.CA, 1)
	mirrored := source.Clone()
	for v := range mirrored.Len() {
		mirrored.At(v)[0] *= -1
	}
	r := solved(t, must(pdb.DistanceGraph(t.Context(), mirrored, 14)), realize.Options{K: 3, Atoms: atoms})
	if rmsd := turnedRMSD(r.Points, source); rmsd > 1e-6 {
		t.Errorf("RMSD %g", rmsd)
	}
}

func TestFallbackAndStrict(t *testing.T) {
	g, atoms, source := molecule(t, "4hhb.pdb", pdb.All, 0)
	r := solved(t, g, realize.Options{K: 3, Atoms: atoms})
	if r.Kind == order.CTOP || r.Search.Status != graph.Infeasible || order.VerifyKind(g, 3, r.Kind, r.Order) != nil {
		t.Errorf("kind %v after a search that ended %v", r.Kind, r.Search.Status)
	}
	if d := must(r.Superpose(source)); d.Fixed > 1e-6 {
		t.Errorf("RMSD %+v", d)
	}
	if r := must(realize.Run(t.Context(), g, realize.Options{K: 3, Strict: true})); r.Status != graph.Infeasible || r.Points.Len() != 0 {
		t.Errorf("a strict run ended %v", r.Status)
	}
}

// interleaved joins two chains, on the even and the odd vertices, and one lone vertex.
func interleaved(t *testing.T, n, k, reach int) (*graph.Graph, graph.Points) {
	t.Helper()
	var edges []graph.Edge
	source := graph.NewPoints(2*n+1, k)
	for i := range 2 {
		g, points, err := gen.Chain(n, k, reach, 1, uint64(i))
		if err != nil {
			t.Fatal(err)
		}
		for _, e := range g.Edges() {
			e.U, e.V = 2*e.U+i, 2*e.V+i
			edges = append(edges, e)
		}
		for v := range n {
			copy(source.At(2*v+i), points.At(v))
		}
	}
	return must(graph.New(2*n+1, edges)), source
}

func TestPartsAreRealizedOneByOne(t *testing.T) {
	for k := 1; k <= 5; k++ {
		g, source := interleaved(t, 12, k, k+2)
		r := solved(t, g, realize.Options{K: k})
		if len(r.Parts) != 3 || r.Bound != bp.Infinite || r.Kind != order.DVOP || len(r.Order) != g.N() {
			t.Fatalf("K=%d: %d parts, bound %v, kind %v, order %v", k, len(r.Parts), r.Bound, r.Kind, r.Order)
		}
		for u := 0; u < 24; u += 2 {
			for v := 1; v < 24; v += 2 {
				if r.Points.Violation(graph.Edge{U: u, V: v, Lower: 3.9, Upper: math.MaxFloat64}) > 0 {
					t.Fatalf("K=%d: the parts overlap at %d and %d", k, u, v)
				}
			}
		}
		if d := must(r.Superpose(source)); d.RMSD > 1e-8 {
			t.Errorf("K=%d: RMSD %+v", k, d)
		}
	}
}

func TestAllYieldsEachSolutionOnce(t *testing.T) {
	g, source := interleaved(t, 5, 3, 3)
	r := solved(t, g, realize.Options{K: 3})
	must(r.Superpose(source))
	var seen []graph.Points
	for p, err := range r.All() {
		if err != nil || must(graph.Check(g, p)).Max > 1e-9 {
			t.Fatalf("solution %d is wrong: %v", len(seen), err)
		}
		if slices.ContainsFunc(seen, func(q graph.Points) bool { return fit.RMSD(p, q) < 1e-3 }) {
			t.Fatalf("solution %d is a repeat", len(seen))
		}
		seen = append(seen, p.Clone())
	}
	if len(seen) != 16 || r.Solutions.Int64() != 16 || !slices.Equal(seen[0].X, r.Points.X) {
		t.Errorf("%d solutions of %v", len(seen), r.Solutions)
	}
}

func TestConflictInALaterPartHasTheWholeGraphsVertices(t *testing.T) {
	edge := func(u, v int, d float64) graph.Edge { return graph.Edge{U: u, V: v, Lower: d, Upper: d} }
	g := must(graph.New(7, []graph.Edge{edge(0, 1, 1), edge(1, 2, 1), edge(2, 3, 1), edge(4, 5, 1), edge(5, 6, 1), edge(4, 6, 5)}))
	r := must(realize.Run(t.Context(), g, realize.Options{K: 2}))
	if r.Status != graph.Infeasible || len(r.Conflict) != 3 {
		t.Fatalf("status %v with %v", r.Status, r.Conflict)
	}
	for _, e := range r.Conflict {
		if got, _ := g.Edge(e.U, e.V); got != e || e.U < 4 {
			t.Errorf("%v is no edge of the triangle", e)
		}
	}
}

func TestAnEndedContextIsNeverInfeasible(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	g, _ := interleaved(t, 2000, 3, 6)
	if r := must(realize.Run(ctx, g, realize.Options{K: 3})); r.Status != graph.Unknown || r.Reason == "" {
		t.Errorf("status %v: %q", r.Status, r.Reason)
	}
}

func TestIllPosedProblems(t *testing.T) {
	g, _ := interleaved(t, 5, 3, 3)
	for name, c := range map[string]struct {
		g   *graph.Graph
		opt realize.Options
	}{
		"no dimension":  {g, realize.Options{}},
		"no vertices":   {must(graph.New(0, nil)), realize.Options{K: 3}},
		"no distances":  {must(gen.Wheel(5)), realize.Options{K: 3}},
		"too few atoms": {g, realize.Options{K: 3, Atoms: make([]pdb.Atom, 2)}},
	} {
		if _, err := realize.Run(t.Context(), c.g, c.opt); err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}
