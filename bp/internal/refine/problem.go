package refine

import (
	"context"
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/place"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/lbfgs"
)

// Term bounds the distance between two points.
type Term struct {
	U, V         int32
	Lower, Upper float64
	Weight       float64
}

// openRatio is how many times its lower bound, and a typical length, an upper
// bound must be to mean nothing.
const openRatio = 10

// Open reports whether t is in effect a lower bound alone, like the "2.32 999"
// of a steric bound, given that typical lengths are about 1.
func (t *Term) Open() bool { return t.Upper > openRatio*max(t.Lower, 1) }

// excess returns by how much d lies above the bounds, or, negative, below.
func (t *Term) excess(d float64) float64 {
	if t.Lower != t.Upper && d > t.Upper {
		return d - t.Upper
	}
	if t.Lower != t.Upper && d >= t.Lower {
		return 0
	}
	return d - t.Lower
}

// pull returns the loss of the violation r at the distance d, and its slope over d.
func (t *Term) pull(r, d, yield float64) (loss, slope float64) {
	damp := 1 + yield*t.Weight*r*r
	f := t.Weight * r / (d * damp * damp)
	return f * r * d * damp, 2 * f
}

// Problem is a weighted sum of squared violations.
type Problem struct {
	// X holds K coordinates for each point. The first Free points may move.
	K     int
	X     []float64
	Free  int
	Terms []Term
	// Torsions count only if K is 3.
	Torsions []Torsion
	// Yield, if positive, makes the sum robust: a weighted square q counts as
	// q/(1+Yield·q), the loss of Geman and McClure. Newton does not heed it.
	Yield float64
	// Bar, if positive, is a sum to beat. Newton gives up when it is out of reach.
	Bar float64
}

// At returns the coordinates of point v.
func (p *Problem) At(v int32) []float64 { return p.X[int(v)*p.K:][:p.K] }

// Length returns the distance between the ends of t.
func (p *Problem) Length(t Term) float64 { return place.Distance(p.At(t.U), p.At(t.V)) }

// Direction sets u to the unit vector from t.V to t.U, and returns their distance.
func (p *Problem) Direction(u []float64, t *Term) float64 {
	a, b, sum := p.At(t.U)[:len(u)], p.At(t.V)[:len(u)], tiny
	for j := range u {
		u[j] = a[j] - b[j]
		sum += u[j] * u[j]
	}
	d := math.Sqrt(sum)
	for j, inverse := 0, 1/d; j < len(u); j++ {
		u[j] *= inverse
	}
	return d
}

// Residual returns by how much the distance of t lies above its bounds, or,
// negative, below them.
func (p *Problem) Residual(t Term) float64 { return t.excess(p.Length(t)) }

// Loss returns what t adds to the sum if its residual is r.
func (p *Problem) Loss(t Term, r float64) float64 {
	return t.Weight * r * r / (1 + p.Yield*t.Weight*r*r)
}

// Stiffness returns the weight with which t resists a small change at the
// distance d.
func (p *Problem) Stiffness(t *Term, d float64) float64 {
	r := t.excess(d)
	if r == 0 && t.Open() {
		return 0
	}
	damp := 1 + p.Yield*t.Weight*r*r
	return t.Weight / (damp * damp)
}

// Worst returns the largest violation, or +Inf if one is not a number.
func (p *Problem) Worst() float64 {
	_, worst := p.Measure()
	return worst
}

// Measure returns the sum and the largest violation.
func (p *Problem) Measure() (cost, worst float64) {
	for _, t := range p.Terms {
		r := math.Abs(p.Residual(t))
		cost, worst = cost+p.Loss(t, r), max(worst, r)
	}
	for _, t := range p.Torsions {
		r := math.Abs(t.Residual(p.corners(t, p.X)))
		cost, worst = cost+r*r, max(worst, r)
	}
	if math.IsNaN(cost) {
		return math.Inf(1), math.Inf(1)
	}
	return cost, worst
}

// Solver holds the buffers of the minimisers, so that a search can refine
// again and again. The zero value is ready for use.
type Solver struct {
	// Work grows by about one for each evaluation of a term, or its equal in
	// linear algebra. It is a clock that is the same on every machine.
	Work int64

	descent lbfgs.Minimizer
	grad    []float64
	system  system
	inverse Preconditioner
	saved   []float64
}

// Squeeze adds Weight times the squares of all coordinates beyond the first
// Keep to a sum, and so presses the points into a subspace.
type Squeeze struct {
	Keep   int
	Weight float64
}

