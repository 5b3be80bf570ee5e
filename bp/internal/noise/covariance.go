package noise

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/place"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/lbfgs"
)

const (
	// Up to denseLimit coordinates, the normal matrix is inverted.
	denseLimit = 300
	// Beyond that, errors are simulated for leastDraws to mostDraws, until a
	// standard error is expected to be within the share drawError.
	leastDraws, mostDraws, drawError = 10, 24, 0.07
	// Beyond leastDraws, they may have drawTerms terms in all.
	drawTerms = 5_000_000
	// A draw takes up to drawSteps, until it gains less than the share drawGain. The
	// first looseDraws also displace the loose points, which takes longer.
	drawSteps, drawGain, looseDraws = 200, 2e-3, 2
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

// simulate solves the linearized fit for random errors, each in O(m) time. Of a
// point's variance, the part that it would have among fixed neighbours is known
// exactly, and only the part that they pass on to it is averaged (Rao–Blackwell).
func (m *Model) simulate(ctx context.Context, hold float64, frame [][2][]float64, loose []bool, rng *rand.Rand) []float64 {
	p, k, size := m.p, m.p.K, m.p.Free*m.p.K
	// The rows of the Jacobian, weighted so that each has errors of variance 1.
	rows, errs := make([]float64, len(p.Terms)*k), make([]float64, len(p.Terms))
	for i := range p.Terms {
		row := rows[i*k:][:k]
		floats.Scale(math.Sqrt(p.Stiffness(&p.Terms[i], p.Direction(row, &p.Terms[i]))), row)
	}
	move, force := make([]float64, len(p.X)), make([]float64, len(p.X))
	sum := func(x, grad []float64) (cost float64) {
		copy(move, x)
		clear(force)
		for i := range p.Terms {
			row, a, b, r := rows[i*k:][:k], int(p.Terms[i].U)*k, int(p.Terms[i].V)*k, -errs[i]
			for j, c := range row {
				r += c * (move[a+j] - move[b+j])
			}
			cost += r * r
			for j, c := range row {
				force[a+j] += 2 * r * c
				force[b+j] -= 2 * r * c
			}
		}
		copy(grad, force)
		return cost
	}
	var inverse refine.Preconditioner
	var descent lbfgs.Minimizer
	inverse.Prepare(ctx, p, refine.LightDamping)
	own, passed, x, grad := p.Compliances(hold), make([]float64, size*k), make([]float64, size), make([]float64, size)
	var draws, shares float64
	for ; draws < leastDraws || draws < float64(min(mostDraws, drawTerms/(len(errs)+1))) && shares/draws/math.Sqrt(2*draws) > drawError; draws++ {
		for i := range errs {
			errs[i] = rng.NormFloat64()
		}
		set := lbfgs.Settings{Steps: drawSteps, Stall: drawGain, Precondition: inverse.Apply}
		clear(x)
		// What the distances do not hold stays about where it starts.
		for i := 0; i < size && draws < looseDraws; i++ {
			if loose[i/k] {
				x[i] = rng.NormFloat64() / math.Sqrt(hold)
			}
		}
		descent.Minimize(ctx, sum, x, set)
		if ctx.Err() != nil {
			return nil
		}
		for _, motion := range frame {
			floats.AddScaled(x, -floats.Dot(x, motion[1]), motion[0])
		}
		clear(errs)
		sum(x, grad)
		for v := range p.Free {
			mean, block := x[v*k:][:k], own[v*k*k:][:k*k]
			var given, kept float64
			for j := range mean {
				mean[j] -= place.Dot(grad[v*k:][:k], block[j*k:]) / 2
				given, kept = given+mean[j]*mean[j], kept+block[j*k+j]
			}
			for j := range block {
				passed[v*k*k+j] += mean[j/k] * mean[j%k]
			}
			shares += given / (given + kept) / float64(p.Free)
		}
	}
	// Ellipses need the inverse to be unbiased, which costs K+1 of the draws.
	floats.AddScaled(own, 1/max(draws-float64(k+1), draws/2), passed)
	return own
}
