package continuous

import (
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

// A round of a sweep takes the vertices up to sweepStep beyond the nearest that
// waits, or up to the share sweepShare of its distance.
const sweepStep, sweepShare = 0.3, 0.001

// sweep finds the lengths of the shortest paths from one vertex to all. It takes the
// vertices band by band and corrects a length where that was too hasty, which needs
// no heap. This is Δ-stepping (Meyer and Sanders).
type sweep struct {
	first  []int32 // of the steps of each vertex
	steps  []entry
	length []float64

	waits         []bool
	waiting, band []int32
	work          int
}

func newSweep(g *graph.Graph, step func(graph.Edge) float64) *sweep {
	n := g.N()
	s := &sweep{first: make([]int32, n+1), steps: make([]entry, 0, 2*g.M()), length: make([]float64, n), waits: make([]bool, n)}
	for v := range n {
		for a, u := range g.Neighbors(v) {
			s.steps = append(s.steps, entry{step(g.Edges()[g.Incident(v)[a]]), u})
		}
		s.first[v+1] = int32(len(s.steps))
	}
	return s
}

// from sets the lengths, which are infinite where no path leads, and returns the
// longest of the others.
func (s *sweep) from(source int32) (longest float64) {
	length := s.length
	for v := range length {
		length[v] = math.Inf(1)
	}
	length[source], s.waiting = 0, append(s.waiting[:0], source)
	for len(s.waiting) > 0 {
		limit := math.Inf(1)
		for _, v := range s.waiting {
			if length[v] < limit {
				limit = length[v]
			}
		}
		limit += max(sweepStep, sweepShare*limit)
		later := s.waiting[:0]
		s.band = s.band[:0]
		for _, v := range s.waiting {
			if length[v] <= limit {
				s.band = append(s.band, v)
			} else {
				later = append(later, v)
			}
		}
		for _, v := range s.band {
			steps, base := s.steps[s.first[v]:s.first[v+1]], length[v]
			s.waits[v], s.work = false, s.work+len(steps)
			for _, step := range steps {
				if d := base + step.key; d < length[step.v] {
					if length[step.v] = d; !s.waits[step.v] {
						s.waits[step.v], later = true, append(later, step.v)
					}
				}
			}
		}
		s.waiting = later
	}
	for _, d := range length {
		if d > longest && !math.IsInf(d, 1) {
			longest = d
		}
	}
	return longest
}
