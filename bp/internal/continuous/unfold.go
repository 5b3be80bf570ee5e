package continuous

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/lbfgs"
)

const (
	// Springs of about springWeight join each of landmarks vertices to a third of
	// the others.
	landmarks, springWeight = 24, 3e-4
	// An attempt takes its springs at leastStretch to mostStretch of the paths.
	leastStretch, mostStretch = 0.9, 1.5
)

// unfold places all vertices at once. In two more dimensions, weak springs as
// long as the shortest paths pull the structure taut, which undoes folds and
// brings it close to R^K. Growing gets the details right and may miss the fold;
// unfolding does the opposite.
func (s *search) unfold() {
	n, k := s.g.N(), s.k
	high := refine.Problem{K: k + 2, Free: n, X: make([]float64, n*(k+2))}
	for i := range high.X {
		high.X[i] = s.rng.NormFloat64()
	}
	high.Terms = s.springs()
	far := len(high.Terms)
	s.solver.Descend(s.ctx, &high, refine.Squeeze{}, lbfgs.Settings{Steps: 100, Stall: 0.01})
	high.Terms = append(high.Terms, s.terms...)
	s.solver.Descend(s.ctx, &high, refine.Squeeze{}, lbfgs.Settings{Steps: 1000, Stall: 0.002})
	turnToPrincipalAxes(graph.Points{K: high.K, X: high.X})
	for v := range int32(n) {
		for _, u := range s.hints.of[v] {
			if u < v {
				high.Terms = append(high.Terms, refine.Term{U: u, V: v, Lower: s.apart(u, v), Upper: math.Inf(1), Weight: s.style.guide})
			}
		}
	}
	for pressure := 1e-4; pressure < 1; pressure *= 3 {
		for i := range high.Terms[:far] {
			high.Terms[i].Weight /= 2
		}
		s.solver.Descend(s.ctx, &high, refine.Squeeze{Keep: k, Weight: pressure}, lbfgs.Settings{Steps: 300, Stall: 0.01})
	}
	for v := range int32(n) {
		copy(s.at(v), high.X[int(v)*high.K:])
	}
	s.placeAll()
	for range 2 {
		s.encloseAll()
		s.guide(n, 1e-3)
	}
}

// springs returns weak terms between landmarks and other vertices.
func (s *search) springs() (terms []refine.Term) {
	n := s.g.N()
	p := newPaths(s.g, func(e graph.Edge) float64 { return middle(e.Lower/s.unit, e.Upper/s.unit) })
	stretch, weight := leastStretch+(mostStretch-leastStretch)*s.rng.Float64(), s.scatter(springWeight, 0.7)
	for range landmarks {
		from := int32(s.rng.IntN(n))
		if s.ctx.Err() != nil {
			break
		}
		p.explore(from, math.Inf(1))
		for v := range int32(n) {
			if d := stretch * p.length[v]; v != from && p.seen.has(v) && s.rng.IntN(3) == 0 {
				terms = append(terms, refine.Term{U: from, V: v, Lower: d, Upper: d, Weight: weight})
			}
		}
	}
	s.work += int64(p.work)
	return terms
}

// turnToPrincipalAxes centres p, and turns it so that its extent falls from each
// coordinate to the next.
func turnToPrincipalAxes(p graph.Points) {
	centre := fit.Centroid(p)
	for v := range p.Len() {
		floats.Sub(p.At(v), centre)
	}
	axes, was := fit.PrincipalAxes(p, make([]float64, p.K), nil), make([]float64, p.K)
	for v := range p.Len() {
		copy(was, p.At(v))
		for j, axis := range axes {
			p.At(v)[j] = floats.Dot(was, axis)
		}
	}
}
