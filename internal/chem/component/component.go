// Package component holds chemistry as data. A Component is the template of a
// residue, ligand or ion: its atoms with their elements, its bonds, and positions
// that have the right bond lengths, angles and chirality. All else, such as which
// atoms are planar and which bonds turn, is derived from these.
//
// Templates are built in, read from a dictionary, or perceived from coordinates.
// Forms fits them into a molecule.
package component

import (
	"fmt"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// Kind is the part that a component plays in a molecule.
type Kind uint8

// The kinds of component. A Cap can only start or end a chain.
const (
	Ligand Kind = iota
	AminoAcid
	Nucleotide
	Cap
	Ion
)

// Presence says when an atom is built.
type Presence uint8

// Atoms are present Always, but for some acidic protons. Of a component's Tautomer
// protons those are built that restraints name, or else the last. A Spare proton
// is built only if a restraint names it.
const (
	Always Presence = iota
	Tautomer
	Spare
)

// Atom is an atom of a component.
type Atom struct {
	Name, Element string
	// Aliases are its other names in a dictionary.
	Aliases []string
	// At is its position, in Å. The angles of rotatable bonds mean nothing.
	At       geom.Vec
	Presence Presence
	// Bonded lists the atoms of the component that it is bonded to.
	Bonded []int
}

// Component is the template of a residue as it is in the middle of a chain: Head
// and Tail each lack the bond to their neighbour. It is immutable.
type Component struct {
	Name string
	Kind Kind
	// Parent is the standard residue whose conformations it shares, or "".
	Parent string
	// Head and Tail name the atoms that bond to the residue before and to the one
	// after. They are empty where there is no such atom.
	Head, Tail string
	// Atoms has the hydrogens last.
	Atoms []Atom
}

// NoTemplate returns the error for a residue whose chemistry is not known.
func NoTemplate(name string) error {
	return fmt.Errorf("there is no template for residue %q; add to the inputs its dictionary (a .cif of the wwPDB or of the CCP4 monomer library), or a structure that has this residue", name)
}

// Find returns the atom with the given name, or −1.
func (c *Component) Find(name string) int {
	return slices.IndexFunc(c.Atoms, func(a Atom) bool { return a.Name == name })
}

// IsHydrogen reports whether atom v is a hydrogen.
func (c *Component) IsHydrogen(v int) bool { return c.Atoms[v].Element == "H" }

// Heavy returns the neighbours of atom v that are no hydrogens.
func (c *Component) Heavy(v int) []int {
	return slices.DeleteFunc(slices.Clone(c.Atoms[v].Bonded), c.IsHydrogen)
}

// Neighbours returns the atoms that are bonded to the named one, heavy atoms first.
func (c *Component) Neighbours(name string) []string {
	if v := c.Find(name); v >= 0 {
		return c.names(c.Atoms[v].Bonded)
	}
	return nil
}

// hydrogens returns the hydrogens on atom v.
func (c *Component) hydrogens(v int) []int {
	return slices.DeleteFunc(slices.Clone(c.Atoms[v].Bonded), func(u int) bool { return !c.IsHydrogen(u) })
}

// path returns the named atoms if they exist and each is bonded to the next.
func (c *Component) path(names ...string) ([]int, bool) {
	var atoms []int
	for k, name := range names {
		v := c.Find(name)
		if v < 0 || k > 0 && !slices.Contains(c.Atoms[v].Bonded, atoms[k-1]) {
			return nil, false
		}
		atoms = append(atoms, v)
	}
	return atoms, true
}

func (c *Component) length(u, v int) float64 { return geom.Distance(c.Atoms[u].At, c.Atoms[v].At) }

func (c *Component) angle(u, v, w int) float64 {
	return geom.Angle(c.Atoms[u].At, c.Atoms[v].At, c.Atoms[w].At)
}

func (c *Component) dihedral(a, b, u, v int) float64 {
	return geom.Dihedral(c.Atoms[a].At, c.Atoms[b].At, c.Atoms[u].At, c.Atoms[v].At)
}

// Mirrored reports whether the component is a D-amino acid.
func (c *Component) Mirrored() bool {
	p, ok := c.path("C", "CA", "N")
	side, branched := c.path("CA", "CB")
	if c.Kind != AminoAcid || !ok || !branched || len(c.hydrogens(p[1])) != 1 || len(c.Atoms[p[1]].Bonded) != 4 {
		return false
	}
	return c.dihedral(p[0], p[2], p[1], side[1]) > 0
}

// Ring returns the atoms of the smallest ring through the bond u-v, from v round
// to u, or nil if the bond is in none.
func (c *Component) Ring(u, v int) []int {
	from := slices.Repeat([]int{-1}, len(c.Atoms))
	from[u] = u
	for queue := []int{u}; len(queue) > 0 && from[v] < 0; queue = queue[1:] {
		for _, w := range c.Atoms[queue[0]].Bonded {
			if from[w] < 0 && (queue[0] != u || w != v) {
				from[w], queue = queue[0], append(queue, w)
			}
		}
	}
	if from[v] < 0 {
		return nil
	}
	ring := []int{v}
	for v != u {
		v = from[v]
		ring = append(ring, v)
	}
	return ring
}
