// Package fit superposes sets of points and ensembles by least squares, and
// finds their principal axes, in any dimension.
package fit

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// Motion is a rigid motion of R^K, possibly with a reflection.
type Motion struct {
	from, to []float64 // the centroids
	turn     *mat.Dense
}

// Rotation returns the rotation and translation that bring moving closest to
// target. Both hold the same number of finite points of the same dimension.
func Rotation(moving, target geom.Points) Motion { return kabsch(moving, target, false) }

// Isometry is like Rotation, but takes the mirror image if that fits better.
func Isometry(moving, target geom.Points) Motion { return kabsch(moving, target, true) }

// kabsch takes the rotation from the singular value decomposition of the
// covariance of the two sets (Kabsch, 1976 and 1978; Umeyama, 1991, for any K).
func kabsch(moving, target geom.Points, mayMirror bool) Motion {
	k := moving.K
	m := Motion{from: Centroid(moving), to: Centroid(target), turn: mat.NewDense(k, k, nil)}
	cov := make([]float64, k*k)
	for v := range geom.Count(moving) {
		p := geom.Row(moving, v)
		for i, q := range geom.Row(target, v) {
			for j := range p {
				cov[i*k+j] += (q - m.to[i]) * (p[j] - m.from[j])
			}
		}
	}
	var svd mat.SVD
	if !svd.Factorize(mat.NewDense(k, k, cov), mat.SVDFull) {
		// Only the translation is known; it still keeps every distance.
		for i := range k {
			m.turn.Set(i, i, 1)
		}
		return m
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	if !mayMirror && mat.Det(&u)*mat.Det(&v) < 0 {
		for i := range k {
			u.Set(i, k-1, -u.At(i, k-1))
		}
	}
	m.turn.Mul(&u, v.T())
	return m
}

// Apply moves p in place.
func (m Motion) Apply(p geom.Points) {
	centred := make([]float64, p.K)
	for v := range geom.Count(p) {
		x := geom.Row(p, v)
		for j := range x {
			centred[j] = x[j] - m.from[j]
		}
		for i := range x {
			sum := m.to[i]
			for j, r := range m.turn.RawRowView(i) {
				sum += r * centred[j]
			}
			x[i] = sum
		}
	}
}

// Centroid returns the mean of the points, or the origin if there are none.
func Centroid(p geom.Points) []float64 {
	c := make([]float64, p.K)
	for v := range geom.Count(p) {
		for i, x := range geom.Row(p, v) {
			c[i] += x
		}
	}
	for i := range c {
		c[i] /= float64(max(geom.Count(p), 1))
	}
	return c
}

// RMSD returns the root-mean-square distance between corresponding points,
// as they stand.
func RMSD(a, b geom.Points) float64 {
	var sum float64
	for i, x := range a.X {
		sum += (x - b.X[i]) * (x - b.X[i])
	}
	return math.Sqrt(sum / float64(max(geom.Count(a), 1)))
}
