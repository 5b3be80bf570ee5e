package fit_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
)

func TestRecoversMotionAndTellsHands(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for k := 1; k <= 5; k++ {
		target := graph.NewPoints(20, k)
		for i := range target.X {
			target.X[i] = 10 * rng.Float64()
		}
		moved, mirrored := target.Clone(), target.Clone()
		sin, cos := math.Sincos(1)
		for v := range moved.Len() {
			x := moved.At(v)
			if k > 1 {
				x[0], x[k-1] = cos*x[0]-sin*x[k-1], sin*x[0]+cos*x[k-1]
			}
			x[0] += 7
			mirrored.At(v)[0] *= -1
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
