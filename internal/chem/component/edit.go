package component

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// This file edits a component that is not yet in use. Lengths are in Å and angles
// in degrees. In the tables of built-in components an atom is written as its name,
// which starts with its element, or as "name:element".

// clone returns a copy under another name.
func (c *Component) clone(name string) *Component {
	d := *c
	d.Name, d.Atoms = name, slices.Clone(c.Atoms)
	for v := range d.Atoms {
		d.Atoms[v].Bonded = slices.Clone(d.Atoms[v].Bonded)
	}
	return &d
}

func spelled(atom string) (name, element string) {
	name, element, _ = strings.Cut(atom, ":")
	return name, cmp.Or(element, name[:1])
}

// put adds an atom at a position, bonded to the given ones.
func (c *Component) put(name, element string, at geom.Vec, to ...int) {
	v := len(c.Atoms)
	c.Atoms = append(c.Atoms, Atom{Name: name, Element: element, At: at})
	for _, u := range to {
		c.join(u, v)
	}
}

func (c *Component) join(u, v int) {
	c.Atoms[u].Bonded, c.Atoms[v].Bonded = append(c.Atoms[u].Bonded, v), append(c.Atoms[v].Bonded, u)
}

// bond joins two atoms by name, to close a ring.
func (c *Component) bond(a, b string) { c.join(c.Find(a), c.Find(b)) }

// begin adds the first three atoms, a chain with two bond lengths and an angle.
func (c *Component) begin(atoms string, first, second, angle float64) {
	sin, cos := math.Sincos(angle * geom.Degree)
	at := [...]geom.Vec{{X: first}, {}, {X: second * cos, Y: second * sin}}
	for v, atom := range strings.Fields(atoms) {
		name, element := spelled(atom)
		if c.put(name, element, at[v]); v > 0 {
			c.join(v-1, v)
		}
	}
}

// add places an atom from the three of its path "a b c": it is bonded to c, with
// the angle b-c-atom and the dihedral a-b-c-atom. Where a is itself bonded to c,
// the dihedral fixes the chirality of c, and with it IUPAC's stereo names.
func (c *Component) add(atom, path string, bond, angle, dihedral float64) {
	var p [3]int
	for k, name := range strings.Fields(path) {
		p[k] = c.Find(name)
	}
	name, element := spelled(atom)
	c.put(name, element, geom.Extend(c.Atoms[p[0]].At, c.Atoms[p[1]].At, c.Atoms[p[2]].At, bond, angle*geom.Degree, dihedral*geom.Degree), p[2])
}

// substitute turns an atom into another, on the same bond but of a new length.
func (c *Component) substitute(old, atom string, bond float64) {
	a := &c.Atoms[c.Find(old)]
	from := c.Atoms[a.Bonded[0]].At
	a.Name, a.Element = spelled(atom)
	a.At, a.Presence = from.Add(a.At.Sub(from).Unit().Scale(bond)), Always
}

// rename takes pairs of an old and a new name.
func (c *Component) rename(pairs string) {
	for p := range slices.Chunk(strings.Fields(pairs), 2) {
		c.Atoms[c.Find(p[0])].Name = p[1]
	}
}

// remove takes away the named atoms that exist.
func (c *Component) remove(names ...string) {
	var kept []int
	for v, a := range c.Atoms {
		if !slices.Contains(names, a.Name) {
			kept = append(kept, v)
		}
	}
	c.keep(kept)
}

// keep leaves only the listed atoms, in that order.
func (c *Component) keep(list []int) {
	index := slices.Repeat([]int{-1}, len(c.Atoms))
	for k, v := range list {
		index[v] = k
	}
	atoms := make([]Atom, len(list))
	for k, v := range list {
		atoms[k] = c.Atoms[v]
		atoms[k].Bonded = nil
		for _, u := range c.Atoms[v].Bonded {
			if index[u] >= 0 {
				atoms[k].Bonded = append(atoms[k].Bonded, index[u])
			}
		}
	}
	c.Atoms = atoms
}

func (c *Component) names(atoms []int) []string {
	names := make([]string, len(atoms))
	for k, v := range atoms {
		names[k] = c.Atoms[v].Name
	}
	return names
}

// finish moves the hydrogens to the end, among the atoms and in each list of bonds.
func (c *Component) finish() *Component {
	heavyFirst := func(list []int) []int {
		return append(slices.DeleteFunc(slices.Clone(list), c.IsHydrogen), slices.DeleteFunc(list, func(v int) bool { return !c.IsHydrogen(v) })...)
	}
	all := make([]int, len(c.Atoms))
	for v := range all {
		all[v], c.Atoms[v].Bonded = v, heavyFirst(c.Atoms[v].Bonded)
	}
	c.keep(heavyFirst(all))
	return c
}

// mirror reflects the component.
func (c *Component) mirror() {
	for v := range c.Atoms {
		c.Atoms[v].At.Z = -c.Atoms[v].At.Z
	}
}

