package screen

import (
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/topology"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

// contact is a pair of residues, the lower first.
type contact [2]int

func contactOf(i, j int) contact { return contact{min(i, j), max(i, j)} }

// contacts returns the pairs of residues that can meet a restraint, or none if
// neighbours in a chain can, or if it only keeps atoms apart.
func contacts(mol *topology.Molecule, d *system.Distance) (list []contact) {
	if math.IsInf(d.Upper, 1) {
		return nil
	}
	for _, pair := range d.Pairs {
		c := contactOf(mol.ResidueOf[pair[0].Atom], mol.ResidueOf[pair[1].Atom])
		if mol.ChainOf[c[0]] == mol.ChainOf[c[1]] && c[1]-c[0] < fold.LongRange {
			return nil
		}
		if !slices.Contains(list, c) {
			list = append(list, c)
		}
	}
	return list
}

// support returns for each long-range restraint how many others vouch for it, and
// +Inf for the rest. True contacts come in clusters, which is the network anchoring
// of Herrmann, Güntert and Wüthrich (2002). A restraint between the same residues
// counts 1, and one between their neighbours less. One that repeats the atoms of
// another does not count, as it would repeat its mistake.
func support(mol *topology.Molecule, distances []system.Distance) []float64 {
	const neighbour = 0.3 // for each end that lies one residue further
	type atoms [2]int
	key := func(d *system.Distance) atoms {
		least := atoms{math.MaxInt, math.MaxInt}
		for _, p := range d.Pairs {
			u, v := min(p[0].Atom, p[0].Other), min(p[1].Atom, p[1].Other)
			if a := (atoms{min(u, v), max(u, v)}); slices.Compare(a[:], least[:]) < 0 {
				least = a
			}
		}
		return least
	}
	type witness struct {
		atoms
		weight float64
	}
	witnesses, all := map[contact][]witness{}, make([][]contact, len(distances))
	for k := range distances {
		all[k] = contacts(mol, &distances[k])
		own := key(&distances[k])
		for _, c := range all[k] {
			if !slices.ContainsFunc(witnesses[c], func(w witness) bool { return w.atoms == own }) {
				witnesses[c] = append(witnesses[c], witness{own, 1 / float64(len(all[k]))})
			}
		}
	}
	scores := make([]float64, len(distances))
	for k, list := range all {
		if len(list) == 0 {
			scores[k] = math.Inf(1)
		}
		own := key(&distances[k])
		for _, c := range list {
			sum := 0.0
			for di, wi := range [...]float64{neighbour, 1, neighbour} {
				for dj, wj := range [...]float64{neighbour, 1, neighbour} {
					for _, w := range witnesses[contactOf(c[0]+di-1, c[1]+dj-1)] {
						if w.atoms != own {
							sum += wi * wj * w.weight
						}
					}
				}
			}
			scores[k] = max(scores[k], sum)
		}
	}
	return scores
}

// onTails marks the long-range restraints with an end before the first or after the
// last residue of its chain that a well supported restraint holds.
func onTails(mol *topology.Molecule, distances []system.Distance, support []float64) []bool {
	const well = 1.5 // more than one other wrong restraint could give
	first, last := slices.Repeat([]int{math.MaxInt}, mol.Chains()), make([]int, mol.Chains())
	for k := range distances {
		if list := contacts(mol, &distances[k]); len(list) == 1 && support[k] >= well {
			for _, i := range list[0] {
				chain := mol.ChainOf[i]
				first[chain], last[chain] = min(first[chain], i), max(last[chain], i)
			}
		}
	}
	// A chain that nothing holds well, such as a ligand, is no tail.
	beyond := func(i int) bool {
		chain := mol.ChainOf[i]
		return first[chain] <= last[chain] && (i < first[chain] || i > last[chain])
	}
	marks := make([]bool, len(distances))
	for k := range distances {
		list := contacts(mol, &distances[k])
		marks[k] = len(list) > 0 && !slices.ContainsFunc(list, func(c contact) bool { return !beyond(c[0]) && !beyond(c[1]) })
	}
	return marks
}
