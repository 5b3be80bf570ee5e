package realize_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/realize"
)

// cliques joins the points of the plane whose numbers are equal modulo parts,
// with noise on each distance.
func cliques(n, parts int, noise float64) ([]graph.Edge, graph.Points) {
	rng := rand.New(rand.NewPCG(1, 2))
	truth := graph.NewPoints(n, 2)
	for i := range truth.X {
		truth.X[i] = 100 + 10*rng.Float64()
	}
	var edges []graph.Edge
	for u := range n {
		for v := u + parts; v < n; v += parts {
			d := math.Abs(floats.Distance(truth.At(u), truth.At(v), 2) + noise*rng.NormFloat64())
			edges = append(edges, graph.Edge{U: u, V: v, Lower: d, Upper: d})
		}
	}
	return edges, truth
}

func anchorsAt(truth graph.Points, vertices ...int) (anchors []bp.Anchor) {
	for _, v := range vertices {
		anchors = append(anchors, bp.Anchor{Vertex: v, At: truth.At(v)})
	}
	return anchors
}

func TestFitOfSeveralParts(t *testing.T) {
	edges, truth := cliques(24, 2, 0.01)
	wrong := []int{7, len(edges) - 4}
	for _, i := range wrong {
		edges[i].Lower, edges[i].Upper = edges[i].Lower+5, edges[i].Lower+5
	}
	g := must(graph.New(25, edges)) // with a vertex on its own
	r := must(realize.Run(t.Context(), g, realize.Options{K: 2, Fit: true, Sigma: slices.Repeat([]float64{0.01}, g.M())}))
	if r.Status != graph.Fitted || len(r.Parts) != 3 || !slices.Equal(r.Fit.Outliers, wrong) || r.Order != nil {
		t.Fatalf("status %v (%s) with %d parts and the fit %+v", r.Status, r.Reason, len(r.Parts), r.Fit)
	}
	squares := 0.0
	for i, e := range edges {
		residual := floats.Distance(r.Points.At(e.U), r.Points.At(e.V), 2) - e.Lower
		if math.Abs(residual-r.Fit.Residuals[i]) > 1e-9 {
			t.Fatalf("edge %d has the residual %g, reported as %g", i, residual, r.Fit.Residuals[i])
		}
		if !slices.Contains(wrong, i) {
			squares += residual * residual
		}
	}
	if rms := math.Sqrt(squares / float64(len(edges)-2)); math.Abs(rms-r.Fit.RMS) > 1e-9 {
		t.Errorf("the rms error is %g, reported as %g", rms, r.Fit.RMS)
	}
	some := []int{0, 1, 2, 3, 4, 5, 6, 7}
	if d := must(r.SuperposeOn(some, truth.Select(some))); d.RMSD > 0.02 || floats.Distance(r.Points.At(23), truth.At(23), 2) > 0.05 {
		t.Errorf("on a subset the deviation is %+v, and the last point is at %v, not %v", d, r.Points.At(23), truth.At(23))
	}
}

func TestAnchorsJoinParts(t *testing.T) {
	for _, noise := range []float64{0, 0.01} {
		edges, truth := cliques(21, 3, noise)
		anchors := anchorsAt(truth, 0, 3, 6, 1, 4, 7)
		r := must(realize.Run(t.Context(), must(graph.New(21, edges)), realize.Options{K: 2, Fit: noise > 0, Anchors: anchors}))
		if r.Points.K == 0 || len(r.Parts) != 2 || len(r.Parts[0]) != 14 || r.MirrorOpen {
			t.Fatalf("noise %g: status %v (%s), parts %v, mirror open %v", noise, r.Status, r.Reason, r.Parts, r.MirrorOpen)
		}
		shifted := truth.Clone()
		floats.AddConst(3, shifted.X)
		if d := must(r.Superpose(shifted)); d.RMSD < 3 || d.Superposed > 1e-6+5*noise {
			t.Errorf("noise %g: the deviation from a shifted truth is %+v", noise, d)
		}
		for _, v := range r.Parts[0] {
			if off := floats.Distance(r.Points.At(v), truth.At(v), 2); off > 1e-6+20*noise {
				t.Errorf("noise %g: vertex %d is %g from its place", noise, v, off)
			}
		}
	}
}

