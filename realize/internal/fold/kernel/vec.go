package kernel

import (
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// Vec is a position or direction.
type Vec[L Lanes] struct{ X, Y, Z L }

// Lane returns the vector of one conformer.
func (v *Vec[L]) Lane(l int) geom.Vec {
	return geom.Vec{X: float64(Each(&v.X)[l]), Y: float64(Each(&v.Y)[l]), Z: float64(Each(&v.Z)[l])}
}

// SetLane sets the vector of one conformer.
func (v *Vec[L]) SetLane(l int, to geom.Vec) {
	Each(&v.X)[l], Each(&v.Y)[l], Each(&v.Z)[l] = float32(to.X), float32(to.Y), float32(to.Z)
}

// Frame is a right-handed orthonormal basis with an origin.
type Frame[L Lanes] struct{ X, Y, Z, Origin Vec[L] }

// Symmetric is a symmetric 3×3 matrix. Off holds the entries yz, zx and xy.
type Symmetric[L Lanes] struct{ Diagonal, Off Vec[L] }

type vec = Vec[float32]

func add(a, b vec) vec           { return vec{a.X + b.X, a.Y + b.Y, a.Z + b.Z} }
func sub(a, b vec) vec           { return vec{a.X - b.X, a.Y - b.Y, a.Z - b.Z} }
func scale(a vec, s float32) vec { return vec{a.X * s, a.Y * s, a.Z * s} }
func dot(a, b vec) float32       { return a.X*b.X + a.Y*b.Y + a.Z*b.Z }
func cross(a, b vec) vec         { return vec{a.Y*b.Z - a.Z*b.Y, a.Z*b.X - a.X*b.Z, a.X*b.Y - a.Y*b.X} }

// combine returns the sum of x, y and z, weighted by the coordinates of v.
func combine(x, y, z, v vec) vec {
	return vec{x.X*v.X + y.X*v.Y + z.X*v.Z, x.Y*v.X + y.Y*v.Y + z.Y*v.Z, x.Z*v.X + y.Z*v.Y + z.Z*v.Z}
}

// outer returns a·bᵀ, for parallel a and b.
func outer(a, b vec) Symmetric[float32] {
	return Symmetric[float32]{vec{a.X * b.X, a.Y * b.Y, a.Z * b.Z}, vec{a.Y * b.Z, a.Z * b.X, a.X * b.Y}}
}

func rows(m Symmetric[float32]) (x, y, z vec) {
	d, o := m.Diagonal, m.Off
	return vec{d.X, o.Z, o.Y}, vec{o.Z, d.Y, o.X}, vec{o.Y, o.X, d.Z}
}

func sqrt(a float32) float32 { return float32(math.Sqrt(float64(a))) }

// clamp holds a between two limits. It takes NaN to the lower one, as the assembly does.
func clamp(a, lower, upper float32) float32 {
	if a > upper {
		return upper
	}
	if a > lower {
		return a
	}
	return lower
}

// below returns 1 if a < b, and else 0. Lists take every candidate and keep it by
// this step, since a branch on a distance could not be predicted.
func below(a, b float32) int { return int(math.Float32bits(a-b) >> 31) }

// wrap brings an angle within a turn of [−π, π] into that range.
func wrap(a float32) float32 {
	switch {
	case a > math.Pi:
		return a - 2*math.Pi
	case a < -math.Pi:
		return a + 2*math.Pi
	}
	return a
}

// sincos is math.Sincos for |a| ≤ π, by the Taylor series at half the angle.
func sincos(a float32) (sin, cos float32) {
	a *= 0.5
	q := a * a
	sin = a * (1 + q*(-1.0/6+q*(1.0/120+q*(-1.0/5040+q*(1.0/362880+q*(-1.0/39916800))))))
	cos = 1 + q*(-0.5+q*(1.0/24+q*(-1.0/720+q*(1.0/40320+q*(-1.0/3628800+q*(1.0/479001600))))))
	return 2 * sin * cos, 1 - 2*sin*sin
}

// pull adds the force f to site a, and its reaction to site b.
func pull(a, b *Site[float32], f vec) {
	a.Force = add(a.Force, f)
	b.Force = sub(b.Force, f)
}
