package realize

import (
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/prefer"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

const (
	// backboneClearance is the least distance, in Å, between backbone atoms that
	// are more than three bonds apart. Closer ones clash.
	backboneClearance = 2.6
	// outlierDensity, per square degree, is added to a Ramachandran map, so that
	// its far tails decide no sign.
	outlierDensity = 1e-7
)

// hints returns the source of what the names of the part's atoms say about its
// shape, or nil.
func (p *part) hints(opt Options) func() bp.Hints {
	if opt.Atoms == nil || opt.K != 3 {
		return nil
	}
	return func() bp.Hints {
		atoms := make([]pdb.Atom, len(p.vertices))
		for i, v := range p.vertices {
			atoms[i] = opt.Atoms[v]
		}
		return backboneHints(p.g, atoms)
	}
}

// backboneHints gives the odds of the signs of φ and ψ, whose sizes the distances
// fix. Those of ω are about even, since a peptide bond twists either way.
func backboneHints(g *graph.Graph, atoms []pdb.Atom) (hints bp.Hints) {
	var backbone []int
	for v, a := range atoms {
		if a.Name == "N" || a.Name == "CA" || a.Name == "C" {
			backbone = append(backbone, v)
		}
	}
	for ; len(backbone) >= 5; backbone = backbone[1:] {
		v, names := backbone[:5], ""
		for _, u := range v {
			names += atoms[u].Name + " "
		}
		phi, psi := torsionSize(g, v[:4]), torsionSize(g, v[1:])
		if names != "C N CA C N " || math.IsNaN(phi+psi) {
			continue
		}
		rama := ramachandran(atoms[v[2]].Residue, atoms[v[4]].Residue)
		density := func(phi, psi float64) float64 { return rama.Density(phi, psi) + outlierDensity }
		both, onlyPhi, onlyPsi, neither := density(phi, psi), density(phi, -psi), density(-phi, psi), density(-phi, -psi)
		hints.Clearance = backboneClearance
		hints.Signs = append(hints.Signs,
			bp.Sign{Vertices: v[:4], LogOdds: math.Log((both + onlyPhi) / (onlyPsi + neither))},
			bp.Sign{Vertices: v[1:], LogOdds: math.Log((both + onlyPsi) / (onlyPhi + neither))})
	}
	return hints
}

// ramachandran returns the map of a residue by its name and that of the next.
func ramachandran(residue, next string) prefer.Map {
	switch {
	case residue == "GLY":
		return prefer.Glycine
	case residue == "PRO":
		return prefer.Proline
	case next == "PRO":
		return prefer.PreProline
	case residue == "ILE" || residue == "VAL":
		return prefer.Branched
	}
	return prefer.General
}

// torsionSize returns the unsigned dihedral angle of four vertices in radians,
// or NaN unless g has their six distances.
func torsionSize(g *graph.Graph, v []int) float64 {
	square := func(a, b int) float64 {
		if e, ok := g.Edge(v[a], v[b]); ok {
			return e.Lower * e.Lower
		}
		return math.NaN()
	}
	// dot multiplies the vectors from vertex 1 to a and b, less their parts along the axis.
	axis := square(1, 2)
	along := func(a int) float64 { return (square(1, a) + axis - square(2, a)) / 2 }
	dot := func(a, b int, between float64) float64 {
		return (square(1, a)+square(1, b)-between)/2 - along(a)*along(b)/axis
	}
	return math.Acos(max(min(dot(0, 3, square(0, 3))/math.Sqrt(dot(0, 0, 0)*dot(3, 3, 0)), 1), -1))
}
