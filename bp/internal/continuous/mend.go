package continuous

import (
	"math"
	"sort"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/lbfgs"
)

const (
	// An attempt that costs farBehind times its rival gets a third of the patience.
	farBehind = 30
	// A round of shakes ends at roundGoal of the cost. It takes the edges with
	// faultShare of the largest violation, and lists them anew after a shake for
	// every verticesPerShake.
	roundGoal, faultShare, verticesPerShake = 0.05, 0.1, 200
)

// mend refines the whole structure and shakes its faults by turns, and returns
// the cost. It ends when that has not fallen by a tenth for the work patience,
// or sooner if the cost is far above that of a rival.
func (s *search) mend(patience int64, rival float64) float64 {
	p := s.whole()
	level, fell := math.Inf(1), s.clock()
	for {
		began := s.clock()
		s.polish(p)
		cost, worst := p.Measure()
		s.note(cost, worst)
		if cost < progress*level {
			level, fell = cost, s.clock()
		}
		wait := patience
		if cost > farBehind*rival {
			wait /= 3
		}
		if s.done() || s.clock() > fell+wait || math.IsInf(cost, 0) {
			return cost
		}
		s.countVotes()
		end := s.clock() + max(3*(s.clock()-began), wait/8)
		for left := cost; left > roundGoal*cost && s.clock() < min(end, s.limit) && s.ctx.Err() == nil; {
			faults := s.faults(faultShare * worst)
			if len(faults) == 0 {
				break
			}
			for i := 0; i <= s.g.N()/verticesPerShake && s.clock() < end && s.ctx.Err() == nil; i++ {
				u, v := s.pick(faults)
				left -= s.shake(u, v, s.goal*s.goal)
			}
		}
	}
}

// polish refines the whole structure.
func (s *search) polish(p *refine.Problem) {
	set := lbfgs.Settings{Steps: 1000, Goal: 1e-6, Stall: 0.1}
	if s.soft {
		set.Goal, set.Stall = s.goal*s.goal, 0.02
	}
	if cost := s.solver.Descend(s.ctx, p, refine.Squeeze{}, set); !s.soft || cost < 1e-5 {
		s.solver.Newton(s.ctx, p, s.goal, 40)
	}
}

// faults lists the edges that are violated by more than least, each with the
// running sum of their squared violations.
func (s *search) faults(least float64) (list []entry) {
	p, sum := s.whole(), 0.0
	for i, t := range s.terms {
		if r := p.Residual(t); math.Abs(r) > least {
			sum += r * r
			list = append(list, entry{sum, int32(i)})
		}
	}
	s.work += int64(len(s.terms))
	return list
}

// pick draws a fault by its cost, and returns its ends in random order.
func (s *search) pick(faults []entry) (u, v int32) {
	last := len(faults) - 1
	at := s.rng.Float64() * faults[last].key
	t := s.terms[faults[sort.Search(last, func(i int) bool { return faults[i].key >= at })].v]
	if s.rng.IntN(2) == 0 {
		return t.V, t.U
	}
	return t.U, t.V
}
