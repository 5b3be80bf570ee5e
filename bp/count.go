package bp

import (
	"math"
	"math/big"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/family"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/grow"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/place"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

const (
	// surveyBudget limits the positions that are tried to count exact solutions.
	surveyBudget = 200_000
	// smallGraph is the most edges for which a second survey is worth its time.
	smallGraph = 20_000
	// Another solution may have missMargin times the error of the one in hand.
	missMargin = 32
	// On inexact distances, flatDeviations decide nothing. A position is ruled
	// out by clearTolerances, or by clearShare of the mean distance if that is
	// less and still twice the tolerance.
	flatDeviations  = 0.25
	clearTolerances = 30
	clearShare      = 0.05
	// Heights above mostBlur of the mean distance always count as two positions.
	mostBlur = 0.125
	// Within thinBlurs of a hyperplane, reflections are not counted.
	thinBlurs = 10
)

// others finds the other solutions.
func (s *solution) others() (all family.Family) {
	switch {
	case s.Intervals:
		return s.surveyIntervals()
	case s.family != nil:
		all = s.family()
	default:
		all = s.survey(grow.Outcome{Points: s.points})
	}
	// Next to a hyperplane, a reflection changes distances by less than the
	// tolerance, and gives no other solution.
	several := all.Count.Cmp(big.NewInt(2)) > 0
	switch n := s.g.N(); {
	case s.g.M() == n*(n-1)/2 && (several || all.Loose != nil):
		return s.alone()
	case several && !s.inexact && !all.Flexible && len(grow.Unsurveyed(s.points, thinBlurs*s.blur()).Symmetry) == 0:
		thin := grow.Unsurveyed(s.points, s.blur())
		thin.Loose = all.Loose
		return thin
	}
	return all
}

// survey finds the other solutions. It may use the search that built this one.
func (s *solution) survey(from grow.Outcome) family.Family {
	opt := grow.Options{K: s.opt.K, Limits: s.exactLimits(), Start: grow.DenseStart(s.g, s.opt.K), Budget: surveyBudget, Seed: s.opt.Seed}
	opt.Reject = min(s.derived, s.tolerance)
	opt.Flat = max(opt.Flat, min(missMargin*s.errors.Max, opt.Reject))
	if s.inexact {
		opt.Flat, opt.Near, opt.Budget = flatDeviations*s.deviation(), s.blur(), quickBudget
		opt.Clear = min(clearTolerances*s.tolerance, max(clearShare*s.Scale, 2*s.tolerance))
	}
	all := grow.Survey(s.ctx, s.g, from, opt)
	if s.inexact {
		all.Complete = false // positions within the noise of each other were taken for one
		return all
	}
	if opt.Start = s.firstClique(); opt.Start != nil && !all.Complete && s.g.M() <= smallGraph {
		opt.Budget = quickBudget
		if other := grow.Survey(s.ctx, s.g, grow.Outcome{Points: from.Points}, opt); other.Complete {
			return other
		}
	}
	return all
}

// blur is the height above a hyperplane that errors within the tolerance hide.
func (s *solution) blur() float64 { return min(math.Sqrt(2*s.tolerance*s.Scale), mostBlur*s.Scale) }

// alone returns the family of a solution that has no other but its mirror image.
func (s *solution) alone() family.Family {
	all := grow.Unsurveyed(s.points, s.blur())
	all.Loose, all.Complete = nil, true
	return all
}

// surveyAround finds the other solutions, given that a part is rigid.
func (s *solution) surveyAround(rigid []int32) family.Family {
	loose := family.Others(s.g.N(), rigid)
	if len(loose) == 0 {
		return s.alone()
	}
	all := s.survey(grow.Outcome{Points: s.points})
	if len(loose) < len(all.Loose) {
		all.Loose = loose
	}
	return all
}

// surveyIntervals returns the solution and its mirror image. Only exact
// distances count towards fixing a vertex.
func (s *solution) surveyIntervals() family.Family {
	found, mirrored := grow.Unsurveyed(s.points, s.tolerance), s.points.Clone()
	if family.Mirror(mirrored); !s.keepsTorsions(mirrored) {
		found = grow.Unsurveyed(s.points, math.Inf(1))
	}
	exact := s.restrictedTo(graph.Edge.Exact).g
	part := slices.MaxFunc(exact.Components(), func(a, b []int) int { return len(a) - len(b) })
	if len(part) > 1 {
		r := asGiven
		if s.Unit > 0 {
			r = measured
		}
		rigid := solution{problem: s.under(s.Data, r), points: s.points.Select(part)}
		rigid.g, rigid.seq = exact.Induced(part), nil
		loose := rigid.survey(grow.Outcome{Points: rigid.points}).Loose
		var fixed []int32
		for i, v := range part {
			if _, isLoose := slices.BinarySearch(loose, i); !isLoose {
				fixed = append(fixed, int32(v))
			}
		}
		found.Loose = family.Others(s.g.N(), fixed)
	}
	// An interval that is kept with room to spare takes no freedom away.
	n := s.g.N()
	k := min(s.opt.K, n-1)
	freedom := n*k - k*(k+1)/2
	for _, e := range s.g.Edges() {
		if d := place.Distance(s.points.At(e.U), s.points.At(e.V)); min(d-e.Lower, e.Upper-d) <= 0 {
			freedom--
		}
	}
	found.Flexible = freedom > 0
	return found
}
