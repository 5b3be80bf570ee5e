package exhaust

import (
	"iter"
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/order/internal/core"
)

// The weights are fitted by stochastic gradient descent on the size of the tree,
// in stages of ever larger samples.
const (
	firstWidth, lastWidth = 48, 12_288 // walkers on a level
	widening              = 4          // from one stage to the next
	maxWalkers            = 1 << 20    // on all levels together, which bounds the memory
	rounds                = 24         // in a stage
	// nodeWork is about the work of a node of the search. A further stage begins
	// if the search would take payoff times as long as it.
	nodeWork, payoff = 2, 3

	// firstTotal is the sum of the weights at the start. A larger sum moves nodes
	// from after the turn to before it.
	firstTotal = 3
	// The first steps of a stage, on a weight and on the sum, for each factor e
	// between the nodes that a change lets in and shuts out. They have halved after
	// halving rounds.
	weightRate, totalRate, halving = 0.3, 1.5, 5
	// margin is the slack over which a bound stops to matter, by a factor e.
	margin = scale / 2
	// prior, in units of the mean, damps the step of a vertex that a sample missed.
	prior = 0.1
)

// Plans yields ever better plans for g, which has at most MaxVertices vertices,
// for as long as the search would cost much more than the planning. It yields at
// least one unless the meter runs out.
func Plans(g *core.Graph, meter *core.Meter, seed uint64) iter.Seq[*Plan] {
	return func(yield func(*Plan) bool) {
		s := sampler{meter: meter, rng: core.Rand(seed)}
		weights := make([]float64, g.N)
		for v := range weights {
			weights[v] = -math.Log(float64(1 + g.Degree(int32(v))))
		}
		normalize(weights, firstTotal)
		for width := firstWidth; ; width *= widening {
			plan, before := newPlan(g, weights), meter.Spent()
			s.measure(plan, width)
			stage := float64(rounds * (meter.Spent() - before))
			if meter.Stopped() || !yield(plan) || plan.Work() < payoff*stage || width > min(lastWidth, maxWalkers/g.N/widening) {
				return
			}
			for round := 0; round < rounds && !meter.Stopped(); round++ {
				if round > 0 {
					plan = newPlan(g, weights)
					s.measure(plan, width)
				}
				s.descend(plan, weights, halving/float64(halving+round))
			}
		}
	}
}

// Work estimates the work of the search, in the unit of a core.Meter.
func (p *Plan) Work() float64 { return nodeWork * float64((p.words+1)/2) * p.Size }

func sum(values []float64) (total float64) {
	for _, x := range values {
		total += x
	}
	return total
}

// normalize gives the weights that sum, and a standard deviation of 1. Their
// scale does not change the tree.
func normalize(weights []float64, total float64) {
	n := float64(len(weights))
	mean, variance := sum(weights)/n, 0.0
	for _, w := range weights {
		variance += (w - mean) * (w - mean) / n
	}
	for v, w := range weights {
		weights[v] = total/n + (w-mean)/math.Sqrt(variance+1e-9)
	}
}

// load is what the subtree of a walker passes up to it, in shares of the tree.
type load struct {
	nodes    float64
	up, down float64 // the nodes that more weight on the walker's vertex would let in, and shut out
	peak     float64 // those that more weight before the peak of the run would shut out
}

// nearness says how close to its bound a node with so much slack is.
func nearness(slack int32) float64 {
	x := 1 / (1 + float64(slack)/(8*margin)) // its eighth power is close to the exponential
	x *= x
	x *= x
	return x * x
}

// gradient returns for each vertex the shares of the tree that more weight on it
// would let in and shut out. Every bound is a sum of weights, and the subtree of a
// node that barely keeps one stands for those that barely break it.
func (s *sampler) gradient(p *Plan) (up, down []float64) {
	up, down = make([]float64, p.n), make([]float64, p.n)
	downAll := 0.0 // through the sum of all weights
	loads, above := make([]load, len(s.levels[len(s.levels)-1].walkers)), []load(nil)
	for depth := len(s.levels) - 1; depth > 0; depth-- {
		parents := s.levels[depth-1].walkers
		above = resized(above, len(parents))
		clear(above)
		for i, w := range s.levels[depth].walkers {
			l, to := loads[i], &above[w.parent]
			l.nodes += float64(w.stands) * s.levels[depth].unit / p.Size
			l.up += l.nodes * nearness(w.slack)
			if w.turn > 0 {
				l.down += l.nodes * nearness(w.band-w.slack)
			} else if w.slack == w.band {
				l.down, l.peak = l.down+l.peak, 0
			}
			up[w.vertex] += l.up
			down[w.vertex] += l.down
			if parent := parents[w.parent]; w.turn > parent.turn {
				// The bounds after the turn count the run twice, less all the weights.
				l.peak = l.nodes * nearness(w.band-parent.band)
				downAll += l.up + l.peak
				l.up, l.down = 2*(l.up+l.peak), 0
			}
			*to = load{to.nodes + l.nodes, to.up + l.up, to.down + l.down, to.peak + l.peak}
		}
		loads, above = above, loads
		s.meter.Spend(len(parents))
	}
	for v := range down {
		down[v] += downAll
	}
	return up, down
}

// descend moves the weights towards those at which each lets in as many nodes
// as it shuts out.
func (s *sampler) descend(p *Plan, weights []float64, rate float64) {
	up, down := s.gradient(p)
	meanUp, meanDown := sum(up)/float64(p.n)+1e-9, sum(down)/float64(p.n)+1e-9
	total := sum(weights) - rate*totalRate*max(-2, min(2, math.Log(meanUp/meanDown)))
	for i, v := range p.original {
		weights[v] -= rate * weightRate * math.Log((up[i]/meanUp+prior)/(down[i]/meanDown+prior))
	}
	normalize(weights, max(0, total))
}
