// Package bodies finds the rigid parts of a graph, and cuts them down to the
// vertices by which they hold each other.
package bodies

import (
	"context"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/grow"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/place"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
)

const (
	// leastBody is the fewest vertices that are worth treating as a body.
	leastBody = 8
	// searchEdges limits the search for bodies to that many times the edges.
	searchEdges = 40
)

// body is a rigid part with its own coordinates.
type body struct {
	vertices []int
	shape    graph.Points
	contacts []int // the indices of the vertices with edges to the outside
}

// Reduction is a graph whose rigid bodies are cut down to the vertices that
// touch something else. Several domains that hold each other by a few distances
// each then make a small problem, in which no domain can misfold.
type Reduction struct {
	Graph  *graph.Graph
	bodies []body
	index  []int // of each vertex in Graph, or -1
}

// Core returns the rigid part of g around the clique start, with points for all
// vertices of g.
type Core func(g *graph.Graph, start []int32) (core []int, x graph.Points)

// Reduce returns the reduction of g in R^k, or nil if it has no bodies.
func Reduce(ctx context.Context, g *graph.Graph, k int, grown Core) *Reduction {
	r := &Reduction{bodies: findBodies(ctx, g, k, grown), index: make([]int, g.N())}
	if len(r.bodies) == 0 {
		return nil
	}
	owner := slices.Repeat([]int{-1}, g.N())
	for id, b := range r.bodies {
		for _, v := range b.vertices {
			owner[v], r.index[v] = id, -1
		}
	}
	var edges []graph.Edge
	for _, e := range g.Edges() {
		if owner[e.U] < 0 || owner[e.U] != owner[e.V] {
			edges, r.index[e.U], r.index[e.V] = append(edges, e), 0, 0
		}
	}
	for id := range r.bodies {
		b := &r.bodies[id]
		for i, v := range b.vertices {
			if r.index[v] == 0 {
				b.contacts = append(b.contacts, i)
			}
		}
		edges = b.stiffen(edges)
	}
	n := 0
	for v := range r.index {
		if r.index[v] == 0 {
			r.index[v] = n
			n++
		}
	}
	for i, e := range edges {
		edges[i].U, edges[i].V = r.index[e.U], r.index[e.V]
	}
	var err error
	if r.Graph, err = graph.New(n, edges); err != nil || n == 0 {
		return nil
	}
	return r
}

// findBodies takes the rigid part around the densest spot out of g, again and
// again.
func findBodies(ctx context.Context, g *graph.Graph, k int, grown Core) (bodies []body) {
	parts := g.Components()
	for spare := searchEdges * g.M(); len(parts) > 0 && spare > 0 && ctx.Err() == nil; parts = parts[1:] {
		part := parts[0]
		if len(part) < leastBody {
			continue
		}
		sub := g.Induced(part)
		spare -= sub.M()
		start := grow.DenseStart(sub, k)
		core, x := grown(sub, start)
		taken := make([]bool, len(part))
		taken[start[0]] = true
		b := body{shape: x.Select(core)}
		for _, v := range core {
			taken[v], b.vertices = true, append(b.vertices, part[v])
		}
		if len(core) >= leastBody {
			bodies = append(bodies, b)
		}
		var rest []int
		for i, v := range part {
			if !taken[i] {
				rest = append(rest, v)
			}
		}
		for _, piece := range g.Induced(rest).Components() {
			for i, v := range piece {
				piece[i] = rest[v]
			}
			parts = append(parts, piece)
		}
	}
	return bodies
}

// stiffen adds the edges from each contact to a few that are far apart.
func (b *body) stiffen(edges []graph.Edge) []graph.Edge {
	rest := slices.Clone(b.contacts)
	gap := map[int]float64{} // to the nearest anchor
	for anchors := 0; anchors < 2*b.shape.K+2 && len(rest) > 0; anchors++ {
		anchor := rest[0]
		for _, i := range rest {
			if gap[i] > gap[anchor] {
				anchor = i
			}
		}
		rest = slices.DeleteFunc(rest, func(i int) bool { return i == anchor })
		for _, i := range rest {
			d := place.Distance(b.shape.At(anchor), b.shape.At(i))
			edges = append(edges, graph.Edge{U: b.vertices[anchor], V: b.vertices[i], Lower: d, Upper: d})
			if anchors == 0 || d < gap[i] {
				gap[i] = d
			}
		}
	}
	return edges
}

// Expand returns points for the whole graph, given those of the reduction.
func (r *Reduction) Expand(small graph.Points) graph.Points {
	x := graph.NewPoints(len(r.index), small.K)
	for v, i := range r.index {
		if i >= 0 {
			copy(x.At(v), small.At(i))
		}
	}
	for _, b := range r.bodies {
		at := make([]int, len(b.contacts))
		for j, i := range b.contacts {
			at[j] = b.vertices[i]
		}
		moved := b.shape.Clone()
		if len(at) > 0 {
			fit.Isometry(b.shape.Select(b.contacts), x.Select(at)).Apply(moved)
		}
		for i, v := range b.vertices {
			copy(x.At(v), moved.At(i))
		}
	}
	return x
}
