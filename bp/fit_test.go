package bp_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
)

// fitted fits g, and checks the residuals that are reported.
func fitted(t *testing.T, g *graph.Graph, opt bp.Options) bp.Result {
	t.Helper()
	opt.Fit = true
	res, err := bp.Solve(t.Context(), g, nil, opt)
	if err != nil || res.Status != graph.Fitted || len(res.Fit.Residuals) != g.M() {
		t.Fatalf("status %v (%s), error %v", res.Status, res.Reason, err)
	}
	for i, e := range g.Edges() {
		if math.Abs(math.Abs(res.Fit.Residuals[i])-res.Points.Violation(e)) > 1e-9*(1+e.Lower) {
			t.Fatalf("edge %v is off by %g, and has the residual %g", e, res.Points.Violation(e), res.Fit.Residuals[i])
		}
	}
	return res
}

// blurred adds errors with the deviation constant + relative·d.
func blurred(t *testing.T, g *graph.Graph, seed int, constant, relative float64) *graph.Graph {
	t.Helper()
	r := seeded(1000 + seed)
	return altered(t, g, func(_ int, d float64) float64 { return math.Abs(d + (constant+relative*d)*r.NormFloat64()) })
}

func anchorsOf(truth graph.Points, count int) (anchors []bp.Anchor) {
	for v := range count {
		anchors = append(anchors, bp.Anchor{Vertex: v, At: truth.At(v)})
	}
	return anchors
}

func TestFitFindsTheNoiseModel(t *testing.T) {
	for k := 1; k <= 4; k++ {
		truth := cloud(seeded(k), 150, k, k, 0)
		g := within(t, truth, []float64{1.5, 2.8, 5, 7}[k-1])
		constant, relative := fitted(t, blurred(t, g, k, 0.03, 0), bp.Options{K: k}), fitted(t, blurred(t, g, k, 0, 0.02), bp.Options{K: k})
		if f := constant.Fit; math.Abs(f.Constant/0.03-1) > 0.1 || f.Relative != 0 || f.Outliers != nil || rmsd(constant.Points, truth, nil) > 0.05 {
			t.Errorf("K=%d, constant: %g + %g·d, outliers %v, RMSD %g", k, f.Constant, f.Relative, f.Outliers, rmsd(constant.Points, truth, nil))
		}
		if f := relative.Fit; math.Abs(f.Relative/0.02-1) > 0.15 || f.Constant != 0 || len(f.Outliers) > 1 || rmsd(relative.Points, truth, nil) > 0.15 {
			t.Errorf("K=%d, relative: %g + %g·d, outliers %v, RMSD %g", k, f.Constant, f.Relative, f.Outliers, rmsd(relative.Points, truth, nil))
		}
	}
}

func TestFitNamesTheOutliers(t *testing.T) {
	for seed, c := range []struct {
		n, k, every   int
		cutoff, noise float64
	}{{9, 2, 17, 20, 0}, {12, 3, 30, 20, 0.001}, {120, 2, 20, 3.5, 0.01}, {70, 3, 20, 7, 0}} {
		truth := cloud(seeded(seed), c.n, c.k, c.k, 0)
		var wrong []int
		g := altered(t, blurred(t, within(t, truth, c.cutoff), seed, c.noise, 0), func(i int, d float64) float64 {
			if i%c.every != 3 {
				return d
			}
			wrong = append(wrong, i)
			return d + []float64{1, 2.5, 300}[len(wrong)%3]
		})
		if res := fitted(t, g, bp.Options{K: c.k}); !slices.Equal(res.Fit.Outliers, wrong) || rmsd(res.Points, truth, nil) > 2*c.noise+1e-8 {
			t.Errorf("%+v: noise %g + %g·d, %d outliers, want %d; RMSD %g", c, res.Fit.Constant, res.Fit.Relative, len(res.Fit.Outliers), len(wrong), rmsd(res.Points, truth, nil))
		}
		if res := fitted(t, g, bp.Options{K: c.k, Plain: true}); res.Fit.Outliers != nil || res.Fit.Relative != 0 {
			t.Errorf("%+v: a plain fit has %+v", c, res.Fit)
		}
	}
}

