package graph

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Points holds one position in R^K for each vertex: that of vertex v is
// X[v*K : (v+1)*K].
type Points struct {
	K int
	X []float64
}

// NewPoints returns n points at the origin of R^k.
func NewPoints(n, k int) Points { return Points{K: k, X: make([]float64, n*k)} }

// Len returns the number of points.
func (p Points) Len() int {
	if p.K == 0 {
		return 0
	}
	return len(p.X) / p.K
}

// At returns the coordinates of vertex v. They share storage with p.
func (p Points) At(v int) []float64 { return p.X[v*p.K : (v+1)*p.K : (v+1)*p.K] }

// Clone returns a copy that shares no storage with p.
func (p Points) Clone() Points { return Points{K: p.K, X: slices.Clone(p.X)} }

// Select returns a copy of the points of the given vertices, in that order.
func (p Points) Select(vertices []int) Points {
	q := NewPoints(len(vertices), p.K)
	for i, v := range vertices {
		copy(q.At(i), p.At(v))
	}
	return q
}

func (p Points) squaredDistance(u, v int) (sum float64) {
	b := p.X[v*p.K:][:p.K]
	for i, x := range p.X[u*p.K:][:p.K] {
		sum += (x - b[i]) * (x - b[i])
	}
	return sum
}

// Violation returns how far the distance between the ends of e lies outside
// its bounds: zero inside them, and +Inf if a coordinate is not finite.
func (p Points) Violation(e Edge) float64 {
	d := math.Sqrt(p.squaredDistance(e.U, e.V))
	switch {
	case math.IsNaN(d):
		return math.Inf(1)
	case d < e.Lower:
		return e.Lower - d
	case d > e.Upper:
		return d - e.Upper
	}
	return 0
}

// Errors sums up the violations of all edges of a graph.
type Errors struct {
	Max, Mean float64
	// Worst is an edge with the violation Max, if that is above zero.
	Worst Edge
}

var errNoGraph = errors.New("graph: no graph")

// Check measures p against every edge of g, in O(mK) time. It is the verifier
// of all coordinates, and shares no logic with any solver.
func Check(g *Graph, p Points) (Errors, error) {
	if g == nil {
		return Errors{}, errNoGraph
	}
	if p.K < 1 || len(p.X) != g.N()*p.K {
		return Errors{}, fmt.Errorf("graph: %d points for %d vertices", p.Len(), g.N())
	}
	for i, x := range p.X {
		if !(math.Abs(x) <= math.MaxFloat64) {
			return Errors{}, fmt.Errorf("graph: vertex %d has the coordinate %g", i/p.K, x)
		}
	}
	var total, largest float64
	worst := -1
	for i := range g.edges {
		e := &g.edges[i]
		var d float64
		if p.K == 3 {
			a, b := (*[3]float64)(p.X[3*e.U:]), (*[3]float64)(p.X[3*e.V:])
			x, y, z := a[0]-b[0], a[1]-b[1], a[2]-b[2]
			d = math.Sqrt(x*x + y*y + z*z)
		} else {
			d = math.Sqrt(p.squaredDistance(e.U, e.V))
		}
		// No branch here depends on the sign of a rounding error.
		v := math.Abs(d - e.Lower)
		if e.Lower != e.Upper {
			v = max(e.Lower-d, d-e.Upper, 0)
		}
		if total += v; v > largest {
			largest, worst = v, i
		}
	}
	errs := Errors{Max: largest, Mean: total / float64(max(g.M(), 1))}
	if worst >= 0 {
		errs.Worst = g.edges[worst]
	}
	return errs, nil
}
