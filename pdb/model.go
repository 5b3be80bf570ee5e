package pdb

import (
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/chem"
)

// model is one conformer of one model, split into residues.
type model struct {
	residues []residue
	// fragments is set only while the model is being interpreted.
	fragments []fragment
	bare      bool
	// The numbers of records that were dropped.
	alternatives, pseudo, repeats int
}

type residue struct {
	sites   []site
	class   chem.Class
	polymer bool
	piece   int
	// fragment marks further atoms of a residue that stands earlier in the file.
	fragment bool
}

// interpret does all the guesswork on the records of a model, in linear time.
func (d *document) interpret(sites []site) *model {
	m := &model{bare: d.bare}
	if d.bare {
		m.residues = []residue{{sites: sites, polymer: true}}
		return m
	}
	numberOverflows(sites)
	kept := firstConformer(sites)
	m.alternatives = len(sites) - len(kept)
	m.split(kept)
	for i := range m.residues {
		if r := &m.residues[i]; r.class != chem.Water {
			r.settleElements(d.aligned)
			m.dropPseudoAtoms(r)
			m.dropRepeats(r)
		}
	}
	m.joinFragments()
	m.findPolymers(d.sequence)
	m.numberPieces()
	m.restoreFragments()
	return m
}

// numberOverflows counts on where the residue numbers are ****. A residue ends
// where its name changes or its first atom comes again.
func numberOverflows(sites []site) {
	first := 0
	for i := range sites {
		s := &sites[i]
		switch {
		case i == 0:
			if s.unnumbered {
				s.Seq = 1
			}
		case !s.unnumbered:
			first = i
		case !sites[first].unnumbered || s.Residue != sites[first].Residue || s.Name == sites[first].Name && len(s.Name) > 0 && !bareName(s):
			s.Seq, first = sites[i-1].Seq+1, i
		default:
			s.Seq = sites[first].Seq
		}
	}
}

// bareName reports whether an atom of a ligand is named by its element alone,
// so that its name may repeat.
func bareName(s *site) bool {
	return strings.EqualFold(s.Name, s.Element) && chem.Classify(s.Residue) == chem.Other
}

// split goes by the file's order alone: numbers can wrap or run backwards.
func (m *model) split(sites []site) {
	start := 0
	for i := 1; i <= len(sites); i++ {
		if i == len(sites) || sites[i].afterTER || sites[i].Residue != sites[start].Residue || sites[i].place() != sites[start].place() {
			m.residues = append(m.residues, residue{sites: sites[start:i:i], class: chem.Classify(sites[start].Residue)})
			start = i
		}
	}
}

// dropPseudoAtoms drops what is no atom, but never the first record of r.
func (m *model) dropPseudoAtoms(r *residue) {
	if !r.class.Polymer() {
		return
	}
	atoms := slices.DeleteFunc(r.sites[1:], func(s site) bool { return s.Element == "" && isPseudoAtom(s.Name) })
	m.pseudo += len(r.sites) - 1 - len(atoms)
	r.sites = r.sites[:1+len(atoms)]
}

// isPseudoAtom knows CYANA's QB, and the virtual sites and lone pairs of force fields.
func isPseudoAtom(name string) bool {
	return strings.HasPrefix(name, "Q") || strings.HasPrefix(name, "M") || strings.HasPrefix(name, "LP")
}

// pick returns the selected atoms and their positions.
func (m *model) pick(sel *Selection) ([]Atom, graph.Points) {
	n := 0
	m.each(sel, func(*site) { n++ })
	atoms, p := make([]Atom, 0, n), graph.Points{K: 3, X: make([]float64, 0, 3*n)}
	m.each(sel, func(s *site) { atoms, p.X = append(atoms, s.Atom), append(p.X, s.pos[:]...) })
	return atoms, p
}

func (m *model) each(sel *Selection, visit func(*site)) {
	for _, r := range m.residues {
		if r.class == chem.Water || !r.polymer && !sel.Ligands || !sel.covers(&r.sites[0].Atom) {
			continue
		}
		for i := range r.sites {
			s := &r.sites[i]
			if s.Ligand, s.Piece = !r.polymer, r.piece; sel.Atoms.has(&s.Atom, r.class == chem.Nucleotide) {
				visit(s)
			}
		}
	}
}