// Shortest paths along a horseshoe say nothing of its shape.
func TestBentNetworkIsNotFolded(t *testing.T) {
	for seed := range 3 {
		truth, r := graph.NewPoints(500, 2), seeded(seed)
		for v := range truth.Len() {
			sin, cos := math.Sincos(5.5 * r.Float64())
			floats.ScaleTo(truth.At(v), 7+3*r.Float64(), []float64{cos, sin})
		}
		g := blurred(t, within(t, truth, 1.5), seed, 0.005, 0)
		res := fitted(t, g, bp.Options{K: 2})
		if d := rmsd(res.Points, truth, nil); d > 0.1 || res.Fit.Outliers != nil || res.Noise > 0.0053 {
			t.Errorf("seed %d: RMSD %g, noise %g, outliers %v", seed, d, res.Noise, res.Fit.Outliers)
		}
	}
}

func TestSolvedIsAlsoAccurate(t *testing.T) {
	truth, r := cloud(seeded(1), 300, 3, 3, 0), seeded(2)
	g := within(t, truth, 3.4)
	if res := solved(t, blurred(t, g, 1, 0, 0.02), nil, bp.Options{K: 3}, 0.5); res.Stage != bp.StageFit || rmsd(res.Points, truth, nil) > 0.1 {
		t.Errorf("noise: RMSD %g by %s", rmsd(res.Points, truth, nil), res.Stage)
	}
	wide := slices.Clone(g.Edges())
	for i := range wide {
		wide[i].Lower *= 1 - 0.4*r.Float64()
		wide[i].Upper *= 1 + 0.4*r.Float64()
	}
	if res := solved(t, graphOf(t, g.N(), wide), nil, bp.Options{K: 3}, 1e-3); rmsd(res.Points, truth, nil) > 0.35 {
		t.Errorf("intervals: RMSD %g", rmsd(res.Points, truth, nil))
	}
}

// The least squares of a small graph are found by brute force from many starts.
func TestPlainFitIsAsGoodAsRandomStarts(t *testing.T) {
	for seed := range testenv.Size(6, 60) {
		r, k := seeded(seed), 1+seed%3
		g := blurred(t, measured(t, cloud(r, 7, k, k, 0), func(u, v int) bool { return v-u <= k || r.IntN(3) > 0 }), seed, 0.3, 0)
		least := math.Inf(1)
		for range 30 {
			x, cost := cloud(r, 7, k, k, 0), 0.0
			for range 400 {
				grad := graph.NewPoints(7, k)
				cost = 0
				for _, e := range g.Edges() {
					along, d := floats.SubTo(make([]float64, k), x.At(e.U), x.At(e.V)), between(x, e.U, e.V)
					floats.AddScaled(grad.At(e.U), 1-e.Lower/d, along)
					floats.AddScaled(grad.At(e.V), e.Lower/d-1, along)
					cost += (d - e.Lower) * (d - e.Lower)
				}
				floats.AddScaled(x.X, -1.0/7, grad.X)
			}
			least = min(least, math.Sqrt(cost/float64(g.M())))
		}
		if got := fitted(t, g, bp.Options{K: k, Plain: true}).Fit.RMS; got > 1.01*least+1e-6 {
			t.Errorf("seed %d: rms error %g, and random starts reach %g", seed, got, least)
		}
	}
}

func TestAnythingConnectedGetsAFit(t *testing.T) {
	for seed := range testenv.Size(120, 2000) {
		r := seeded(seed)
		n, k, scale := 1+r.IntN(9), 1+r.IntN(5), math.Pow10(r.IntN(25)-12)
		if seed%9 == 0 {
			n += 30 // enough to have its weak points sampled
		}
		var edges []graph.Edge
		for v := range n {
			for u := range v {
				if lower := scale * float64(r.IntN(4)); u == v-1 || r.IntN(max(2, n/5)) == 0 {
					edges = append(edges, graph.Edge{U: u, V: v, Lower: lower, Upper: lower + scale*[]float64{0, 0, 0.5, 999}[r.IntN(1+seed%4)]})
				}
			}
		}
		known := cloud(r, n, k, k, 3)
		floats.Scale(scale, known.X)
		opt := bp.Options{K: k, Covariance: true, Anchors: anchorsOf(known, r.IntN(n+1)*r.IntN(2))}
		res := fitted(t, graphOf(t, n, edges), opt)
		if sum := res.Noise + res.Fit.RMS + floats.Sum(slices.Concat(res.Covariance...)); math.IsNaN(sum) || math.IsInf(sum, 0) {
			t.Errorf("seed %d: %+v, covariances %v", seed, res.Fit, res.Covariance)
		}
	}
}

