package protein

import (
	"math/rand/v2"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// Well is a preferred angle of a side-chain torsion: its centre and standard
// deviation in degrees, and roughly the share of residues found in it.
type Well struct{ Centre, Width, Share float64 }

// Wells returns the preferred angles of side-chain torsion t. Their shares sum to one.
func (m *Molecule) Wells(t int) []Well {
	staggered := func(plus, trans, minus float64) []Well {
		return []Well{{63, 13, plus}, {-177, 13, trans}, {-64, 13, minus}}
	}
	twofold := func(centre, width float64) []Well {
		return []Well{{centre, width, 0.5}, {centre - 180, width, 0.5}}
	}
	kind, name := m.Torsions[t].Kind, m.Residues[m.Torsions[t].Residue].Name
	switch {
	case kind == Hydroxyl && name == "TYR":
		return twofold(0, 25)
	case kind == Hydroxyl:
		return []Well{{70, 30, 0.3}, {180, 30, 0.4}, {-70, 30, 0.3}}
	case kind == Chi1:
		switch name {
		case "VAL":
			return staggered(0.07, 0.74, 0.19)
		case "ILE":
			return staggered(0.14, 0.09, 0.77)
		case "THR":
			return staggered(0.48, 0.08, 0.44)
		case "SER":
			return staggered(0.47, 0.23, 0.30)
		case "LEU":
			return staggered(0.01, 0.32, 0.67)
		}
		return staggered(0.12, 0.33, 0.55)
	case kind == Chi2:
		switch name {
		case "PHE", "TYR":
			return twofold(95, 26)
		case "HIS", "TRP":
			return []Well{{90, 25, 0.45}, {-85, 25, 0.42}, {0, 25, 0.07}, {175, 25, 0.06}}
		case "ASP":
			return twofold(-10, 35)
		case "ASN":
			return []Well{{-40, 35, 0.6}, {35, 35, 0.3}, {160, 50, 0.1}}
		case "LEU":
			return []Well{{63, 13, 0.33}, {174, 13, 0.66}, {-60, 13, 0.01}}
		case "ILE":
			return []Well{{70, 13, 0.05}, {170, 13, 0.78}, {-60, 13, 0.17}}
		}
		return staggered(0.1, 0.68, 0.22)
	case name == "GLU":
		return twofold(-10, 40)
	case name == "GLN":
		return []Well{{-40, 35, 0.5}, {40, 35, 0.35}, {180, 50, 0.15}}
	case name == "MET":
		return []Well{{72, 20, 0.33}, {180, 25, 0.27}, {-72, 20, 0.4}}
	case name == "ARG" && kind == Chi4:
		return []Well{{90, 15, 0.25}, {180, 25, 0.47}, {-90, 15, 0.28}}
	case name == "ARG":
		return staggered(0.24, 0.44, 0.32)
	}
	return staggered(0.14, 0.7, 0.16)
}

// Draw returns a random angle, in radians, from near the centre of one of the wells.
func Draw(wells []Well, rng *rand.Rand) float64 {
	u, k := rng.Float64(), 0
	for ; k < len(wells)-1 && u > wells[k].Share; k++ {
		u -= wells[k].Share
	}
	return (wells[k].Centre + 0.5*wells[k].Width*rng.NormFloat64()) * geom.Degree
}
