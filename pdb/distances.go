package pdb

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// DistanceGraph joins every two points that are at most cutoff apart by an edge
// with their exact distance. The edges are sorted. For points of bounded
// density, time and memory are linear in the number of points. More than
// graph.MaxEdges edges are an error, found before any is stored.
func DistanceGraph(ctx context.Context, p graph.Points, cutoff float64) (*graph.Graph, error) {
	if !(cutoff > 0) {
		return nil, fmt.Errorf("the cutoff must be above zero, not %g", cutoff)
	}
	if i := slices.IndexFunc(p.X, func(x float64) bool { return !(math.Abs(x) <= maxCoordinate) }); i >= 0 {
		return nil, fmt.Errorf("point %d has the coordinate %g", i/max(p.K, 1)+1, p.X[i])
	}
	n, g := p.Len(), geom.NewCellList(p, cutoff)
	// The neighbours of u are later[starts[u]:starts[u+1]]. They take an eighth of the
	// room of their edges, so a cutoff past the limit is refused before those are made.
	const usualNeighbours = 20 // of a heavy atom at 6 Å, counted once
	later, starts := make([]int32, 0, min(usualNeighbours*n, graph.MaxEdges)), make([]int, n+1)
	for u := range n {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if later = g.Later(later, u); len(later) > graph.MaxEdges {
			return nil, fmt.Errorf("a cutoff of %g joins the %d atoms by more than the limit of %d distances; choose a smaller cutoff or fewer atoms",
				cutoff, n, graph.MaxEdges)
		}
		starts[u+1] = len(later)
	}
	edges := make([]graph.Edge, 0, len(later))
	for u := range n {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		near := later[starts[u]:starts[u+1]]
		slices.Sort(near)
		for _, v := range near {
			d := math.Sqrt(geom.SquaredDistance(p.At(u), p.At(int(v))))
			edges = append(edges, graph.Edge{U: u, V: int(v), Lower: d, Upper: d})
		}
	}
	return graph.New(n, edges)
}
