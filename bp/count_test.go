package bp_test

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/graph/gen"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// exhaustive returns all solutions of g, by trying both sides of each vertex's
// last K earlier neighbours. The first K vertices stay as in truth. It fails if
// some references are nearly dependent, or a verdict is close.
func exhaustive(g *graph.Graph, truth graph.Points) (all []graph.Points, ok bool) {
	p, ok := truth.Clone(), true
	var try func(v int)
	try = func(v int) {
		if v == g.N() {
			if !slices.ContainsFunc(all, func(q graph.Points) bool { return congruent(p, q) }) {
				all = append(all, p.Clone())
			}
			return
		}
		count, _ := slices.BinarySearch(g.Neighbors(v), int32(v))
		earlier := g.Neighbors(v)[:count]
		places, regular := intersect(g, p, v, earlier[count-p.K:])
		ok = ok && regular
		for _, x := range places {
			copy(p.At(v), x)
			var miss float64
			for _, edge := range g.Incident(v)[:count] {
				miss = max(miss, p.Violation(g.Edges()[edge]))
			}
			if ok = ok && (miss < 1e-10 || miss > 1e-3); miss < 1e-10 {
				try(v + 1)
			}
		}
	}
	try(p.K)
	return all, ok
}

// intersect returns the points on the K spheres around refs.
func intersect(g *graph.Graph, p graph.Points, v int, refs []int32) (places [][]float64, regular bool) {
	k, origin := p.K, p.At(int(refs[0]))
	radius := func(u int32) float64 { e, _ := g.Edge(v, int(u)); return e.Lower }
	a, b := mat.NewDense(k, k, nil), mat.NewVecDense(k, nil)
	for i, u := range refs[1:] {
		row := floats.SubTo(a.RawRowView(i), p.At(int(u)), origin)
		b.SetVec(i, (floats.Dot(row, row)+radius(refs[0])*radius(refs[0])-radius(u)*radius(u))/2)
	}
	foot, normal := mat.NewVecDense(k, nil), []float64{1}
	if k > 1 {
		var svd mat.SVD
		if !svd.Factorize(a, mat.SVDFull) || svd.Values(nil)[k-2] < 0.05 {
			return nil, false
		}
		svd.SolveVecTo(foot, b, k-1)
		var axes mat.Dense
		svd.VTo(&axes)
		normal = mat.Col(nil, k-1, &axes)
	}
	height2 := radius(refs[0])*radius(refs[0]) - mat.Dot(foot, foot)
	centre := floats.AddTo(make([]float64, k), origin, foot.RawVector().Data)
	if height2 < 1e-11 {
		return [][]float64{centre}, true
	}
	for _, h := range []float64{math.Sqrt(height2), -math.Sqrt(height2)} {
		places = append(places, floats.AddScaledTo(make([]float64, k), centre, h, normal))
	}
	return places, height2 > 1e-4
}

// congruent reports whether a rotation and translation take p to q.
func congruent(p, q graph.Points) bool {
	for v := range p.Len() {
		if math.Abs(between(p, 0, v)-between(q, 0, v)) > 1e-5 {
			return false
		}
	}
	p = p.Clone()
	fit.Rotation(p, q).Apply(p)
	return fit.RMSD(p, q) < 1e-5
}

// compare checks the count and the listed solutions against exhaustive search,
// and reports whether the count was given as exact.
func compare(t *testing.T, g *graph.Graph, want []graph.Points, opt bp.Options) bool {
	t.Helper()
	res := solved(t, g, nil, opt, 1e-8)
	seen, listed := make([]bool, len(want)), int64(0)
	for p := range res.All() {
		if listed++; listed == 1 && !slices.Equal(p.X, res.Points.X) {
			t.Fatal("the first solution listed is not Points")
		}
		i := slices.IndexFunc(want, func(q graph.Points) bool { return congruent(p, q) })
		if errs, _ := graph.Check(g, p); i < 0 || seen[i] || errs.Max > res.Tolerance {
			t.Fatalf("solution %d is wrong or repeated: match %d, error %g", listed, i, errs.Max)
		}
		seen[i] = true
		if d := rmsd(p, res.Points, res.Loose); d > 1e-6 {
			t.Fatalf("solution %d moves vertices that are not loose, by %g", listed, d)
		}
	}
	if res.Solutions.Cmp(big.NewInt(listed)) != 0 || res.Bound == bp.Infinite || res.Bound == bp.Exact && int(listed) != len(want) {
		t.Fatalf("%v %v solutions, %d listed; want %d", res.Bound, res.Solutions, listed, len(want))
	}
	return res.Bound == bp.Exact
}

func TestChainsAgreeWithExhaustiveSearch(t *testing.T) {
	for k := 1; k <= 8; k++ {
		for seed := range 12 {
			t.Run(fmt.Sprintf("K=%d/%d", k, seed), func(t *testing.T) {
				n := k + 1 + seed%7
				g, truth, err := gen.Chain(n, k, n, 0.08*float64(seed%4), uint64(seed))
				if err != nil {
					t.Fatal(err)
				}
				want, ok := exhaustive(g, truth)
				for _, method := range []bp.Method{bp.Auto, bp.DepthFirst} {
					if ok && !compare(t, g, want, bp.Options{K: k, Method: method}) {
						t.Errorf("method %d gives only a bound", method)
					}
				}
			})
		}
	}
}

// Points on a small grid are often coplanar, and have solutions that no
// reflection gives.
func TestSpecialGraphsAgreeWithExhaustiveSearch(t *testing.T) {
	compared, exact := 0, 0
	for seed := range 2400 {
		r := seeded(seed)
		k, chain, grid := 1+seed%4, seed/4%2 == 0, []int{0, 3, 4}[seed/8%3]
		dim := k
		if seed/24%5 == 0 {
			dim--
		}
		truth := cloud(r, k+2+r.IntN(5), k, dim, grid)
		refs := make([][]int, truth.Len())
		for v := range refs {
			refs[v] = r.Perm(v)[:min(v, k)]
		}
		g := measured(t, truth, func(u, v int) bool {
			return chain && v-u <= k || !chain && slices.Contains(refs[v], u) || r.IntN(7) == 0
		})
		want, ok := exhaustive(g, truth)
		if !ok {
			continue
		}
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			if compared++; compare(t, g, want, bp.Options{K: k}) {
				exact++
			}
		})
	}
	if compared < 1000 || exact < compared*97/100 {
		t.Errorf("%d cases were compared, and %d counted exactly", compared, exact)
	}
}

func TestCountBeyondMachineIntegers(t *testing.T) {
	g, _, err := gen.Chain(203, 3, 3, 0, 1)
	if err != nil {
		t.Fatal(err)
	}
	res := solved(t, g, nil, bp.Options{K: 3}, 1e-9)
	if want := new(big.Int).Lsh(big.NewInt(1), 200); res.Solutions.Cmp(want) != 0 || res.Bound != bp.Exact || len(res.Symmetry) != 200 {
		t.Errorf("%v %v solutions at %d vertices, want 2^200", res.Bound, res.Solutions, len(res.Symmetry))
	}
	listed := 0
	for p := range res.All() {
		if errs, _ := graph.Check(g, p); errs.Max > 1e-9 {
			t.Fatalf("solution %d has the error %g", listed, errs.Max)
		}
		if listed++; listed == 300 {
			break
		}
	}
}
