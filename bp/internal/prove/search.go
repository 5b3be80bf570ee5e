// Package prove shows by exhaustive search that no points in R^K keep some exact
// distances, even when each may be off by a given slack.
package prove

import (
	"cmp"
	"context"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/place"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

const (
	// Each position is also computed from this many sets of distances that are
	// changed by shake times the slack, in pairs of opposite sign.
	shadows = 6
	shake   = 8
	// margin is how many times an error must exceed what the shaking does to it.
	margin = 8
	// minHold is the conditioning below which references are not trusted.
	minHold = 0.01
	// maxDepth limits the vertices of one proof.
	maxDepth = 2000
	// mostCompared limits the neighbours of a hub that are looked at.
	mostCompared = 64
)

// Search tries every position of the vertices around start, a clique of K. If
// all fail, it returns the edges that were needed to show it, those that pruned
// first. A position is pruned only if its error is far beyond what changes of
// the distances by slack do to it, and the search gives up where the geometry
// is ill-conditioned, or after budget positions.
func Search(ctx context.Context, g *graph.Graph, k int, start []int32, slack float64, budget int) []graph.Edge {
	if len(start) < k {
		return nil
	}
	s := &search{
		ctx: ctx, g: g, k: k, slack: slack, budget: budget, locator: place.NewLocator(k), toward: make([]float64, k),
		pos: map[int32]int{}, count: map[int32]int{}, used: map[int32]bool{}, pruning: map[int32]bool{},
		random: rand.New(rand.NewPCG(uint64(start[0]), 0x7072)),
	}
	s.aim(start[0])
	for _, v := range start {
		s.append(v)
	}
	if !s.refute(0, 0) {
		return nil
	}
	return s.conflict()
}

// step is a vertex with its edges to earlier ones.
type step struct {
	links []link
	x     [1 + shadows][]float64
}

type link struct {
	to   int // a position
	edge int32
	d    [1 + shadows]float64
}

type search struct {
	ctx     context.Context
	g       *graph.Graph
	k       int
	slack   float64
	budget  int
	locator *place.Locator
	random  *rand.Rand
	toward  []float64

	steps   []step
	pos     map[int32]int
	count   map[int32]int // ordered neighbours of the vertices not yet ordered
	front   []int32       // those with at least k
	level   map[int32]int // falls with the steps to the vertex that the order heads for
	used    map[int32]bool
	pruning map[int32]bool
}

func (s *search) append(v int32) {
	var next step
	for i := range next.x {
		next.x[i] = make([]float64, s.k)
	}
	for a, u := range s.g.Neighbors(int(v)) {
		p, ordered := s.pos[u]
		if !ordered {
			if s.count[u]++; s.count[u] == s.k {
				s.front = append(s.front, u)
			}
			continue
		}
		l := link{to: p, edge: s.g.Incident(int(v))[a]}
		l.d[0] = s.g.Edges()[l.edge].Lower
		for i := 1; i <= shadows; i += 2 {
			change := shake * s.slack * (0.5 + s.random.Float64()) * float64(2*s.random.IntN(2)-1)
			l.d[i], l.d[i+1] = math.Abs(l.d[0]+change), math.Abs(l.d[0]-change)
		}
		next.links = append(next.links, l)
	}
	s.pos[v] = len(s.steps)
	s.steps = append(s.steps, next)
	s.front = slices.DeleteFunc(s.front, func(u int32) bool { return u == v })
}

// aim makes the order head for the neighbour of v that shares the fewest others
// with it, the long way round: that closes the loop that v may be breaking.
func (s *search) aim(v int32) {
	shared := func(u int32) (count int) {
		for _, w := range s.g.Neighbors(int(v)) {
			if s.g.Adjacent(int(u), int(w)) {
				count++
			}
		}
		return count
	}
	s.level = map[int32]int{v: 0}
	around := s.g.Neighbors(int(v))
	if len(around) == 0 {
		return
	}
	queue := []int32{slices.MinFunc(around[:min(len(around), mostCompared)], func(a, b int32) int { return shared(a) - shared(b) })}
	for s.level[queue[0]] = maxDepth; len(queue) > 0 && len(s.level) < maxDepth; queue = queue[1:] {
		for _, u := range s.g.Neighbors(int(queue[0])) {
			if _, seen := s.level[u]; !seen {
				s.level[u], queue = s.level[queue[0]]-1, append(queue, u)
			}
		}
	}
}

// extend orders the vertex with the most ordered neighbours.
func (s *search) extend() bool {
	if len(s.front) == 0 || len(s.steps) == maxDepth {
		return false
	}
	s.append(slices.MaxFunc(s.front, func(u, v int32) int { return cmp.Or(s.count[u]-s.count[v], s.level[u]-s.level[v]) }))
	return true
}

// refute reports whether every position from p on fails. Deviation is the most that
// shaking has changed a distance so far.
func (s *search) refute(p int, deviation float64) bool {
	if s.budget--; s.budget < 0 || s.ctx.Err() != nil || p == len(s.steps) && !s.extend() {
		return false
	}
	refs := s.references(p)
	for side := range 2 {
		kind, ok := s.locate(p, refs, side)
		if !ok {
			return false
		}
		worst, miss, newDeviation := s.measure(p, deviation)
		if miss > margin*newDeviation+shake*s.slack {
			s.pruning[worst] = true
		} else if !s.refute(p+1, newDeviation) {
			return false
		}
		// Up to the first simplex, the other side is only a mirror image.
		if kind != place.Pair || p <= s.k {
			break
		}
	}
	return true
}

// references picks K earlier neighbours that are spread well.
func (s *search) references(p int) []link {
	rest := slices.Clone(s.steps[p].links)
	count := min(s.k, len(rest))
	var axes []float64
	for have := 1; have < count; have++ {
		origin, best, longest, axis := s.steps[rest[0].to].x[0], have, -1.0, make([]float64, s.k)
		for i := have; i < len(rest); i++ {
			for j, x := range s.steps[rest[i].to].x[0] {
				s.toward[j] = x - origin[j]
			}
			if length := place.Orthonormalize(s.toward, axes); length > longest {
				best, longest = i, length
				copy(axis, s.toward)
			}
		}
		rest[have], rest[best] = rest[best], rest[have]
		axes = append(axes, axis...)
	}
	for _, l := range rest[:count] {
		s.used[l.edge] = true
	}
	return rest[:count]
}

// locate puts p and its shadows on the given side of its references.
func (s *search) locate(p int, refs []link, side int) (kind place.Kind, ok bool) {
	clear(s.toward)
	s.toward[max(min(p, s.k)-1, 0)] = 1
	for i, x := range s.steps[p].x {
		s.locator.Reset()
		for _, l := range refs {
			s.locator.Add(s.steps[l.to].x[i], l.d[i])
		}
		spot := s.locator.Locate(s.toward)
		if spot.Rank < len(refs)-1 || !(spot.Hold >= minHold) {
			return kind, false
		}
		if i > 0 {
			copy(x, s.locator.At[0])
			continue
		}
		copy(x, s.locator.At[side])
		if kind = spot.Kind; kind == place.Pair {
			for j := range x {
				s.toward[j] = x[j] - s.locator.At[1-side][j]
			}
		}
	}
	return kind, true
}

// measure returns the edge of p that fits worst, its error, and the new deviation.
func (s *search) measure(p int, deviation float64) (worst int32, miss, newDeviation float64) {
	own := &s.steps[p]
	for _, l := range own.links {
		other := &s.steps[l.to]
		residual := place.Distance(own.x[0], other.x[0]) - l.d[0]
		if math.Abs(residual) > miss {
			worst, miss = l.edge, math.Abs(residual)
		}
		for i := 1; i <= shadows; i++ {
			deviation = max(deviation, math.Abs(place.Distance(own.x[i], other.x[i])-l.d[i]-residual))
		}
	}
	return worst, miss, deviation
}

// conflict returns the edges that pruned, and those that placed their ends.
func (s *search) conflict() []graph.Edge {
	var edges []graph.Edge
	needed := make([]bool, len(s.steps))
	for _, index := range slices.Sorted(maps.Keys(s.pruning)) {
		e := s.g.Edges()[index]
		edges = append(edges, e)
		needed[s.pos[int32(e.U)]], needed[s.pos[int32(e.V)]] = true, true
	}
	for p := len(s.steps) - 1; p >= 0; p-- {
		for _, l := range s.steps[p].links {
			if needed[p] && s.used[l.edge] {
				if needed[l.to] = true; !s.pruning[l.edge] {
					edges = append(edges, s.g.Edges()[l.edge])
				}
			}
		}
	}
	return edges
}
