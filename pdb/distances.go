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
	var near []int32
	total := 0
	for u := range n {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		near = g.Later(near[:0], u)
		if total += len(near); total > graph.MaxEdges {
			return nil, fmt.Errorf("a cutoff of %g joins the %d atoms by more than the limit of %d distances; choose a smaller cutoff or fewer atoms",
				cutoff, n, graph.MaxEdges)
		}
	}
	edges := make([]graph.Edge, 0, total)
	for u := range n {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		near = g.Later(near[:0], u)
		slices.Sort(near)
		for _, v := range near {
			d := math.Sqrt(geom.SquaredDistance(p.At(u), p.At(int(v))))
			edges = append(edges, graph.Edge{U: u, V: int(v), Lower: d, Upper: d})
		}
	}
	return graph.New(n, edges)
}
