// Package protein holds the standard covalent geometry of the 20 amino acids,
// with hydrogens and IUPAC atom names, and builds chains from torsion angles.
package protein

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/amino"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// Residue is one amino acid of a sequence.
type Residue struct {
	Name      string // three letters, upper case
	Chain     string
	Seq       int
	Insertion string
	// Break starts a new chain here even though Chain stays the same.
	Break bool
	// Cis makes the peptide bond before this residue cis.
	Cis bool
	// Protons asks for HD1, HE2 or both on a histidine. The default is HE2.
	Protons []string
}

func (r Residue) has(proton string) bool { return slices.Contains(r.Protons, proton) }

// Atom names one atom. It has the fields of pdb.Atom and no name of its own, so
// that each is assignable to the other although this package does not import pdb.
type Atom = struct {
	Name, Element  string
	Residue, Chain string
	Seq            int
	Insertion      string
	Hetero, Ligand bool
	Piece          int
}

// AtomsAs returns a copy of atoms with the element type A.
func AtomsAs[A ~Atom](atoms []Atom) []A {
	named := make([]A, len(atoms))
	for v, a := range atoms {
		named[v] = A(a)
	}
	return named
}

// Kind names a torsion of a residue.
type Kind uint8

// The torsions. Omega is that of the peptide bond before the residue, and
// Hydroxyl that of an OH or SH. Methyl and amino groups stay staggered.
const (
	Omega Kind = iota + 1
	Phi
	Psi
	Chi1
	Chi2
	Chi3
	Chi4
	Hydroxyl
	kinds
)

// Torsion is a rotatable bond. The torsions of a chain form a tree, in which
// each one turns a rigid group of atoms and all the torsions below it.
type Torsion struct {
	Kind    Kind
	Residue int
	// Atoms a-b-c-d have the dihedral angle + Offset. The axis is b-c, and d turns.
	Atoms  [4]int
	Offset float64
	// Parent is the next torsion towards the start of the chain, or −1. It has a
	// lower index.
	Parent int
	// The angle stays within Play of Rest. Play is π except for peptide bonds
	// and proline's φ, which only flex.
	Rest, Play float64
}

// Stiff reports whether the torsion only flexes about its rest angle.
func (t Torsion) Stiff() bool { return t.Play < math.Pi }

// The geometry of a disulfide bridge, in Å.
const (
	BridgeSS = 2.03 // between the sulfurs
	BridgeCS = 3.03 // from one CB to the other sulfur
)

const (
	prolinePhi = -66 * geom.Degree // leaves the ring's nitrogen planar
	stiffPlay  = 25 * geom.Degree
)

// Molecule is the covalent structure of one or more chains. It is immutable.
type Molecule struct {
	Residues []Residue
	Atoms    []Atom
	Torsions []Torsion
	// Bridges lists the disulfides as pairs of residues.
	Bridges [][2]int
	// By atom: its residue, the torsion whose rigid group holds it (−1 for the
	// first group of a chain), and the atoms bonded to it, disulfides included.
	ResidueOf, Group []int
	Bonded           [][]int
	// ChainOf numbers the chain of each residue, from 0.
	ChainOf []int

	first   []int // first atom of each residue, then the number of atoms
	torsion [][kinds]int
	steps   []step
}

// step is a row with its names resolved. Negative atoms are those of the
// imaginary residue before a chain.
type step struct {
	a, b, c, torsion      int
	bond, angle, dihedral float64
}

// New returns the molecule with the given residues and disulfides (pairs of
// indices into residues), in linear time. Every chain gets NH3+ and COO− ends.
func New(residues []Residue, bridges [][2]int) (*Molecule, error) {
	if len(residues) == 0 {
		return nil, errors.New("the sequence is empty")
	}
	m := &Molecule{Residues: residues, Bridges: bridges, first: []int{0}}
	bridged := make([]bool, len(residues))
	for _, bridge := range bridges {
		for _, i := range bridge {
			if r := residues[i]; r.Name != "CYS" || bridged[i] {
				return nil, fmt.Errorf("%s %d is in a disulfide, but is no free cysteine", r.Name, r.Seq)
			}
			bridged[i] = true
		}
	}
	starts := func(i int) bool {
		return i == 0 || i == len(residues) || residues[i].Break || residues[i].Chain != residues[i-1].Chain
	}
	chain := -1
	for i, r := range residues {
		if r.Name == "" || amino.Standard(r.Name) != r.Name {
			return nil, fmt.Errorf("residue %s %d is not one of the 20 standard amino acids", r.Name, r.Seq)
		}
		if starts(i) {
			chain++
		}
		m.ChainOf = append(m.ChainOf, chain)
		m.addResidue(i, newTemplate(r, starts(i), starts(i+1), bridged[i]))
	}
	for _, b := range bridges {
		m.bond(m.Find(b[0], "SG"), m.Find(b[1], "SG"))
	}
	return m, nil
}

