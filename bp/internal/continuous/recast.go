package continuous

import (
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/family"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/place"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
)

// clique returns a maximal set of free vertices around the edge uv whose other
// distances are all exact.
func (s *search) clique(u, v int32) []int32 {
	if !s.region.frees(v) {
		return nil
	}
	members := []int32{u, v}
	row := s.g.Neighbors(int(u))
	for _, i := range s.rng.Perm(min(len(row), maxLook)) {
		w := row[i]
		apart := func(m int32) bool {
			e, ok := s.g.Edge(int(m), int(w))
			return !ok || !e.Exact()
		}
		if s.region.frees(w) && !slices.ContainsFunc(members, apart) {
			members = append(members, w)
		}
	}
	return members
}

// cluster extends a clique to at most size free vertices, each with K or more
// exact distances to those before it, and so at most two positions.
func (s *search) cluster(members []int32, size int) []int32 {
	for len(members) < size {
		next, most := int32(-1), float64(s.k)
		for _, v := range members {
			row := s.g.Neighbors(int(v))
			for _, w := range row[:min(len(row), maxLook)] {
				if !s.region.frees(w) || slices.Contains(members, w) {
					continue
				}
				hold := s.rng.Float64()
				for _, m := range members {
					if e, ok := s.g.Edge(int(m), int(w)); ok && e.Exact() {
						hold++
					}
				}
				if s.work += int64(len(members)); hold >= most {
					next, most = w, hold
				}
			}
		}
		if next < 0 {
			break
		}
		members = append(members, next)
	}
	return members
}

// recast builds the given vertices on their own, in that order, and superposes
// them on where they were. That cures a nearly flat group, such as a peptide
// bond, whose vertices lie on the wrong sides of its plane by so little that
// refinement hides the fault among the neighbours.
func (s *search) recast(path []int32) {
	old := graph.NewPoints(len(path), s.k)
	for i, v := range path {
		copy(old.At(i), s.at(v))
	}
	// Only a branch that makes no difference to the fit stays as it was.
	s.bias = bias{stay: faintest}
	s.placed, s.nothing = s.nothing, s.placed
	s.explore(path, 2*rebuildWidth)
	s.placed, s.nothing = s.nothing, s.placed
	fresh := graph.Points{K: s.k, X: s.beam.rows[:len(old.X)]}
	fit.Isometry(fresh, old).Apply(fresh)
	if len(path) <= s.k+2 && s.rng.IntN(rareOdds) > 0 {
		family.Mirror(fresh)
		fit.Rotation(fresh, old).Apply(fresh)
	}
	for i, v := range path {
		copy(s.at(v), fresh.At(i))
	}
}

// departure measures how far v at x changes the distances to its placed hints
// from those in the region.
func (s *search) departure(v int32, x []float64) (sum float64) {
	r := &s.region
	was := func(u int32) []float64 { return r.X[int(r.index[u])*s.k:][:s.k] }
	for _, u := range s.hints.of[v] {
		if s.placed[u] {
			d := place.Distance(x, s.at(u)) - place.Distance(was(v), was(u))
			sum += d * d
		}
	}
	return sum
}
