package portfolio

import (
	"context"
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/order/internal/core"
	"github.com/ctop-pipeline/ctop-pipeline/order/internal/exhaust"
	"github.com/ctop-pipeline/ctop-pipeline/order/internal/race"
)

const (
	// What weights for another engine's proof may cost: about two seconds beyond
	// twice the work of that proof or, if it has a pivot for a witness, a moment.
	witnessEffort, briefEffort = 200_000_000, 1_000_000
	// reserve is how many times the estimate of that search must fit the effort. On
	// graphs with structure it is often too low.
	reserve = 4
	// maxGain is more than fitting the weights takes off an estimate of the work.
	maxGain = 10_000
)

// weighted is one thread's part in the exhaustive search.
type weighted struct {
	*search
	most  func() float64 // its largest share
	limit float64        // if positive, the estimate beyond which it gives up
	meter *core.Meter
	work  float64 // as estimated
}

// run has every thread work out the same plan, which is simpler than waiting
// for it, and a small part of the search.
func (w *weighted) run(meter *core.Meter) (Answer, bool) {
	w.meter = meter
	limit := math.Inf(1)
	if w.limit > 0 {
		limit = w.limit
	}
	var plan *exhaust.Plan
	for plan = range exhaust.Plans(w.g, meter, w.opt.Seed) {
		hope := float64(maxGain)
		if w.work > 0 { // the later stages together gain less than the last did
			hope = max(2, w.work/plan.Work())
		}
		if w.work = plan.Work(); w.job.Load() != nil || w.work > hope*limit {
			break
		}
	}
	if meter.Stopped() || w.work > limit {
		return Answer{}, false
	}
	w.job.CompareAndSwap(nil, plan.NewJob())
	job := w.job.Load()
	order, exhausted := job.Work(meter)
	if exhausted {
		return Answer{Weights: job.Weights()}, true
	}
	return Answer{Order: order}, order != nil
}

// claim takes nearly all the time once the end of the search is in sight. Until
// then the heuristics get most, since a tree that large often holds an order.
func (w *weighted) claim() float64 {
	if w.work == 0 {
		return min(2, w.most())
	}
	switch spent := float64(w.meter.Spent()); {
	case spent > 1e7+30*w.work: // the sample missed most of the tree
		return min(1, w.most())
	case w.work < 1e8+500*spent:
		return w.most()
	case w.work > 1e11:
		return 0.03
	}
	return min(0.15, w.most())
}

// certify gives weights to a refutation by another engine, if the weighted
// search can repeat it in reasonable time. Should that search find an order, the
// order is the answer: it can be checked.
func (s *search) certify(ctx context.Context, out *race.Outcome[Answer]) {
	effort := witnessEffort + 2*out.Work
	if out.Answer.Pivot != nil {
		effort = briefEffort
	}
	if s.opt.Effort > 0 {
		effort = min(effort, s.opt.Effort-out.Work)
	}
	if effort <= 0 || s.g.N > exhaust.MaxVertices {
		return
	}
	s.job.Store(nil) // the subtrees that were under way are lost
	again := race.Run(ctx, s.opt.Threads, effort, func(int) []engine {
		w := &weighted{search: s, limit: float64(effort) / reserve}
		return []engine{{Run: w.run, Share: fixed(1)}}
	})
	if out.Work, out.Nodes = out.Work+again.Work, out.Nodes+again.Nodes; again.Settled {
		out.Answer = again.Answer
	}
}
