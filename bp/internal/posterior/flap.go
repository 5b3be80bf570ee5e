package posterior

import (
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// A flap follows up to flapDraws random links for each member of the group, and a hinge
// up to hingeDraws for each of its points. Neither looks at the places, so that a jump
// is as likely as the jump back.
const flapDraws, hingeDraws = 3, 3

// tiny is added to a squared length, so that a zero vector reflects nothing.
const tiny = 1e-300

// isometry is two reflections in hyperplanes through origin. Each has a normal, which
// may be zero, and 2 over its squared length.
type isometry struct {
	origin, first, second   geom.Vec
	firstScale, secondScale float64
}

func (m *isometry) apply(x geom.Vec) geom.Vec {
	x = x.Sub(m.first.Scale(m.firstScale * m.first.Dot(x.Sub(m.origin))))
	return x.Sub(m.second.Scale(m.secondScale * m.second.Dot(x.Sub(m.origin))))
}

func (c *chain) anyLink() *link {
	r := c.bits.Uint64()
	links := c.group[c.flap[r>>32*uint64(len(c.flap))>>32]].links
	return &links[uint64(uint32(r))*uint64(len(links))>>32]
}

// inFlap is false for a link to a point outside the group, whose −1 shifts all bits out.
func (c *chain) inFlap(l *link) bool { return c.flapBits>>uint32(l.member)&1 != 0 }

func (c *chain) widenFlap() {
	for range 1 + c.rng.IntN(flapDraws*len(c.group)) {
		if l := c.anyLink(); l.member >= 0 && !c.inFlap(l) {
			c.flap, c.flapBits = append(c.flap, l.member), c.flapBits|1<<l.member
		}
	}
}

// isometry returns a reflection of the flap in K of the points that it has edges to, or
// a turn about K−1. Either keeps all distances within the flap and to that hinge.
func (c *chain) isometry() (m isometry) {
	count, angle := c.k, 2*c.rng.Float64()-1
	if angle > 0 && count > 1 {
		count--
	}
	c.hinge = c.hinge[:0]
	for try := 0; try < hingeDraws*count && len(c.hinge) < count; try++ {
		if l := c.anyLink(); !c.inFlap(l) && !slices.Contains(c.hinge, l.to) {
			c.hinge = append(c.hinge, l.to)
		}
	}
	if len(c.hinge) == 0 {
		return m
	}
	m.origin, m.first = *c.hinge[0], c.scatter()
	if count < c.k {
		// Small turns are the most likely to be accepted.
		m.second = m.first.Add(c.scatter().Scale(2 * angle * angle * angle))
	}
	var along geom.Vec
	var inverse float64 // of its squared length
	across := func(x geom.Vec) geom.Vec { return x.Sub(along.Scale(inverse * along.Dot(x))) }
	for _, y := range c.hinge[1:] {
		along = across(y.Sub(m.origin))
		inverse = 1 / (along.Dot(along) + tiny)
		m.first, m.second = across(m.first), across(m.second)
	}
	m.firstScale, m.secondScale = 2/(m.first.Dot(m.first)+tiny), 2/(m.second.Dot(m.second)+tiny)
	return m
}
