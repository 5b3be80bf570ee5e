package continuous

import (
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/lbfgs"
)

const (
	// An edge counts leastHop and up to 1 more, so that regions differ in shape.
	leastHop = 0.5
	// encloseWork is that for each term of a region.
	encloseWork = 3
	// A descent hands over to regionSteps of Newton's at a gain of hastyStall, if it
	// got within hopeFactor times the cost to beat, plus hopeCost. They aim as if
	// goalTerms shared the goal.
	regionSteps, hastyStall, hopeFactor, hopeCost, goalTerms = 15, 0.3, 5, 3e-3, 10
)

// marks is a set of vertices that is emptied in constant time.
type marks struct {
	stamp []uint64
	now   uint64
}

func (m *marks) clear()           { m.now++ }
func (m *marks) add(v int32)      { m.stamp[v] = m.now }
func (m *marks) remove(v int32)   { m.stamp[v] = 0 }
func (m *marks) has(v int32) bool { return m.stamp[v] == m.now }

// region is a part of the structure that moves while the rest is held still.
type region struct {
	refine.Problem
	// vertices lists the free vertices, and then their placed neighbours.
	vertices []int32
	index    []int32
	lifted   []float64
	saved    []float64
}

// frees reports whether v is a free vertex of the region.
func (r *region) frees(v int32) bool {
	return int(r.index[v]) < r.Free && r.vertices[r.index[v]] == v
}

// surround makes the region of up to size placed vertices that are connected to
// v: the nearest, or, if recent is set, those that were placed last.
func (s *search) surround(v int32, size int, recent bool) {
	r := &s.region
	r.vertices, s.queue = r.vertices[:0], s.queue[:0]
	s.seen.clear()
	s.seen.add(v)
	s.queue.push(v, 0)
	for len(s.queue) > 0 && len(r.vertices) < size {
		e := s.queue.pop()
		r.vertices = append(r.vertices, e.v)
		for _, u := range s.g.Neighbors(int(e.v)) {
			if !s.placed[u] || s.seen.has(u) || int(u) >= s.free {
				continue
			}
			s.seen.add(u)
			if recent {
				s.queue.push(u, -float64(s.rank[u]))
			} else {
				s.queue.push(u, e.key+leastHop+s.rng.Float64())
			}
		}
	}
	s.enclose()
}

// enclose frees the vertices of the region, and collects their terms.
func (s *search) enclose() {
	r := &s.region
	r.K, r.Free, r.Terms = s.k, len(r.vertices), r.Terms[:0]
	r.Torsions = r.Torsions[:0]
	s.seen.clear()
	for i, v := range r.vertices {
		s.seen.add(v)
		r.index[v] = int32(i)
	}
	local := func(u int32) int32 {
		if !s.seen.has(u) {
			s.seen.add(u)
			r.index[u] = int32(len(r.vertices))
			r.vertices = append(r.vertices, u)
		}
		return r.index[u]
	}
	for a := range int32(r.Free) {
		v := r.vertices[a]
		for i, u := range s.g.Neighbors(int(v)) {
			if s.placed[u] && local(u) > a {
				t := *s.term(v, i)
				t.U, t.V = a, r.index[u]
				r.Terms = append(r.Terms, t)
			}
		}
		s.near = s.nearOpen(s.near[:0], v, s.at(v))
		for _, t := range s.near {
			if t.U, t.V = a, local(t.V); t.V > a {
				r.Terms = append(r.Terms, t)
			}
		}
		for _, i := range s.twisted[v] {
			// The first of its vertices in the region brings a torsion in.
			t := s.torsions[i]
			if !slices.ContainsFunc(t.V[:], func(u int32) bool { return !s.placed[u] || local(u) < a }) {
				t.V = [4]int32{local(t.V[0]), local(t.V[1]), local(t.V[2]), local(t.V[3])}
				r.Torsions = append(r.Torsions, t)
			}
		}
		if s.repel == 0 {
			continue
		}
		for _, u := range s.hints.of[v] {
			if s.placed[u] && local(u) > a {
				r.Terms = append(r.Terms, refine.Term{U: a, V: r.index[u], Lower: s.apart(u, v), Upper: math.Inf(1), Weight: s.repel})
			}
		}
	}
	s.work += encloseWork * int64(len(r.Terms))
	s.load()
}

// reenclose keeps the region's points, and collects its terms anew.
func (s *search) reenclose() {
	s.store(s.region.X)
	s.region.vertices = s.region.vertices[:s.region.Free]
	s.enclose()
}

// load copies the structure's coordinates to the region.
func (s *search) load() {
	r := &s.region
	r.X = r.X[:0]
	for _, v := range r.vertices {
		r.X = append(r.X, s.at(v)...)
	}
}

// store copies coordinates of the region to the structure.
func (s *search) store(x []float64) {
	for i, v := range s.region.vertices[:s.region.Free] {
		copy(s.at(v), x[i*s.k:])
	}
}

// refineRegion runs least squares until its cost is below goal or stalls, and returns
// the cost. If bar is positive, it gives up once that is out of reach.
func (s *search) refineRegion(goal, bar float64) float64 {
	r := &s.region
	if s.soft {
		return s.solver.Descend(s.ctx, &r.Problem, refine.Squeeze{}, lbfgs.Settings{Steps: manySteps, Goal: goal, Stall: rough.Stall})
	}
	cost := s.solver.Descend(s.ctx, &r.Problem, refine.Squeeze{}, lbfgs.Settings{Steps: manySteps, Goal: goal, Stall: hastyStall})
	if cost > goal && (bar == 0 || cost < hopeFactor*bar+hopeCost) {
		r.Bar = bar
		s.solver.Newton(s.ctx, &r.Problem, math.Sqrt(goal/goalTerms), regionSteps)
		cost, _ = r.Measure()
	}
	return cost
}
