package gen

import (
	"math"
	"slices"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

// measureBand applies a protocol to 3,000 vertices, each joined to the next
// reach ones by the distance 10.
func measureBand(t *testing.T, reach int, p Protocol) Measurement {
	t.Helper()
	const n = 3000
	var edges []graph.Edge
	for u := range n {
		for v := u + 1; v <= min(u+reach, n-1); v++ {
			edges = append(edges, graph.Edge{U: u, V: v, Lower: 10, Upper: 10})
		}
	}
	m, err := Measure(must(graph.New(n, edges)), p, 1)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestMeasureDrawsTheStatedNoise(t *testing.T) {
	// The mean size of a normal error is √(2/π) of its deviation.
	for model, want := range map[NoiseModel]float64{Normal: math.Sqrt(2 / math.Pi), NormalBounds: 1, UniformBounds: 1} {
		edges := measureBand(t, 4, Protocol{Noise: 0.1, Model: model}).Graph.Edges()
		var below, above float64
		for _, e := range edges {
			below, above = below+math.Abs(10-e.Lower)/float64(len(edges)), above+math.Abs(e.Upper-10)/float64(len(edges))
			if model == Normal != e.Exact() || model != Normal && (e.Lower > 10 || e.Upper < 10) {
				t.Fatalf("model %d gives the edge %v", model, e)
			}
		}
		if math.Abs(below-want) > 0.03 || math.Abs(above-want) > 0.03 {
			t.Errorf("model %d: the mean errors are %g and %g, want %g", model, below, above, want)
		}
	}
}

func TestMeasureThinsAndSpoils(t *testing.T) {
	m := measureBand(t, 10, Protocol{Drop: 0.7, Outliers: 0.05})
	if kept := float64(m.Graph.M()) / 30_000; math.Abs(kept-0.3) > 0.01 || len(m.Outliers) != int(math.Round(0.05*float64(m.Graph.M()))) {
		t.Errorf("%g of the edges are kept, with %d outliers", kept, len(m.Outliers))
	}
	for i, e := range m.Graph.Edges() {
		wrong := e.Lower >= 5 && e.Lower <= 7.5 || e.Lower >= 15 && e.Lower <= 20
		if _, listed := slices.BinarySearch(m.Outliers, i); wrong != listed || !wrong && e.Lower != 10 {
			t.Fatalf("edge %d is %v, and listed as an outlier: %v", i, e, listed)
		}
	}
	if m = measureBand(t, 1, Protocol{Drop: 0.1}); len(m.Graph.Components()) != 1 || m.Graph.N() != len(m.Vertices) || len(m.Vertices) < 30 {
		t.Errorf("a thinned path leaves %d vertices in %d parts", m.Graph.N(), len(m.Graph.Components()))
	}
}

func TestMeasureRefusesBadProtocols(t *testing.T) {
	g := must(graph.New(2, []graph.Edge{{U: 0, V: 1, Lower: 1, Upper: 1}}))
	for _, p := range []Protocol{{Drop: 1}, {Noise: -1}, {Outliers: math.NaN()}, {Model: 9}} {
		if _, err := Measure(g, p, 1); err == nil {
			t.Errorf("%+v is accepted", p)
		}
	}
}
