package refine

import (
	"context"
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/lbfgs"
)

// Term bounds the distance between two points.
type Term struct {
	U, V         int32
	Lower, Upper float64
	Weight       float64
}

// excess returns by how much d lies above the bounds, or, negative, below.
func (t *Term) excess(d float64) float64 {
	if d > t.Upper {
		return d - t.Upper
	}
	if d >= t.Lower {
		return 0
	}
	return d - t.Lower
}

// Problem is a weighted sum of squared violations.
type Problem struct {
	// X holds K coordinates for each point. The first Free points may move.
	K     int
	X     []float64
	Free  int
	Terms []Term
	// Bar, if positive, is a sum to beat. Newton gives up when it is out of reach.
	Bar float64
}

// Residual returns by how much the distance of t lies above its bounds, or,
// negative, below them.
func (p *Problem) Residual(t Term) float64 {
	a, b := p.X[int(t.U)*p.K:][:p.K], p.X[int(t.V)*p.K:][:p.K]
	var sum float64
	for j, x := range a {
		sum += (x - b[j]) * (x - b[j])
	}
	return t.excess(math.Sqrt(sum))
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
		cost += t.Weight * r * r
		if r > worst {
			worst = r
		}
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
		case 3:
			cost = gradient3(p.Terms, all, s.grad)
		case 4:
			cost = gradient4(p.Terms, all, s.grad)
		default:
			cost = gradient(p.Terms, k, all, s.grad)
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

// tiny keeps the direction between coincident points finite.
const tiny = 1e-300

func gradient(terms []Term, k int, x, grad []float64) (cost float64) {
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
		cost += t.Weight * r * r
		f := 2 * t.Weight * r / d
		ga, gb := grad[int(t.U)*k:][:k], grad[int(t.V)*k:][:k]
		for j, c := range a {
			pull := f * (c - b[j])
			ga[j] += pull
			gb[j] -= pull
		}
	}
	return cost
}

func gradient3(terms []Term, x, grad []float64) (cost float64) {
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
		cost += t.Weight * r * r
		f := 2 * t.Weight * r / d
		a, b = (*[3]float64)(grad[u:]), (*[3]float64)(grad[v:])
		a[0], a[1], a[2] = a[0]+f*d0, a[1]+f*d1, a[2]+f*d2
		b[0], b[1], b[2] = b[0]-f*d0, b[1]-f*d1, b[2]-f*d2
	}
	return cost
}

func gradient4(terms []Term, x, grad []float64) (cost float64) {
	for i := range terms {
		t := &terms[i]
		u, v := int(t.U)*4, int(t.V)*4
		a, b := (*[4]float64)(x[u:]), (*[4]float64)(x[v:])
		d0, d1, d2, d3 := a[0]-b[0], a[1]-b[1], a[2]-b[2], a[3]-b[3]
		d := math.Sqrt(d0*d0 + d1*d1 + d2*d2 + d3*d3 + tiny)
		r := t.excess(d)
		if r == 0 {
			continue
		}
		cost += t.Weight * r * r
		f := 2 * t.Weight * r / d
		a, b = (*[4]float64)(grad[u:]), (*[4]float64)(grad[v:])
		a[0], a[1], a[2], a[3] = a[0]+f*d0, a[1]+f*d1, a[2]+f*d2, a[3]+f*d3
		b[0], b[1], b[2], b[3] = b[0]-f*d0, b[1]-f*d1, b[2]-f*d2, b[3]-f*d3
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
