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

func lastPlan(g *core.Graph) (last *Plan) {
	for p := range Plans(g, unlimited(), 1) {
		last = p
	}
	return last
}

// anyPlan draws weights with many ties or few, and a split at any depth.
func anyPlan(g *core.Graph, rng *rand.Rand) *Plan {
	weights := make([]float64, g.N)
	spread := []float64{0, 1.0 / scale, 1, 6}[rng.IntN(4)]
	for v := range weights {
		weights[v] = spread * (rng.NormFloat64() + 2*rng.Float64()/float64(g.N))
	}
	p := newPlan(g, weights)
	p.split = 1 + rng.IntN(min(g.N, 10))
	return p
}

// ways are recursion, a pool in Go, and one in assembly where there is any.
var ways = [...]steps{{}, plain, fastest()}

func searchBy(way steps, p *Plan, meter *core.Meter) (order []int32, exhausted bool) {
	p.Size = minPooled
	pool := newPool(p, meter)
	if pool == nil || way.left == nil {
		return p.NewJob().work(meter, nil)
	}
	pool.steps = way
	return p.NewJob().work(meter, pool)
}

func TestAnyWeightsAgreeWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, g := range append(brute.Random(testenv.Size(150, 3000), 10, 5), brute.Graphs(5)...) {
		for k := 1; k <= 4 && k < g.N(); k++ {
			c, want := core.New(g, k, nil), brute.Feasible(g, k)
			for _, way := range ways {
				p := anyPlan(c, rng)
				if order, exhausted := searchBy(way, p, unlimited()); exhausted == want || (order != nil) != want {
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
		p := anyPlan(core.New(g, k, nil), rng)
		if order, _ := searchBy(ways[seed%3], p, unlimited()); order == nil {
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
		p := lastPlan(core.New(g, c.k, nil))
		s := sampler{meter: unlimited()}
		s.measure(p, 1000)
		estimate := p.Size
		var nodes [len(ways)]int64
		for i, way := range ways {
			meter := unlimited()
			p.split = 1
			if _, exhausted := searchBy(way, p, meter); !exhausted {
				t.Fatalf("%+v has an order", c)
			}
			nodes[i] = meter.Nodes
		}
		if ratio := estimate / float64(nodes[0]); nodes[0] != nodes[1] || nodes[0] != nodes[2] || ratio < 0.5 || ratio > 2 {
			t.Errorf("%+v: %v nodes by recursion and in the pools, and %.0f in the sample", c, nodes, estimate)
		}
	}
}

func BenchmarkSearch(b *testing.B) {
	g, err := gen.GNM(100, 1485, 1005)
	if err != nil {
		b.Fatal(err)
	}
	p := lastPlan(core.New(g, 3, nil))
	for i, name := range []string{"recursion", "plain", "fastest"} {
		b.Run(name, func(b *testing.B) {
			meter := unlimited()
			for b.Loop() {
				searchBy(ways[i], p, meter)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(meter.Nodes), "ns/node")
		})
	}
}
