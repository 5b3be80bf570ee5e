package order

import (
	"context"
	"fmt"
	"runtime"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/order/internal/core"
	"github.com/ctop-pipeline/ctop-pipeline/order/internal/local"
	"github.com/ctop-pipeline/ctop-pipeline/order/internal/portfolio"
)

// solveAuto is the Auto model.
func solveAuto(ctx context.Context, g *graph.Graph, opt Options) Result {
	if order := ownOrder(g, opt.K); order != nil {
		return unflatten(ctx, g, opt, Result{Status: graph.Solved, Order: order}, true)
	}
	if res, refuted := quickCheck(g, opt); refuted {
		return res
	}
	if g.N()-1 <= opt.K { // every order is as good as the graph's own
		return Result{
			Status: graph.Infeasible, Reason: "so few vertices must all be adjacent, and they are not", Witness: &Witness{Rule: "min-edges"},
		}
	}
	out := portfolio.Solve(ctx, g, portfolio.Options{
		K: opt.K, Effort: opt.Effort, Seed: opt.Seed, Threads: opt.threads(), Progress: opt.Progress,
	})
	res := Result{Nodes: out.Nodes}
	switch {
	case !out.Settled:
		res.Reason = "the search reached its limit before it found an order or a proof that there is none"
	case out.Answer.Order != nil:
		res.Status, res.Order = graph.Solved, widen(out.Answer.Order)
		return unflatten(ctx, g, opt, res, false)
	case out.Answer.Regions != nil:
		res.Status, res.Fired = graph.Infeasible, []string{endsRule}
		res.Witness, res.Reason = endsWitness(out.Answer.Regions)
	default:
		res.Status, res.Reason = graph.Infeasible, "an exhaustive search found no order"
		if a := out.Answer; a.Weights != nil {
			res.Witness = &Witness{Rule: weightsRule, Weights: widen(a.Weights)}
		} else if a.Pivot != nil && g.N() <= maxPivoted {
			res.Witness = &Witness{Rule: pivotRule, Vertices: widen(a.Pivot)}
		}
	}
	return res
}

// ownOrder returns 0, 1, 2, … if that is an order, and otherwise nil.
func ownOrder(g *graph.Graph, k int) []int {
	for v := 1; v < g.N(); v++ {
		row, back := g.Neighbors(v), min(v, k)
		below, _ := slices.BinarySearch(row, int32(v))
		if below < back || int(row[below-back]) != v-back {
			return nil
		}
	}
	order := make([]int, g.N())
	for v := range order {
		order[v] = v
	}
	return order
}

func endsWitness(regions []local.Region) (*Witness, string) {
	w := &Witness{Rule: endsRule}
	for _, r := range regions {
		w.Regions = append(w.Regions, widen(r.Vertices))
	}
	w.Vertices = slices.Sorted(slices.Values(slices.Concat(w.Regions...)))
	if len(regions) == 1 {
		return w, "one region is so thinly connected that no order can pass through it, or start and stop in it"
	}
	if len(regions) == 2 {
		return w, "one region is so thinly connected that it needs both ends of an order, and another needs an end too"
	}
	return w, fmt.Sprintf("%d separate regions are so thinly connected that each can only be an end of an order, which has two", len(regions))
}

func (o Options) threads() int {
	if o.Threads == 0 {
		return runtime.GOMAXPROCS(0)
	}
	return o.Threads
}

// problem returns all of g in the engines' form.
func problem(g *graph.Graph, k int) *core.Graph { return core.New(g, min(k, max(1, g.N())), nil) }

func widen(vertices []int32) []int {
	wide := make([]int, len(vertices))
	for i, v := range vertices {
		wide[i] = int(v)
	}
	return wide
}
