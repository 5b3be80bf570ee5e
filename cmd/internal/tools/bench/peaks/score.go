package main

import (
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
)

// core is the backbone that a deposited ensemble defines, and its mean.
type core struct {
	atoms []nmr.Atom
	mean  graph.Points
}

// newCore drops the loosest residues until none spreads by more than 1.5 Å, or half are gone.
func newCore(set *nmr.Set, ref *pdb.Structure) core {
	const limit = 1.5
	residueOf := set.Align(ref.Atoms)
	var use []int
	for v, a := range ref.Atoms {
		if residueOf[v] >= 0 && slices.Contains([]string{"N", "CA", "C"}, a.Name) {
			use = append(use, v)
		}
	}
	for half := len(use) / 2; len(use) > half; {
		fit.OntoMean(ref.Frames, use)
		squares, worst := make([]float64, len(set.Sequence)), 0
		for k, spread := range fit.RMSF(ref.Frames, use) {
			i := residueOf[use[k]]
			if squares[i] += spread * spread / 3; squares[i] > squares[worst] {
				worst = i
			}
		}
		if squares[worst] <= limit*limit {
			break
		}
		use = slices.DeleteFunc(use, func(v int) bool { return residueOf[v] == worst })
	}
	c := core{mean: fit.OntoMean(ref.Frames, use)}
	for _, v := range use {
		c.atoms = append(c.atoms, nmr.Atom{Residue: residueOf[v], Name: ref.Atoms[v].Name})
	}
	return c
}

// rmsd returns the distance of an ensemble's mean from the core's. A dimer's chains may be exchanged.
func (c core) rmsd(set *nmr.Set, atoms []pdb.Atom, frames []graph.Points) float64 {
	if len(frames) == 0 {
		return math.NaN()
	}
	index := map[nmr.Atom]int{}
	for v, i := range set.Align(atoms) {
		index[nmr.Atom{Residue: i, Name: atoms[v].Name}] = v
	}
	n, turns := len(set.Sequence), []int{0}
	if set.Sequence[0].Chain != set.Sequence[n-1].Chain {
		turns = append(turns, n/2)
	}
	least := math.Inf(1)
	for _, turn := range turns {
		var use []int
		for _, a := range c.atoms {
			use = append(use, index[nmr.Atom{Residue: (a.Residue + turn) % n, Name: a.Name}])
		}
		mean := fit.OntoMean(frames, use)
		fit.Rotation(mean, c.mean).Apply(mean)
		least = min(least, fit.RMSD(mean, c.mean))
	}
	return least
}
