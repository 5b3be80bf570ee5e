package noise

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
)

const (
	// Up to denseLimit coordinates, the normal matrix is inverted.
	denseLimit = 300
	// Nothing is held less than by leastHold of one term, and the frame is held
	// like frameHold terms.
	leastHold, frameHold = 1e-12, 1e4
)

// Covariances returns a K×K block for each free point: the diagonal of σ²(JᵀWJ)⁻¹,
// for the Jacobian J of the distances. Without anchors it is relative to the best
// superposition of the points that are not loose, if they are most. A direction that nothing holds
// has a variance of about 1. The result is nil if σ is not known or ctx ends.
func (m *Model) Covariances(ctx context.Context, loose []bool, rng *rand.Rand) []float64 {
	variance := m.variance()
	if variance == 0 && m.redundancy == 0 {
		return nil
	}
	hold, frame := min(max(variance, leastHold), 1), m.frame(loose)
	var blocks []float64
	if m.p.Free*m.p.K <= denseLimit {
		blocks = m.invert(hold, frame)
	} else {
		blocks = m.simulate(ctx, hold, frame, loose, rng)
	}
	floats.Scale(variance, blocks)
	return blocks
}

// Widen adds so much of spread to a K×K covariance that it gets the trace of spread, if
// that is the larger. A linearized fit knows nothing of a second minimum.
func Widen(covariance, spread []float64, k int) {
	var has, needs float64
	for j := range k {
		has, needs = has+covariance[j*k+j], needs+spread[j*k+j]
	}
	if needs > has {
		floats.AddScaled(covariance, 1-has/needs, spread)
	}
}

// frame returns the rigid motions of all points, and those of the points that are
// not loose, combined so that the second are orthonormal. Anchors leave none.
func (m *Model) frame(loose []bool) (frame [][2][]float64) {
	p, k := m.p, m.p.K
	if p.Free*k < len(p.X) {
		return nil
	}
	motions := make([][]float64, refine.Motions(k))
	for i := range motions {
		motions[i] = make([]float64, len(p.X))
	}
	load, force := make([]float64, len(motions)), make([]float64, k)
	for i := range p.X {
		clear(load)
		force[i%k] = 1
		refine.AddLoad(load, p.At(int32(i/k)), force)
		force[i%k] = 0
		for j, x := range load {
			motions[j][i] = x
		}
	}
	lead := 0 // of the fixed points over the loose ones
	for _, is := range loose {
		if lead++; is {
			lead -= 2
		}
	}
	for _, all := range motions {
		fixed := slices.Clone(all)
		for i := range fixed {
			if lead > 0 && loose[i/k] {
				fixed[i] = 0
			}
		}
		for _, earlier := range frame {
			along := floats.Dot(fixed, earlier[1])
			floats.AddScaled(all, -along, earlier[0])
			floats.AddScaled(fixed, -along, earlier[1])
		}
		if length := floats.Norm(fixed, 2); length > math.Sqrt(leastHold) {
			floats.Scale(1/length, all)
			floats.Scale(1/length, fixed)
			frame = append(frame, [2][]float64{all, fixed})
		}
	}
	return frame
}

func (m *Model) invert(hold float64, frame [][2][]float64) (blocks []float64) {
	p, k, size := m.p, m.p.K, m.p.Free*m.p.K
	if size == 0 {
		return []float64{}
	}
	normal, u := mat.NewSymDense(size, nil), make([]float64, k)
	add := func(a, b int, x float64) {
		if a <= b && b < size {
			normal.SetSym(a, b, normal.At(a, b)+x)
		}
	}
	for i := range p.Terms {
		t := &p.Terms[i]
		w, a, b := p.Stiffness(t, p.Direction(u, t)), int(t.U)*k, int(t.V)*k
		for j := range k * k {
			r, c := j/k, j%k
			add(a+r, a+c, w*u[r]*u[c])
			add(b+r, b+c, w*u[r]*u[c])
			add(a+r, b+c, -w*u[r]*u[c])
		}
	}
	for i := range size {
		add(i, i, hold)
	}
	for _, motion := range frame {
		normal.SymRankOne(normal, frameHold, mat.NewVecDense(size, motion[1]))
	}
	var factor mat.Cholesky
	if !factor.Factorize(normal) {
		return m.invert(hold*frameHold, frame)
	}
	_ = factor.InverseTo(normal) // it only warns of the condition, which hold bounds
	for i := range size * k {
		blocks = append(blocks, normal.At(i/k, i/k/k*k+i%k))
	}
	return blocks
}
