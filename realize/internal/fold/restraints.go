package fold

import (
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

// softFrom is the violation in Å beyond which a restraint pulls no harder, so
// that neither a stretched start nor a wrong restraint tears the chain about.
const softFrom = 1.0

// nearZero keeps coinciding sites from dividing by zero.
const nearZero = 1e-9

// penalty returns the energy of a term at the effective distance d, and its derivative.
func (t *term) penalty(d float64) (energy, slope float64) {
	miss := d - t.upper
	if miss < 0 {
		miss = d - t.lower
		if miss > 0 {
			return 0, 0
		}
	}
	soft := miss
	if math.Abs(miss) > softFrom {
		soft = math.Copysign(softFrom, miss)
	}
	return t.weight * soft * (2*miss - soft), 2 * t.weight * soft
}

// sixthPowers returns the r⁻⁶ sum over pairs.
func sixthPowers(pairs []pair, x []vec) float64 {
	sum := 0.0
	for k := range pairs {
		p := &pairs[k]
		d := x[p.site[0]].Sub(x[p.site[1]])
		q := d.Dot(d) + nearZero
		sum += p.count / (q * q * q)
	}
	return sum
}

// effective returns sum^(−1/6), by Newton's method from a guess made of sum's bits.
func effective(sum float64) float64 {
	const bias = 0x4a9790a000000000 // 7/6 of the exponent's bias, less a little to centre the error
	d := math.Float64frombits(bias - math.Float64bits(sum)/6)
	for range 2 {
		q := d * d
		e := 1 - sum*q*q*q
		d += d * e * (1.0/6 + e*(7.0/72+e*(91.0/1296)))
	}
	return d
}

func (s *state) distanceEnergy() float64 {
	total, x, force := 0.0, s.x, s.force
	for _, k := range s.near.terms {
		t := &s.terms[k]
		pairs := s.pairs[t.first:t.end]
		sum := sixthPowers(pairs, x)
		if sum >= t.minSum && sum <= t.maxSum {
			continue
		}
		d := effective(sum)
		energy, slope := t.penalty(d)
		total += energy
		slope *= -d / sum
		for i := range pairs {
			p := &pairs[i]
			v := x[p.site[0]].Sub(x[p.site[1]])
			q := v.Dot(v) + nearZero
			q *= q
			pull(force, p.site[0], p.site[1], v.Scale(slope*p.count/(q*q)))
		}
	}
	return total
}

// termEnergy returns the energy of those of the listed terms that are on.
func (s *state) termEnergy(terms []int32) float64 {
	total := 0.0
	for _, k := range terms {
		t := &s.terms[k]
		if float64(t.separation) > s.separation {
			break
		}
		if sum := sixthPowers(s.pairs[t.first:t.end], s.x); sum < t.minSum || sum > t.maxSum {
			energy, _ := t.penalty(effective(sum))
			total += energy
		}
	}
	return total
}

func (s *state) exchange(k int) {
	s.swapped[k] = !s.swapped[k]
	for _, e := range s.swaps[k].edits {
		s.pairs[e.pair].site[e.side] ^= e.toggle
	}
}

// floatStereoPairs exchanges each stereo pair if that lowers the energy.
func (s *state) floatStereoPairs() {
	for k := range s.swaps {
		cost := s.swapCost[k]
		if s.swapped[k] {
			cost = -cost
		}
		before := s.termEnergy(s.swaps[k].terms)
		if before <= cost {
			continue
		}
		if s.exchange(k); s.termEnergy(s.swaps[k].terms)+cost >= before {
			s.exchange(k)
		}
	}
}

func (s *state) dihedralEnergy() float64 {
	total := 0.0
	for t, arcs := range s.arcs {
		if len(arcs) == 0 || !s.turns(t) {
			continue
		}
		for _, a := range arcs {
			miss := a.Excess(s.angles[t])
			total += s.dihedral * miss * miss
			s.torque[t] -= 2 * s.dihedral * miss
		}
	}
	for _, d := range s.dihedrals {
		total += s.freeDihedral(d)
	}
	return total
}

// freeDihedral handles a restraint on four atoms that are no torsion of the tree.
func (s *state) freeDihedral(r system.Dihedral) float64 {
	a, b, c, d := s.siteOf[r.Atoms[0]], s.siteOf[r.Atoms[1]], s.siteOf[r.Atoms[2]], s.siteOf[r.Atoms[3]]
	u, v, w := s.x[b].Sub(s.x[a]), s.x[c].Sub(s.x[b]), s.x[d].Sub(s.x[c])
	m, n, length := u.Cross(v), v.Cross(w), v.Norm()
	miss := r.Excess(geom.Dihedral(s.x[a], s.x[b], s.x[c], s.x[d]))
	// With three atoms nearly in line, the angle means nothing and its gradient explodes.
	const collinear = 0.1
	if miss != 0 && min(m.Dot(m), n.Dot(n)) > collinear {
		slope := 2 * s.dihedral * miss
		onA, onD := m.Scale(slope*length/m.Dot(m)), n.Scale(-slope*length/n.Dot(n))
		pull(s.force, a, b, onA)
		pull(s.force, d, c, onD)
		pull(s.force, c, b, onA.Scale(u.Dot(v)).Sub(onD.Scale(w.Dot(v))).Scale(1/(length*length)))
	}
	return s.dihedral * miss * miss
}
