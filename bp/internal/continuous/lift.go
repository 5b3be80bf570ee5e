package continuous

import (
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/lbfgs"
)

// flatEnough is the height at which the extra dimension is dropped.
const flatEnough = 0.02

// lift lets the region settle with one more dimension, in which a part can turn
// over into its mirror image, and then presses it back into R^K, starting with
// the given pressure. The first core vertices get a random push out of R^K.
// This is energy embedding (Crippen, 1982).
func (s *search) lift(core int, pressure float64) {
	r, k := &s.region, s.k
	high := r.Problem
	high.K, high.X = k+1, r.lifted[:0]
	push := s.scatter(0.2, 0.5)
	for i := range r.vertices {
		if i == core {
			push = 0
		}
		high.X = append(append(high.X, r.X[i*k:][:k]...), push*s.rng.NormFloat64())
	}
	for height := math.Inf(1); pressure < 1 && height > flatEnough; pressure *= 5 {
		s.solver.Descend(s.ctx, &high, refine.Squeeze{Keep: k, Weight: pressure}, lbfgs.Settings{Steps: 500, Stall: 0.03, Goal: 1e-8})
		height = 0
		for i := range r.Free {
			height = max(height, math.Abs(high.X[i*high.K+k]))
		}
	}
	for i := range r.Free {
		copy(r.X[i*k:][:k], high.X[i*high.K:])
	}
	r.lifted = high.X
}

// guide is lift with the hints as further terms. It also moves
// the structure.
func (s *search) guide(core int, pressure float64) {
	r, before := &s.region, s.repel
	repel := func(weight float64) {
		s.repel, r.vertices = weight, r.vertices[:r.Free]
		s.enclose()
	}
	repel(s.style.guide)
	s.lift(core, pressure)
	s.store(r.X)
	repel(before)
}
