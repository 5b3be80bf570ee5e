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
func (m *medium) fit(x []geom.Vec) {
	for _, k := range m.kinds {
		for i := range k.rows {
			r := &k.rows[i]
			r.basis = tensor{}
			for _, p := range r.pairs {
				d := x[p[0]].Sub(x[p[1]])
				square := d.Dot(d) + coincident
				scale := r.strength / (square * square * math.Sqrt(square))
				for e, value := range [...]float64{d.X*d.X - d.Z*d.Z, d.Y*d.Y - d.Z*d.Z, 2 * d.X * d.Y, 2 * d.X * d.Z, 2 * d.Y * d.Z} {
					r.basis[e] += scale * value
				}
			}
		}
	}
	if !m.fitted {
		m.solve(m.kinds[:1])
	}
	for k := 1; k < len(m.kinds); k++ {
		m.kinds[k].chooseFactor(&m.tensor)
	}
	m.solve(m.kinds)
	m.fitted = true
}

// chooseFactor takes the sign that correlates the values with those of a tensor, and
// the factor that is nearest to the ratio of their sizes. Unlike a regression, that
// ratio does not shrink while the conformer is poor.
func (k *kind) chooseFactor(s *tensor) {
	var both, given, calculated float64
	for i := range k.rows {
		r := &k.rows[i]
		w, value := min(r.below, r.above), s.dot(&r.basis)
		both, given, calculated = both+w*value*r.value, given+w*r.value*r.value, calculated+w*value*value
	}
	// A later factor must be nearer by this much in the logarithm.
	const margin = 0.15
	ratio, least := math.Sqrt(given/calculated), math.Inf(1)
	for _, factor := range k.factors {
		if miss := math.Abs(math.Log(factor / ratio)); miss < least-margin {
			k.factor, least = math.Copysign(factor, both), miss
		}
	}
}

// solve sets the tensor from the normal equations of some kinds. With five unknowns
// they are well conditioned, and a slight ridge settles what the couplings leave open.
func (m *medium) solve(kinds []kind) {
	const n, ridge = len(tensor{}), 1e-6
	var a [n][n + 1]float64 // the upper triangle, and the right side
	for _, k := range kinds {
		for i := range k.rows {
			r := &k.rows[i]
			w := min(r.below, r.above)
			if miss := k.factor*m.tensor.dot(&r.basis) - r.value; m.fitted {
				w /= 1 + w*miss*miss/(outlier*outlier)
			}
			for e, u := range r.basis {
				u *= w * k.factor
				for f := e; f < n; f++ {
					a[e][f] += u * k.factor * r.basis[f]
				}
				a[e][n] += u * r.value
			}
		}
	}
	trace := 0.0
	for e := range a {
		trace += a[e][e]
	}
	if !(trace > 0) {
		return
	}
	for e := range a {
		a[e][e] += ridge * trace
		for f := e + 1; f < n; f++ {
			for g := f; g <= n; g++ {
				a[f][g] -= a[e][f] / a[e][e] * a[e][g]
			}
		}
	}
	for e := n - 1; e >= 0; e-- {
		for f := e + 1; f < n; f++ {
			a[e][n] -= a[e][f] * m.tensor[f]
		}
		m.tensor[e] = a[e][n] / a[e][e]
	}
}
