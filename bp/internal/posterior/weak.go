package posterior

import (
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

const (
	// A point is weak if it has fewer than edgesPerAxis·K edges, or if they hold it in some
	// direction by less than leastHold of one. With over mostEdges it never is.
	edgesPerAxis, leastHold, mostEdges = 3, 0.3, 24
	// largestGroup is the number of points that are sampled together.
	largestGroup = 10
)

// hold is the sum of uuᵀ over the directions u of the edges of a point.
type hold struct {
	edges                  int
	xx, yy, zz, xy, xz, yz float64
}

func (h *hold) add(u [maxK]float64, sign int) {
	x, y, z := float64(sign)*u[0], float64(sign)*u[1], float64(sign)*u[2]
	*h = hold{h.edges + sign, h.xx + x*u[0], h.yy + y*u[1], h.zz + z*u[2], h.xy + x*u[1], h.xz + x*u[2], h.yz + y*u[2]}
}

// exceeds reports whether h is above least in every direction of R^k, by Sylvester's criterion.
func (h *hold) exceeds(least float64, k int) bool {
	a, b, c := h.xx-least, h.yy-least, h.zz-least
	minor := a*b - h.xy*h.xy
	return a > 0 && (k < 2 || minor > 0) && (k < 3 || minor*c+2*h.xy*h.xz*h.yz-a*h.yz*h.yz-b*h.xz*h.xz > 0)
}

// weakPoints peels off the free points that those which remain hold by few edges, or
// hardly at all in some direction. It returns up to most of them, the weakest first. Edges
// that are set aside do not count.
func weakPoints(g *graph.Graph, p *refine.Problem, most int) (weak []int32) {
	holds, gone := make([]hold, g.N()), make([]bool, g.N())
	count := func(t *refine.Term, sign int) {
		if t.Weight > 0 {
			var u [maxK]float64
			p.Direction(u[:p.K], t)
			holds[t.U].add(u, sign)
			holds[t.V].add(u, sign)
		}
	}
	for i := range p.Terms {
		count(&p.Terms[i], 1)
	}
	last := edgesPerAxis*p.K - 1
	take := func(v int32, limit int) {
		if int(v) >= p.Free || gone[v] || len(weak) == most || g.Degree(int(v)) > mostEdges {
			return
		}
		if holds[v].edges <= limit || !holds[v].exceeds(leastHold*float64(limit)/float64(last), p.K) {
			gone[v], weak = true, append(weak, v)
		}
	}
	for limit, next := p.K, 0; limit <= last; limit++ {
		for v := range int32(p.Free) {
			take(v, limit)
		}
		for ; next < len(weak); next++ {
			for a, u := range g.Neighbors(int(weak[next])) {
				if !gone[u] {
					count(&p.Terms[g.Incident(int(weak[next]))[a]], -1)
					take(u, limit)
				}
			}
		}
	}
	return weak
}

// groups splits the weak points into connected sets of up to largestGroup. Each
// grows from the weakest that is left, by the weakest next to it.
func groups(g *graph.Graph, weak []int32) (all [][]int32) {
	rank := make([]int, g.N()) // from 1, or 0 for a point that is firm or in a group
	for i, v := range weak {
		rank[v] = i + 1
	}
	for _, v := range weak {
		var group []int32
		for rank[v] > 0 && len(group) < largestGroup {
			rank[v], group = 0, append(group, v)
			for _, member := range group {
				for _, u := range g.Neighbors(int(member)) {
					if rank[u] > 0 && (rank[v] == 0 || rank[u] < rank[v]) {
						v = u
					}
				}
			}
		}
		if group != nil {
			all = append(all, group)
		}
	}
	return all
}
