package continuous

import (
	"context"
	"math"
	"slices"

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
		p.explore(int32(v), radius, g.N())
		for i, u := range g.Neighbors(v) {
			if edge := g.Incident(v)[i]; p.length[u] < least(edge) {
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
	g    *graph.Graph
	step []float64 // the length of each edge on a path
	// reached lists the vertices of the last search, the nearest first. The others
	// have an infinite length.
	reached []int32
	length  []float64
	via     []int32 // the last edge of the shortest path
	queue   heap
	work    int
}

func newPaths(g *graph.Graph, step func(graph.Edge) float64) *paths {
	p := &paths{g: g, step: make([]float64, g.M()), length: slices.Repeat([]float64{math.Inf(1)}, g.N()), via: make([]int32, g.N())}
	for i, e := range g.Edges() {
		p.step[i] = step(e)
	}
	return p
}

// explore finds the paths from v that are shorter than radius, to up to count
// vertices.
func (p *paths) explore(v int32, radius float64, count int) {
	for _, u := range p.reached {
		p.length[u] = math.Inf(1)
	}
	p.reached, p.length[v] = p.reached[:0], 0
	for p.queue.push(v, 0); len(p.queue) > 0; {
		switch e := p.queue.pop(); {
		case e.key > p.length[e.v]:
		case len(p.reached) == count:
			p.length[e.v] = math.Inf(1)
		default:
			p.reached = append(p.reached, e.v)
			incident := p.g.Incident(int(e.v))
			p.work += len(incident)
			for i, u := range p.g.Neighbors(int(e.v)) {
				if length := e.key + p.step[incident[i]]; length < p.length[u] && length < radius {
					p.length[u], p.via[u] = length, incident[i]
					p.queue.push(u, length)
				}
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
