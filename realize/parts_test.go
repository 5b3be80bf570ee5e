package realize_test

import (
	"context"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/realize"
)

// tetrahedra returns a graph of so many, followed by lone vertices.
func tetrahedra(count, lone int) *graph.Graph {
	var edges []graph.Edge
	for v := range 4 * count {
		for u := v - v%4; u < v; u++ {
			edges = append(edges, graph.Edge{U: u, V: v, Lower: 1, Upper: 1})
		}
	}
	return must(graph.New(4*count+lone, edges))
}

func TestTooManyPartsAreRefused(t *testing.T) {
	_, err := realize.Run(t.Context(), tetrahedra(1, realize.MaxParts), realize.Options{K: 3})
	if err == nil || !strings.Contains(err.Error(), "500001 parts") {
		t.Errorf("got the error %v", err)
	}
}

func TestLoneVerticesShareTheirWork(t *testing.T) {
	const lone = 2000
	g := tetrahedra(1, lone)
	for _, opt := range []realize.Options{{K: 3}, {K: 3, Fit: true}, {K: 3, Anchors: []bp.Anchor{{Vertex: 9, At: []float64{7, 8, 9}}}}} {
		var r *realize.Result
		if each := testing.AllocsPerRun(1, func() { r = must(realize.Run(t.Context(), g, opt)) }) / lone; each > 8 {
			t.Errorf("%+v: a lone vertex takes %g allocations", opt, each)
		}
		places := map[[3]float64]bool{}
		for v := range r.Points.Len() {
			places[[3]float64(r.Points.At(v))] = true
		}
		if len(places) != g.N() || opt.Anchors != nil && !places[[3]float64{7, 8, 9}] {
			t.Errorf("%+v: %v, with %d places for %d vertices", opt, r.Status, len(places), g.N())
		}
	}
}

func TestTheContextIsHeededBetweenParts(t *testing.T) {
	for _, opt := range []realize.Options{{K: 3}, {K: 3, Method: bp.BuildUp}} {
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		if r := must(realize.Run(ctx, tetrahedra(100, 0), opt)); r.Status != graph.Unknown || r.Nodes > 0 || r.Reason == "" {
			t.Errorf("%+v: %v after %d nodes: %s", opt, r.Status, r.Nodes, r.Reason)
		}
	}
}

func TestManyPartsMultiplyTheirSolutions(t *testing.T) {
	r := solved(t, tetrahedra(101, 3), realize.Options{K: 3})
	if r.Solutions.BitLen() != 102 || r.Solutions.TrailingZeroBits() != 101 {
		t.Errorf("there are %v solutions", r.Solutions)
	}
	listed := 0
	for _, err := range r.All() {
		if listed++; err != nil || listed == 5 {
			break
		}
	}
	if listed != 5 {
		t.Errorf("the list ends after %d", listed)
	}
}
