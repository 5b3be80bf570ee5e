package pdb

import (
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem"
)

// record is what makes two atom records of a residue the same.
type record struct {
	name string
	pos  [3]float64
}

// fewAtoms is the size of residue up to which comparing all pairs beats a map.
const fewAtoms = 64

// dropRepeats drops the records of r that repeat an earlier one of it.
func (m *model) dropRepeats(r *residue) {
	var seen map[record]bool
	if len(r.sites) > fewAtoms {
		seen = make(map[record]bool, len(r.sites))
	}
	n := 0
	for i := range r.sites {
		s, again := &r.sites[i], false
		if seen != nil {
			again, seen[record{s.Name, s.pos}] = seen[record{s.Name, s.pos}], true
		}
		for j := 0; seen == nil && j < n && !again; j++ {
			again = r.sites[j].pos == s.pos && r.sites[j].Name == s.Name
		}
		if again {
			m.repeats++
			continue
		}
		r.sites[n] = *s
		n++
	}
	r.sites = r.sites[:n]
}

// joinFragments looks at the records that come back to a residue later in the
// file. Those that repeat it are dropped. Those that add atoms, as when a program
// lists all hydrogens last, are taken out of m.residues until restoreFragments.
// The rest are another residue with the same number.
func (m *model) joinFragments() {
	type identity struct {
		place
		name string
	}
	type known struct {
		index int
		atoms map[string][3]float64 // made when the residue comes back
	}
	residues := make(map[identity]known, len(m.residues))
	whole := m.residues[:0]
	for _, r := range m.residues {
		if r.class == chem.Water {
			whole = append(whole, r)
			continue
		}
		id := identity{r.sites[0].place(), r.sites[0].Residue}
		k, back := residues[id]
		if back && k.atoms == nil {
			k.atoms = map[string][3]float64{}
			for _, s := range whole[k.index].sites {
				k.atoms[s.Name] = s.pos
			}
			residues[id] = k
		}
		if !back || slices.ContainsFunc(r.sites, func(s site) bool { pos, ok := k.atoms[s.Name]; return ok && pos != s.pos }) {
			residues[id], whole = known{index: len(whole)}, append(whole, r)
			continue
		}
		n := len(r.sites)
		r.sites = slices.DeleteFunc(r.sites, func(s site) bool { _, ok := k.atoms[s.Name]; return ok })
		for _, s := range r.sites {
			k.atoms[s.Name] = s.pos
		}
		if m.repeats += n - len(r.sites); len(r.sites) > 0 {
			m.fragments = append(m.fragments, fragment{r.sites, k.index, len(whole)})
		}
	}
	m.residues = whole
}

// fragment holds further atoms of residue of, which stand before residue before.
type fragment struct {
	sites      []site
	of, before int
}

// restoreFragments puts the fragments back where the file has them, each as
// what its residue has turned out to be.
func (m *model) restoreFragments() {
	if len(m.fragments) == 0 {
		return
	}
	all, next := make([]residue, 0, len(m.residues)+len(m.fragments)), 0
	for _, f := range m.fragments {
		r := m.residues[f.of]
		r.sites, r.fragment = f.sites, true
		all, next = append(append(all, m.residues[next:f.before]...), r), f.before
	}
	m.residues, m.fragments = append(all, m.residues[next:]...), nil
}

// numberPieces counts, within each name of a chain, the TER records and the
// changes of label_asym_id that come between two residues of its polymer.
func (m *model) numberPieces() {
	type chain struct {
		last  *residue
		ended bool
	}
	chains := map[string]*chain{}
	for i := range m.residues {
		r := &m.residues[i]
		s := &r.sites[0]
		if i > 0 && s.afterTER {
			if before := chains[m.residues[i-1].sites[0].Chain]; before != nil {
				before.ended = true
			}
		}
		if !r.polymer {
			continue
		}
		c := chains[s.Chain]
		if c == nil {
			chains[s.Chain] = &chain{last: r}
			continue
		}
		if r.piece = c.last.piece; c.ended || s.segment != c.last.sites[0].segment {
			r.piece++
		}
		c.last, c.ended = r, false
	}
}
