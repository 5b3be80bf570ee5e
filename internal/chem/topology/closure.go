package topology

import (
	"fmt"
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem"
	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/component"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// Span is a range for the distance between two atoms, in Å.
type Span struct {
	U, V         int
	Lower, Upper float64
}

// Miss returns by how much a conformation misses the range.
func (s Span) Miss(x []geom.Vec) float64 {
	d := geom.Distance(x[s.U], x[s.V])
	return max(0, s.Lower-d, d-s.Upper)
}

// ClosureKind says what a closure closes.
type ClosureKind uint8

// A closure is a bond of a Ring within a residue, a covalent Link between two
// residues, or the Coordination of a metal.
const (
	Ring ClosureKind = iota
	Link
	Coordination
)

// Closure is a bond that is in no torsion tree.
type Closure struct {
	Kind ClosureKind
	// Span is the bond itself. A covalent one has a single length.
	Span
	// Angles holds the distances from either atom to the neighbours of the other.
	// They fix the bond angles, and with them the chirality of both atoms.
	Angles []Span
	// Twist, if there is one, is the distance that sets the torsion of a disulfide.
	Twist []Span
	// Dihedrals keep an amide flat, and a partner on the right side of an atom: distances
	// alone have a false minimum behind it.
	Dihedrals []Dihedral
}

// Dihedral is four atoms with the angle that they should have, in radians.
type Dihedral struct {
	Atoms [4]int
	Angle float64
}

func exact(u, v int, length float64) Span { return Span{u, v, length, length} }

// addRingClosure cuts the bond u-v of a ring, which is closed in b.x.
func (b *builder) addRingClosure(u, v int) {
	c := Closure{Kind: Ring, Span: exact(u, v, geom.Distance(b.x[u], b.x[v]))}
	c.Angles = slices.Concat(b.anglesAt(u, v, b.x[v]), b.anglesAt(v, u, b.x[u]))
	// A small ring cannot turn far enough to close from behind.
	if template, k := b.template(u); template.Freedom(k, k+v-u) != component.Pucker {
		c.Dihedrals = slices.Concat(b.improperAt(u, v, b.x[v]), b.improperAt(v, u, b.x[u]))
	}
	b.Closures = append(b.Closures, c)
}

// anglesAt returns the distances from the neighbours of u to its partner v, were that at a given place.
func (b *builder) anglesAt(u, v int, place geom.Vec) []Span {
	var spans []Span
	for _, w := range b.Bonded[u] {
		if w != v && (b.ResidueOf[w] == b.ResidueOf[u] || b.Parent[w] == u || b.Parent[u] == w) {
			spans = append(spans, exact(w, v, geom.Distance(b.x[w], place)))
		}
	}
	return spans
}

// improperAt returns the angle about the first bond of u, from its second to its partner
// v, were that at a given place. There is none if u has no two other bonds.
func (b *builder) improperAt(u, v int, place geom.Vec) []Dihedral {
	spans := b.anglesAt(u, v, place)
	if len(spans) < 2 {
		return nil
	}
	first, second := spans[0].U, spans[1].U
	return []Dihedral{{[4]int{second, first, u, v}, geom.Dihedral(b.x[second], b.x[first], b.x[u], place)}}
}

func (b *builder) addLink(l component.Link) error {
	u, v := b.Find(l[0].Residue, l[0].Atom), b.Find(l[1].Residue, l[1].Atom)
	if slices.Contains(b.Bonded[u], v) {
		r := b.Residues[l[0].Residue]
		return fmt.Errorf("a link joins %s of %s %d to an atom that it is bonded to already", l[0].Atom, r.Name, r.Seq)
	}
	first, j := b.template(u)
	second, k := b.template(v)
	length := component.LinkLength(first, j, second, k)
	switch {
	case chem.IsMetal(b.Atoms[v].Element):
		b.addCoordination(u, v, length)
		return nil
	case chem.IsMetal(b.Atoms[u].Element):
		b.addCoordination(v, u, length)
		return nil
	}
	c := Closure{Kind: Link, Span: exact(u, v, length)}
	for _, ends := range [][2]int{{u, v}, {v, u}} {
		place := b.x[ends[0]].Add(b.takePort(b.ResidueOf[ends[0]]).Scale(length))
		c.Angles = append(c.Angles, b.anglesAt(ends[0], ends[1], place)...)
		c.Dihedrals = append(c.Dihedrals, b.improperAt(ends[0], ends[1], place)...)
	}
	switch pair := b.Atoms[u].Element + b.Atoms[v].Element; {
	case pair == "SS" && len(b.Bonded[u]) == 1 && len(b.Bonded[v]) == 1:
		c.Twist = []Span{{b.Bonded[u][0], b.Bonded[v][0], 3.6, 4.1}} // about ±90°
	case (pair == "CN" || pair == "CO") && first.Acyl(j):
		c.Dihedrals = b.amidePlanes(u, v)
	case (pair == "NC" || pair == "OC") && second.Acyl(k):
		c.Dihedrals = b.amidePlanes(v, u)
	}
	b.bond(u, v)
	b.Closures = append(b.Closures, c)
	return nil
}

// amidePlanes returns the torsions of an amide or ester from carbon u to atom v. It
// is trans, unless it leads to the Head of a residue that is declared cis.
func (b *builder) amidePlanes(u, v int) []Dihedral {
	near, far := slices.Clone(b.Bonded[u]), b.Bonded[v]
	if len(near) != 2 || len(far) == 0 {
		return nil
	}
	if b.Atoms[near[0]].Element == "O" {
		slices.Reverse(near)
	}
	angle := math.Pi
	if i := b.ResidueOf[v]; b.Residues[i].Cis && b.Atoms[v].Name == b.Forms[i].Head {
		angle = 0
	}
	planes := []Dihedral{{[4]int{near[0], u, v, far[0]}, angle}, {[4]int{near[1], u, v, far[0]}, math.Pi - angle}}
	if len(far) == 2 {
		planes = append(planes, Dihedral{[4]int{near[0], u, v, far[1]}, math.Pi - angle})
	}
	return planes
}

// addCoordination holds a metal at atom v: in the plane of a ring's nitrogen, and
// at a tetrahedral angle to a sulfur. An oxygen can take it from any side.
func (b *builder) addCoordination(v, metal int, length float64) {
	// Distances to a metal vary with its charge and its number of ligands, most of
	// all those from the two oxygens of a carboxylate.
	const shorter, longer, chelating, play = 0.08, 0.08, 0.25, 0.08
	c := Closure{Kind: Coordination, Span: Span{v, metal, length - shorter, length + longer}}
	template, k := b.template(v)
	switch bonded := b.Bonded[v]; {
	case b.Atoms[v].Element == "O":
		c.Upper = length + chelating
	case len(bonded) == 2 && template.Flat(k) || len(bonded) == 3:
		var away geom.Vec
		for _, u := range bonded {
			away = away.Add(b.x[v].Sub(b.x[u]).Unit())
		}
		c.Angles = b.anglesAt(v, metal, b.x[v].Add(away.UnitOrZero().Scale(length)))
	case len(bonded) == 1:
		const angle = 105 * geom.Degree
		arm := geom.Distance(b.x[v], b.x[bonded[0]])
		c.Angles = []Span{exact(bonded[0], metal, math.Sqrt(arm*arm+length*length-2*arm*length*math.Cos(angle)))}
	}
	for k := range c.Angles {
		c.Angles[k].Lower, c.Angles[k].Upper = c.Angles[k].Lower-play, c.Angles[k].Upper+play
	}
	b.Closures = append(b.Closures, c)
}