// Descend lowers the sum by L-BFGS and returns it. Its steps are cheap, which
// suits points that are far from a minimum.
func (s *Solver) Descend(ctx context.Context, p *Problem, squeeze Squeeze, set lbfgs.Settings) float64 {
	s.grad = resize(s.grad, len(p.X))
	s.saved = append(s.saved[:0], p.X...)
	all, k := s.saved, p.K
	return s.descent.Minimize(ctx, func(x, grad []float64) (cost float64) {
		s.Work += int64(len(p.Terms) + len(x))
		copy(all, x)
		clear(s.grad)
		switch k {
		case 2:
			cost = gradient2(p.Terms, p.Yield, all, s.grad)
		case 3:
			cost = gradient3(p.Terms, p.Yield, all, s.grad) + p.twist(all, s.grad)
		default:
			cost = gradient(p.Terms, k, p.Yield, all, s.grad)
		}
		copy(grad, s.grad)
		for j := squeeze.Keep; j < k && squeeze.Weight != 0; j++ {
			for i := j; i < len(x); i += k {
				cost += squeeze.Weight * x[i] * x[i]
				grad[i] += 2 * squeeze.Weight * x[i]
			}
		}
		return cost
	}, p.X[:p.Free*k], set)
}

// Prepare fits the Solver's Preconditioner to p.
func (s *Solver) Prepare(ctx context.Context, p *Problem, damping float64) {
	s.inverse.Prepare(ctx, p, damping)
	s.Work += prepareWork * int64(len(p.Terms))
}

// Converge is Descend with the Preconditioner, which pays on large problems. The
// problem may have changed a little since Prepare.
func (s *Solver) Converge(ctx context.Context, p *Problem, set lbfgs.Settings) float64 {
	set.Precondition = s.inverse.Apply
	return s.Descend(ctx, p, Squeeze{}, set)
}

// tiny keeps the direction between coincident points finite.
const tiny = 1e-300

func gradient(terms []Term, k int, yield float64, x, grad []float64) (cost float64) {
	for i := range terms {
		t := &terms[i]
		a, b := x[int(t.U)*k:][:k], x[int(t.V)*k:][:k]
		sum := tiny
		for j, c := range a {
			sum += (c - b[j]) * (c - b[j])
		}
		d := math.Sqrt(sum)
		r := t.excess(d)
		if r == 0 {
			continue
		}
		loss, f := t.pull(r, d, yield)
		cost += loss
		ga, gb := grad[int(t.U)*k:][:k], grad[int(t.V)*k:][:k]
		for j, c := range a {
			pull := f * (c - b[j])
			ga[j] += pull
			gb[j] -= pull
		}
	}
	return cost
}

func gradient2(terms []Term, yield float64, x, grad []float64) (cost float64) {
	for i := range terms {
		t := &terms[i]
		u, v := int(t.U)*2, int(t.V)*2
		a, b := (*[2]float64)(x[u:]), (*[2]float64)(x[v:])
		d0, d1 := a[0]-b[0], a[1]-b[1]
		d := math.Sqrt(d0*d0 + d1*d1 + tiny)
		loss, f := t.pull(t.excess(d), d, yield)
		cost += loss
		a, b = (*[2]float64)(grad[u:]), (*[2]float64)(grad[v:])
		a[0], a[1], b[0], b[1] = a[0]+f*d0, a[1]+f*d1, b[0]-f*d0, b[1]-f*d1
	}
	return cost
}

func gradient3(terms []Term, yield float64, x, grad []float64) (cost float64) {
	for i := range terms {
		t := &terms[i]
		u, v := int(t.U)*3, int(t.V)*3
		a, b := (*[3]float64)(x[u:]), (*[3]float64)(x[v:])
		d0, d1, d2 := a[0]-b[0], a[1]-b[1], a[2]-b[2]
		d := math.Sqrt(d0*d0 + d1*d1 + d2*d2 + tiny)
		r := t.excess(d)
		if r == 0 {
			continue
		}
		loss, f := t.pull(r, d, yield)
		cost += loss
		a, b = (*[3]float64)(grad[u:]), (*[3]float64)(grad[v:])
		a[0], a[1], a[2] = a[0]+f*d0, a[1]+f*d1, a[2]+f*d2
		b[0], b[1], b[2] = b[0]-f*d0, b[1]-f*d1, b[2]-f*d2
	}
	return cost
}

// resize returns a slice of length n with any contents, in s if that has room.
func resize[T ~int32 | ~float64](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}
