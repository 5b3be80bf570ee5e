// Package relax takes the errors out of a structure where they are, by least
// squares on as few vertices as will do.
package relax

import (
	"context"
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/lbfgs"
)

const (
	// Relaxing starts with firstBall vertices, and takes four times as many
	// while errors remain.
	firstBall   = 12
	newtonSteps = 12
	// With denseTerms for each of more than denseSize points, a factorisation
	// costs more than all the steps of a descent.
	denseTerms = 10
	denseSize  = 400
)

// Relaxer moves the points of one graph.
type Relaxer struct {
	ctx     context.Context
	g       *graph.Graph
	x       graph.Points
	active  []bool
	solver  refine.Solver
	problem refine.Problem
	ball    []int32
	index   []int32 // of a vertex in ball, or -1
}

// New returns a Relaxer that changes x. It heeds the edges that are marked in
// active at the time, or all if that is nil.
func New(ctx context.Context, g *graph.Graph, x graph.Points, active []bool) *Relaxer {
	return &Relaxer{ctx: ctx, g: g, x: x, active: active, index: slices.Repeat([]int32{-1}, g.N())}
}

// Around moves ever larger neighbourhoods of centre, until no error there is
// above goal, all that is connected has moved, or the work of all calls so far
// has reached maxWork, in refine's units. It reports whether it met the goal.
func (r *Relaxer) Around(centre []int32, goal float64, maxWork int64) bool {
	for size := firstBall; r.solver.Work < maxWork && r.ctx.Err() == nil; size *= 4 {
		r.gather(centre, size+len(centre))
		p := &r.problem
		if dense(p.Free, len(p.Terms)) {
			r.descend(goal)
		} else {
			r.solver.Newton(r.ctx, p, goal, newtonSteps)
		}
		r.scatter()
		if worst := p.Worst(); worst <= goal || p.Free == len(r.ball) {
			return worst <= goal
		}
	}
	return false
}

// All finds the least squares of all edges, and returns the largest error. On
// dense graphs it takes O(m) time if a descent gets that below goal.
func (r *Relaxer) All(goal float64) float64 {
	all := make([]int32, r.g.N())
	for v := range all {
		all[v] = int32(v)
	}
	r.gather(all, len(all))
	defer r.scatter()
	p := &r.problem
	if dense(p.Free, len(p.Terms)) {
		r.solver.Descend(r.ctx, p, refine.Squeeze{Keep: p.K}, lbfgs.Settings{Steps: 400, Stall: 1e-3})
		// Errors that are left in a few places do not come from slow convergence.
		if worst := p.Worst(); worst <= goal || r.above(goal/2) < len(p.Terms)/100 {
			return worst
		}
	}
	return r.solver.Newton(r.ctx, p, 0, 100)
}

// above counts the errors beyond limit.
func (r *Relaxer) above(limit float64) (count int) {
	for _, t := range r.problem.Terms {
		if math.Abs(r.problem.Residual(t)) > limit {
			count++
		}
	}
	return count
}

func dense(points, terms int) bool { return points > denseSize && terms > denseTerms*points }

func (r *Relaxer) descend(goal float64) {
	const rounds = 4
	for range rounds {
		r.solver.Descend(r.ctx, &r.problem, refine.Squeeze{Keep: r.x.K}, lbfgs.Settings{Steps: 30, Stall: 1e-3})
		if r.problem.Worst() <= goal {
			return
		}
	}
}

// gather sets up the problem of the size vertices nearest to centre, held by
// their neighbours.
func (r *Relaxer) gather(centre []int32, size int) {
	p := &r.problem
	r.ball, p.K, p.X, p.Terms = r.ball[:0], r.x.K, p.X[:0], p.Terms[:0]
	for _, v := range centre {
		r.add(v)
	}
	for p.Free = 0; p.Free < min(size, len(r.ball)); p.Free++ {
		v := int(r.ball[p.Free])
		for a, u := range r.g.Neighbors(v) {
			edge := r.g.Incident(v)[a]
			if r.active != nil && !r.active[edge] {
				continue
			}
			if r.add(u); int(r.index[u]) > p.Free {
				d := r.g.Edges()[edge].Lower
				p.Terms = append(p.Terms, refine.Term{U: int32(p.Free), V: r.index[u], Lower: d, Upper: d, Weight: 1})
			}
		}
	}
}

func (r *Relaxer) add(v int32) {
	if r.index[v] < 0 {
		r.index[v] = int32(len(r.ball))
		r.ball, r.problem.X = append(r.ball, v), append(r.problem.X, r.x.At(int(v))...)
	}
}

func (r *Relaxer) scatter() {
	for i, v := range r.ball {
		copy(r.x.At(int(v)), r.problem.X[i*r.x.K:])
		r.index[v] = -1
	}
}
