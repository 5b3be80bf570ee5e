package refine

import (
	"context"
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/lbfgs"
)

const (
	// Around starts with firstBall vertices, and takes four times as many
	// while errors remain.
	firstBall = 12
	// With denseTerms for each of more than denseSize points, a factorisation
	// costs more than all the steps of a descent.
	denseTerms = 10
	denseSize  = 400
	// These limit the Newton steps and the descent steps, on a ball and on all.
	ballSteps, allSteps, ballDescent, allDescent = 12, 100, 30, 400
	// A descent ends when it gains less than the share descentStall.
	descentStall = 1e-3
)

// Local takes the errors out of a structure where they are, by least squares on
// as few vertices as will do.
type Local struct {
	ctx     context.Context
	g       *graph.Graph
	x       graph.Points
	active  []bool
	solver  Solver
	problem Problem
	ball    []int32
	index   []int32 // of a vertex in ball, or -1
}

// NewLocal returns a Local that changes x. It heeds the edges that are marked in
// active at the time, or all if that is nil.
func NewLocal(ctx context.Context, g *graph.Graph, x graph.Points, active []bool) *Local {
	return &Local{ctx: ctx, g: g, x: x, active: active, index: slices.Repeat([]int32{-1}, g.N())}
}

// Around moves ever larger neighbourhoods of centre, until no error there is
// above goal, all that is connected has moved, or the work of all calls so far
// has reached maxWork, as Solver.Work counts it. It reports whether it met the goal.
func (l *Local) Around(centre []int32, goal float64, maxWork int64) bool {
	for size := firstBall; l.solver.Work < maxWork && l.ctx.Err() == nil; size *= 4 {
		l.gather(centre, size+len(centre))
		p := &l.problem
		if dense(p.Free, len(p.Terms)) {
			l.descend(goal)
		} else {
			l.solver.Newton(l.ctx, p, goal, ballSteps)
		}
		l.scatter()
		if worst := p.Worst(); worst <= goal || p.Free == len(l.ball) {
			return worst <= goal
		}
	}
	return false
}

// All finds the least squares of all edges, and returns the largest error. On
// dense graphs it takes O(m) time if a descent gets that below goal.
func (l *Local) All(goal float64) float64 {
	all := make([]int32, l.g.N())
	for v := range all {
		all[v] = int32(v)
	}
	l.gather(all, len(all))
	defer l.scatter()
	p := &l.problem
	if dense(p.Free, len(p.Terms)) {
		l.solver.Descend(l.ctx, p, Squeeze{Keep: p.K}, lbfgs.Settings{Steps: allDescent, Stall: descentStall})
		// Errors that are left in a few places do not come from slow convergence.
		if worst := p.Worst(); worst <= goal || l.above(goal/2) < len(p.Terms)/100 {
			return worst
		}
	}
	return l.solver.Newton(l.ctx, p, 0, allSteps)
}

// above counts the errors beyond limit.
func (l *Local) above(limit float64) (count int) {
	for _, t := range l.problem.Terms {
		if math.Abs(l.problem.Residual(t)) > limit {
			count++
		}
	}
	return count
}

func dense(points, terms int) bool { return points > denseSize && terms > denseTerms*points }

func (l *Local) descend(goal float64) {
	const rounds = 4
	for range rounds {
		l.solver.Descend(l.ctx, &l.problem, Squeeze{Keep: l.x.K}, lbfgs.Settings{Steps: ballDescent, Stall: descentStall})
		if l.problem.Worst() <= goal {
			return
		}
	}
}

// gather sets up the problem of the size vertices nearest to centre, held by
// their neighbours.
func (l *Local) gather(centre []int32, size int) {
	p := &l.problem
	l.ball, p.K, p.X, p.Terms = l.ball[:0], l.x.K, p.X[:0], p.Terms[:0]
	for _, v := range centre {
		l.add(v)
	}
	for p.Free = 0; p.Free < min(size, len(l.ball)); p.Free++ {
		v := int(l.ball[p.Free])
		for a, u := range l.g.Neighbors(v) {
			edge := l.g.Incident(v)[a]
			if l.active != nil && !l.active[edge] {
				continue
			}
			if l.add(u); int(l.index[u]) > p.Free {
				d := l.g.Edges()[edge].Lower
				p.Terms = append(p.Terms, Term{U: int32(p.Free), V: l.index[u], Lower: d, Upper: d, Weight: 1})
			}
		}
	}
}

func (l *Local) add(v int32) {
	if l.index[v] < 0 {
		l.index[v] = int32(len(l.ball))
		l.ball, l.problem.X = append(l.ball, v), append(l.problem.X, l.x.At(int(v))...)
	}
}

func (l *Local) scatter() {
	for i, v := range l.ball {
		copy(l.x.At(int(v)), l.problem.X[i*l.x.K:])
		l.index[v] = -1
	}
}
