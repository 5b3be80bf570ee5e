package continuous

import (
	"context"
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

// pathEffort limits the edges that Contradiction follows, besides as many
// passes over the whole graph.
const (
	pathEffort = 50_000_000
	pathPasses = 20
)

// Contradiction looks for an edge whose lower bound exceeds the sum of the
// upper bounds along a path between its ends, even if every bound is off by
// slack. It returns that edge followed by the path, or nil. No points in any
// dimension keep those edges. It searches a ball around each vertex, which takes
// about O(m·degree) time on local distances, and gives up at a fixed effort.
func Contradiction(ctx context.Context, g *graph.Graph, slack float64) []graph.Edge {
	p := newPaths(g, func(e graph.Edge) float64 { return e.Upper + slack })
	// The factor covers the rounding of a sum along any path.
	least := func(edge int32) float64 { return g.Edges()[edge].Lower*(1-float64(g.N()+4)*0x1p-52) - slack }
	var conflict []graph.Edge
	for v := 0; v < g.N() && len(conflict) != 3 && p.work < pathEffort+pathPasses*g.M() && ctx.Err() == nil; v++ {
		var radius float64
		for i, u := range g.Neighbors(v) {
			if int(u) > v {
				radius = max(radius, least(g.Incident(v)[i]))
			}
		}
		p.explore(int32(v), radius)
		for i, u := range g.Neighbors(v) {
			if edge := g.Incident(v)[i]; p.seen.has(u) && p.length[u] < least(edge) {
				if found := p.cycle(edge, v, int(u)); conflict == nil || len(found) < len(conflict) {
					conflict = found
				}
			}
		}
	}
	return conflict
}

// paths is Dijkstra's algorithm.
type paths struct {
	g *graph.Graph
	// step is the length of an edge on a path.
	step   func(graph.Edge) float64
	length []float64
	via    []int32 // the last edge of the shortest path
	seen   marks
	queue  heap
	work   int
}

func newPaths(g *graph.Graph, step func(graph.Edge) float64) *paths {
	n := g.N()
	return &paths{g: g, step: step, length: make([]float64, n), via: make([]int32, n), seen: marks{stamp: make([]uint64, n)}}
}

// explore finds the paths from v that are shorter than radius.
func (p *paths) explore(v int32, radius float64) {
	p.seen.clear()
	p.seen.add(v)
	p.length[v] = 0
	for p.queue.push(v, 0); len(p.queue) > 0; {
		e := p.queue.pop()
		if e.key > p.length[e.v] {
			continue
		}
		p.work += p.g.Degree(int(e.v))
		for i, u := range p.g.Neighbors(int(e.v)) {
			edge, known := p.g.Incident(int(e.v))[i], math.Inf(1)
			if p.seen.has(u) {
				known = p.length[u]
			}
			if length := e.key + p.step(p.g.Edges()[edge]); length < min(known, radius) {
				p.seen.add(u)
				p.length[u], p.via[u] = length, edge
				p.queue.push(u, length)
			}
		}
	}
}

// cycle returns the edge between source and u, and the path from u back.
func (p *paths) cycle(edge int32, source, u int) []graph.Edge {
	edges := []graph.Edge{p.g.Edges()[edge]}
	for u != source {
		e := p.g.Edges()[p.via[u]]
		edges, u = append(edges, e), e.U+e.V-u
	}
	return edges
}
