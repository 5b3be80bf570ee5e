package realize

import (
	"context"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/order"
)

// intervalEffort is all that a graph with intervals gets for a CTOP order, since
// the interval search orders the vertices itself, by their exact distances.
const intervalEffort = order.EffortPerSecond / 100

// findOrders gives each part an order. If it cannot, it sets the status.
func (r *Result) findOrders(ctx context.Context, opt Options) (ordered bool, err error) {
	o := order.Options{K: opt.K, Model: opt.Model, Rules: opt.Rules, Realizable: true, Seed: opt.Seed, Threads: opt.Threads}
	if opt.Progress != nil {
		o.Progress = func(done, total int) { opt.Progress("order", done, total) }
	}
	var found order.Result
	if opt.Strict {
		r.Search, err = order.Solve(ctx, r.g, o)
	} else {
		if o.Model == order.Auto && slices.ContainsFunc(r.g.Edges(), func(e graph.Edge) bool { return !e.Exact() }) {
			o.Effort = intervalEffort
		}
		found, r.Search, err = order.Find(ctx, r.g, o)
	}
	switch {
	case err != nil:
		return false, err
	case r.Search.Status == graph.Solved:
		r.Order, r.Kind, r.parts[0].order = r.Search.Order, order.CTOP, r.Search.Order
		return true, nil
	case opt.Strict:
		r.Status, r.Reason = r.Search.Status, r.Search.Reason
		return false, nil
	}
	for i, p := range r.parts {
		if len(r.parts) > 1 && ctx.Err() != nil {
			found = order.Result{Reason: stoppedEarly}
		} else if len(r.parts) > 1 && !r.repeats(i) { // An order of the whole is of no use to a part.
			if found, err = order.Relax(ctx, p.g, o); err != nil {
				return false, err
			}
		}
		if len(found.Order) == 0 {
			r.Status, r.Reason, r.Order = graph.Unknown, found.Reason, nil
			return false, nil
		}
		p.order, r.Kind = found.Order, found.Kind
		r.Order = append(r.Order, p.whole(found.Order)...)
	}
	if len(r.parts) > 1 {
		r.Order, r.Kind = firstVisits(r.Order, r.g.N()), order.DVOP
	}
	return true, nil
}

// firstVisits drops the repeats from a sequence, in place.
func firstVisits(sequence []int, n int) []int {
	seen := make([]bool, n)
	first := sequence[:0]
	for _, v := range sequence {
		if !seen[v] {
			seen[v] = true
			first = append(first, v)
		}
	}
	return first
}
