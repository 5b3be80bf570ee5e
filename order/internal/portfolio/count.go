package portfolio

import (
	"context"
	"math/big"

	"github.com/ctop-pipeline/ctop-pipeline/order/internal/core"
	"github.com/ctop-pipeline/ctop-pipeline/order/internal/dfs"
	"github.com/ctop-pipeline/ctop-pipeline/order/internal/exhaust"
	"github.com/ctop-pipeline/ctop-pipeline/order/internal/race"
)

// Count returns the number of orders of g, which has at least two vertices, or
// a lower bound. It races a count that merges states, which wins where orders
// are many, against the weighted search, which wins where they are rare.
func Count(ctx context.Context, g *core.Graph, threads int, effort int64) (count *big.Int, exact bool) {
	merged, listed := new(big.Int), int64(0)
	engines := []race.Engine[*big.Int]{{Share: fixed(1), Run: func(meter *core.Meter) (*big.Int, bool) {
		var complete bool
		merged, complete = dfs.Count(g, meter)
		return merged, complete
	}}}
	if g.N <= exhaust.MaxVertices {
		share := min(1, core.SetSize/float64(g.N)) // a large graph that can be counted is mostly thin
		engines = append(engines, race.Engine[*big.Int]{Share: fixed(share), Run: func(meter *core.Meter) (*big.Int, bool) {
			complete := eachWeighted(g, meter, func([]int32) bool {
				listed++
				return true
			})
			return big.NewInt(listed), complete
		}})
	}
	threads = min(threads, len(engines))
	out := race.Run(ctx, threads, effort, func(thread int) []race.Engine[*big.Int] {
		if threads == 1 {
			return engines
		}
		return engines[thread : thread+1]
	})
	switch {
	case out.Settled:
		return out.Answer, true
	case merged.Cmp(big.NewInt(listed)) > 0:
		return merged, false
	}
	return big.NewInt(listed), false
}

// Each visits the orders of g, which has at least two vertices, until visit
// returns false or ctx ends.
func Each(ctx context.Context, g *core.Graph, visit func(order []int32) bool) {
	guarded := func(order []int32) bool { return ctx.Err() == nil && visit(order) }
	// A short trial shows whether the search that suits thin graphs will do.
	seen := 0
	thin := g.N > core.SetSize || dfs.Each(g, core.Limit(ctx, 3_000_000), func([]int32) bool {
		seen++
		return seen < 1000
	}) || seen >= 1000
	if thin {
		dfs.Each(g, core.Limit(ctx, 0), guarded)
	} else {
		eachWeighted(g, core.Limit(ctx, 0), guarded)
	}
}

func eachWeighted(g *core.Graph, meter *core.Meter, visit func([]int32) bool) (complete bool) {
	var best *exhaust.Plan
	for plan := range exhaust.Plans(g, meter, 0) {
		best = plan
	}
	return !meter.Stopped() && best.Each(meter, visit)
}
