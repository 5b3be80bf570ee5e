package realize

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
)

// Deviation tells how far a result lies from known coordinates.
type Deviation struct {
	// RMSD is taken over all vertices, and Fixed over those that are not loose.
	RMSD, Fixed float64
}

// Superpose moves each part of a solved result onto the source, the coordinates
// that the distances were taken from, and mirrors it if that fits better. No
// distance changes. A source with more dimensions than the result is only
// compared with it.
func (r *Result) Superpose(source graph.Points) (Deviation, error) {
	switch {
	case r.Status != graph.Solved:
		return Deviation{}, errors.New("realize: there are no coordinates to superpose")
	case source.K < 1 || source.Len() != r.g.N():
		return Deviation{}, fmt.Errorf("realize: the source does not hold %d points", r.g.N())
	case slices.ContainsFunc(source.X, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }):
		return Deviation{}, errors.New("realize: the source has a coordinate that is not finite")
	}
	k := max(source.K, r.Points.K)
	moved, target := widen(r.Points, k), widen(source, k)
	var fixed []int
	for _, p := range r.parts {
		anchors := p.whole(p.fixed())
		fixed = append(fixed, anchors...)
		// A small rigid core says little about where the rest should lie.
		if 2*len(anchors) < len(p.vertices) || len(anchors) <= k {
			anchors = p.vertices
		}
		points := moved.Select(p.vertices)
		fit.Isometry(moved.Select(anchors), target.Select(anchors)).Apply(points)
		p.store(moved, points)
	}
	if k == r.Points.K {
		errs, err := r.check(moved)
		if err != nil {
			return Deviation{}, fmt.Errorf("realize: after superposition, %w", err)
		}
		r.Points, r.Errors = moved, errs
	}
	return Deviation{fit.RMSD(moved, target), fit.RMSD(moved.Select(fixed), target.Select(fixed))}, nil
}

// fixed returns the vertices of the part that are not loose.
func (p *part) fixed() []int {
	var fixed []int
	for v := range p.vertices {
		if _, loose := slices.BinarySearch(p.solved.Loose, v); !loose {
			fixed = append(fixed, v)
		}
	}
	return fixed
}

// widen returns a copy of p in R^k, with zeros for the new coordinates.
func widen(p graph.Points, k int) graph.Points {
	wide := graph.NewPoints(p.Len(), k)
	for v := range p.Len() {
		copy(wide.At(v), p.At(v))
	}
	return wide
}
