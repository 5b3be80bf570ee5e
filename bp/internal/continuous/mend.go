package continuous

import (
	"math"
	"sort"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/lbfgs"
)

const (
	// An attempt that costs farBehind times its rival has its patience cut by behindCut.
	farBehind, behindCut = 30, 3
	// A round shakes for shakeRatio times as long as it refined, or for 1/leastRounds
	// of the patience.
	shakeRatio, leastRounds = 3, 8
	// A round of shakes ends at roundGoal of the cost. It takes the edges with
	// faultShare of the largest violation, and lists them anew after a shake for
	// every verticesPerShake.
	roundGoal, faultShare, verticesPerShake = 0.05, 0.1, 200
	// A descent on the whole stalls at a gain of softStall, or of stiffStall if
	// polishSteps of Newton's follow anyway. They also follow below newtonCost.
	softStall, stiffStall, newtonCost, polishSteps = 0.02, 0.1, 1e-5, 40
	// At the cost handOver, they take over at once.
	handOver = 1e-6
	// manySteps is more than a descent takes to stall.
	manySteps = 1000
)

// mend refines the whole structure and shakes its faults by turns, and returns
// the cost. It ends when that has not fallen by a tenth for the work patience,
// or sooner if the cost is far above that of a rival.
func (s *search) mend(patience int64, rival float64) float64 {
	level, fell := math.Inf(1), s.clock()
	for {
		began := s.clock()
		p := s.polish()
		cost, worst := p.Measure()
		s.note(cost, worst)
		if cost < progress*level {
			level, fell = cost, s.clock()
		}
		wait := patience
		if cost > farBehind*rival {
			wait /= behindCut
		}
		if s.done() || s.clock() > fell+wait || math.IsInf(cost, 0) {
			return cost
		}
		s.countVotes()
		end := s.clock() + max(shakeRatio*(s.clock()-began), wait/leastRounds)
		for left := cost; left > roundGoal*cost && s.clock() < min(end, s.limit) && s.ctx.Err() == nil; {
			faults := s.faults(p, faultShare*worst)
			if len(faults) == 0 {
				break
			}
			for i := 0; i <= s.g.N()/verticesPerShake && s.clock() < end && s.ctx.Err() == nil; i++ {
				u, v := s.pick(p, faults)
				left -= s.shake(u, v, s.goal*s.goal)
			}
		}
	}
}

// polish refines the whole structure, and returns its problem.
func (s *search) polish() *refine.Problem {
	for p := s.whole(); ; {
		set := lbfgs.Settings{Steps: manySteps, Goal: handOver, Stall: stiffStall}
		if s.soft {
			set.Goal, set.Stall = s.goal*s.goal, softStall
		}
		if cost := s.solver.Descend(s.ctx, p, refine.Squeeze{}, set); !s.soft || cost < newtonCost {
			s.solver.Newton(s.ctx, p, s.goal, polishSteps)
		}
		// Open bounds that were far may have been broken on the way.
		seen, _ := p.Measure()
		p = s.whole()
		if cost, _ := p.Measure(); !(progress*cost > seen) || s.clock() > s.limit || s.ctx.Err() != nil {
			return p
		}
	}
}

// faults lists the edges, and then the torsions, that are violated by more than least, each with the
// running sum of their squared violations.
func (s *search) faults(p *refine.Problem, least float64) (list []entry) {
	var sum float64
	for i, t := range p.Terms {
		if r := p.Residual(t); math.Abs(r) > least {
			sum += r * r
			list = append(list, entry{sum, int32(i)})
		}
	}
	for i, t := range s.torsions {
		corners, _ := s.corners(t.V, -1, nil)
		if r := t.Residual(corners); math.Abs(r) > least {
			sum += r * r
			list = append(list, entry{sum, int32(len(p.Terms) + i)})
		}
	}
	s.work += int64(len(p.Terms))
	return list
}

// pick draws a fault by its cost, and returns its ends in random order.
func (s *search) pick(p *refine.Problem, faults []entry) (u, v int32) {
	last := len(faults) - 1
	at := s.rng.Float64() * faults[last].key
	i := int(faults[sort.Search(last, func(i int) bool { return faults[i].key >= at })].v)
	if i >= len(p.Terms) {
		v = s.torsions[i-len(p.Terms)].V[s.rng.IntN(len(refine.Torsion{}.V))]
		return v, v
	}
	t := p.Terms[i]
	if s.rng.IntN(2) == 0 {
		return t.V, t.U
	}
	return t.U, t.V
}
