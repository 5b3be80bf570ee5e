package exhaust

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/graph/gen"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/order/internal/brute"
	"github.com/ctop-pipeline/ctop-pipeline/order/internal/core"
)

func unlimited() *core.Meter { return core.Limit(context.Background(), 0) }

// anyPlan draws weights with many ties or few, and a split at any depth.
func anyPlan(g *core.Graph, rng *rand.Rand, pooled bool) *Plan {
	weights := make([]float64, g.N)
	spread := []float64{0, 1.0 / scale, 1, 6}[rng.IntN(4)]
	for v := range weights {
		weights[v] = spread * (rng.NormFloat64() + 2*rng.Float64()/float64(g.N))
	}
	p := newPlan(g, weights)
	if p.split = 1 + rng.IntN(min(g.N, 10)); pooled {
		p.Size = minPooled
	}
	return p
}

func TestAnyWeightsAgreeWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, g := range append(brute.Random(testenv.Size(150, 3000), 10, 5), brute.Graphs(5)...) {
		for k := 1; k <= 4 && k < g.N(); k++ {
			c, want := core.New(g, k, nil), brute.Feasible(g, k)
			for i := range 4 {
				p := anyPlan(c, rng, i%2 == 0)
				if order, exhausted := p.NewJob().Work(unlimited()); exhausted == want || (order != nil) != want {
					t.Fatalf("K=%d, %s, weights %v: order %v, exhausted %v", k, brute.Format(g), p.Weights(), order, exhausted)
				}
			}
		}
	}
}

func TestAnyWeightsFindAPlantedOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for seed := range uint64(testenv.Size(300, 6000)) {
		n, k := 20+rng.IntN(20), 1+rng.IntN(5)
		if seed%4 == 0 {
			n += rng.IntN(120)
		}
		g, _, err := gen.Planted(n, k, rng.IntN(4*k), seed)
		if err != nil {
			t.Fatal(err)
		}
		p := anyPlan(core.New(g, k, nil), rng, seed%3 > 0)
		if order, _ := p.NewJob().Work(unlimited()); order == nil {
			t.Fatalf("K=%d, %s, weights %v: no order", k, brute.Format(g), p.Weights())
		}
	}
}

// The pool must not lose a node, and the sample must tell their number.
func TestPoolRecursionAndSampleSeeTheSameTree(t *testing.T) {
	for _, c := range []struct{ n, m, k int }{{44, 215, 2}, {50, 440, 3}, {90, 1170, 3}, {128, 1950, 3}, {44, 480, 4}, {30, 310, 7}} {
		g, err := gen.GNM(c.n, c.m, 2)
		if err != nil {
			t.Fatal(err)
		}
		var p *Plan
		for p = range Plans(core.New(g, c.k, nil), unlimited(), 1) {
		}
		s := sampler{meter: unlimited()}
		s.measure(p, 1000)
		estimate := p.Size
		var nodes [2]int64
		for i, size := range []float64{0, minPooled} {
			meter := unlimited()
			p.Size, p.split = size, 1
			if _, exhausted := p.NewJob().Work(meter); !exhausted {
				t.Fatalf("%+v has an order", c)
			}
			nodes[i] = meter.Nodes
		}
		if ratio := estimate / float64(nodes[0]); nodes[0] != nodes[1] || ratio < 0.5 || ratio > 2 {
			t.Errorf("%+v: %d nodes by recursion, %d in the pool, and %.0f in the sample", c, nodes[0], nodes[1], estimate)
		}
	}
}
