package chain

import (
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/place"
)

const (
	// guessReach is how many positions on each side of a joint are compared.
	guessReach = 48
	// leastUnlisted is the number of pairs that must bear out a clearance.
	leastUnlisted = 16
	// gridShare is how far a squared distance may be off its grid, as a share of
	// the step, because the coordinates behind it were floating-point numbers.
	gridShare = 1e-4
	// finestStep, as a share of a window's squared size, is the least step that
	// stands out from such errors.
	finestStep = 1e-10
)

// Sign gives the logarithm of the odds that K+1 vertices have one orientation
// rather than the other.
type Sign struct {
	Vertices []int
	LogOdds  float64
}

// rule is a guess about the distances that are not edges.
type rule struct {
	// clearance is the least of them, or 0.
	clearance float64
	// step divides their squares, or is 0. It is u² if the coordinates of the
	// points were multiples of u, in whatever frame.
	step float64
}

// Guess lets Finish assume what the edges do not state. The first of these rules
// that the blocks of the Sweep bear out is taken: the points lie on a decimal grid;
// the list holds every distance up to its longest; it holds every one below
// clearance. So are the signs, if the blocks follow them. Guess reports whether it
// took anything. A chain that fails after that may still have a solution.
func (c *Chain) Guess(clearance float64, signs []Sign) bool {
	var cutoff float64
	for _, e := range c.g.Edges() {
		if gap := int(c.pos[e.U] - c.pos[e.V]); max(gap, -gap) > c.k {
			cutoff = max(cutoff, e.Lower)
		}
	}
	for _, r := range []rule{{step: c.gridStep()}, {clearance: cutoff}, {clearance: clearance}} {
		if (r.step > 0 || r.clearance > 0) && c.holds(r) {
			c.rule = r
			break
		}
	}
	if odds := c.oddsOf(signs); c.follows(odds) {
		c.odds = odds
	}
	c.guessed = true
	return c.rule != rule{} || c.odds != nil
}

// gridStep returns the largest power of 100 that divides the squares of all
// edges, or 0.
func (c *Chain) gridStep() float64 {
	for digits := 0; math.Pow10(-2*digits) > finestStep*c.size*c.size; digits++ {
		r, all := rule{step: math.Pow10(-2 * digits)}, true
		for _, e := range c.g.Edges() {
			if all = r.onGrid(e.Lower, c.noise); !all {
				break
			}
		}
		if all {
			return r.step
		}
	}
	return 0
}

func (r rule) onGrid(d, limit float64) bool {
	return r.step == 0 || math.Abs(d*d-math.Round(d*d/r.step)*r.step) <= gridShare*r.step+2*d*limit
}

// admits reports whether i and j may lie d apart, give or take limit.
func (c *Chain) admits(r rule, i, j int32, d, limit float64) bool {
	return (d+limit >= r.clearance || c.listed(i, j)) && r.onGrid(d, limit)
}

func (c *Chain) listed(i, j int32) bool {
	_, ok := c.g.Edge(int(c.order[i]), int(c.order[j]))
	return ok
}

// holds reports whether r admits the nearby pairs within each block. A clearance
// also needs enough of them that are no edges; a grid has the edges to show for it.
func (c *Chain) holds(r rule) bool {
	unlisted := 0
	for t, p := range c.joints {
		first := int32(0)
		if t > 0 {
			first = c.reach(t) + 1
		}
		for j := p; j < c.blockEnd(t, int32(c.n)); j++ {
			from := max(first, j-guessReach)
			c.lay(from, j)
			for i := from; i < j-int32(c.k); i++ {
				if !c.admits(r, i, j, place.Distance(c.at(i), c.at(j)), safety*c.slack(i, j)) {
					return false
				}
				if unlisted < leastUnlisted && !c.listed(i, j) {
					unlisted++
				}
			}
		}
	}
	return r.step > 0 || unlisted == leastUnlisted
}

// tieByRule ties each joint at which the rule admits only one way, unless no
// edge spans it, since both ways are solutions then. It reports whether every
// joint had a way.
func (c *Chain) tieByRule() bool {
	opened := make([]int, len(c.joints)+1) // the problems that start, less those that end
	for _, p := range c.problems() {
		opened[p.lo]++
		opened[p.hi]--
	}
	all, spanning := slices.Clone(c.joints), 0
	c.joints = c.joints[:0]
	for t, p := range all {
		c.joints = append(c.joints, p)
		if spanning += opened[t]; spanning == 0 {
			continue
		}
		end := int32(c.n)
		if t+1 < len(all) {
			end = all[t+1]
		}
		keeps, flips := c.waysAtLastJoint(end)
		switch {
		case keeps && flips:
			continue
		case flips:
			c.negate(p, end)
		case !keeps:
			return false
		}
		c.joints = c.joints[:len(c.joints)-1]
	}
	return true
}

// waysAtLastJoint compares the last two blocks, of which the second ends before
// end, up to the first pair at which the rule refuses a way.
func (c *Chain) waysAtLastJoint(end int32) (keeps, flips bool) {
	last := len(c.joints) - 1
	p, reach := c.joints[last], c.reach(last)
	from, to := max(reach-guessReach, 0), min(p+guessReach, end-1)
	if last > 1 {
		from = max(from, c.reach(last-1)+1)
	}
	c.lay(from, to)
	mirror, image := c.mirror(p, make([]float64, c.k)), make([]float64, c.k)
	for j := p; j <= to; j++ {
		copy(image, c.at(j))
		mirror.Reflect(image)
		for i := reach; i >= from; i-- {
			limit := safety * c.slack(i, j)
			keeps = c.admits(c.rule, i, j, place.Distance(c.at(i), c.at(j)), limit)
			flips = c.admits(c.rule, i, j, place.Distance(c.at(i), image), limit)
			if !keeps || !flips {
				return keeps, flips
			}
		}
	}
	return true, true
}

// clashes reports whether s.way brings two points under its first link closer
// than the rule allows.
func (c *Chain) clashes(s *span) bool {
	e := s.links[0]
	x := slices.Clone(c.x[int(e.i)*c.k : int(e.j+1)*c.k])
	at := func(p int32) []float64 { return x[int(p-e.i)*c.k:][:c.k] }
	for j := e.i; j <= e.j; j++ {
		for t := len(s.way) - 1; t >= 0; t-- {
			if s.way[t] && c.joints[s.lo+t] <= j {
				s.mirrors[t].Reflect(at(j))
			}
		}
		for i := e.i; i < j-int32(c.k); i++ {
			if !c.admits(c.rule, i, j, place.Distance(at(i), at(j)), s.limit) {
				return true
			}
		}
	}
	return false
}
