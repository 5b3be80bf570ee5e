package bp_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

func edge(u, v int, d float64) graph.Edge { return graph.Edge{U: u, V: v, Lower: d, Upper: d} }

// Two triangles that share a side can lie next to each other or overlap, and
// each of those shapes has a mirror image.
func ExampleSolve() {
	g, err := graph.New(4, []graph.Edge{edge(0, 1, 3), edge(0, 2, 4), edge(1, 2, 5), edge(1, 3, 4), edge(2, 3, 3)})
	if err != nil {
		log.Fatal(err)
	}
	res, err := bp.Solve(context.Background(), g, nil, bp.Options{K: 2})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Status, res.Solutions, res.Bound)
	for p := range res.All() {
		a, b := p.At(0), p.At(3)
		fmt.Printf("%.1f\n", math.Hypot(a[0]-b[0], a[1]-b[1]))
	}
	// Unordered output:
	// solved 4 exact
	// 5.0
	// 5.0
	// 1.4
	// 1.4
}

func ExampleSolve_infeasible() {
	g, err := graph.New(3, []graph.Edge{edge(0, 1, 1), edge(1, 2, 1), edge(0, 2, 3)})
	if err != nil {
		log.Fatal(err)
	}
	res, err := bp.Solve(context.Background(), g, nil, bp.Options{K: 3})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(res.Status, len(res.Conflict))
	// Output: infeasible 3
}

// A tag is ranged from five beacons, and one range is far too long.
func ExampleSolve_fit() {
	beacons := [][]float64{{0, 0}, {8, 0}, {8, 6}, {0, 6}, {4, 7}}
	opt := bp.Options{K: 2, Fit: true}
	var edges []graph.Edge
	for v, d := range []float64{3.62, 5.37, 9.5, 5.01, 5.09} {
		edges = append(edges, graph.Edge{U: v, V: len(beacons), Lower: d, Upper: d})
		opt.Anchors, opt.Sigma = append(opt.Anchors, bp.Anchor{Vertex: v, At: beacons[v]}), append(opt.Sigma, 0.02)
	}
	g, _ := graph.New(len(beacons)+1, edges)
	res, _ := bp.Solve(context.Background(), g, nil, opt)
	fmt.Printf("%v at %.1f, without edge %v\n", res.Status, res.Points.At(len(beacons)), res.Fit.Outliers)
	// Output: fitted at [3.0 2.0], without edge [2]
}
