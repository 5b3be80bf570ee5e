package continuous

import (
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/place"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/internal/nth"
)

const (
	// maxLook limits the paths of two edges that are followed from one vertex.
	maxLook = 600
	// The share cutoffRank of the vertices have a reach below the cutoff.
	cutoffRank = 0.9
)

// hints guesses lower bounds between vertices that are two edges apart. Most
// data hold all the short distances of some kind, so a missing one is likely to
// be longer than the edges at both its ends. Hints only steer the search: the
// final refinement and the verdict never see them.
type hints struct {
	of [][]int32
	// reach is the longest edge of each vertex, up to cutoff, which is about the
	// longest of all.
	reach  []float64
	cutoff float64
}

// findHints takes the reach of the vertices from the given lengths of their edges.
func findHints(s *search, length func(refine.Term) float64) hints {
	n := s.g.N()
	h := hints{of: make([][]int32, n), reach: make([]float64, n)}
	for _, t := range s.terms {
		d := length(t)
		h.reach[t.U], h.reach[t.V] = max(h.reach[t.U], d), max(h.reach[t.V], d)
	}
	h.cutoff = max(nth.Quantile(slices.Clone(h.reach), cutoffRank), math.SmallestNonzeroFloat64)
	for v := range int32(n) {
		if s.cancelled() {
			break
		}
		h.reach[v] = min(h.reach[v], h.cutoff)
		s.seen.clear()
		for _, u := range s.g.Neighbors(int(v)) {
			s.seen.add(u)
		}
		for _, u := range s.g.Neighbors(int(v)) {
			row := s.g.Neighbors(int(u))
			if len(row)*s.g.Degree(int(v)) > maxLook {
				continue
			}
			for _, w := range row {
				if w < v && !s.seen.has(w) {
					s.seen.add(w)
					h.of[v], h.of[w] = append(h.of[v], w), append(h.of[w], v)
				}
			}
		}
	}
	return h
}

// apart returns the guess for u and v. A vertex whose edges are all short may
// take no part in the rule, like a carbon among distances between hydrogens, so
// only a bold style takes its reach at face value.
func (s *search) apart(u, v int32) float64 {
	reach := min(s.hints.reach[u], s.hints.reach[v])
	if s.style.bold {
		return reach
	}
	share := reach / s.hints.cutoff
	return reach * share * share
}

// crowding returns the sum of the squared violations of the hints of v at x.
func (s *search) crowding(v int32, x []float64) (sum float64) {
	for _, u := range s.hints.of[v] {
		if s.placed[u] {
			if r := s.apart(u, v) - place.Distance(x, s.at(u)); r > 0 {
				sum += r * r
			}
		}
	}
	s.work += int64(len(s.hints.of[v]))
	return sum
}
