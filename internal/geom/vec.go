// Package geom holds the geometry that several stages share.
package geom

import "math"

// Degree is one degree in radians.
const Degree = math.Pi / 180

// Vec is a position or direction in space.
type Vec struct{ X, Y, Z float64 }

// Add returns v+w.
func (v Vec) Add(w Vec) Vec { return Vec{v.X + w.X, v.Y + w.Y, v.Z + w.Z} }

// Sub returns v−w.
func (v Vec) Sub(w Vec) Vec { return Vec{v.X - w.X, v.Y - w.Y, v.Z - w.Z} }

// Scale returns s·v.
func (v Vec) Scale(s float64) Vec { return Vec{s * v.X, s * v.Y, s * v.Z} }

// Dot returns the scalar product.
func (v Vec) Dot(w Vec) float64 { return v.X*w.X + v.Y*w.Y + v.Z*w.Z }

// Cross returns the vector product v×w.
func (v Vec) Cross(w Vec) Vec {
	return Vec{v.Y*w.Z - v.Z*w.Y, v.Z*w.X - v.X*w.Z, v.X*w.Y - v.Y*w.X}
}

// Norm returns the length of v.
func (v Vec) Norm() float64 { return math.Sqrt(v.Dot(v)) }

// Unit returns v scaled to length one.
func (v Vec) Unit() Vec { return v.Scale(1 / v.Norm()) }

// Distance returns the distance between two positions.
func Distance(a, b Vec) float64 { return a.Sub(b).Norm() }

// Angle returns the angle at b between a and c, in radians.
func Angle(a, b, c Vec) float64 {
	u, v := a.Sub(b), c.Sub(b)
	return math.Atan2(u.Cross(v).Norm(), u.Dot(v))
}

// Dihedral returns the torsion angle a-b-c-d in radians, with IUPAC's sign.
func Dihedral(a, b, c, d Vec) float64 {
	u, v, w := b.Sub(a), c.Sub(b), d.Sub(c)
	n := v.Cross(w)
	return math.Atan2(v.Norm()*u.Dot(n), u.Cross(v).Dot(n))
}

// Wrap returns the angle in [−π, π) that equals a.
func Wrap(a float64) float64 {
	return a - 2*math.Pi*math.Floor(a/(2*math.Pi)+0.5)
}

// Extend returns the point d with the given distance c-d, angle b-c-d and
// torsion a-b-c-d.
func Extend(a, b, c Vec, bond, angle, torsion float64) Vec {
	z := c.Sub(b).Unit()
	y := b.Sub(a).Cross(z).Unit()
	x := y.Cross(z)
	sinA, cosA := math.Sincos(angle)
	sinT, cosT := math.Sincos(torsion)
	return c.Add(z.Scale(-bond * cosA)).Add(x.Scale(bond * sinA * cosT)).Add(y.Scale(bond * sinA * sinT))
}
