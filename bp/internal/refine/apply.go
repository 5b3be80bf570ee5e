package refine

import "github.com/ctop-pipeline/ctop-pipeline/bp/internal/place"

// hessianShare turns the inverse of a level's stiffness into its part of the inverse
// Hessian, which is half as large.
const hessianShare = levelShare / 2

// Motions returns the number of independent rigid motions of R^k.
func Motions(k int) int { return k * (k + 1) / 2 }

// AddLoad adds to load the force and torque of a force at the given offset.
func AddLoad(load, offset, force []float64) {
	next := len(force)
	for a, f := range force {
		load[a] += f
		for b := range a {
			load[next] += f*offset[b] - force[b]*offset[a]
			next++
		}
	}
}

// setLoad is AddLoad to nothing.
func setLoad(load, offset, force []float64) {
	if len(force) != 3 {
		clear(load)
		AddLoad(load, offset, force)
		return
	}
	x, y, z, o := force[0], force[1], force[2], offset[:3]
	*six(load, 0) = [6]float64{x, y, z, y*o[0] - x*o[1], z*o[0] - x*o[2], z*o[1] - y*o[2]}
}

// addMove adds to move that of the point at the given offset under a small
// rigid motion. It is the transpose of AddLoad.
func addMove(move, offset, motion []float64) {
	next := len(move)
	for a := range move {
		move[a] += motion[a]
		for b := range a {
			move[a] += motion[next] * offset[b]
			move[b] -= motion[next] * offset[a]
			next++
		}
	}
}

// Apply multiplies g by the estimate.
func (m *Preconditioner) Apply(g []float64) {
	k, r := m.k, Motions(m.k)
	switch {
	case m.cluster != nil && k == 2:
		m.apply2(g)
		return
	case m.cluster != nil && k == 3:
		m.apply3(g)
		return
	case m.cluster != nil:
		clear(m.motion)
		for v, c := range m.cluster {
			AddLoad(m.motion[int(c)*r:], m.offset[v*k:], g[v*k:][:k])
		}
		m.factor.solve(m.motion, m.motion)
	}
	move := make([]float64, k)
	for v := range len(g) / k {
		force := g[v*k:][:k]
		for j := range move {
			move[j] = place.Dot(force, m.points[(v*k+j)*k:])
		}
		if m.cluster != nil {
			addMove(move, m.offset[v*k:], m.motion[int(m.cluster[v])*r:])
		}
		for j, x := range move {
			force[j] = x * hessianShare
		}
	}
}

func (m *Preconditioner) apply2(g []float64) {
	clear(m.motion)
	for v, c := range m.cluster {
		f, o, load := g[2*v:][:2], m.offset[2*v:][:2], m.motion[3*int(c):][:3]
		load[0], load[1], load[2] = load[0]+f[0], load[1]+f[1], load[2]+f[1]*o[0]-f[0]*o[1]
	}
	m.factor.solve(m.motion, m.motion)
	for v, c := range m.cluster {
		f, o, w, b := g[2*v:][:2], m.offset[2*v:][:2], m.motion[3*int(c):][:3], m.points[4*v:][:4]
		x, y := f[0], f[1]
		f[0] = hessianShare * (b[0]*x + b[1]*y + w[0] - w[2]*o[1])
		f[1] = hessianShare * (b[2]*x + b[3]*y + w[1] + w[2]*o[0])
	}
}

func (m *Preconditioner) apply3(g []float64) {
	clear(m.motion)
	for v, c := range m.cluster {
		f, o, load := g[3*v:][:3], m.offset[3*v:][:3], six(m.motion, int(c))
		x, y, z := f[0], f[1], f[2]
		load[0], load[1], load[2] = load[0]+x, load[1]+y, load[2]+z
		load[3], load[4], load[5] = load[3]+y*o[0]-x*o[1], load[4]+z*o[0]-x*o[2], load[5]+z*o[1]-y*o[2]
	}
	m.factor.solve(m.motion, m.motion)
	for v, c := range m.cluster {
		f, o, w, b := g[3*v:][:3], m.offset[3*v:][:3], six(m.motion, int(c)), m.points[9*v:][:9]
		x, y, z := f[0], f[1], f[2]
		f[0] = hessianShare * (b[0]*x + b[1]*y + b[2]*z + w[0] - w[3]*o[1] - w[4]*o[2])
		f[1] = hessianShare * (b[3]*x + b[4]*y + b[5]*z + w[1] + w[3]*o[0] - w[5]*o[2])
		f[2] = hessianShare * (b[6]*x + b[7]*y + b[8]*z + w[2] + w[4]*o[0] + w[5]*o[1])
	}
}
