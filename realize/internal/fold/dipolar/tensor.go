package dipolar

import (
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// tensor holds the elements xx, yy, xy, xz and yz of a symmetric matrix without trace.
type tensor [5]float64

// coincident keeps nuclei that pass through each other from dividing by zero, in Å².
const coincident = 1e-12

// coupling returns (d·S·d)/|d|⁵ and its gradient.
func (s *tensor) coupling(d geom.Vec) (float64, geom.Vec) {
	turned := geom.Vec{X: s[0]*d.X + s[2]*d.Y + s[3]*d.Z, Y: s[2]*d.X + s[1]*d.Y + s[4]*d.Z, Z: s[3]*d.X + s[4]*d.Y - (s[0]+s[1])*d.Z}
	inverse := 1 / (d.Dot(d) + coincident)
	fifth := inverse * inverse * math.Sqrt(inverse)
	value := d.Dot(turned) * fifth
	return value, turned.Scale(2 * fifth).Sub(d.Scale(5 * value * inverse))
}

func (s *tensor) dot(t *tensor) float64 {
	return s[0]*t[0] + s[1]*t[1] + s[2]*t[2] + s[3]*t[3] + s[4]*t[4]
}

// fit brings the tensor and the factors of the kinds up to date with the positions x.
// Each call is one step of iteratively reweighted least squares.
//
// The first kind alone may leave the tensor open, as the parallel N-H bonds of a helix
// do. So each factor is judged with the tensor fitted anew: to the kinds before it the
// first time, and later to all the others.
func (m *medium) fit(x []geom.Vec) {
	for k := range m.kinds {
		m.kinds[k].sums = m.sum(&m.kinds[k], x)
	}
	for k := 1; k < len(m.kinds); k++ {
		// A factor gives way to one that lowers the sum of squared standard errors by this much.
		const margin = 4
		known, own := m.kinds, &m.kinds[k]
		if !m.fitted {
			known = known[:k+1]
		}
		best := own.factor
		_, most := solve(known)
		for _, factor := range own.factors {
			for _, sign := range [...]float64{1, -1} {
				own.factor = sign * factor
				if _, explained := solve(known); explained > most+margin {
					best, most = own.factor, explained
				}
			}
		}
		own.factor = best
	}
	m.tensor, _ = solve(m.kinds)
	m.fitted = true
}

const elements = len(tensor{})

// equations are normal equations: the upper triangle, and then the right side.
type equations [elements][elements + 1]float64

// sum returns the equations of a kind for the factor 1.
func (m *medium) sum(k *kind, x []geom.Vec) (a equations) {
	for i := range k.rows {
		r := &k.rows[i]
		var basis tensor // the coupling under each element of the tensor
		for _, p := range r.pairs {
			d := x[p[0]].Sub(x[p[1]])
			square := d.Dot(d) + coincident
			scale := r.strength / (square * square * math.Sqrt(square))
			for e, value := range [...]float64{d.X*d.X - d.Z*d.Z, d.Y*d.Y - d.Z*d.Z, 2 * d.X * d.Y, 2 * d.X * d.Z, 2 * d.Y * d.Z} {
				basis[e] += scale * value
			}
		}
		w := min(r.below, r.above)
		if miss := k.factor*m.tensor.dot(&basis) - r.value; m.fitted {
			w /= 1 + w*miss*miss/(outlier*outlier)
		}
		for e, u := range basis {
			for f := e; f < elements; f++ {
				a[e][f] += w * u * basis[f]
			}
			a[e][elements] += w * u * r.value
		}
	}
	return a
}

// solve returns the tensor of some kinds, and how much of their weighted sum of squares
// it explains. With five unknowns, normal equations in float64 do as well as a singular
// value decomposition; a slight ridge settles what the couplings leave open.
func solve(kinds []kind) (s tensor, explained float64) {
	const n, ridge = elements, 1e-6
	var a equations
	trace := 0.0
	for e := range a {
		for k := range kinds {
			own, factor := &kinds[k].sums[e], kinds[k].factor
			for f := e; f < n; f++ {
				a[e][f] += factor * factor * own[f]
			}
			a[e][n] += factor * own[n]
		}
		trace += a[e][e]
	}
	if !(trace > 0) {
		return s, 0
	}
	for e := range a {
		a[e][e] += ridge * trace
		for f := e + 1; f < n; f++ {
			for g := f; g <= n; g++ {
				a[f][g] -= a[e][f] / a[e][e] * a[e][g]
			}
		}
		explained += a[e][n] * a[e][n] / a[e][e]
	}
	for e := n - 1; e >= 0; e-- {
		for f := e + 1; f < n; f++ {
			a[e][n] -= a[e][f] * s[f]
		}
		s[e] = a[e][n] / a[e][e]
	}
	return s, explained
}
