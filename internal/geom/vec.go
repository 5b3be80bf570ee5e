// Package geom holds the geometry that several stages share: vectors in space,
// and the search for neighbours by cells.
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

// UnitOrZero is like Unit, but returns zero if v has no direction.
func (v Vec) UnitOrZero() Vec {
	const shortest = 1e-150 // below it, squares underflow
	return v.Scale(1 / max(v.Norm(), shortest))
}

// Toward returns the point at the fraction t of the way from v to w.
func (v Vec) Toward(w Vec, t float64) Vec { return v.Add(w.Sub(v).Scale(t)) }

// Min returns the lesser of each coordinate.
func (v Vec) Min(w Vec) Vec { return Vec{min(v.X, w.X), min(v.Y, w.Y), min(v.Z, w.Z)} }

// Max returns the greater of each coordinate.
func (v Vec) Max(w Vec) Vec { return Vec{max(v.X, w.X), max(v.Y, w.Y), max(v.Z, w.Z)} }

// Array returns the coordinates in order.
func (v Vec) Array() [3]float64 { return [3]float64{v.X, v.Y, v.Z} }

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

// Volume returns six times the signed volume of the tetrahedron a, b, c, d. It
// has the sign of their Dihedral, and a reflection reverses it.
func Volume(a, b, c, d Vec) float64 { return b.Sub(a).Dot(c.Sub(a).Cross(d.Sub(a))) }

// Wrap returns the angle in [−π, π) that equals a.
func Wrap(a float64) float64 {
	return a - 2*math.Pi*math.Floor(a/(2*math.Pi)+0.5)
}

// Extend returns the point d with the given distance c-d, angle b-c-d and
// torsion a-b-c-d. This is the natural extension reference frame (NeRF) of
// Parsons, Holmes, Rojas, Tsai and Strauss (2005).
func Extend(a, b, c Vec, bond, angle, torsion float64) Vec {
	z := c.Sub(b).Unit()
	y := b.Sub(a).Cross(z).Unit()
	x := y.Cross(z)
	sinA, cosA := math.Sincos(angle)
	sinT, cosT := math.Sincos(torsion)
	return c.Add(z.Scale(-bond * cosA)).Add(x.Scale(bond * sinA * cosT)).Add(y.Scale(bond * sinA * sinT))
}
