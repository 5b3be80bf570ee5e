package order

import (
	"context"
	"time"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

// The share of the search for a CTOP order when another kind will do. That of
// the Auto model is counted in work, not time, so that runs repeat.
const (
	// A small graph gets effort in proportion to its edges. From half a second
	// on, it grows only by what one pass over a large graph takes.
	effortPerEdge, usualEffort, passPerEdge = 10_000, EffortPerSecond / 2, 30
	paperModelTime                          = 10 * time.Second
	// deadlineShare is the part of the time left that the search may take.
	deadlineShare = 4
)

// Find returns the strongest kind of order that is quick to find: it runs Solve
// briefly, and Relax if that gives no order. The result of Solve is search, which
// tells why best is no CTOP order.
//
// Solve gets Options.Effort, or up to half a second's worth if that is zero, and
// what one pass over g takes on top. The models of the paper get ten seconds. No
// model takes more than a quarter of the time that ctx has left.
func Find(ctx context.Context, g *graph.Graph, opt Options) (best, search Result, err error) {
	if err := opt.check(g); err != nil {
		return Result{}, Result{}, err
	}
	if search, err = solveBriefly(ctx, g, opt); err != nil || search.Status == graph.Solved {
		return search, search, err
	}
	best, err = Relax(ctx, g, opt)
	return best, search, err
}

func solveBriefly(ctx context.Context, g *graph.Graph, opt Options) (Result, error) {
	limit := paperModelTime
	if opt.Model == Auto {
		edges := int64(g.M()) + 1
		if opt.Effort == 0 {
			opt.Effort = min(effortPerEdge*edges, usualEffort)
		}
		opt.Effort, limit = max(opt.Effort, opt.Effort+passPerEdge*edges), time.Hour // The sum may overflow.
	}
	if deadline, ok := ctx.Deadline(); ok {
		limit = min(limit, time.Until(deadline)/deadlineShare)
	}
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	return Solve(ctx, g, opt)
}
