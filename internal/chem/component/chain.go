package component

import (
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// ends holds what the source of a component says about its place in a chain.
type ends struct {
	head, tail string
	// ligand denies that it is a residue of a chain, whatever its atoms are called.
	ligand bool
}

// note takes a bond from atom a to atom p of another residue as a peptide bond, if
// it looks like one. Atoms called N and C have the first claim.
func (e *ends) note(a Atom, p Placed) {
	switch {
	case a.Element == "N" && p.Name == "C" && (e.head == "" || a.Name == "N"):
		e.head = a.Name
	case a.Element == "C" && p.Name == "N" && (e.tail == "" || a.Name == "C"):
		e.tail = a.Name
	}
}

// enchain turns a whole molecule into a template: it finds its Kind, Head and
// Tail, and takes away the atoms that leave when it joins a chain.
func (c *Component) enchain(e ends) {
	c.staggerRotors()
	if len(c.Atoms) == 1 {
		c.Kind = Ion
	}
	if e.ligand {
		return
	}
	if _, sugar := c.path("O5'", "C5'", "C4'", "C3'", "O3'"); sugar && c.enchainNucleotide() {
		c.graft(sugarPhosphate("", c.Find("O2'") < 0, "N"), "C4' C3' C2' C1' O4' O3' C5' O5' P", "C4' C3' C2'")
		return
	}
	_, alpha := c.path("N", "CA", "C", "O")
	alpha = alpha && c.Acyl(c.Find("C"))
	if n, carbonyl := c.Find("N"), c.Find("C"); n >= 0 && carbonyl >= 0 && c.Atoms[n].Element == "N" && c.Acyl(carbonyl) {
		if e.head == "" {
			e.head = "N"
		}
		if e.tail == "" {
			e.tail = "C"
		}
	}
	if c.openAmine(e.head) {
		c.Head, c.Kind = e.head, Cap
	}
	if c.openCarboxyl(e.tail) {
		c.Tail, c.Kind = e.tail, Cap
	}
	if c.Head != "" && c.Tail != "" || alpha && c.Kind == Cap {
		c.Kind = AminoAcid
	}
	if _, beta := c.path("CA", "CB"); alpha && beta && len(c.hydrogens(c.Find("CA"))) == 1 {
		standard := aminoAcid("LEU")
		if c.Mirrored() {
			standard.mirror()
		}
		c.graft(standard, "N CA C CB", "N CA C")
	}
	c.finish()
}

// staggerRotors gives methyl and ammonium groups, which do not turn, their usual angle.
func (c *Component) staggerRotors() {
	for v, a := range c.Atoms {
		hydrogens := c.hydrogens(v)
		if len(hydrogens) != 3 || len(a.Bonded) != 4 {
			continue
		}
		order := []float64{60, 180, -60}
		if c.dihedral(hydrogens[0], a.Bonded[0], v, hydrogens[1]) < 0 {
			slices.Reverse(order)
		}
		for k, h := range hydrogens {
			c.Atoms[h].At = a.At.Add(c.branch(v, 109.5, order[k]).Scale(hydrogenBondLength(a.Element)))
		}
	}
}

// enchainNucleotide opens the 5' phosphate and the 3' hydroxyl, if there is either.
func (c *Component) enchainNucleotide() bool {
	if p, ok := c.path("O5'", "P"); ok && !slices.ContainsFunc(c.Heavy(p[1]), func(u int) bool { return u != p[0] && len(c.Heavy(u)) > 1 && c.Atoms[u].Element == "O" }) {
		c.Head = "P"
		var gone []int
		others := slices.DeleteFunc(c.Heavy(p[1]), func(u int) bool { return u == p[0] })
		for _, u := range others {
			if len(c.Atoms[u].Bonded) == 2 {
				gone = append(gone, c.hydrogens(u)...)
			}
		}
		if len(others) == 3 {
			k := slices.IndexFunc(others, func(u int) bool { return slices.Contains([]string{"OP3", "O3P", "OX"}, c.Atoms[u].Name) })
			if k < 0 {
				k = 2
			}
			gone = append(gone, others[k])
		}
		c.remove(c.names(gone)...)
		c.leadWith(c.Find("P"), c.Find("O5'"))
	}
	if v := c.Find("O3'"); len(c.Heavy(v)) == 1 {
		c.Tail = "O3'"
		c.remove(c.names(c.hydrogens(v))...)
	}
	if c.Head == "" && c.Tail == "" {
		return false
	}
	c.Kind = Nucleotide
	return true
}

// leadWith makes u the first neighbour of v.
func (c *Component) leadWith(v, u int) {
	bonded := c.Atoms[v].Bonded
	if k := slices.Index(bonded, u); k > 0 {
		bonded[0], bonded[k] = bonded[k], bonded[0]
	}
}

// openAmine leaves a nitrogen with two bonds, as in a peptide that lacks the third.
func (c *Component) openAmine(name string) bool {
	v := c.Find(name)
	if v < 0 || len(c.Heavy(v)) == 0 || len(c.Heavy(v)) > 2 {
		return false
	}
	names := c.names(c.hydrogens(v))
	c.remove(names...)
	v = c.Find(name)
	if c.leadWith(v, c.Find("CA")); len(c.Atoms[v].Bonded) == 1 {
		if len(names) == 0 || len(names) > 1 && names[0] == "H1" || strings.HasPrefix(names[0], "HX") {
			names = []string{"H"}
		}
		c.protonate(v, trigonal, c.unused(names[0], "H"+name))
	}
	return true
}

// openCarboxyl leaves a carbonyl carbon with two bonds.
func (c *Component) openCarboxyl(name string) bool {
	v := c.Find(name)
	if v < 0 || !c.Acyl(v) {
		return false
	}
	oxygens := slices.DeleteFunc(c.Heavy(v), func(u int) bool { return c.Atoms[u].Element != "O" || len(c.Heavy(u)) > 1 })
	var gone []int
	switch {
	case len(oxygens) == 2:
		k := slices.IndexFunc(oxygens, func(u int) bool { return len(c.hydrogens(u)) > 0 || strings.HasPrefix(c.Atoms[u].Name, "OX") })
		if k < 0 {
			k = 1
		}
		gone = append(c.hydrogens(oxygens[k]), oxygens[k])
	case len(c.hydrogens(v)) > 0:
		gone = c.hydrogens(v)[:1]
	case len(c.Atoms[v].Bonded) > 2:
		return false
	}
	c.remove(c.names(gone)...)
	v = c.Find(name)
	if k := slices.IndexFunc(c.Atoms[v].Bonded, func(u int) bool { return c.Atoms[u].Element != "O" }); k >= 0 {
		c.leadWith(v, c.Atoms[v].Bonded[k])
	}
	return true
}

// graft moves the named backbone atoms to their places in a standard residue, and
// carries all other atoms along. A sugar then has standard geometry, whatever pucker
// it came with. It does nothing if the two differ in their bonds or their chirality,
// or if a ring leaves the backbone and comes back. The atoms of core must exist.
func (c *Component) graft(standard *Component, backbone, core string) {
	if _, ok := c.path(strings.Fields(core)...); !ok {
		return
	}
	at, fixed := make([]geom.Vec, len(c.Atoms)), make([]bool, len(c.Atoms))
	var queue []int
	for name := range strings.FieldsSeq(backbone) {
		v, w := c.Find(name), standard.Find(name)
		if v < 0 && name == "P" {
			continue
		}
		if v < 0 || c.Atoms[v].Element != standard.Atoms[w].Element {
			return
		}
		at[v], fixed[v], queue = standard.Atoms[w].At, true, append(queue, v)
	}
	inner := func(v int) []int { return slices.DeleteFunc(c.Heavy(v), func(u int) bool { return !fixed[u] }) }
	// Each backbone atom carries what hangs on it as a rigid body, by three points.
	anchors := make([][3]int, len(c.Atoms))
	for _, v := range queue {
		near := inner(v)
		want := slices.DeleteFunc(standard.Neighbours(c.Atoms[v].Name), func(name string) bool { u := c.Find(name); return u < 0 || !fixed[u] })
		if len(near) != len(want) || slices.ContainsFunc(near, func(u int) bool { return !slices.Contains(want, c.Atoms[u].Name) }) || c.Flat(v) && len(near) > 1 ||
			len(near) == 3 && c.dihedral(near[0], near[1], v, near[2])*geom.Dihedral(at[near[0]], at[near[1]], at[v], at[near[2]]) < 0 {
			return
		}
		if len(near) == 1 {
			near = append(near, slices.DeleteFunc(inner(near[0]), func(u int) bool { return u == v })[0])
		}
		anchors[v] = [3]int{near[1], near[0], v}
	}
	done := slices.Clone(fixed)
	for ; len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		for _, u := range c.Atoms[v].Bonded {
			if done[u] {
				if (!fixed[u] || !fixed[v]) && anchors[u] != anchors[v] {
					return
				}
				continue
			}
			a := anchors[v]
			at[u] = carry(c.Atoms[u].At, [3]geom.Vec{c.Atoms[a[0]].At, c.Atoms[a[1]].At, c.Atoms[a[2]].At}, [3]geom.Vec{at[a[0]], at[a[1]], at[a[2]]})
			anchors[u], done[u], queue = a, true, append(queue, u)
		}
	}
	for v := range c.Atoms {
		c.Atoms[v].At = at[v]
	}
}
