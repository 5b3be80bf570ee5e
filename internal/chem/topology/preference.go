package topology

import (
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/component"
	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/prefer"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// Preference is the distribution of one torsion, or of two. The second is −1 for a
// map in one angle.
type Preference struct {
	Torsions [2]int
	Map      prefer.Map
}

// Preferences returns the maps of the molecule's torsions. Helical, unless it is
// nil, says for each nucleotide whether the step to the next is one of a double helix.
func (m *Molecule) Preferences(helical []bool) []Preference {
	var list []Preference
	covered := make([]bool, len(m.Torsions))
	add := func(a, b int, p prefer.Map) {
		if a >= 0 && (b >= 0 || p.Single()) {
			list, covered[a], covered[max(a, b)] = append(list, Preference{[2]int{a, b}, p}), true, true
		}
	}
	for i, f := range m.Forms {
		t := &m.torsion[i]
		if rama, ok := m.Ramachandran(i); ok {
			add(t[Phi], t[Psi], rama)
		}
		if rotamers, ok := prefer.Rotamers(f.Parent); ok && f.Mirrored() {
			add(t[Chi1], t[Chi2], rotamers.Mirror())
		} else if ok {
			add(t[Chi1], t[Chi2], rotamers)
		}
		if f.Kind != component.Nucleotide {
			continue
		}
		s := m.Strand(i)
		before, after := s.Any, s.Any
		if helical != nil && i > 0 && helical[i-1] {
			before = s.Helix
		}
		if helical != nil && helical[i] {
			after = s.Helix
		}
		add(t[Alpha], t[Gamma], before.AlphaGamma)
		add(t[Beta], -1, before.Beta)
		add(t[Epsilon], t[Zeta], after.EpsilonZeta)
		if !m.StandardSugar(i) {
			continue
		}
		add(t[Delta], t[Nu2], s.Ring)
		const largestPyrimidine = 10 // heavy atoms
		if base := m.Base(i); len(base) > largestPyrimidine || f.Find("N9") >= 0 {
			add(t[Delta], t[Glycosidic], s.Purine)
		} else {
			add(t[Delta], t[Glycosidic], s.Pyrimidine)
		}
	}
	for k, t := range m.Torsions {
		// Nothing is known of ψ at the start of a chain.
		if !covered[k] && t.Kind != Psi && (t.Free() || t.Kind == Chi1 && m.Forms[t.Residue].Parent == "PRO") {
			add(k, -1, m.Wells(k))
		}
	}
	return list
}

// Strand returns the maps of nucleotide i: those of RNA if it has an oxygen on C2'.
func (m *Molecule) Strand(i int) *prefer.Strand {
	if m.Find(i, "O2'") >= 0 {
		return &prefer.RNA
	}
	return &prefer.DNA
}

// StandardSugar reports whether residue i has a flexible ring with the chirality of β-D-ribose.
func (m *Molecule) StandardSugar(i int) bool {
	f, standard := m.Forms[i], component.Builtin("A")
	chi, _, ok := f.Torsion("CHI")
	if t := m.torsion[i][Nu2]; !ok || t < 0 || !m.Torsions[t].Ring {
		return false
	}
	hand := func(c *component.Component, names [4]string) float64 {
		var x [4]geom.Vec
		for k, name := range names {
			if v := c.Find(name); v >= 0 {
				x[k] = c.Atoms[v].At
			}
		}
		return geom.Volume(x[0], x[1], x[2], x[3])
	}
	for _, centre := range [][4]string{{"C4'", "C5'", "C3'", "O4'"}, {"C3'", "C4'", "C2'", "O3'"}, {"C1'", "C2'", "O4'", "N9"}} {
		want := hand(standard, centre)
		if centre[3] == "N9" {
			centre[3] = chi[2]
		}
		if hand(&f.Component, centre)*want <= 0 {
			return false
		}
	}
	return true
}

// Ramachandran returns the map of residue i, if it is an α-amino acid with a
// tetrahedral CA and a neighbour on each side.
func (m *Molecule) Ramachandran(i int) (prefer.Map, bool) {
	f, phi, psi := m.Forms[i], m.torsion[i][Phi], m.torsion[i][Psi]
	if phi < 0 || psi < 0 || f.Tail != "C" || !slices.ContainsFunc(f.Ports, func(p component.Port) bool { return p.Atom == "N" }) || f.Flat(f.Find("CA")) {
		return prefer.Map{}, false
	}
	rama, carbons := prefer.General, len(f.Heavy(f.Find("CA")))-2
	switch {
	case carbons == 0:
		rama = prefer.Glycine
	case len(f.Heavy(f.Find("N"))) == 2 && f.Ring(f.Find("N"), f.Find("CA")) != nil:
		rama = prefer.Proline
	case carbons == 2:
		rama = prefer.Disubstituted
	case !f.Last && m.Forms[i+1].Parent == "PRO":
		rama = prefer.PreProline
	case f.Parent == "ILE" || f.Parent == "VAL":
		rama = prefer.Branched
	}
	if f.Mirrored() {
		rama = rama.Mirror()
	}
	return rama, true
}

// Wells returns the preferred angles of torsion t on its own: its rotamers, or else
// what the shapes of its two atoms call for.
func (m *Molecule) Wells(t int) prefer.Map {
	torsion := m.Torsions[t]
	f := m.Forms[torsion.Residue]
	if torsion.Kind >= Chi1 && torsion.Kind <= Chi4 {
		if rotamers, ok := prefer.Chi(f.Parent, int(torsion.Kind-Chi1)+1); ok && f.Mirrored() {
			return rotamers.Mirror()
		} else if ok {
			return rotamers
		}
	}
	flat, lonePairs := 0, false
	for _, v := range torsion.Atoms[1:3] {
		if c, k := m.template(v); c.Flat(k) {
			flat++
		}
		lonePairs = lonePairs || m.Atoms[v].Element == "O"
	}
	switch {
	case flat == 2, flat == 1 && lonePairs:
		return prefer.Conjugated
	case torsion.Kind == Hydroxyl:
		return prefer.Hydroxyl
	case flat == 1:
		return prefer.Unhindered
	}
	return prefer.Staggered
}
