package main

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/graph/gen"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/lbfgs"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

const (
	proteinCutoff = 6
	// A sensor has about sensorDegree neighbours. The first beacons are joined exactly.
	sensorDegree, beacons = 15, 4
	// idealSteps are those that the baseline allows its descent.
	idealSteps = 500
)

// instance is a graph of measurements with the points that were measured.
type instance struct {
	gen.Measurement
	truth graph.Points
}

func protein(file string, p gen.Protocol, seed uint64) (instance, error) {
	s, err := pdb.ReadFile(benchkit.Data("structures", file), pdb.Selection{Atoms: pdb.Heavy})
	if err != nil {
		return instance{}, err
	}
	return measure(s.Frames[0], proteinCutoff, p, seed)
}

func measure(x graph.Points, cutoff float64, p gen.Protocol, seed uint64) (instance, error) {
	g, err := pdb.DistanceGraph(context.Background(), x, cutoff)
	if err != nil {
		return instance{}, err
	}
	part := slices.MaxFunc(g.Components(), func(a, b []int) int { return len(a) - len(b) })
	m, err := gen.Measure(g.Induced(part), p, seed)
	return instance{m, x.Select(part).Select(m.Vertices)}, err
}

func sensors(n int, noise float64, seed uint64) (instance, error) {
	x, rng := graph.NewPoints(n, 2), rand.New(rand.NewPCG(seed, 1))
	for i := range x.X {
		x.X[i] = rng.Float64()
	}
	in, err := measure(x, math.Sqrt(sensorDegree/(math.Pi*float64(n))), gen.Protocol{Noise: noise}, seed)
	if err != nil {
		return in, err
	}
	edges := slices.DeleteFunc(slices.Clone(in.Graph.Edges()), func(e graph.Edge) bool { return e.V < beacons })
	for v := range beacons {
		for u := range v {
			d := floats.Distance(in.truth.At(u), in.truth.At(v), 2)
			edges = append(edges, graph.Edge{U: u, V: v, Lower: d, Upper: d})
		}
	}
	in.Graph, err = graph.New(in.Graph.N(), edges)
	return in, err
}

// ideal returns the least squares that a descent finds from the truth, when it is
// told the outliers. It is the ideal that the baseline prints.
func (in instance) ideal() graph.Points {
	x, k := in.truth.Clone(), in.truth.K
	good := slices.Clone(in.Graph.Edges())
	for _, i := range in.Outliers {
		good[i] = graph.Edge{}
	}
	new(lbfgs.Minimizer).Minimize(context.Background(), func(x, grad []float64) (cost float64) {
		clear(grad)
		for _, e := range good {
			var square float64
			for j := range k {
				square += (x[e.U*k+j] - x[e.V*k+j]) * (x[e.U*k+j] - x[e.V*k+j])
			}
			d := math.Sqrt(square)
			r := d - (e.Lower+e.Upper)/2
			cost += r * r
			for j := 0; j < k && d > 0; j++ {
				pull := 2 * r * (x[e.U*k+j] - x[e.V*k+j]) / d
				grad[e.U*k+j] += pull
				grad[e.V*k+j] -= pull
			}
		}
		return cost
	}, x.X, lbfgs.Settings{Steps: idealSteps, Stall: 1e-9})
	return x
}

// superposed returns the truth, moved onto x.
func (in instance) superposed(x graph.Points) graph.Points {
	truth := in.truth.Clone()
	fit.Isometry(truth, x).Apply(truth)
	return truth
}

func (in instance) rmsd(x graph.Points) float64 { return fit.RMSD(in.superposed(x), x) }