func TestCovarianceTurnsWithThePoints(t *testing.T) {
	edges, _ := cliques(8, 1, 0.05)
	r := must(realize.Run(t.Context(), must(graph.New(8, edges)), realize.Options{K: 2, Fit: true, Covariance: true}))
	// The variance along the line to another point is the same in every frame.
	along := func() float64 {
		c, a, b := r.Covariance[0], r.Points.At(0), r.Points.At(1)
		x, y := b[0]-a[0], b[1]-a[1]
		return c[0]*x*x + 2*c[1]*x*y + c[3]*y*y
	}
	before, turned := along(), r.Points.Clone()
	for v := range 8 {
		x, y := turned.At(v)[0], turned.At(v)[1]
		copy(turned.At(v), []float64{0.6*x + 0.8*y, 0.8*x - 0.6*y})
	}
	must(r.Superpose(turned))
	if after := along(); before <= 0 || math.Abs(after/before-1) > 1e-9 {
		t.Errorf("the variance was %g, and is %g after a reflection", before, after)
	}
}

func TestMeasuredOptionsAreChecked(t *testing.T) {
	edges, truth := cliques(8, 2, 0)
	for _, opt := range []realize.Options{
		{K: 2, Sigma: []float64{1}}, {K: 2, Repeats: []int{1}}, {K: 3, Anchors: anchorsAt(truth, 0)},
		{K: 2, Anchors: []bp.Anchor{{Vertex: 8, At: truth.At(0)}}},
		{K: 3, Torsions: []bp.Torsion{{Vertices: [4]int{0, 2, 4, 9}}}}, {K: 3, Torsions: []bp.Torsion{{Vertices: [4]int{0, 2, 4, 1}}}},
	} {
		if _, err := realize.Run(t.Context(), must(graph.New(8, edges)), opt); err == nil {
			t.Errorf("%+v is accepted", opt)
		}
	}
}

func TestTorsionFiles(t *testing.T) {
	const head = "3 2 1 0 0 0.0 0.0\n4 3 2 1 -1 35.5 0.0\n5 4 3 1 0 120.0 20.0\n"
	torsions := func(text string) ([]bp.Torsion, error) {
		in, err := realize.Read(strings.NewReader(text), "T", pdb.Selection{})
		if err != nil {
			return nil, err
		}
		return in.Torsions([]string{"1", "2", "3", "4", "5"})
	}
	want := []bp.Torsion{{Vertices: [4]int{0, 1, 2, 3}, Angle: -35.5}, {Vertices: [4]int{0, 2, 3, 4}, Angle: 120, Spread: 20, EitherSign: true}}
	if got := must(torsions(head)); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	for row, want := range map[string]string{
		"6 5 4 3 1 10.0 0.0": "T:4: the vertex 6 is not in the list", "5 4 3 2 2 10.0 0.0": "T:4: the sign", "5 4 3 2 1 190.0 0.0": "T:4: the angle",
		"5 4 3 2 1 10.0 -1.0": "T:4: the spread", "5 4 3 2 1": "T:4: the row has 5 columns", "5 4 4 2 1 10.0 0.0": "T:4: the vertex",
	} {
		if _, err := torsions(head + row); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%s: got the error %v, want %s", row, err, want)
		}
	}
}

func ExampleRun_fit() {
	const ranges = "from,to,distance\nA,T,3.62\nB,T,5.37\nC,T,6.41\n"
	f, err := graph.ReadOptions{Measured: true}.Read(strings.NewReader(ranges), "ranges.csv")
	if err != nil {
		fmt.Println(err)
		return
	}
	r, err := realize.Run(context.Background(), f.Graph, realize.Options{
		K: 2, Fit: true, Sigma: f.Sigma, Repeats: f.Repeats,
		Anchors: []bp.Anchor{{Vertex: 0, At: []float64{0, 0}}, {Vertex: 1, At: []float64{8, 0}}, {Vertex: 2, At: []float64{8, 6}}},
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%v: %s is at %.1f\n", r.Status, f.Labels[3], r.Points.At(3))
	// Output: fitted: T is at [3.0 2.0]
}
