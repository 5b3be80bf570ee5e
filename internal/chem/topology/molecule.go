// Package topology makes a molecule of components and links, and derives its
// torsion trees. A bond that a tree cannot hold, because it closes a flexible ring
// or joins two chains, becomes a Closure for restraints to keep.
package topology

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem"
	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/amino"
	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/component"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// Residue is one residue, ligand or ion of a sequence.
type Residue struct {
	Name      string
	Chain     string
	Seq       int
	Insertion string
	// Component is its template; nil means the built-in one of that Name.
	Component *component.Component
	// Break starts a new chain here even though Chain stays the same.
	Break bool
	// Cis makes the peptide bond before this residue cis.
	Cis bool
	// Protons asks for optional protons, such as HD1 of histidine.
	Protons []string
	// Lacks names hydrogens that it is built without. A link takes the place of one on its atom.
	Lacks []string
}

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

// Molecule is the covalent structure of one or more chains. A ligand or an ion is a
// chain of its own, and each chain is one tree of torsions. It is immutable.
type Molecule struct {
	Residues []Residue
	// Forms holds the template of each residue, with the atoms that it has here.
	Forms    []*component.Form
	Atoms    []Atom
	Torsions []Torsion
	Closures []Closure
	// By atom: its residue; the torsion whose rigid group holds it (−1 for the first
	// group of a chain); and the atom that it hangs on (−1 for a chain's root).
	ResidueOf, Group, Parent []int
	// Bonded lists the covalent bonds of each atom, closures included.
	Bonded [][]int
	// ChainOf numbers the chain of each residue, from 0.
	ChainOf []int

	first   []int // first atom of each residue, then the number of atoms
	torsion [][kinds]int
	class   []Class
	// local is an atom's position in the frame of its torsion at the angle zero, or
	// in that of its chain.
	local []geom.Vec
}

// New returns the molecule with the given residues and links, in linear time.
// Chains end in NH3+ and COO−, or in 5' and 3' hydroxyls.
func New(residues []Residue, links []component.Link) (*Molecule, error) {
	if len(residues) == 0 {
		return nil, errors.New("the sequence is empty")
	}
	m := &Molecule{Residues: residues, first: []int{0}}
	list := make([]component.Residue, len(residues))
	for i, r := range residues {
		c := r.Component
		if c == nil {
			c = component.Builtin(r.Name)
		}
		if c == nil {
			return nil, fmt.Errorf("residue %s/%d%s: %w", r.Chain, r.Seq, r.Insertion, component.NoTemplate(r.Name))
		}
		list[i] = component.Residue{Component: c, First: i == 0 || r.Break || r.Chain != residues[i-1].Chain, Cis: r.Cis, Lacks: r.Lacks}
	}
	forms, err := component.Forms(list, links)
	if err != nil {
		return nil, err
	}
	b := builder{Molecule: m, layouts: map[layoutKey]*layout{}}
	for i, f := range forms {
		b.addResidue(i, f)
	}
	for _, l := range links {
		if err := b.addLink(l); err != nil {
			return nil, err
		}
	}
	for v := range m.Atoms {
		m.class = append(m.class, m.classify(v))
	}
	b.addTorsions()
	return m, nil
}

// builder holds what New needs on its way.
type builder struct {
	*Molecule
	layouts map[layoutKey]*layout
	// By residue: its layout, its ports in the frame of x, and how many of them are taken.
	layoutOf []*layout
	ports    [][]component.Port
	taken    []int
	// x holds some conformation, with the flexible rings closed.
	x []geom.Vec
}

