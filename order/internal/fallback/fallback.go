// Package fallback builds the orders that stand in for a CTOP order: re-orders,
// which repeat vertices, and DVOP orders, whose references may lie far back.
package fallback

import (
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/order/internal/core"
)

// Problem is a graph to be ordered.
type Problem struct {
	Graph *core.Graph
	// Exact, unless nil, holds the edges of Graph to be preferred.
	Exact *core.Graph
	// Avoid, unless nil, marks windows of K vertices to be used only in need.
	Avoid func(window []int32) bool
	Meter *core.Meter
}

func (p Problem) avoids(window []int32) bool { return p.Avoid != nil && p.Avoid(window) }

// clique returns K+1 mutually adjacent vertices that start with v, or nil if a
// bounded search finds none. It avoids the window of the first K if it can.
func (p Problem) clique(v int32) []int32 {
	g, budget := p.Graph, 2000+10*p.Graph.K
	var fallback []int32
	var grow func(clique, candidates []int32) []int32
	grow = func(clique, candidates []int32) []int32 {
		if len(clique) > g.K {
			if fallback = clique; p.avoids(clique[:g.K]) {
				return nil
			}
			return clique
		}
		for i, u := range candidates {
			if budget--; budget < 0 || len(clique)+len(candidates)-i <= g.K || !p.Meter.Spend(len(candidates)) {
				break
			}
			rest := slices.DeleteFunc(slices.Clone(candidates[i+1:]), func(w int32) bool { return !g.Adjacent(u, w) })
			if found := grow(append(slices.Clip(clique), u), rest); found != nil {
				return found
			}
		}
		return nil
	}
	candidates := slices.Clone(g.Neighbors(v))
	slices.SortStableFunc(candidates, func(a, b int32) int { return p.exactTo(b, []int32{v}) - p.exactTo(a, []int32{v}) })
	if found := grow([]int32{v}, candidates); found != nil {
		return found
	}
	return fallback
}

// exactTo counts the preferred edges between v and window.
func (p Problem) exactTo(v int32, window []int32) (count int) {
	if p.Exact == nil {
		return 0
	}
	for _, u := range window {
		if p.Exact.Adjacent(u, v) {
			count++
		}
	}
	return count
}

// byDegree returns the vertices, the least connected first.
func (p Problem) byDegree() []int32 {
	vertices := make([]int32, p.Graph.N)
	for v := range vertices {
		vertices[v] = int32(v)
	}
	slices.SortStableFunc(vertices, func(u, v int32) int { return p.Graph.Degree(u) - p.Graph.Degree(v) })
	return vertices
}
