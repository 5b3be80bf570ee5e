package refine

import (
	"context"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

// Around starts with firstBall vertices, and takes ballGrowth times as many while
// errors remain. Each ball gets ballSteps.
const firstBall, ballGrowth, ballSteps = 12, 4, 12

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
	for size := firstBall; l.solver.Work < maxWork && l.ctx.Err() == nil; size *= ballGrowth {
		l.gather(centre, size+len(centre))
		p := &l.problem
		l.solver.Newton(l.ctx, p, goal, ballSteps)
		l.scatter()
		if worst := p.Worst(); worst <= goal || p.Free == len(l.ball) {
			return worst <= goal
		}
	}
	return false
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
