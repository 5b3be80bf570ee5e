package bp_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
)

// misses returns how far each point is from the truth, which is superposed on the first firm ones.
func misses(x, truth graph.Points, firm int) (far []float64) {
	moved, some := x.Clone(), func(p graph.Points) graph.Points { return graph.Points{K: p.K, X: p.X[:firm*p.K]} }
	fit.Isometry(some(moved), some(truth)).Apply(moved)
	for v := range x.Len() {
		far = append(far, floats.Distance(moved.At(v), truth.At(v), 2))
	}
	return far
}

// withOutposts returns a cloud and further points just above it, each joined to K points of its top.
// Their mirror images lie within the cloud, near many points that they have no edge to.
func withOutposts(t *testing.T, r *rand.Rand, n, k, outposts int, cutoff, kept float64) (graph.Points, *graph.Graph) {
	truth := cloud(r, n+outposts, k, k, 0)
	for i := range outposts {
		top := truth.At(n + i)
		copy(top, slices.Repeat([]float64{5}, k))
		top[0], top[k-1] = 10*(float64(i)+0.5)/float64(outposts), 10+0.6*cutoff
		for j := range k {
			foot := truth.At(k*i + j)
			copy(foot, top)
			sin, cos := math.Sincos(2 * math.Pi * float64(j) / float64(k))
			foot[k-2] += 0.5 * cutoff * sin
			foot[0], foot[k-1] = foot[0]+0.5*cutoff*cos, 10
		}
	}
	return truth, measured(t, truth, func(u, v int) bool {
		return v >= n && u/k == v-n || v < n && between(truth, u, v) < cutoff && r.Float64() < kept
	})
}

func TestMissingEdgesChooseTheMirrorImage(t *testing.T) {
	for seed, c := range []struct {
		k             int
		cutoff, noise float64
	}{{2, 2, 0.01}, {2, 2, 0}, {3, 4, 0.01}} {
		const n, outposts = 300, 3
		truth, g := withOutposts(t, seeded(seed), n, c.k, outposts, c.cutoff, 0.6)
		res := fitted(t, blurred(t, g, seed, c.noise, 0), bp.Options{K: c.k})
		if far := misses(res.Points, truth, n)[n:]; slices.Max(far) > 15*c.noise+1e-7 || res.Fit.Outliers != nil {
			t.Errorf("%+v: the outposts are off by %.2g, outliers %v", c, far, res.Fit.Outliers)
		}
	}
}

// All others have every distance within the range, so the prior is sure that these are not where they are.
func TestPoorReceiversKeepTheirDistances(t *testing.T) {
	for seed := range 4 {
		const n, poor, heard = 200, 10, 3
		truth, edges := cloud(seeded(seed), n, 2, 2, 0), make([]int, n)
		g := measured(t, truth, func(u, v int) bool {
			if between(truth, u, v) > 2.2 || u >= n-poor {
				return false
			}
			edges[v]++
			return v < n-poor || edges[v] <= heard
		})
		if res := fitted(t, blurred(t, g, seed, 0.005, 0), bp.Options{K: 2}); res.Fit.Outliers != nil || res.Errors.Max > 0.02 {
			t.Errorf("seed %d: outliers %v, largest error %g", seed, res.Fit.Outliers, res.Errors.Max)
		}
	}
}

// The last point has two distances, and both its places are far from all other points.
func TestErrorsCoverTheMirrorImage(t *testing.T) {
	const n = 80
	truth := cloud(seeded(1), n, 2, 2, 0)
	copy(truth.X[2*(n-3):], []float64{30, 5, 32, 5, 31, 6})
	g := measured(t, truth, func(u, v int) bool { return v < n-1 && (v >= n-3 && u < 3 || between(truth, u, v) < 5) || u >= n-3 })
	res := fitted(t, blurred(t, g, 1, 0.002, 0), bp.Options{K: 2, Covariance: true, Anchors: anchorsOf(truth, 3)})
	if c := res.Covariance[n-1]; c[3] < 0.5 || c[0] > 0.01 || res.Errors.Max > 0.01 {
		t.Errorf("covariance %v, largest error %g", c, res.Errors.Max)
	}
}

func TestSeedFixesAFitWithWeakPoints(t *testing.T) {
	_, g := withOutposts(t, seeded(1), 100, 2, 2, 2.5, 0.7)
	g = blurred(t, g, 1, 0.01, 0)
	one, other := fitted(t, g, bp.Options{K: 2, Seed: 7, Covariance: true}), fitted(t, g, bp.Options{K: 2, Seed: 7})
	if !slices.Equal(one.Points.X, other.Points.X) {
		t.Error("two runs differ")
	}
}