// shape is the arrangement of an atom's bonds and lone pairs. Its value is their number.
type shape int

const (
	linear shape = iota + 2
	trigonal
	tetrahedral
)

// hydrogenBondLength returns the length of a bond to hydrogen, between the nuclei.
func hydrogenBondLength(element string) float64 {
	switch element {
	case "N":
		return 1.01
	case "O":
		return 0.96
	case "S", "Se", "P", "Si":
		return 1.34
	}
	return 1.09
}

// protonate puts hydrogens on the free places of an atom, in the order of vacancies.
func (c *Component) protonate(v int, s shape, names ...string) {
	places := c.vacancies(v, s)
	for k, name := range names {
		c.put(name, "H", c.Atoms[v].At.Add(places[k].Scale(hydrogenBondLength(c.Atoms[v].Element))), v)
	}
}

// saturate adds hydrogens by a list such as "CB=HB2,HB3 OG=HG".
func (c *Component) saturate(s shape, list string) {
	for item := range strings.FieldsSeq(list) {
		atom, names, _ := strings.Cut(item, "=")
		c.protonate(c.Find(atom), s, strings.Split(names, ",")...)
	}
}

// vacancies returns the directions of the bonds that atom v could still make.
// Two on a tetrahedral atom are in the order of IUPAC's H2 and H3, if its first
// bond leads towards the backbone. Three are staggered. Of two on a trigonal atom,
// the first is cis to the first atom that is two bonds away.
func (c *Component) vacancies(v int, s shape) []geom.Vec {
	at, bonded := c.Atoms[v].At, c.Atoms[v].Bonded
	var away geom.Vec
	for _, u := range bonded {
		away = away.Add(at.Sub(c.Atoms[u].At).Unit())
	}
	switch free := int(s) - len(bonded); {
	case free <= 0:
		return nil
	case len(bonded) == 0:
		const r = 0.5773502691896258 // 1/√3
		return []geom.Vec{{X: r, Y: r, Z: r}, {X: r, Y: -r, Z: -r}, {X: -r, Y: r, Z: -r}, {X: -r, Y: -r, Z: r}}[:free]
	case free == 1:
		return []geom.Vec{away.UnitOrZero()}
	case len(bonded) == 2:
		const between = 108 * geom.Degree
		sin, cos := math.Sincos(between / 2)
		normal := c.Atoms[bonded[1]].At.Sub(at).Cross(c.Atoms[bonded[0]].At.Sub(at)).UnitOrZero().Scale(sin)
		away = away.UnitOrZero().Scale(cos)
		return []geom.Vec{away.Add(normal), away.Sub(normal)}
	case s == trigonal:
		return []geom.Vec{c.branch(v, 120, 0), c.branch(v, 120, 180)}
	}
	angle := 109.5
	if e := c.Atoms[v].Element; e == "S" || e == "Se" {
		angle = 97
	}
	return []geom.Vec{c.branch(v, angle, 60), c.branch(v, angle, 180), c.branch(v, angle, -60)}
}

// branch returns the direction from atom v that has the given angle to its first
// bond, and the given dihedral to the first atom beyond that bond.
func (c *Component) branch(v int, angle, dihedral float64) geom.Vec {
	u := c.Atoms[v].Bonded[0]
	at, from := c.Atoms[v].At, c.Atoms[u].At
	beyond := from.Add(perpendicular(at.Sub(from)))
	if k := slices.IndexFunc(c.Atoms[u].Bonded, func(w int) bool { return w != v && c.angle(w, u, v) < nearlyStraight }); k >= 0 {
		beyond = c.Atoms[c.Atoms[u].Bonded[k]].At
	}
	return geom.Extend(beyond, from, at, 1, angle*geom.Degree, dihedral*geom.Degree).Sub(at)
}

// nearlyStraight is the bond angle above which an atom counts as linear.
const nearlyStraight = 160 * geom.Degree

// perpendicular returns some unit vector at a right angle to v.
func perpendicular(v geom.Vec) geom.Vec {
	if math.Abs(v.X) < math.Abs(v.Y) {
		return v.Cross(geom.Vec{X: 1}).Unit()
	}
	return v.Cross(geom.Vec{Y: 1}).Unit()
}

// opposite returns the direction from atom v that has the given angle to its
// first bond, and points away from its other bonds.
func (c *Component) opposite(v int, angle float64) geom.Vec {
	a := c.Atoms[v]
	switch len(a.Bonded) {
	case 0:
		return geom.Vec{X: 1}
	case 1:
		return c.branch(v, angle, 180)
	}
	var others geom.Vec
	for _, u := range a.Bonded[1:] {
		others = others.Add(c.Atoms[u].At.Sub(a.At).Unit())
	}
	return geom.Extend(a.At.Add(others), c.Atoms[a.Bonded[0]].At, a.At, 1, angle*geom.Degree, math.Pi).Sub(a.At)
}