// addResidue appends the atoms of residue i, and hangs it on the residue before.
func (b *builder) addResidue(i int, form *component.Form) {
	r := b.Residues[i]
	l := b.layout(form, r.Protons)
	f, first := l.form, len(b.Atoms)
	b.Forms, b.layoutOf, b.first = append(b.Forms, f), append(b.layoutOf, l), append(b.first, first+len(f.Atoms))
	b.ports, b.taken = append(b.ports, slices.Clone(f.Ports)), append(b.taken, 0)
	chain, tail := 0, -1
	if i > 0 {
		chain = b.ChainOf[i-1]
	}
	motion := func(p geom.Vec) geom.Vec { return p.Sub(f.Atoms[l.order[0]].At) }
	switch {
	case !f.First:
		tail, motion = b.Find(i-1, b.Forms[i-1].Tail), b.attachment(i)
	case i > 0:
		chain++
	}
	b.ChainOf = append(b.ChainOf, chain)
	for k, p := range f.Ports {
		b.ports[i][k].Direction = motion(p.Direction).Sub(motion(geom.Vec{}))
	}
	standard := chem.Classify(r.Name).Polymer() && r.Name != "MSE"
	for v, a := range f.Atoms {
		b.Atoms = append(b.Atoms, Atom{
			Name: a.Name, Element: a.Element, Residue: r.Name, Chain: r.Chain, Seq: r.Seq, Insertion: r.Insertion,
			Hetero: !standard, Ligand: !standard && f.First && f.Last,
		})
		bonded, parent := make([]int, len(a.Bonded)), tail
		for k, u := range a.Bonded {
			bonded[k] = first + u
		}
		if l.parent[v] >= 0 {
			parent = first + l.parent[v]
		}
		b.ResidueOf, b.Parent, b.Bonded, b.x = append(b.ResidueOf, i), append(b.Parent, parent), append(b.Bonded, bonded), append(b.x, motion(a.At))
	}
	if tail >= 0 {
		b.bond(tail, first+l.order[0])
	}
	for _, cut := range l.cuts {
		b.addRingClosure(first+cut[0], first+cut[1])
	}
}

// attachment returns the motion that takes residue i from its template to the end of its chain.
func (b *builder) attachment(i int) func(geom.Vec) geom.Vec {
	before, f := b.Forms[i-1], b.Forms[i]
	tail, head := before.Find(before.Tail), f.Find(f.Head)
	out, in := b.takePort(i-1), b.takePort(i)
	from := b.x[b.first[i-1]+tail]
	to := from.Add(out.Scale(component.LinkLength(&before.Component, tail, &f.Component, head)))
	at := f.Atoms[head].At
	own := frameOf(f.Atoms[f.Atoms[head].Bonded[0]].At, at.Add(in), at)
	placed := frameOf(b.x[b.first[i-1]+before.Atoms[tail].Bonded[0]], from, to)
	return func(p geom.Vec) geom.Vec { return placed.world(own.local(p)) }
}

// takePort returns the direction of the next bond from residue i to another.
func (b *builder) takePort(i int) geom.Vec {
	b.taken[i]++
	return b.ports[i][b.taken[i]-1].Direction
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

// template returns the component of atom v, and its place there.
func (m *Molecule) template(v int) (*component.Component, int) {
	i := m.ResidueOf[v]
	return &m.Forms[i].Component, v - m.first[i]
}

// Chains returns the number of chains.
func (m *Molecule) Chains() int { return m.ChainOf[len(m.ChainOf)-1] + 1 }

// Centre returns the atom that stands for residue i in a trace of the molecule: CA,
// an atom in the middle of a base, or the root of any other residue.
func (m *Molecule) Centre(i int) int {
	f := m.Forms[i]
	if base := m.Base(i); base != nil {
		return m.nearestToMiddle(base)
	}
	if v := m.Find(i, "CA"); v >= 0 && f.Kind == component.AminoAcid {
		return v
	}
	first, _ := m.Span(i)
	for m.Parent[first] >= 0 && m.ResidueOf[m.Parent[first]] == i {
		first = m.Parent[first]
	}
	return first
}

// Base returns the heavy atoms of the rigid group that the glycosidic bond of
// residue i turns, or nil if it has none or it is no ring.
func (m *Molecule) Base(i int) []int {
	t := m.torsion[i][Glycosidic]
	if t < 0 {
		return nil
	}
	const smallestRing = 5
	base := append([]int{m.Torsions[t].Atoms[2]}, m.Torsions[t].Members...)
	if base = slices.DeleteFunc(base, func(v int) bool { return m.Atoms[v].Element == "H" }); len(base) < smallestRing {
		return nil
	}
	return base
}

// nearestToMiddle returns the one of some atoms of a residue that is nearest to their centroid.
func (m *Molecule) nearestToMiddle(atoms []int) int {
	at := func(v int) geom.Vec {
		c, k := m.template(v)
		return c.Atoms[k].At
	}
	var middle geom.Vec
	for _, v := range atoms {
		middle = middle.Add(at(v).Scale(1 / float64(len(atoms))))
	}
	best := atoms[0]
	for _, v := range atoms {
		if geom.Distance(at(v), middle) < geom.Distance(at(best), middle) {
			best = v
		}
	}
	return best
}

// Parse returns the amino acids of a one-letter sequence, as chain A from number 1.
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
