// Package foldstat describes an ensemble of protein models: which residues are
// ordered, how well the models agree on them, and how sound their geometry is.
package foldstat

import (
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/protein"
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

// Backbone returns N, CA and C of each of the residues.
func Backbone(m *protein.Molecule, residues []int) []int {
	var atoms []int
	for _, i := range residues {
		atoms = append(atoms, m.Find(i, "N"), m.Find(i, "CA"), m.Find(i, "C"))
	}
	return atoms
}

// Heavy returns the atoms of the residues that are not hydrogens.
func Heavy(m *protein.Molecule, residues []int) []int {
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

func angle(m *protein.Molecule, f graph.Points, torsion int) float64 {
	x := geom.Vecs(f.Select(m.Torsions[torsion].Atoms[:]))
	return geom.Dihedral(x[0], x[1], x[2], x[3]) - m.Torsions[torsion].Offset
}

// Regular returns the residues whose own conformation the frames agree on: the
// angular order parameters of φ and ψ add up to at least 1.8 (Hyberts,
// Goldberg, Havel and Wagner, 1992, define the parameter).
func Regular(m *protein.Molecule, frames []graph.Points) []int {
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
	for i := range m.Residues {
		if order(m.Torsion(i, protein.Phi))+order(m.Torsion(i, protein.Psi)) >= 1.8 {
			residues = append(residues, i)
		}
	}
	return withoutFragments(m, residues)
}

// Core returns those of the given residues that also keep their place relative to
// each other. It drops the most mobile ones, a few at a time, until no CA spreads
// by more than 2.5 times the median (held between 1.5 and 3 Å). It moves the frames.
func Core(m *protein.Molecule, frames []graph.Points, residues []int) []int {
	for len(residues) > 0 {
		fit.OntoMean(frames, Backbone(m, residues))
		alphas := make([]int, len(residues))
		for k, i := range residues {
			alphas[k] = m.Find(i, "CA")
		}
		spread := fit.RMSF(frames, alphas)
		sorted := slices.Sorted(slices.Values(spread))
		n := len(sorted)
		limit := min(max(2.5*sorted[n/2], 1.5), 3)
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
func Runs(m *protein.Molecule, residues []int) [][]int {
	var runs [][]int
	for from, k := 0, 1; k <= len(residues); k++ {
		if k == len(residues) || residues[k] != residues[k-1]+1 || m.ChainOf[residues[k]] != m.ChainOf[residues[k-1]] {
			runs, from = append(runs, residues[from:k]), k
		}
	}
	return runs
}

func withoutFragments(m *protein.Molecule, residues []int) []int {
	return slices.Concat(slices.DeleteFunc(Runs(m, residues), func(run []int) bool { return len(run) < 3 })...)
}

// Regions returns the shares of the residues, over all frames, in each region of
// their Ramachandran maps. The ends of chains are left out.
func Regions(m *protein.Molecule, frames []graph.Points, residues []int) [protein.Outlier + 1]float64 {
	var shares [protein.Outlier + 1]float64
	total := 0.0
	for _, i := range residues {
		phi := m.Torsion(i, protein.Phi)
		if phi < 0 || m.Find(i, "OXT") >= 0 {
			continue
		}
		for _, f := range frames {
			shares[m.Map(i).Region(angle(m, f, phi), angle(m, f, m.Torsion(i, protein.Psi)))]++
			total++
		}
	}
	for k := range shares {
		shares[k] /= max(total, 1)
	}
	return shares
}
