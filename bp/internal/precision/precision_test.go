package precision

import (
	"math"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

func TestUnit(t *testing.T) {
	for _, c := range []struct {
		distances []float64
		want      float64
	}{
		{[]float64{1.5, 2.25, 3.125}, 1e-3},
		{[]float64{1.234, 12.345}, 1e-3},
		{[]float64{1.23456, 12.3456, 0.123456}, 1e-4},
		{[]float64{1.26, 11, 12.3}, 0.1},
		{[]float64{0.001, 1000}, 1e-3},
		{[]float64{3, 40, 0}, 1},
		{[]float64{1.5, math.Pi}, 0},
		{[]float64{float64(float32(math.Pi)), 4}, 0x1p-19},
		{[]float64{3.1415927, 1.4142135, 4}, 0x1p-19},
		{[]float64{3.14159265, 4}, 1e-8},
		{[]float64{0.1564651405, 0.33}, 1e-10},
	} {
		var edges []graph.Edge
		for _, d := range c.distances {
			edges = append(edges, graph.Edge{Lower: d, Upper: d})
		}
		if got, _ := Unit(edges); got != c.want {
			t.Errorf("%v: unit %g, want %g", c.distances, got, c.want)
		}
	}
}

func TestTolerance(t *testing.T) {
	for _, c := range []struct{ d, low, high float64 }{
		{math.Pi, 3e-9, 4e-9}, {3.142, 2e-3, 2e-3}, {3, 2e-9, 4e-9}, {314, 2, 2},
	} {
		g, err := graph.New(2, []graph.Edge{{U: 0, V: 1, Lower: c.d, Upper: c.d}})
		if err != nil {
			t.Fatal(err)
		}
		if got := Of(g).WithNoise(t.Context(), g, 3).Loose(); got < c.low || got > c.high {
			t.Errorf("distance %g: tolerance %g, want %g to %g", c.d, got, c.low, c.high)
		}
	}
}
