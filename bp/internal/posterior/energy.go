package posterior

import (
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// field is the prior's energy of a point among some others, with the step of the
// distance to the nearest.
type field struct {
	energy  float64
	nearest int
}

// misfit returns the energy of the measurement of l if its end is at x.
func (l *link) misfit(x geom.Vec, at *level) float64 {
	r := math.Sqrt(square(x, *l.to)) - l.length
	return lesser(at.stiffness*l.weight*r*r, at.outlier+l.trust)
}

// lesser is min for numbers that are not negative, without a branch.
func lesser(a, b float64) float64 {
	return math.Float64frombits(min(math.Float64bits(a), math.Float64bits(b)))
}

// misfit returns the energy of the measurements of m at x.
func (c *chain) misfit(m *member, x geom.Vec) (energy float64) {
	for i := range m.links {
		energy += m.links[i].misfit(x, c.level)
	}
	return energy
}

// outer returns the field of m at x among its strangers.
func (c *chain) outer(m *member, x geom.Vec) field {
	var energy float32
	prior, nearest := c.level.prior, steps-1
	around := c.around(m, x)
	c.effort -= int64(len(around))
	for _, y := range around {
		step := prior.step(square(x, y))
		energy, nearest = energy+prior.apart[step], min(nearest, step)
	}
	return field{float64(energy), nearest}
}

// belief returns the prior's energy of m at x, given its outer field there. The pairs of
// members count with the given share.
func (c *chain) belief(m *member, x geom.Vec, outer field, share float32) float64 {
	var energy float32
	prior, nearest := c.level.prior, outer.nearest
	for i := range m.links {
		step := prior.step(square(x, *m.links[i].to))
		if nearest = min(nearest, step); m.links[i].member < 0 {
			energy += prior.joined[step]
		} else {
			energy += share * prior.joined[step]
		}
	}
	for _, y := range m.fellows {
		step := prior.step(square(x, *y))
		energy, nearest = energy+share*prior.apart[step], min(nearest, step)
	}
	return outer.energy + float64(energy+prior.nearest[nearest])
}

// energy returns that of the whole group: of the prior, and of the measurements.
func (c *chain) energy() (belief, misfit float64) {
	for i := range c.group {
		m := &c.group[i]
		belief += c.belief(m, *m.at, m.outer, 0.5)
		for j := range m.links {
			if l := &m.links[j]; int(l.member) < i {
				misfit += l.misfit(*m.at, c.level)
			}
		}
	}
	return belief, misfit
}
