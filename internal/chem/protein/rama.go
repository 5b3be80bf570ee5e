package protein

import (
	"math"
	"math/rand/v2"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// Map is the Ramachandran map of one class of residues.
type Map uint8

// The maps.
const (
	GeneralMap Map = iota
	GlycineMap
	ProlineMap
	PreProlineMap
	BranchedMap // isoleucine and valine
	Maps        // their number
)

// Map returns the Ramachandran map of residue i.
func (m *Molecule) Map(i int) Map {
	switch name := m.Residues[i].Name; {
	case name == "GLY":
		return GlycineMap
	case name == "PRO":
		return ProlineMap
	case i+1 < len(m.Residues) && m.ChainOf[i+1] == m.ChainOf[i] && m.Residues[i+1].Name == "PRO":
		return PreProlineMap
	case name == "ILE" || name == "VAL":
		return BranchedMap
	}
	return GeneralMap
}

// basin is a normal distribution of (φ, ψ) in degrees: centre, standard
// deviations, correlation, and the share of residues in it.
type basin struct{ phi, psi, sPhi, sPsi, rho, share float64 }

var basins = [Maps][]basin{
	GeneralMap: {
		{-63, -42, 7, 8, -0.45, 0.30},     // α helix
		{-70, -29, 13, 16, -0.7, 0.15},    // 3-10 helix and turns
		{-97, 0, 17, 18, -0.55, 0.09},     // bridge
		{-105, -42, 20, 18, 0, 0.015},     // π helix and bulges
		{-68, 141, 12, 14, -0.1, 0.13},    // polyproline II
		{-112, 130, 22, 17, -0.1, 0.16},   // β strand
		{-145, 155, 15, 15, -0.3, 0.065},  // antiparallel β strand
		{-92, 165, 20, 16, 0, 0.035},      // helix caps
		{-85, 80, 7, 20, 0, 0.008},        // inverse γ turn
		{-130, 65, 16, 32, -0.2, 0.014},   // ζ
		{57, 38, 8.5, 15, -0.6, 0.03},     // left-handed helix
		{55, -128, 8, 11, 0, 0.002},       // type II' turn
		{70, -50, 7, 18, 0, 0.0003},       // γ turn
		{65, 170, 9, 18, 0, 0.0002},       // ε
		{-115, -125, 22, 28, 0.2, 0.0005}, // below the β region
	},
	GlycineMap: {
		{-63, -41, 8, 11, -0.45, 0.17},
		{-85, -8, 20, 22, -0.7, 0.09},
		{88, 0, 17, 19, -0.75, 0.33},
		{62, 38, 9, 13, -0.5, 0.05},
		{-78, 168, 17, 24, -0.3, 0.11},
		{80, -165, 19, 28, -0.4, 0.12},
		{180, 180, 38, 23, 0, 0.11},
		{-115, 135, 28, 28, 0, 0.013},
		{115, -135, 28, 32, 0, 0.007},
	},
	ProlineMap: {
		{-58, -32, 8, 12, -0.6, 0.30},
		{-74, -12, 10, 15, -0.7, 0.09},
		{-65, 148, 11, 15, -0.45, 0.595},
		{-82, 62, 6, 20, 0, 0.015},
	},
	PreProlineMap: {
		{-57, -44, 9, 10, -0.3, 0.08},
		{-70, 142, 13, 19, -0.1, 0.40},
		{-108, 120, 21, 20, 0, 0.24},
		{-132, 153, 21, 13, 0, 0.16},
		{-134, 78, 14, 17, 0, 0.11},
		{54, 85, 8, 17, 0, 0.01},
	},
	BranchedMap: {
		{-63, -44, 7, 7, -0.3, 0.32},
		{-72, -32, 14, 16, -0.5, 0.055},
		{-100, -45, 17, 13, 0, 0.03},
		{-112, 0, 15, 20, -0.4, 0.03},
		{-113, 126, 19, 13, -0.1, 0.38},
		{-72, 131, 13, 13, 0, 0.11},
		{-132, 157, 15, 13, 0, 0.0745},
		{55, 45, 8, 12, -0.4, 0.0005},
	},
}

// Density returns the probability of (φ, ψ), given in radians, per square degree.
func (m Map) Density(phi, psi float64) float64 {
	sum := 0.0
	for _, b := range basins[m] {
		u := geom.Wrap(phi-b.phi*geom.Degree) / (b.sPhi * geom.Degree)
		v := geom.Wrap(psi-b.psi*geom.Degree) / (b.sPsi * geom.Degree)
		c := 1 - b.rho*b.rho
		sum += b.share * math.Exp(-(u*u-2*b.rho*u*v+v*v)/(2*c)) / (2 * math.Pi * b.sPhi * b.sPsi * math.Sqrt(c))
	}
	return sum
}

// Draw returns a random (φ, ψ) from the map, in radians.
func (m Map) Draw(rng *rand.Rand) (phi, psi float64) {
	u, list := rng.Float64(), basins[m]
	for len(list) > 1 && u > list[0].share {
		u, list = u-list[0].share, list[1:]
	}
	b, p, q := list[0], rng.NormFloat64(), rng.NormFloat64()
	q = b.rho*p + math.Sqrt(1-b.rho*b.rho)*q
	return geom.Wrap((b.phi + b.sPhi*p) * geom.Degree), geom.Wrap((b.psi + b.sPsi*q) * geom.Degree)
}

// Region grades a point of a Ramachandran map.
type Region uint8

// The regions. About 99% of the residues of good crystal structures are Favoured.
const (
	Favoured Region = iota
	Allowed
	Outlier
)

// Region returns the region of (φ, ψ), given in radians.
func (m Map) Region(phi, psi float64) Region {
	switch d := m.Density(phi, psi); {
	case d > 3e-6:
		return Favoured
	case d > 2e-8:
		return Allowed
	}
	return Outlier
}
