package realize

import (
	"cmp"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/chem"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

// atomsOf completes the names of a distance list, which has no elements, and
// seldom chains or residue numbers.
func atomsOf(names []graph.Name) []pdb.Atom {
	if !slices.ContainsFunc(names, func(n graph.Name) bool { return n.Atom != "" }) {
		return nil
	}
	atoms := make([]pdb.Atom, len(names))
	numbered := false
	for i, n := range names {
		a := &atoms[i]
		a.Name, a.Residue, a.Chain, a.Seq = knownName(n.Atom), knownName(n.Residue), cmp.Or(n.Chain, "A"), n.Seq
		if a.Residue == "" && len(a.Name) == 2 && a.Name[1] >= 'a' { // A symbol such as Cl.
			a.Element = chem.Symbol(a.Name)
		} else {
			a.Element = chem.Guess(a.Name, a.Residue)
		}
		numbered = numbered || n.Seq != 0
	}
	if !numbered {
		numberResidues(atoms)
	} else if names[0].Chain == "" {
		splitChains(atoms)
	}
	return atoms
}

// knownName undoes the mark of an empty name.
func knownName(name string) string {
	if name == "?" {
		return ""
	}
	return name
}

// numberResidues starts a residue where its name changes or an atom's repeats.
func numberResidues(atoms []pdb.Atom) {
	const mostAtoms = 200
	seq, start := 1, 0
	for i := range atoms {
		a := &atoms[i]
		again := a.Residue != atoms[start].Residue || i-start == mostAtoms
		for j := start; j < i && !again; j++ {
			again = atoms[j].Name == a.Name
		}
		if again {
			seq, start = seq+1, i
		}
		a.Seq = seq
	}
}

// splitChains starts a chain where the residue numbers fall back by more than
// an order that interleaves neighbouring residues would. Numbers that do so all
// the time come from shuffled ids, and tell nothing.
func splitChains(atoms []pdb.Atom) {
	const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	var starts []int
	for i := 1; i < len(atoms); i++ {
		if atoms[i].Seq < atoms[i-1].Seq-2 {
			starts = append(starts, i)
		}
	}
	if len(starts) >= len(letters) || 20*len(starts) > len(atoms) {
		return
	}
	for chain, start := range starts {
		for i := start; i < len(atoms) && (chain+1 == len(starts) || i < starts[chain+1]); i++ {
			atoms[i].Chain = letters[chain+1 : chain+2]
		}
	}
}
