package chain

import (
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// This file is the hot path written out for K = 3.

func (c *Chain) vec(p int32) geom.Vec {
	x := c.x[int(p)*3:][:3]
	return geom.Vec{X: x[0], Y: x[1], Z: x[2]}
}

// local3 is localK.
func (c *Chain) local3(p int, y []float64) (pivot, height2, weight float64) {
	band := c.band[(p-2)*3:][:9]
	far, bond, across := band[0], band[3], band[4]
	r, s, t := band[6], band[7], band[8]
	half := 0.5 / bond
	u := (across*across + (bond-far)*(bond+far)) * half
	v := math.Sqrt((across - u) * (across + u))
	y[0] = (r*r + (bond-s)*(bond+s)) * half
	y[1] = ((r*r+(across-t)*(across+t))/2 - y[0]*u) / v
	w2 := y[1] / v
	w1 := (y[0] - u*w2) * 2 * half
	return min(bond, v), (r-y[0])*(r+y[0]) - y[1]*y[1], 1 + math.Abs(w1) + math.Abs(w2) + math.Abs(1-w1-w2)
}

// extend3 is extendK.
func (c *Chain) extend3(from, to int32) {
	if from > to {
		return
	}
	far, near, origin := c.vec(from-3), c.vec(from-2), c.vec(from-1)
	for i := int(from) * 3; i <= int(to)*3; i += 3 {
		e0 := near.Sub(origin)
		e2 := e0.Cross(far.Sub(origin))
		e1 := e2.Cross(e0)
		s0, s2 := 1/math.Sqrt(e0.Dot(e0)), 1/math.Sqrt(e2.Dot(e2))
		y, x := c.local[i:][:3], c.x[i:][:3]
		y0, y1, y2 := y[0]*s0, y[1]*s0*s2, y[2]*s2
		far, near = near, origin
		origin.X += y0*e0.X + y1*e1.X + y2*e2.X
		origin.Y += y0*e0.Y + y1*e1.Y + y2*e2.Y
		origin.Z += y0*e0.Z + y1*e1.Z + y2*e2.Z
		x[0], x[1], x[2] = origin.X, origin.Y, origin.Z
	}
}

func (c *Chain) normal3(p int32) geom.Vec {
	origin := c.vec(p - 1)
	n := c.vec(p - 2).Sub(origin).Cross(c.vec(p - 3).Sub(origin))
	return n.Unit()
}

// single3 settles the commonest problem, one edge that spans only the last
// joint, if exactly one of its two ways fits. The chain ends at e.j so far.
func (c *Chain) single3(e link, limit float64) bool {
	joint := c.joints[len(c.joints)-1]
	origin := c.vec(joint - 1)
	a, b := c.vec(e.i).Sub(origin), c.vec(e.j).Sub(origin)
	n := c.vec(joint - 2).Sub(origin).Cross(c.vec(joint - 3).Sub(origin))
	ab, n2, hb := a.Sub(b), n.Dot(n), b.Dot(n)
	kept := ab.Dot(ab) - e.d*e.d
	// Both sides of the second test are scaled by n2, to save a division.
	limit *= 2*e.d + limit
	keeps, flips := math.Abs(kept) <= limit, math.Abs(kept*n2+4*a.Dot(n)*hb) <= limit*n2
	if keeps == flips {
		return false
	}
	if flips {
		for p, scale := joint, 2/n2; p <= e.j; p++ {
			q := c.vec(p)
			q = q.Sub(n.Scale(scale * q.Sub(origin).Dot(n)))
			x, height := c.x[int(p)*3:][:3], &c.local[int(p)*3+2]
			x[0], x[1], x[2], *height = q.X, q.Y, q.Z, -*height
		}
	}
	c.nodes += 2
	c.joints = c.joints[:len(c.joints)-1]
	return true
}
