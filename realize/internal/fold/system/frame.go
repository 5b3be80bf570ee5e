package system

import "github.com/ctop-pipeline/ctop-pipeline/internal/geom"

// Frame is a right-handed orthonormal basis with an origin: a rigid motion.
type Frame struct{ X, Y, Z, Origin geom.Vec }

// Identity is the frame of the world.
var Identity = Frame{X: geom.Vec{X: 1}, Y: geom.Vec{Y: 1}, Z: geom.Vec{Z: 1}}

// FrameOf returns the frame at c whose z axis continues b-c, with a in its xz plane.
func FrameOf(a, b, c geom.Vec) Frame {
	z := c.Sub(b).Unit()
	y := b.Sub(a).Cross(z).Unit()
	return Frame{y.Cross(z), y, z, c}
}

// Turn maps a direction from f's coordinates to the world's.
func (f *Frame) Turn(v geom.Vec) geom.Vec {
	return geom.Vec{
		X: f.X.X*v.X + f.Y.X*v.Y + f.Z.X*v.Z,
		Y: f.X.Y*v.X + f.Y.Y*v.Y + f.Z.Y*v.Z,
		Z: f.X.Z*v.X + f.Y.Z*v.Y + f.Z.Z*v.Z,
	}
}

// Apply maps a point from f's coordinates to the world's.
func (f *Frame) Apply(v geom.Vec) geom.Vec { return f.Turn(v).Add(f.Origin) }

// Then returns the frame that g, given in f's coordinates, is in the world's.
func (f *Frame) Then(g *Frame) Frame {
	return Frame{f.Turn(g.X), f.Turn(g.Y), f.Turn(g.Z), f.Apply(g.Origin)}
}

// Direction is the inverse of Turn.
func (f *Frame) Direction(v geom.Vec) geom.Vec {
	return geom.Vec{X: f.X.Dot(v), Y: f.Y.Dot(v), Z: f.Z.Dot(v)}
}

// Local is the inverse of Apply.
func (f *Frame) Local(v geom.Vec) geom.Vec { return f.Direction(v.Sub(f.Origin)) }

// Holding is the inverse of Then.
func (f *Frame) Holding(g *Frame) Frame {
	return Frame{f.Direction(g.X), f.Direction(g.Y), f.Direction(g.Z), f.Local(g.Origin)}
}

// Move shifts f, and rotates it about its origin by the small rotation vector spin.
func (f *Frame) Move(shift, spin geom.Vec) {
	f.Z = f.Z.Add(spin.Cross(f.Z)).Unit()
	f.Y = f.Z.Cross(f.X.Add(spin.Cross(f.X))).Unit()
	f.X = f.Y.Cross(f.Z)
	f.Origin = f.Origin.Add(shift)
}
