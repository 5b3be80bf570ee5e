package refine

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// Torsion bounds the dihedral angle of four points in R³: it lies within Spread
// radians of Angle or, if EitherSign is set, of -Angle.
type Torsion struct {
	V             [4]int32
	Angle, Spread float64
	EitherSign    bool
	// Arm is the radius at which an angle is measured as a length.
	Arm float64
}

// Residual returns the arc by which the given corners pass the bounds.
func (t Torsion) Residual(c [4]geom.Vec) float64 {
	angle := geom.Dihedral(c[0], c[1], c[2], c[3])
	off := geom.Wrap(angle - t.Angle)
	if other := geom.Wrap(angle + t.Angle); t.EitherSign && math.Abs(other) < math.Abs(off) {
		off = other
	}
	return t.Arm * (off - min(max(off, -t.Spread), t.Spread))
}

func (p *Problem) corners(t Torsion, x []float64) (c [4]geom.Vec) {
	for i, v := range t.V {
		c[i] = geom.At(geom.Points{K: p.K, X: x}, int(v))
	}
	return c
}

// slopes returns the gradient of the residual at each corner. The ends move along
// the normals of their planes, and the middle points balance force and torque.
func (t Torsion) slopes(c [4]geom.Vec) [4][3]float64 {
	first, axis, last := c[1].Sub(c[0]), c[2].Sub(c[1]), c[3].Sub(c[2])
	m, n, length2 := first.Cross(axis), axis.Cross(last), axis.Dot(axis)+tiny
	f := t.Arm * math.Sqrt(length2)
	a, d := m.Scale(-f/(m.Dot(m)+tiny)), n.Scale(f/(n.Dot(n)+tiny))
	shared := d.Scale(last.Dot(axis) / length2).Sub(a.Scale(first.Dot(axis) / length2))
	return [4][3]float64{a.Array(), shared.Sub(a).Array(), shared.Add(d).Scale(-1).Array(), d.Array()}
}

// twist returns the sum of the torsions at x, and adds its gradient to grad.
func (p *Problem) twist(x, grad []float64) (cost float64) {
	for _, t := range p.Torsions {
		c := p.corners(t, x)
		if r := t.Residual(c); r != 0 {
			cost += r * r
			for i, slope := range t.slopes(c) {
				floats.AddScaled(grad[3*t.V[i]:][:3], 2*r, slope[:])
			}
		}
	}
	return cost
}

// couplings returns the terms, followed by the pairs that the torsions couple.
func (p *Problem) couplings() []Term {
	terms := slices.Clip(p.Terms)
	for _, t := range p.Torsions {
		for i, u := range t.V {
			for _, v := range t.V[:i] {
				terms = append(terms, Term{U: u, V: v})
			}
		}
	}
	return terms
}

// addTorsions adds those that are broken to the assembled equations.
func (s *system) addTorsions(p *Problem) {
	f := &s.factor
	for _, t := range p.Torsions {
		c := p.corners(t, p.X)
		r := t.Residual(c)
		if r == 0 && t.Spread > 0 {
			continue
		}
		slopes := t.slopes(c)
		for i, u := range t.V {
			if int(u) >= s.free {
				continue
			}
			floats.AddScaled(s.rhs[3*u:][:3], -r, slopes[i][:])
			for j, v := range t.V {
				if int(v) < s.free && f.rank[v] <= f.rank[u] {
					addOuter(f.block(f.find(f.rank[u], f.rank[v])), 1, slopes[i][:], slopes[j][:])
				}
			}
		}
	}
}
