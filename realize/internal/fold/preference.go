package fold

import (
	"math"
	"sync"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/protein"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// bins is the number of table entries in a full turn. Tables have two more, so
// that interpolation up to and at +π needs no wrapping.
const bins = 72

const binWidth = 2 * math.Pi / bins

type (
	chiTable  [bins + 2]float32
	ramaTable [bins + 2]chiTable
)

// chi ties a side-chain torsion to −log of its probability.
type chi struct {
	torsion int
	table   *chiTable
}

// rama ties φ and ψ of a residue to −log of their probability.
type rama struct {
	phi, psi int
	table    *ramaTable
}

var oldRamaTables = sync.OnceValue(func() *[protein.Maps]ramaTable {
	const peak = 1e-3 // per square degree: about the top of the helical basin
	var tables [protein.Maps]ramaTable
	for m := range protein.Maps {
		for i := range tables[m] {
			for j := range tables[m][i] {
				tables[m][i][j] = float32(surprise(m.Density(float64(i)*binWidth-math.Pi, float64(j)*binWidth-math.Pi), peak))
			}
		}
	}
	return &tables
})

func oldChiTable(wells []protein.Well) *chiTable {
	const peak = 0.06
	var table chiTable
	for i := range table {
		density := 0.0
		for _, w := range wells {
			u := geom.Wrap(float64(i)*binWidth-math.Pi-w.Centre*geom.Degree) / (w.Width * geom.Degree)
			density += w.Share / w.Width * math.Exp(-u*u/2)
		}
		table[i] = float32(surprise(density, peak))
	}
	return &table
}

func (m *model) addPreferences() {
	type key struct {
		residue string
		kind    protein.Kind
	}
	tables := map[key]*chiTable{}
	for t, torsion := range m.Mol.Torsions {
		if torsion.Kind < protein.Chi1 || !m.turns(t) {
			continue
		}
		k := key{m.Mol.Residues[torsion.Residue].Name, torsion.Kind}
		if tables[k] == nil {
			tables[k] = oldChiTable(m.Mol.Wells(t))
		}
		m.chis = append(m.chis, chi{t, tables[k]})
	}
	for i := range m.Mol.Residues {
		if phi := m.Mol.Torsion(i, protein.Phi); phi >= 0 {
			m.ramas = append(m.ramas, rama{phi, m.Mol.Torsion(i, protein.Psi), &oldRamaTables()[m.Mol.Map(i)]})
		}
	}
}

// locate returns the bin of an angle in [−π, π], and how far into it the angle lies.
func locate(angle float64) (int, float64) {
	u := (angle + math.Pi) * (1 / binWidth)
	return int(u), u - float64(int(u))
}

// preferenceEnergy draws the torsions to the values that proteins prefer.
func (s *state) preferenceEnergy() float64 {
	total, scale := 0.0, s.preference/binWidth
	const side = 0.7 // rotamers count for less than the backbone
	for _, c := range s.chis {
		i, u := locate(s.angles[c.torsion])
		rise := side * float64(c.table[i+1]-c.table[i])
		total += side*float64(c.table[i]) + u*rise
		s.torque[c.torsion] -= scale * rise
	}
	for _, r := range s.ramas {
		i, u := locate(s.angles[r.phi])
		j, v := locate(s.angles[r.psi])
		low, high := &r.table[i], &r.table[i+1]
		lowRise, highRise := float64(low[j+1]-low[j]), float64(high[j+1]-high[j])
		atLow, atHigh := float64(low[j])+v*lowRise, float64(high[j])+v*highRise
		total += atLow + u*(atHigh-atLow)
		s.torque[r.phi] -= scale * (atHigh - atLow)
		s.torque[r.psi] -= scale * (lowRise + u*(highRise-lowRise))
	}
	total *= s.preference
	if s.fine {
		total += s.flexEnergy()
	}
	return total
}

// flexEnergy keeps peptide bonds flat and proline rings unstrained.
func (s *state) flexEnergy() float64 {
	total := 0.0
	for t := range s.Mol.Torsions {
		if torsion := &s.Mol.Torsions[t]; torsion.Play < math.Pi {
			d := wrapOnce(s.angles[t] - torsion.Rest)
			stiffness := 6.0
			if torsion.Kind == protein.Phi {
				stiffness /= 3
			}
			// The fourth power makes a wall well inside the torsion's play.
			const wall = 12
			total += stiffness * d * d * (1 + wall*d*d)
			s.torque[t] -= stiffness * d * (2 + 4*wall*d*d)
		}
	}
	return total
}
