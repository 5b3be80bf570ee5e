package nmr

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/component"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr/internal/names"
)

// span is one residue of a structure: atoms[from:to].
type span struct {
	chain, insertion, name string
	seq, from, to          int
	taken                  bool
}

// matches reports whether sp is the residue r, which has its aligned name or none.
func (sp *span) matches(r Residue) bool { return sp.name == r.Name || r.Name == "" }

// alignedName is equal for the names that programs have for one residue.
func alignedName(name string) string {
	return cmp.Or(names.Family(name), names.Residue(name, names.EitherSugar))
}

// runs returns the ranges of s.Sequence that are laid on a structure as one: the
// polymer of each chain, and then each ligand.
func (s *Set) runs() [][2]int {
	var polymers, ligands [][2]int
	for i, r := range s.Sequence {
		switch n := len(polymers) - 1; {
		case r.Ligand:
			ligands = append(ligands, [2]int{i, i + 1})
		case n >= 0 && polymers[n][1] == i && s.Sequence[i-1].Chain == r.Chain:
			polymers[n][1]++
		default:
			polymers = append(polymers, [2]int{i, i + 1})
		}
	}
	return append(polymers, ligands...)
}

// placement puts a chain of the sequence on a chain of the structure, whose
// residue numbers are higher by offset.
type placement struct {
	chain  string
	offset int
}

// Align returns for each atom the index of its residue in s.Sequence, or -1.
// Each chain is laid on the structure at the shift of residue numbers under which
// most residue names agree, so the structure may have other chain names and
// numbers, lack residues or have more. Time is linear if the numbers agree, and
// else quadratic in the residues.
func (s *Set) Align(atoms []pdb.Atom) []int {
	residues, _ := s.align(atoms)
	return residues
}

func (s *Set) align(atoms []pdb.Atom) (residues []int, notes []string) {
	var spans []span
	residues = make([]int, len(atoms))
	for i, a := range atoms {
		residues[i] = -1
		if n := len(spans) - 1; n >= 0 && atoms[i-1].Residue == a.Residue && spans[n].chain == a.Chain && spans[n].seq == a.Seq && spans[n].insertion == a.Insertion {
			spans[n].to = i + 1
		} else {
			spans = append(spans, span{chain: a.Chain, insertion: a.Insertion, name: alignedName(a.Residue), seq: a.Seq, from: i, to: i + 1})
		}
	}
	type key struct {
		chain, insertion string
		seq              int
	}
	// A residue can have several spans: some programs list the hydrogens last.
	index := map[key][]*span{}
	var heads []*span
	standard := 0
	for i := range spans {
		sp := &spans[i]
		k := key{sp.chain, sp.insertion, sp.seq}
		if index[k] = append(index[k], sp); len(index[k]) == 1 {
			if heads = append(heads, sp); names.Family(sp.name) != "" {
				standard++
			}
		}
	}
	find := func(r Residue, p placement) []*span {
		if found := index[key{p.chain, r.Insertion, r.Seq + p.offset}]; len(found) > 0 && !found[0].taken {
			return found
		}
		return nil
	}
	score := func(chain []Residue, p placement) (same, other int) {
		for _, r := range chain {
			if found := find(r, p); found != nil && found[0].matches(r) {
				same++
			} else if found != nil {
				other++
			}
		}
		return same, other
	}
	for _, run := range s.runs() {
		start, chain := run[0], slices.Clone(s.Sequence[run[0]:run[1]])
		first := chain[0]
		for i := range chain {
			chain[i].Name = alignedName(chain[i].Name)
		}
		p := placement{chain: chain[0].Chain}
		if same, _ := score(chain, p); same < len(chain) {
			p = vote(chain, heads)
		}
		same, other := score(chain, p)
		if same == 0 && first.Ligand {
			notes = append(notes, fmt.Sprintf("the structure lacks %s", first))
			continue
		}
		if same == 0 || same < min(len(chain), standard, 5) || same < 3*other {
			notes = append(notes, fmt.Sprintf("the structure has nothing that matches the sequence of chain %s", chain[0].Chain))
			continue
		}
		if p.offset != 0 && !first.Ligand {
			notes = append(notes, fmt.Sprintf("%s is residue %d of the structure, and so on along the chain", first, first.Seq+p.offset))
		}
		if same < len(chain) {
			notes = append(notes, fmt.Sprintf("the structure has %d of the %d residues of chain %s", same, len(chain), chain[0].Chain))
		}
		for i, r := range chain {
			for _, sp := range find(r, p) {
				for a := sp.from; a < sp.to && sp.matches(r); a++ {
					residues[a] = start + i
				}
				sp.taken = true
			}
		}
	}
	return residues, notes
}

// vote returns the placement under which most names agree. Ties go to the same
// chain name, then the same numbers, then the first in the structure.
func vote(chain []Residue, spans []*span) placement {
	votes := map[placement]int{}
	var order []placement
	for _, sp := range spans {
		for _, r := range chain {
			if sp.name == r.Name && !sp.taken {
				p := placement{sp.chain, sp.seq - r.Seq}
				if votes[p]++; votes[p] == 1 {
					order = append(order, p)
				}
			}
		}
	}
	if len(order) == 0 {
		return placement{}
	}
	rank := func(p placement) int {
		n := 4 * votes[p]
		if p.chain == chain[0].Chain {
			n += 2
		}
		if p.offset == 0 {
			n++
		}
		return n
	}
	return slices.MaxFunc(order, func(p, q placement) int { return rank(p) - rank(q) })
}

// atomIndex finds the atoms of restraints in a structure. Keys have no Swap.
type atomIndex map[Atom]int

func (s *Set) indexAtoms(atoms []pdb.Atom) (atomIndex, []string) {
	residues, notes := s.align(atoms)
	_, tables, _ := s.describe()
	index := atomIndex{}
	// CHARMM calls the hydrogens on C2' and O2' of ribose H2'' and H2'.
	charmm := map[int]bool{}
	for i, a := range atoms {
		if r := residues[i]; r >= 0 && a.Name == "H2''" && tables != nil && tables[r].IsRibose() {
			charmm[r] = true
		}
	}
	for i, a := range atoms {
		r, name := residues[i], a.Name
		if r < 0 {
			continue
		}
		if charmm[r] && name == "H2'" {
			name = "HO2'"
		} else if tables != nil {
			name = tables[r].InStructure(name)
		}
		// An atom that has the very name has the better claim to it.
		key := Atom{Residue: r, Name: name}
		if other, twice := index[key]; !twice || name == a.Name && atoms[other].Name != name {
			index[key] = i
		}
	}
	return index, notes
}

func (x atomIndex) find(a Atom) (int, bool) {
	a.Swap = 0
	i, ok := x[a]
	return i, ok
}

// titratable reports whether a is a hydrogen that a complete structure may lack.
func (s *Set) titratable(a Atom) bool {
	r, c := s.Sequence[a.Residue], s.Component(a.Residue)
	switch a.Name {
	case "H1", "H2", "H3":
		return r.First && c != nil && c.Kind == component.AminoAcid
	case "HZ3":
		return r.Name == "LYS"
	case "HD1", "HE2":
		return r.Name == "HIS"
	}
	return a.Name == "HO5'" || a.Name == "HO3'"
}
