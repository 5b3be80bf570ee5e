package main

import (
	"math"
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
	"github.com/ctop-pipeline/ctop-pipeline/realize"
)

// key is an atom by its residue in the sequence.
type key struct {
	residue int
	name    string
}

// match relates the atoms of a deposited structure to those of an ensemble.
type match struct {
	set      *nmr.Set
	ensemble *realize.Ensemble
	ref      *pdb.Structure
	// residueOf is by atom of the reference, and −1 outside the sequence.
	residueOf []int
	atom      map[key]int
}

func newMatch(set *nmr.Set, e *realize.Ensemble, ref *pdb.Structure) *match {
	m := &match{set, e, ref, set.Align(ref.Atoms), map[key]int{}}
	i := 0
	for v, a := range e.Atoms {
		if r := set.Sequence[i]; a.Chain != r.Chain || a.Seq != r.Seq || a.Insertion != r.Insertion {
			i++
		}
		m.atom[key{i, a.Name}] = v
	}
	return m
}

// ours returns the ensemble's atom for atom w of the reference, or −1.
func (m *match) ours(w int) int {
	if v, found := m.atom[key{m.residueOf[w], m.ref.Atoms[w].Name}]; found {
		return v
	}
	return -1
}

// score returns the RMSD between the means of the two, and that of the deposited
// models from their mean. Both are over N, CA and C of amino acids and the heavy
// atoms of nucleotides, in the residues that the deposited models define, or that
// ours do if there is only one. Equal chains are matched in the best way.
func (m *match) score() (distance, precision float64) {
	has := func(i int, name string) bool { _, found := m.atom[key{i, name}]; return found }
	var theirs []int
	for w, a := range m.ref.Atoms {
		i := m.residueOf[w]
		peptide := has(i, "N") && has(i, "CA") && has(i, "C") && slices.Contains([]string{"N", "CA", "C"}, a.Name)
		if m.ours(w) >= 0 && !m.set.Sequence[i].Ligand && (peptide || has(i, "C1'") && !a.Hydrogen() && !strings.HasPrefix(a.Name, "OP")) {
			theirs = append(theirs, w)
		}
	}
	distance = math.Inf(1)
	for _, image := range chainPermutations(m.set.Sequence) {
		var ours, residues []int
		for _, w := range theirs {
			ours, residues = append(ours, m.atom[key{image[m.residueOf[w]], m.ref.Atoms[w].Name}]), append(residues, m.residueOf[w])
		}
		x, y := selected(m.ensemble.Frames, ours), selected(m.ref.Frames, theirs)
		defining := y
		if len(y) == 1 {
			defining = x
		}
		use := core(defining, residues)
		centre := fit.OntoMean(y, use)
		if d := rmsd(fit.OntoMean(x, use), centre); d < distance {
			squares := 0.0
			for _, f := range y {
				squares += fit.RMSD(f.Select(use), centre) * fit.RMSD(f.Select(use), centre) / float64(len(y))
			}
			distance, precision = d, math.Sqrt(squares)
		}
	}
	return distance, precision
}

func selected(frames []graph.Points, atoms []int) []graph.Points {
	parts := make([]graph.Points, len(frames))
	for k, f := range frames {
		parts[k] = f.Select(atoms)
	}
	return parts
}

// core drops the loosest residues until none spreads by more than 1.5 Å, or half of
// the atoms are gone. It returns the atoms that are left.
func core(frames []graph.Points, residueOf []int) []int {
	const loosest = 1.5
	use := make([]int, geom.Count(frames[0]))
	for v := range use {
		use[v] = v
	}
	for 2*len(use) > len(residueOf) {
		fit.OntoMean(frames, use)
		squares, atoms := map[int]float64{}, map[int]float64{}
		for k, spread := range fit.RMSF(frames, use) {
			squares[residueOf[use[k]]] += spread * spread
			atoms[residueOf[use[k]]]++
		}
		worst := residueOf[use[0]]
		for _, v := range use {
			if i := residueOf[v]; squares[i]/atoms[i] > squares[worst]/atoms[worst] {
				worst = i
			}
		}
		if squares[worst]/atoms[worst] <= loosest*loosest {
			break
		}
		use = slices.DeleteFunc(use, func(v int) bool { return residueOf[v] == worst })
	}
	return use
}

// chainPermutations returns each way to exchange equal chains, as the image of every residue.
func chainPermutations(sequence []nmr.Residue) [][]int {
	var starts []int
	for i, r := range sequence {
		if r.First {
			starts = append(starts, i)
		}
	}
	starts = append(starts, len(sequence))
	chain := func(k int) []nmr.Residue { return sequence[starts[k]:starts[k+1]] }
	var all [][]int
	var extend func(image, taken []int)
	extend = func(image, taken []int) {
		if len(image) == len(sequence) {
			all = append(all, slices.Clone(image))
			return
		}
		own := chain(len(taken))
		for k := range len(starts) - 1 {
			same := slices.EqualFunc(own, chain(k), func(a, b nmr.Residue) bool { return a.Name == b.Name })
			if same && !slices.Contains(taken, k) && (k == len(taken) || !own[0].Ligand) {
				longer := image
				for i := range own {
					longer = append(longer, starts[k]+i)
				}
				extend(longer, append(taken, k))
			}
		}
	}
	extend(nil, nil)
	return all
}
