// Package chirality tells a biomolecule from its mirror image by the signs of
// chiral volumes (Crippen and Havel, 1988), which the names of its atoms
// prescribe. Bonds are found along the graph's edges, so neither residue numbers
// nor the order of the atoms matter.
package chirality

import (
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

// Bounds in Å.
const (
	longestBond = 1.9
	// Consecutive alpha carbons are 3.8 apart, and a turn of helix brings the
	// first and fourth within 5 to 6.
	shortestStep, longestStep = 3.6, 4.0
	longestTurn               = 6.3
	// flat is the volume, in Å³, below which four atoms have no clear chirality.
	flat = 0.05
)

// A witness is four atoms whose signed volume has a known sign in nature.
type witness struct {
	atoms [4]int
	// weight has that sign. A stereocentre outweighs a torsion, which only
	// tends to one side.
	weight int
}

// Judge scores realizations of one molecule.
type Judge []witness

// New finds the witnesses of the molecule, given any realization p of g in R^3.
// It looks at one residue in every so many.
func New(g *graph.Graph, atoms []pdb.Atom, p graph.Points, every int) Judge {
	m := molecule{g, atoms, p}
	var j Judge
	add := func(weight int, quad ...int) {
		if min(quad[0], quad[1], quad[2], quad[3]) >= 0 {
			j = append(j, witness{[4]int(quad), weight})
		}
	}
	residues := 0
	for v := range atoms {
		if name := atoms[v].Name; name != "CA" && name != "C4'" {
			continue
		}
		if residues++; (residues-1)%every != 0 {
			continue
		}
		switch atoms[v].Name {
		case "CA":
			n, c := m.bonded(v, "N"), m.bonded(v, "C")
			if n < 0 && c < 0 {
				m.helicalTurns(v, func(a, b, c, d int) { add(1, a, b, c, d) })
			} else if atoms[v].Residue != "GLY" {
				add(4, v, n, c, m.bonded(v, "CB"))
				add(-4, v, n, c, m.bonded(v, "HA"))
				add(-1, m.bonded(n, "C"), n, v, c) // phi is negative in nine residues of ten
			}
		case "C4'":
			add(-4, v, m.bonded(v, "C5'"), m.bonded(v, "O4'"), m.bonded(v, "C3'"))
		}
	}
	return j
}

// Score is positive if p has the natural chirality, negative if its mirror
// image has, and zero if the names do not tell. It is the larger, the more of the
// molecule agrees.
func (j Judge) Score(p graph.Points) int {
	score := 0
	for _, w := range j {
		q := w.atoms
		switch v := geom.Volume(geom.At(p, q[0]), geom.At(p, q[1]), geom.At(p, q[2]), geom.At(p, q[3])); {
		case v > flat:
			score += w.weight
		case v < -flat:
			score -= w.weight
		}
	}
	return score
}

type molecule struct {
	g     *graph.Graph
	atoms []pdb.Atom
	p     graph.Points
}

// bonded returns the atom of that name that is bonded to v, or -1.
func (m molecule) bonded(v int, name string) int {
	if v < 0 {
		return -1
	}
	for _, u := range m.g.Neighbors(v) {
		if m.atoms[u].Name == name && m.distance(v, int(u)) < longestBond {
			return int(u)
		}
	}
	return -1
}

// helicalTurns visits the runs of four alpha carbons that have b second and
// curl like a helix, which in nature is right-handed.
func (m molecule) helicalTurns(b int, visit func(a, b, c, d int)) {
	for _, c := range m.steps(b) {
		for _, a := range m.steps(b) {
			for _, d := range m.steps(c) {
				if b < c && a != c && d != b && m.distance(a, d) < longestTurn {
					visit(a, b, c, d)
				}
			}
		}
	}
}

// steps returns the alpha carbons, at most two, that are next to v in a chain.
func (m molecule) steps(v int) []int {
	var next []int
	for _, u := range m.g.Neighbors(v) {
		if d := m.distance(v, int(u)); len(next) < 2 && m.atoms[u].Name == "CA" && d > shortestStep && d < longestStep {
			next = append(next, int(u))
		}
	}
	return next
}

func (m molecule) distance(u, v int) float64 {
	return geom.Distance(geom.At(m.p, u), geom.At(m.p, v))
}
