package continuous

import (
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/lbfgs"
)

const (
	// A lifted core is pushed about liftPush out of R^K.
	liftPush, pushScatter = 0.2, 0.5
	// The pressure rises by pressureRise, until no height is above flatEnough.
	pressureRise, flatEnough = 5, 0.02
)

// pressing ends the descent under one pressure.
var pressing = lbfgs.Settings{Steps: 500, Stall: 0.03, Goal: 1e-8}

// lift lets the region settle with one more dimension, in which a part can turn
// over into its mirror image, and then presses it back into R^K, starting with
// the given pressure. The first core vertices get a random push out of R^K.
// This is energy embedding (Crippen, 1982).
func (s *search) lift(core int, pressure float64) {
	r, k := &s.region, s.k
	high := r.Problem
	high.K, high.X = k+1, r.lifted[:0]
	push := s.scatter(liftPush, pushScatter)
	for i := range r.vertices {
		if i == core {
			push = 0
		}
		high.X = append(append(high.X, r.X[i*k:][:k]...), push*s.rng.NormFloat64())
	}
	s.press(&high, pressure, r.X)
	r.lifted = high.X
}

// press squeezes the free points of high into R^K, and copies them to x.
func (s *search) press(high *refine.Problem, pressure float64, x []float64) {
	for height := math.Inf(1); pressure < 1 && height > flatEnough; pressure *= pressureRise {
		s.solver.Descend(s.ctx, high, refine.Squeeze{Keep: s.k, Weight: pressure}, pressing)
		height = 0
		for i := range high.Free {
			height = max(height, math.Abs(high.X[i*high.K+s.k]))
		}
	}
	for i := range high.Free {
		copy(x[i*s.k:][:s.k], high.X[i*high.K:])
	}
}

// guide is lift with the hints as further terms. It also moves
// the structure.
func (s *search) guide(core int, pressure float64) {
	before := s.repel
	s.repel = s.style.guide
	s.reenclose()
	s.lift(core, pressure)
	s.repel = before
	s.reenclose()
}
