package fit_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
)

func TestRecoversMotionAndTellsMirrorImages(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for k := 1; k <= 5; k++ {
		target := cloud(20, k, rng)
		moved, mirrored := clone(target), clone(target)
		sin, cos := math.Sincos(1)
		for v := range geom.Count(moved) {
			x := geom.Row(moved, v)
			if k > 1 {
				x[0], x[k-1] = cos*x[0]-sin*x[k-1], sin*x[0]+cos*x[k-1]
			}
			x[0] += 7
			geom.Row(mirrored, v)[0] *= -1
		}
		fit.Rotation(moved, target).Apply(moved)
		if d := fit.RMSD(moved, target); d > 1e-12 {
			t.Errorf("K=%d: RMSD %g after undoing a rotation", k, d)
		}
		fit.Rotation(mirrored, target).Apply(mirrored)
		if d := fit.RMSD(mirrored, target); d < 1 {
			t.Errorf("K=%d: a rotation undid a reflection (RMSD %g)", k, d)
		}
		fit.Isometry(mirrored, target).Apply(mirrored)
		if d := fit.RMSD(mirrored, target); d > 1e-12 {
			t.Errorf("K=%d: RMSD %g after undoing a reflection", k, d)
		}
	}
}

func cloud(n, k int, rng *rand.Rand) geom.Points {
	p := geom.Points{K: k, X: make([]float64, n*k)}
	for i := range p.X {
		p.X[i] = 10 * rng.Float64()
	}
	return p
}

func clone(p geom.Points) geom.Points { return geom.Points{K: p.K, X: slices.Clone(p.X)} }

func TestEnsembleIsJudgedByItsSubset(t *testing.T) {
	first := cloud(5, 3, rand.New(rand.NewPCG(5, 6)))
	second := clone(first)
	geom.Row(second, 4)[0] += 6
	for v := range 5 {
		x := geom.Row(second, v)
		x[0], x[1], x[2] = x[1]+7, x[2], x[0]
	}
	frames, want := []geom.Points{clone(first), second}, geom.Points{K: 3, X: first.X[:12]}
	if d := fit.RMSD(fit.OntoMean(frames, []int{0, 1, 2, 3}), want); d > 1e-12 {
		t.Errorf("the mean lies %g from the first frame", d)
	}
	if rmsf := fit.RMSF(frames, []int{4, 0}); math.Abs(rmsf[0]-3) > 1e-12 || rmsf[1] > 1e-12 {
		t.Errorf("RMSF %v, want 3 and 0", rmsf)
	}
}

func TestPrincipalAxesRunFromWidestToThinnest(t *testing.T) {
	p := geom.Points{K: 2, X: []float64{4, 5, -2, -3, 1.8, 0.4, 0.2, 1.6}}
	long, short := []float64{0.6, 0.8}, []float64{0.8, -0.6}
	for _, c := range []struct {
		weights []float64
		want    [][]float64
	}{{nil, [][]float64{long, short}}, {[]float64{1, 1, 100, 100}, [][]float64{short, long}}} {
		axes := fit.PrincipalAxes(p, fit.Centroid(p), c.weights)
		for i, want := range c.want {
			if cos := axes[i][0]*want[0] + axes[i][1]*want[1]; math.Abs(math.Abs(cos)-1) > 1e-12 {
				t.Errorf("weights %v: axis %d is %v, want ±%v", c.weights, i, axes[i], want)
			}
		}
	}
}
