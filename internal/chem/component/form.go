package component

import (
	"fmt"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// Residue is a component in a sequence. Its Head is bonded to the Tail of the
// residue before, unless it is First or one of the two lacks that atom.
type Residue struct {
	Component *Component
	First     bool
	// Cis makes the peptide bond at its Head cis.
	Cis bool
	// Lacks names hydrogens that it is built without. A link at the atom of one takes
	// its place, which settles the hand of that atom.
	Lacks []string
}

// End is an atom of a residue of the sequence.
type End struct {
	Residue int
	Atom    string
}

// Link is a bond beyond those of the templates and of the chain. If one of its
// atoms is a metal, it is a coordination.
type Link [2]End

// Form is a residue in its place in a molecule: it has the atoms that end a
// chain, and lacks those that its links replace. It is immutable.
type Form struct {
	Component
	// First and Last say that no bond of the chain leads to it, or from it.
	First, Last bool
	// Ports has one entry for each covalent bond to another residue: first those of
	// the chain, then the links in their order.
	Ports []Port
}

// Port is the direction of a bond that leaves a residue at an atom.
type Port struct {
	Atom      string
	Direction geom.Vec
}

// site is one residue's side of a bond to another.
type site struct {
	atom string
	// lacks is Residue.Lacks.
	lacks []string
	// The partner is a metal, the carbon of a carbonyl group, or a nitrogen that has
	// two carbons besides.
	metal, acyl, imino bool
	cis                bool
}

// Forms returns the form of each residue, in linear time. Residues that are alike
// share theirs.
func Forms(residues []Residue, links []Link) ([]*Form, error) {
	for i, r := range residues {
		if r.Component == nil {
			return nil, fmt.Errorf("residue %d of the sequence has no template", i+1)
		}
	}
	bonded := func(i int) bool {
		return i > 0 && i < len(residues) && !residues[i].First && residues[i].Component.Head != "" && residues[i-1].Component.Tail != ""
	}
	var all []Link
	for i := range residues {
		if bonded(i) {
			all = append(all, Link{{i - 1, residues[i-1].Component.Tail}, {i, residues[i].Component.Head}})
		}
	}
	sites := make([][]site, len(residues))
	for _, l := range append(all, links...) {
		cis := false
		for _, e := range l {
			if e.Residue < 0 || e.Residue >= len(residues) || l[0] == l[1] {
				return nil, fmt.Errorf("the link %v joins no two atoms of the sequence", l)
			}
			r := residues[e.Residue]
			cis = cis || r.Cis && e.Atom == r.Component.Head
		}
		for k, e := range l {
			s := residues[l[1-k].Residue].Component.asPartner(l[1-k].Atom)
			s.atom, s.cis, s.lacks = e.Atom, cis, residues[e.Residue].Lacks
			sites[e.Residue] = append(sites[e.Residue], s)
		}
	}
	type key struct {
		component   *Component
		first, last bool
		sites       string
	}
	known, forms := map[key]*Form{}, make([]*Form, len(residues))
	for i, r := range residues {
		k := key{r.Component, !bonded(i), !bonded(i + 1), fmt.Sprint(sites[i], r.Lacks)}
		if known[k] == nil {
			f := &Form{Component: *r.Component.clone(r.Component.Name), First: k.first, Last: k.last}
			if err := f.fit(sites[i], r.Lacks); err != nil {
				return nil, fmt.Errorf("%s, residue %d of the sequence, %w", f.Name, i+1, err)
			}
			known[k] = f
		}
		forms[i] = known[k]
	}
	return forms, nil
}

// asPartner describes the named atom to the residue that it is bonded to.
func (c *Component) asPartner(name string) site {
	v := c.Find(name)
	if v < 0 {
		return site{}
	}
	element := c.Atoms[v].Element
	return site{metal: chem.IsMetal(element), acyl: c.Acyl(v), imino: element == "N" && len(c.Heavy(v)) == 2}
}

// Acyl reports whether atom v is the carbon of a carbonyl or carboxyl group.
func (c *Component) Acyl(v int) bool {
	const longestCarbonyl = 1.29
	return c.Atoms[v].Element == "C" && slices.ContainsFunc(c.Atoms[v].Bonded, func(u int) bool {
		return c.Atoms[u].Element == "O" && c.length(u, v) < longestCarbonyl
	})
}

// fit ends the chain where no bond continues it, and opens a port for each site.
func (f *Form) fit(sites []site, lacks []string) error {
	// The first covalent bond at Head or Tail takes the place that the template leaves.
	ready := func(atom string) int {
		return slices.IndexFunc(sites, func(s site) bool { return s.atom == atom && !s.metal })
	}
	head, tail := ready(f.Head), ready(f.Tail)
	if head < 0 && f.Head != "" {
		f.endHead(slices.ContainsFunc(sites, func(s site) bool { return s.atom == "OP1" || s.atom == "OP2" }))
	}
	if tail < 0 && f.Tail != "" {
		f.endTail()
	}
	for k, s := range sites {
		v := f.Find(s.atom)
		switch {
		case v < 0:
			return fmt.Errorf("has no atom %q for a link", s.atom)
		case chem.IsMetal(f.Atoms[v].Element):
		case f.IsHydrogen(v):
			return fmt.Errorf("cannot be linked at %s, a hydrogen", s.atom)
		case s.metal:
			f.coordinate(v)
		case k == head || k == tail:
			f.Ports = append(f.Ports, Port{s.atom, f.chainPort(v, s)})
		default:
			direction, ok := f.sidePort(v, s)
			if !ok {
				return fmt.Errorf("has no free valence at %s for a link", s.atom)
			}
			f.Ports = append(f.Ports, Port{s.atom, direction})
		}
	}
	if k := slices.IndexFunc(sites, func(s site) bool { return f.Find(s.atom) < 0 }); k >= 0 {
		return fmt.Errorf("loses its linked atom %s to another link", sites[k].atom)
	}
	f.remove(slices.DeleteFunc(slices.Clone(lacks), func(name string) bool { return f.Element(name) != "H" })...)
	f.finish()
	return nil
}

// endHead makes an amino group charged, and gives a nucleotide a 5' hydroxyl, or
// a whole phosphate if that is needed.
func (f *Form) endHead(keepPhosphate bool) {
	v := f.Find(f.Head)
	heavy := f.Heavy(v)
	switch {
	case f.Kind == Nucleotide && keepPhosphate:
		f.put(f.unused("OP3"), "O", f.Atoms[v].At.Add(f.opposite(v, 106).Scale(1.5)), v)
	case f.Kind == Nucleotide:
		f.remove(append(f.names(slices.DeleteFunc(heavy, func(u int) bool { return f.Atoms[u].Name == "O5'" })), f.Head)...)
		f.protonate(f.Find("O5'"), tetrahedral, f.unused("HO5'"))
	case len(heavy) == 0 || slices.ContainsFunc(heavy, f.Flat):
		f.protonate(v, trigonal, f.unused("H", "H2"))
	default:
		f.remove(f.names(f.hydrogens(v))...)
		var names []string
		for _, name := range []string{"H1", "H2", "H3"}[min(len(heavy)-1, 3):] {
			names = append(names, f.unused(name, "HT"+name[1:]))
		}
		f.protonate(f.Find(f.Head), tetrahedral, names...)
		// They take the place of the amide's hydrogen, ahead of all others.
		var order []int
		for v := range f.Atoms {
			order = append(order, v)
		}
		own := len(order) - len(names)
		first := slices.IndexFunc(order, f.IsHydrogen)
		if len(names) > 0 {
			f.keep(slices.Concat(order[:first], order[own:], order[first:own]))
		}
	}
}

// endTail makes a carboxylate, or a 3' hydroxyl.
func (f *Form) endTail() {
	v := f.Find(f.Tail)
	if f.Kind == Nucleotide {
		f.protonate(v, tetrahedral, f.unused("HO3'"))
		return
	}
	f.put(f.unused("OXT"), "O", f.Atoms[v].At.Add(f.opposite(v, 118.1).Scale(1.249)), v)
}

// unused returns the first of the names that no atom has, or the last with a number added.
func (c *Component) unused(names ...string) string {
	for _, name := range names {
		if c.Find(name) < 0 {
			return name
		}
	}
	for n := 1; ; n++ {
		if name := fmt.Sprint(names[len(names)-1], n); c.Find(name) < 0 {
			return name
		}
	}
}

// chainPort returns the direction of the bond at Head or Tail, by the angles of a
// peptide or a phosphodiester.
func (f *Form) chainPort(v int, s site) geom.Vec {
	a := f.Atoms[v]
	angle := 116.4 // CA-C-N
	switch {
	case a.Element == "P":
		angle = 104
	case a.Element == "O":
		angle = 119.7
	case a.Element == "N" && s.cis:
		angle = 126.5 // the two CA push each other apart
	case a.Element == "N" && len(f.Heavy(v)) == 2:
		angle = 120.2
	case a.Element == "N":
		angle = 121.7
	case s.cis:
		angle = 119
	case s.imino:
		angle = 118.2
	}
	direction := f.opposite(v, angle)
	if h := f.hydrogens(v); len(h) == 1 && len(a.Bonded) == 2 && a.Element == "N" {
		bisector := direction.Add(f.Atoms[a.Bonded[0]].At.Sub(a.At).Unit()).Unit()
		f.Atoms[h[0]].At = a.At.Sub(bisector.Scale(hydrogenBondLength("N")))
	}
	return direction
}

// sidePort frees a valence of atom v, and returns its direction. An acid loses an
// oxygen, an amine that is acylated becomes planar, and other atoms lose their
// last hydrogen or use a lone pair.
func (f *Form) sidePort(v int, s site) (geom.Vec, bool) {
	a, hydrogens, heavy := f.Atoms[v], f.hydrogens(v), f.Heavy(v)
	var leaving int
	switch {
	case a.Element == "N" && s.acyl && len(heavy) > 0 && len(a.Bonded) == 4:
		names := f.names(hydrogens)
		f.remove(names...)
		v = f.Find(a.Name)
		places := f.vacancies(v, trigonal)
		if len(places) == 2 {
			f.protonate(v, trigonal, names[0])
		}
		if len(places) == 0 {
			return geom.Vec{}, false
		}
		return places[len(places)-1], true
	case len(hydrogens) > 0:
		leaving = hydrogens[len(hydrogens)-1]
		if k := slices.IndexFunc(hydrogens, func(h int) bool { return slices.Contains(s.lacks, f.Atoms[h].Name) }); k >= 0 {
			leaving = hydrogens[k]
		}
	case f.Acyl(v) || a.Element == "P" || a.Element == "S" && len(heavy) == 4:
		ends := slices.DeleteFunc(heavy, func(u int) bool { return f.Atoms[u].Element == "C" || len(f.Heavy(u)) > 1 })
		if len(ends) < 2 {
			return geom.Vec{}, false
		}
		leaving = ends[len(ends)-1]
		if k := slices.IndexFunc(ends, func(u int) bool { return len(f.hydrogens(u)) > 0 }); k >= 0 {
			leaving = ends[k]
		}
	case a.Element == "C" || len(heavy) > 3 || slices.ContainsFunc(f.Ports, func(p Port) bool { return p.Atom == a.Name }):
		return geom.Vec{}, false
	case len(heavy) < 2:
		return f.opposite(v, 116), true
	default:
		return f.vacancies(v, shape(len(heavy)+1))[0], true
	}
	direction := f.Atoms[leaving].At.Sub(a.At).Unit()
	if len(a.Bonded) == 2 && len(heavy) == 1 {
		// A heavy atom opens the angle that a hydrogen had.
		angle := 114.0
		if a.Element == "S" || a.Element == "Se" {
			angle = 104
		}
		direction = f.branch(v, angle, anti)
	}
	f.lose(leaving)
	return direction, true
}

// lose removes a terminal atom with its hydrogens. If it is the proton of one
// tautomer, the other is the only one left.
func (f *Form) lose(v int) {
	if f.Atoms[v].Presence == Tautomer {
		for u := range f.Atoms {
			if f.Atoms[u].Presence == Tautomer {
				f.Atoms[u].Presence = Always
			}
		}
	}
	f.remove(f.names(append(f.hydrogens(v), v))...)
}

// coordinate gives atom v to a metal. A thiol, and a nitrogen without a lone pair
// to spare, lose a proton.
func (f *Form) coordinate(v int) {
	a, hydrogens := f.Atoms[v], f.hydrogens(v)
	if len(hydrogens) == 0 {
		return
	}
	last := hydrogens[len(hydrogens)-1]
	if a.Element == "S" || a.Element == "Se" || f.Atoms[last].Presence != Always || a.Element == "N" && (len(a.Bonded) == 4 || len(hydrogens) == 1) {
		f.lose(last)
	}
}

// With returns the form as it is built, given the optional protons that restraints name.
func (f *Form) With(protons []string) *Form {
	var absent []string
	tautomer, named := "", false
	for _, a := range f.Atoms {
		wanted := slices.Contains(protons, a.Name)
		if a.Presence == Tautomer {
			tautomer, named = a.Name, named || wanted
		}
		if a.Presence != Always && !wanted {
			absent = append(absent, a.Name)
		}
	}
	if !named {
		absent = slices.DeleteFunc(absent, func(name string) bool { return name == tautomer })
	}
	if len(absent) == 0 {
		return f
	}
	g := *f
	g.remove(absent...)
	return &g
}

func (f *Form) selected(keep func(Atom) bool) []string {
	var names []string
	for _, a := range f.Atoms {
		if keep(a) {
			names = append(names, a.Name)
		}
	}
	return names
}

// Names returns the names of the atoms, with the protons of all tautomers.
func (f *Form) Names() []string { return f.selected(func(a Atom) bool { return a.Presence != Spare }) }

// Spare returns the protons that are built only if a restraint names them.
func (f *Form) Spare() []string { return f.selected(func(a Atom) bool { return a.Presence == Spare }) }

// Element returns the element of the named atom, or "" if there is none.
func (f *Form) Element(name string) string {
	if v := f.Find(name); v >= 0 {
		return f.Atoms[v].Element
	}
	return ""
}

// Alias returns the atom that has the given other name in its dictionary, or "".
func (f *Form) Alias(name string) string {
	if k := slices.IndexFunc(f.Atoms, func(a Atom) bool { return slices.Contains(a.Aliases, name) }); k >= 0 {
		return f.Atoms[k].Name
	}
	return ""
}
