package gen

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

// NoiseModel is a way to blur a distance d by the share Protocol.Noise.
type NoiseModel int

const (
	// Normal gives the one distance d·|1 + noise·z|, with z standard normal.
	Normal NoiseModel = iota
	// NormalBounds gives the bounds d·(1−z₁) and d·(1+z₂), with each z the size of
	// a normal deviate and of mean noise (Leung and Toh, 2009).
	NormalBounds
	// UniformBounds is NormalBounds with each z uniform from 0 to twice the noise.
	UniformBounds
)

// leastLower is the floor of a lower bound, in Å: about the shortest bond.
const leastLower = 1

// Protocol turns exact distances into such as an experiment gives. The zero
// value changes nothing.
type Protocol struct {
	// Drop is the chance of each distance to be left out, below 1.
	Drop  float64
	Noise float64
	Model NoiseModel
	// Outliers is the share of the distances that are multiplied by 0.5 to 0.75
	// or by 1.5 to 2. If it is not zero, at least one is.
	Outliers float64
}

// Measurement is the outcome of Measure.
type Measurement struct {
	// Graph has vertex i for Vertices[i] of the exact graph. Those ascend.
	Graph    *graph.Graph
	Vertices []int
	// Outliers lists the edges of Graph that were spoiled, by ascending index.
	Outliers []int
}

// Measure applies a protocol to a graph of exact distances. If distances are
// dropped, only the largest connected part remains. The same seed drops the same
// distances whatever the noise, and draws the same noise whatever the outliers.
func Measure(g *graph.Graph, p Protocol, seed uint64) (Measurement, error) {
	switch {
	case g == nil || g.N() == 0 || !g.Weighted() || slices.ContainsFunc(g.Edges(), func(e graph.Edge) bool { return !e.Exact() }):
		return Measurement{}, errors.New("gen: a protocol needs a graph of exact distances")
	case !(p.Drop >= 0 && p.Drop < 1 && p.Noise >= 0 && p.Noise <= 1 && p.Outliers >= 0 && p.Outliers <= 1):
		return Measurement{}, fmt.Errorf("gen: the shares %g dropped, %g of noise and %g of outliers must be from 0 to 1, and not all may be dropped", p.Drop, p.Noise, p.Outliers)
	case p.Model < Normal || p.Model > UniformBounds:
		return Measurement{}, fmt.Errorf("gen: unknown noise model %d", p.Model)
	}
	rng := newRand(seed)
	m, err := thin(g, p.Drop, rng)
	if err != nil {
		return Measurement{}, err
	}
	edges := slices.Clone(m.Graph.Edges())
	for i, e := range edges {
		edges[i].Lower, edges[i].Upper = p.blur(e.Lower, rng)
	}
	if p.Outliers > 0 && len(edges) > 0 {
		m.Outliers = slices.Sorted(slices.Values(rng.Perm(len(edges))[:max(1, int(math.Round(p.Outliers*float64(len(edges)))))]))
	}
	for _, i := range m.Outliers {
		factor := 1.5 + 0.5*rng.Float64()
		if rng.IntN(2) == 0 {
			factor = 0.5 + 0.25*rng.Float64()
		}
		edges[i].Lower *= factor
		edges[i].Upper *= factor
	}
	m.Graph, err = graph.New(len(m.Vertices), edges)
	return m, err
}

func thin(g *graph.Graph, drop float64, rng *rand.Rand) (Measurement, error) {
	if drop == 0 {
		all := make([]int, g.N())
		for v := range all {
			all[v] = v
		}
		return Measurement{Graph: g, Vertices: all}, nil
	}
	g, err := graph.New(g.N(), slices.DeleteFunc(slices.Clone(g.Edges()), func(graph.Edge) bool { return rng.Float64() < drop }))
	if err != nil {
		return Measurement{}, err
	}
	largest := slices.MaxFunc(g.Components(), func(a, b []int) int { return len(a) - len(b) })
	if len(largest) < g.N() {
		g = g.Induced(largest)
	}
	return Measurement{Graph: g, Vertices: largest}, nil
}

func (p Protocol) blur(d float64, rng *rand.Rand) (lower, upper float64) {
	if p.Model == Normal {
		d *= math.Abs(1 + p.Noise*rng.NormFloat64())
		return d, d
	}
	draw := func() float64 {
		if p.Model == UniformBounds {
			return 2 * p.Noise * rng.Float64()
		}
		return math.Abs(rng.NormFloat64()) * p.Noise * math.Sqrt(math.Pi/2)
	}
	return min(d, max(leastLower, d*(1-draw()))), d * (1 + draw())
}
