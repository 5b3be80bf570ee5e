package gen

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

const maxChainDimension = 64

// Chain returns a random chain of n points in R^k, and a graph of their exact
// distances for which 0..n-1 is an order. Points at most k apart in the chain
// share an edge. Those further apart, up to reach, share a pruning edge with
// probability share; with reach ≤ k there are none.
//
// Steps are 1.2 to 1.8 long, and each leaves the hyperplane of the k points
// before it at 45° to 80°, so that trilateration is well conditioned. The chain
// does not avoid itself. It takes O(nk(k² + reach)) time.
func Chain(n, k, reach int, share float64, seed uint64) (*graph.Graph, graph.Points, error) {
	if err := checkChain(n, k, reach, share); err != nil {
		return nil, graph.Points{}, err
	}
	reach = min(max(reach, k), n-1)
	expected := float64(n) * (float64(k) + share*float64(max(reach-k, 0)))
	if err := checkEdges(expected); err != nil {
		return nil, graph.Points{}, err
	}
	rng := newRand(seed)
	points := walk(n, k, rng)
	edges := make([]graph.Edge, 0, int(1.01*expected))
	for u := range n {
		last := min(u+reach, n-1)
		for v := u + 1; v <= last; v++ {
			if v > u+k {
				if v += misses(share, last-v+1, rng); v > last {
					break
				}
			}
			d := math.Sqrt(geom.SquaredDistance(points.At(u), points.At(v)))
			edges = append(edges, graph.Edge{U: u, V: v, Lower: d, Upper: d})
		}
	}
	g, err := graph.New(n, edges)
	return g, points, err
}

func checkChain(n, k, reach int, share float64) error {
	switch {
	case k < 1 || k > maxChainDimension:
		return fmt.Errorf("the dimension must be from 1 to %d, not %d", maxChainDimension, k)
	case reach < 0:
		return fmt.Errorf("the reach of pruning edges must not be negative, and is %d", reach)
	case !(share >= 0 && share <= 1):
		return fmt.Errorf("the share of pruning edges must be from 0 to 1, not %g", share)
	}
	return checkVertices(n, 1)
}

// misses draws how many trials fail, up to limit, before one with probability
// p succeeds.
func misses(p float64, limit int, rng *rand.Rand) int {
	if p == 0 {
		return limit
	}
	return int(min(rng.ExpFloat64()/-math.Log1p(-p), float64(limit)))
}

func walk(n, k int, rng *rand.Rand) graph.Points {
	points := graph.NewPoints(n, k)
	basis := graph.NewPoints(k, k) // of the last k-1 steps, orthonormal
	along, across := make([]float64, k), make([]float64, k)
	for v := 1; v < n; v++ {
		steps := min(k, v) - 1
		clear(along)
		for i := range steps {
			floats.SubTo(basis.At(i), points.At(v-1-i), points.At(v-2-i))
			orthonormalize(basis.At(i), basis, i)
			floats.AddScaled(along, rng.NormFloat64(), basis.At(i))
		}
		for length := 0.0; length < 0.01; length = orthonormalize(across, basis, steps) {
			for i := range across {
				across[i] = rng.NormFloat64()
			}
		}
		length, angle := 1.2+0.6*rng.Float64(), math.Pi/2
		p := points.At(v)
		copy(p, points.At(v-1))
		if norm := floats.Norm(along, 2); norm > 0 {
			angle = (45 + 35*rng.Float64()) * math.Pi / 180
			floats.AddScaled(p, length*math.Cos(angle)/norm, along)
		}
		floats.AddScaled(p, length*math.Sin(angle), across)
	}
	return points
}

// orthonormalize makes x a unit vector orthogonal to the first count vectors of
// basis, and returns the length that it had before scaling.
func orthonormalize(x []float64, basis graph.Points, count int) float64 {
	for i := range count {
		floats.AddScaled(x, -floats.Dot(x, basis.At(i)), basis.At(i))
	}
	length := math.Sqrt(floats.Dot(x, x))
	floats.Scale(1/length, x)
	return length
}