func TestCovarianceOfOnePointAmongAnchors(t *testing.T) {
	truth := graph.Points{K: 2, X: []float64{0, 0, 9, 1, 8, 7, -1, 6, 3, 2}}
	g, sigma, normal := measured(t, truth, func(_, v int) bool { return v == 4 }), []float64{0.1, 0.2, 0.05, 0.3}, mat.NewSymDense(2, nil)
	for u := range 4 {
		d := between(truth, u, 4)
		normal.SymRankOne(normal, 1/(d*d*sigma[u]*sigma[u]), mat.NewVecDense(2, floats.SubTo(make([]float64, 2), truth.At(u), truth.At(4))))
	}
	var want mat.Dense
	if err := want.Inverse(normal); err != nil {
		t.Fatal(err)
	}
	res := fitted(t, g, bp.Options{K: 2, Anchors: anchorsOf(truth, 4), Sigma: sigma, Covariance: true})
	if !floats.EqualApprox(res.Covariance[4], want.RawMatrix().Data, 1e-4) || floats.Sum(res.Covariance[0]) != 0 || res.MirrorOpen || res.Solutions.Int64() != 1 {
		t.Errorf("covariances %v, want %v; %v solutions", res.Covariance, want.RawMatrix().Data, res.Solutions)
	}
}

// The small graphs have their matrix inverted, and the large ones are simulated.
func TestEllipsesHoldTheTruth(t *testing.T) {
	for _, c := range []struct{ n, seeds, anchors int }{{40, 10, 0}, {40, 10, 4}, {170, 4, 0}, {170, 4, 10}} {
		var inside float64
		for seed := range c.seeds {
			truth := cloud(seeded(seed), c.n, 2, 2, 0)
			res := fitted(t, blurred(t, within(t, truth, 33/math.Sqrt(float64(c.n))), seed, 0, 0.02), bp.Options{K: 2, Covariance: true, Anchors: anchorsOf(truth, c.anchors)})
			if c.anchors == 0 {
				fit.Isometry(truth, res.Points).Apply(truth)
			}
			for v := c.anchors; v < c.n; v++ {
				x, y, m := truth.At(v)[0]-res.Points.At(v)[0], truth.At(v)[1]-res.Points.At(v)[1], res.Covariance[v]
				if (x*x*m[3]-2*x*y*m[1]+y*y*m[0])/(m[0]*m[3]-m[1]*m[1]) < 5.99 {
					inside += 1 / float64(c.seeds*(c.n-c.anchors))
				}
			}
		}
		if inside < 0.9 || inside > 0.985 {
			t.Errorf("%+v: the 95%% ellipses hold %.1f%%", c, 100*inside)
		}
	}
}

// The last three points are a triangle that turns about the one before them.
func TestHingedPartHasLargeErrors(t *testing.T) {
	for _, n := range []int{40, 250} {
		truth := cloud(seeded(n), n, 2, 2, 0)
		copy(truth.X[2*(n-4):], []float64{10, 10, 11, 10.5, 10.5, 11.5, 12, 12})
		g := measured(t, truth, func(u, v int) bool { return u >= n-4 || v < n-3 && between(truth, u, v) < 40/math.Sqrt(float64(n)) })
		res := fitted(t, blurred(t, g, 1, 0.001, 0), bp.Options{K: 2, Covariance: true})
		size := func(v int) float64 { return math.Sqrt(res.Covariance[v][0] + res.Covariance[v][3]) }
		if !slices.Equal(res.Loose, []int{n - 3, n - 2, n - 1}) || size(n-1) < 0.05 || size(0) > 0.003 {
			t.Errorf("n=%d: loose %v, standard errors %g and %g", n, res.Loose, size(n-1), size(0))
		}
	}
}

func TestEndedContextGivesNoFit(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	g := blurred(t, within(t, cloud(seeded(1), 50, 2, 2, 0), 5), 1, 0.1, 0)
	if res, err := bp.Solve(ctx, g, nil, bp.Options{K: 2, Fit: true}); err != nil || res.Status != graph.Unknown || res.Reason == "" {
		t.Errorf("%v (%s), %v", res.Status, res.Reason, err)
	}
}
