// Package foldstat describes an ensemble of models: which residues are
// ordered, how well the models agree on them, and how sound their geometry is.
package foldstat

import (
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/component"
	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/prefer"
	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/topology"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
)

// Precision returns the average RMSD of the frames from their mean, as they stand.
func Precision(frames []graph.Points, atoms []int) float64 {
	mean, sum := fit.Mean(frames, atoms), 0.0
	for _, f := range frames {
		sum += fit.RMSD(f.Select(atoms), mean)
	}
	return sum / float64(len(frames))
}

// Polymer returns the amino acids and nucleotides, or all residues if there are none.
func Polymer(m *topology.Molecule) []int {
	var all, polymer []int
	for i, f := range m.Forms {
		if all = append(all, i); f.Kind == component.AminoAcid || f.Kind == component.Nucleotide {
			polymer = append(polymer, i)
		}
	}
	if len(polymer) == 0 {
		return all
	}
	return polymer
}

// Backbone returns the atoms by which the residues are superposed: N, CA and C of an
// amino acid, and the heavy atoms of any other, but for the two oxygens of a
// phosphodiester, whose names are often exchanged.
func Backbone(m *topology.Molecule, residues []int) []int {
	var atoms []int
	for _, i := range residues {
		own := []int{m.Find(i, "N"), m.Find(i, "CA"), m.Find(i, "C")}
		if m.Forms[i].Kind != component.AminoAcid || slices.Min(own) < 0 {
			own = slices.DeleteFunc(Heavy(m, []int{i}), func(v int) bool {
				return m.Forms[i].Kind == component.Nucleotide && len(m.Bonded[v]) == 1 && m.Atoms[m.Bonded[v][0]].Element == "P"
			})
		}
		atoms = append(atoms, own...)
	}
	return atoms
}

// Heavy returns the atoms of the residues that are not hydrogens.
func Heavy(m *topology.Molecule, residues []int) []int {
	var atoms []int
	for _, i := range residues {
		for v, end := m.Span(i); v < end; v++ {
			if m.Atoms[v].Element != "H" {
				atoms = append(atoms, v)
			}
		}
	}
	return atoms
}

func angle(m *topology.Molecule, f graph.Points, torsion int) float64 {
	x := geom.Vecs(f.Select(m.Torsions[torsion].Atoms[:]))
	return geom.Dihedral(x[0], x[1], x[2], x[3]) - m.Torsions[torsion].Offset
}

// Regular returns the residues whose own conformation the frames agree on: the
// angular order parameters of φ and ψ add up to at least 1.8 (Hyberts,
// Goldberg, Havel and Wagner, 1992, define the parameter). For a nucleotide it is
// those of δ and χ, as its other torsions make up for each other.
func Regular(m *topology.Molecule, frames []graph.Points) []int {
	order := func(torsion int) float64 {
		if torsion < 0 {
			return 1
		}
		var x, y float64
		for _, f := range frames {
			sin, cos := math.Sincos(angle(m, f, torsion))
			x, y = x+cos, y+sin
		}
		return math.Hypot(x, y) / float64(len(frames))
	}
	var residues []int
	for _, i := range Polymer(m) {
		first, second := topology.Phi, topology.Psi
		if m.Forms[i].Kind == component.Nucleotide {
			first, second = topology.Delta, topology.Glycosidic
		}
		if order(m.Torsion(i, first))+order(m.Torsion(i, second)) >= 1.8 {
			residues = append(residues, i)
		}
	}
	return withoutFragments(m, residues)
}

// Ordered returns the residues that the frames agree on, given the regular ones: their
// Core. In a small or glycine-rich peptide, peptide planes can flip without moving the
// chain and leave few residues regular. If most of such a molecule keeps its place, that
// part is ordered. It moves the frames.
func Ordered(m *topology.Molecule, frames []graph.Points, regular []int) []int {
	const fewest = 8 // residues
	core, all := Core(m, frames, regular), Polymer(m)
	if 2*len(core) >= len(all) {
		return core
	}
	placed := trim(m, frames, all, tightSpread)
	if len(placed) < fewest || 3*len(placed) < 2*len(all) {
		return core
	}
	return placed
}

// Core returns those of the given residues that also keep their place relative to
// each other. It drops the most mobile ones, a few at a time, until no centre of a residue spreads
// by more than 2.5 times the median (held between 1.5 and 3 Å). It moves the frames.
func Core(m *topology.Molecule, frames []graph.Points, residues []int) []int {
	return trim(m, frames, residues, wideSpread)
}

// The range of the limit on the spread of a residue, in Å.
const tightSpread, wideSpread = 1.5, 3.0

// trim is Core with an upper end for the limit.
func trim(m *topology.Molecule, frames []graph.Points, residues []int, widest float64) []int {
	for len(residues) > 0 {
		fit.OntoMean(frames, Backbone(m, residues))
		centres := make([]int, len(residues))
		for k, i := range residues {
			centres[k] = m.Centre(i)
		}
		spread := fit.RMSF(frames, centres)
		sorted := slices.Sorted(slices.Values(spread))
		n := len(sorted)
		limit := min(max(2.5*sorted[n/2], tightSpread), widest)
		if sorted[n-1] <= limit {
			break
		}
		var kept []int
		for k, i := range residues {
			if spread[k] <= limit || spread[k] < sorted[n-1-n/20] {
				kept = append(kept, i)
			}
		}
		residues = withoutFragments(m, kept)
	}
	return residues
}

// Runs splits ascending residues into stretches that follow each other in one chain.
func Runs(m *topology.Molecule, residues []int) [][]int {
	var runs [][]int
	for from, k := 0, 1; k <= len(residues); k++ {
		if k == len(residues) || residues[k] != residues[k-1]+1 || m.ChainOf[residues[k]] != m.ChainOf[residues[k-1]] {
			runs, from = append(runs, residues[from:k]), k
		}
	}
	return runs
}

func withoutFragments(m *topology.Molecule, residues []int) []int {
	return slices.Concat(slices.DeleteFunc(Runs(m, residues), func(run []int) bool { return len(run) < 3 })...)
}

// Regions returns the shares of the residues, over all frames, in each region of
// their Ramachandran maps. The ends of chains, and residues without a map, are left out.
func Regions(m *topology.Molecule, frames []graph.Points, residues []int) [prefer.Outlier + 1]float64 {
	var shares [prefer.Outlier + 1]float64
	total := 0.0
	for _, i := range residues {
		rama, ok := m.Ramachandran(i)
		if !ok || m.Find(i, "OXT") >= 0 {
			continue
		}
		for _, f := range frames {
			shares[rama.Region(angle(m, f, m.Torsion(i, topology.Phi)), angle(m, f, m.Torsion(i, topology.Psi)))]++
			total++
		}
	}
	for k := range shares {
		shares[k] /= max(total, 1)
	}
	return shares
}
