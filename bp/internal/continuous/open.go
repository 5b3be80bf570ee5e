package continuous

import (
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/place"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// A distance is near an open bound if it is within the factor nearBound of it.
// Looking at openPerWork of them is one unit of work.
const nearBound, openPerWork = 1.4, 4

// splitOpen takes the bounds that are open above, such as steric ones, out of the
// graph, if it stays connected. They may be most of the edges, but they hold
// nothing together and few ever bind. So they play no part in the order or the
// shape of regions, and only those that are near enter a refinement.
func splitOpen(in instance, opt Options) instance {
	var closed []graph.Edge
	for i, t := range in.terms {
		if !t.Open() {
			closed = append(closed, in.g.Edges()[i])
		}
	}
	g, err := graph.New(in.g.N(), closed)
	if err != nil || g.M() == in.g.M() || len(g.Components()) > 1 {
		return in
	}
	split := newInstance(g, opt)
	split.open = make([][]refine.Term, g.N())
	for i, t := range refine.Terms(in.g, split.unit) {
		if in.terms[i].Open() {
			split.open[t.U] = append(split.open[t.U], t)
			t.U, t.V = t.V, t.U
			split.open[t.U] = append(split.open[t.U], t)
		}
	}
	return split
}

// nearOpen appends the open bounds between v and the placed vertices that are near.
func (s *search) nearOpen(terms []refine.Term, v int32, x []float64) []refine.Term {
	if s.open == nil {
		return terms
	}
	for _, t := range s.open[v] {
		if s.placed[t.V] {
			if square := geom.SquaredDistance(x, s.at(t.V)); square < nearBound*nearBound*t.Lower*t.Lower || nearBound*nearBound*square > t.Upper*t.Upper {
				terms = append(terms, t)
			}
		}
	}
	s.work += int64(len(s.open[v]) / openPerWork)
	return terms
}

// clash returns the squared violations of the open bounds of v at x.
func (s *search) clash(v int32, x []float64) (sum float64) {
	s.near = s.nearOpen(s.near[:0], v, x)
	for _, t := range s.near {
		r := max(t.Lower-place.Distance(x, s.at(t.V)), 0)
		sum += r * r
	}
	return sum
}

// whole returns the problem of the whole structure as it lies now.
func (s *search) whole() *refine.Problem {
	terms := slices.Clip(s.terms)
	for v := range int32(len(s.open)) {
		s.near = s.nearOpen(s.near[:0], v, s.at(v))
		terms = append(terms, slices.DeleteFunc(s.near, func(t refine.Term) bool { return t.V < v })...)
	}
	return &refine.Problem{K: s.k, X: s.x, Free: s.g.N(), Terms: terms, Torsions: s.torsions}
}