func (m *Molecule) addResidue(i int, t *template) {
	r := m.Residues[i]
	m.first = append(m.first, len(m.Atoms))
	m.torsion = append(m.torsion, [kinds]int{-1, -1, -1, -1, -1, -1, -1, -1, -1})
	for _, w := range slices.Concat(t.heavy, t.hydrogens) {
		v := len(m.Atoms)
		s := step{m.resolve(i, w.a), m.resolve(i, w.b), m.resolve(i, w.c), -1, w.bond, w.angle * geom.Degree, w.dihedral * geom.Degree}
		group := -1
		for _, u := range [...]int{s.a, s.b, s.c} {
			if u >= 0 {
				group = max(group, m.Group[u])
			}
		}
		if w.turn != 0 && s.a >= 0 {
			s.torsion = m.turn(w.turn, s, v, group)
			group = s.torsion
		}
		m.Atoms = append(m.Atoms, Atom{Name: w.name, Element: w.name[:1], Residue: r.Name, Chain: r.Chain, Seq: r.Seq, Insertion: r.Insertion})
		m.ResidueOf, m.Group = append(m.ResidueOf, i), append(m.Group, group)
		m.Bonded, m.steps = append(m.Bonded, nil), append(m.steps, s)
		m.first[i+1]++
		if s.c >= 0 {
			m.bond(s.c, v)
		}
	}
	for _, c := range t.closures {
		m.bond(m.Find(i, c[0]), m.Find(i, c[1]))
	}
}

// turn returns the torsion about the axis of a step, which it adds if it is new.
func (m *Molecule) turn(kind Kind, s step, atom, parent int) int {
	i := m.ResidueOf[s.c]
	if known := m.torsion[i][kind]; known >= 0 {
		return known
	}
	t := Torsion{Kind: kind, Residue: i, Atoms: [4]int{s.a, s.b, s.c, atom}, Offset: s.dihedral, Parent: parent, Rest: math.Pi, Play: math.Pi}
	switch r := m.Residues[i]; {
	case kind == Omega && r.Cis:
		t.Rest, t.Play = 0, stiffPlay
	case kind == Omega:
		t.Play = stiffPlay
	case kind == Phi && r.Name == "PRO":
		t.Rest, t.Play = prolinePhi, stiffPlay
	}
	m.torsion[i][kind] = len(m.Torsions)
	m.Torsions = append(m.Torsions, t)
	return len(m.Torsions) - 1
}

func (m *Molecule) resolve(i int, name string) int {
	name, earlier := strings.CutPrefix(name, "-")
	switch {
	case !earlier:
		return m.Find(i, name)
	case i > 0 && m.ChainOf[i-1] == m.ChainOf[i]:
		return m.Find(i-1, name)
	}
	return slices.Index([]string{"N", "CA", "C"}, name) - 3
}

func (m *Molecule) bond(u, v int) {
	m.Bonded[u], m.Bonded[v] = append(m.Bonded[u], v), append(m.Bonded[v], u)
}

// Span returns the range of the atoms of residue i.
func (m *Molecule) Span(i int) (first, end int) { return m.first[i], m.first[i+1] }

// Find returns the atom of residue i with the given name, or −1.
func (m *Molecule) Find(i int, name string) int {
	for v := m.first[i]; v < m.first[i+1]; v++ {
		if m.Atoms[v].Name == name {
			return v
		}
	}
	return -1
}

// Torsion returns the index of a torsion of residue i, or −1 if it has none.
func (m *Molecule) Torsion(i int, kind Kind) int { return m.torsion[i][kind] }

// Chains returns the number of chains.
func (m *Molecule) Chains() int { return m.ChainOf[len(m.ChainOf)-1] + 1 }

// Extended returns the rest angle of each torsion: a stretched chain.
func (m *Molecule) Extended() []float64 {
	angles := make([]float64, len(m.Torsions))
	for t := range angles {
		angles[t] = m.Torsions[t].Rest
	}
	return angles
}

// Positions returns the atoms' positions for the given torsion angles, in
// radians. Every chain starts at the same place.
func (m *Molecule) Positions(angles []float64) []geom.Vec {
	x := make([]geom.Vec, len(m.Atoms))
	for v := range x {
		m.Place(v, angles, x)
	}
	return x
}

// Place sets x[v] from the angles and from the atoms that v hangs on, which have
// lower indices and lie in v's rigid group or in those above it.
func (m *Molecule) Place(v int, angles []float64, x []geom.Vec) {
	at := func(u int) geom.Vec {
		if u < 0 {
			return [...]geom.Vec{{X: -1, Y: 1}, {X: -1}, {}}[u+3]
		}
		return x[u]
	}
	s := m.steps[v]
	if s.torsion >= 0 {
		s.dihedral += angles[s.torsion]
	}
	x[v] = geom.Extend(at(s.a), at(s.b), at(s.c), s.bond, s.angle, s.dihedral)
}

// Parse returns the residues of a one-letter sequence, as chain A from number 1.
func Parse(sequence string) ([]Residue, error) {
	var residues []Residue
	for _, letter := range strings.Join(strings.Fields(sequence), "") {
		name := amino.FromLetter(letter)
		if name == "" {
			return nil, fmt.Errorf("letter %d of the sequence, %q, is not one of the 20 amino acids", len(residues)+1, letter)
		}
		residues = append(residues, Residue{Name: name, Chain: "A", Seq: len(residues) + 1})
	}
	return residues, nil
}
