package topology

import (
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/component"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// Kind names a torsion of a residue.
type Kind uint8

// The torsions. Omega is that of the peptide bond before the residue, and Hydroxyl
// that of an OH or SH. Methyl and amino groups stay staggered.
const (
	Unnamed Kind = iota
	Omega
	Phi
	Psi
	Chi1
	Chi2
	Chi3
	Chi4
	Hydroxyl
	Alpha
	Beta
	Gamma
	Delta
	Epsilon
	Zeta
	Nu1
	Nu2
	Glycosidic
	kinds
)

var kindNames = [kinds]string{
	Omega: "OMEGA", Phi: "PHI", Psi: "PSI", Chi1: "CHI1", Chi2: "CHI2", Chi3: "CHI3", Chi4: "CHI4",
	Alpha: "ALPHA", Beta: "BETA", Gamma: "GAMMA", Delta: "DELTA", Epsilon: "EPSILON", Zeta: "ZETA", Nu1: "NU1", Nu2: "NU2", Glycosidic: "CHI",
}

// Torsion is a rotatable bond. The torsions of a chain form a tree, in which
// each one turns a rigid group of atoms and all the torsions below it.
type Torsion struct {
	Kind    Kind
	Residue int
	// Atoms a-b-c-d have the dihedral angle + Offset. The axis is b-c, and d turns.
	// The angle of a torsion with a name is the one that IUPAC defines.
	Atoms  [4]int
	Offset float64
	// Members are the atoms of its rigid group, d first.
	Members []int
	// Parent is the next torsion towards the start of the chain, or −1. It has a
	// lower index.
	Parent int
	// The angle stays within Play of Rest. Play is π except for amide bonds, which only flex.
	Rest, Play float64
	// Ring marks a torsion of a small ring, which is closed when all of them are at Rest.
	// In any pucker its angle lies within Swing of Planar, where its part of the ring is flat.
	Ring          bool
	Planar, Swing float64
	// Side marks a torsion of a side chain or of a hydroxyl, on which the course of the chain does not depend.
	Side bool
}

// Stiff reports whether the torsion only flexes about its rest angle.
func (t Torsion) Stiff() bool { return t.Play < math.Pi }

// Free reports whether the torsion can take any angle on its own.
func (t Torsion) Free() bool { return !t.Stiff() && !t.Ring }

const amidePlay = 25 * geom.Degree

// namedTorsion is a torsion as component.Form.Torsion gives it.
type namedTorsion struct {
	kind  Kind
	atoms [4]string
	steps [4]int
}

// namedTorsions returns those whose axis lies within the residue, in both directions.
func namedTorsions(f *component.Form) map[[2]string]namedTorsion {
	named := map[[2]string]namedTorsion{}
	for kind, name := range kindNames {
		if atoms, steps, ok := f.Torsion(name); ok && steps[1] == 0 && steps[2] == 0 {
			t := namedTorsion{Kind(kind), atoms, steps}
			named[[2]string{atoms[1], atoms[2]}], named[[2]string{atoms[2], atoms[1]}] = t, t
		}
	}
	return named
}

// addTorsions finds the torsions from the root of each chain outwards, and gives
// each atom its place in its rigid group.
func (b *builder) addTorsions() {
	children := make([][]int, len(b.Atoms))
	for v, bonded := range b.Bonded {
		children[v] = slices.DeleteFunc(slices.Clone(bonded), func(u int) bool { return b.Parent[u] != v })
		// Heavy atoms define an angle, and the chain has the first claim.
		slices.SortStableFunc(children[v], func(u, w int) int { return b.rank(v, u) - b.rank(v, w) })
	}
	b.Group, b.local = slices.Repeat([]int{-1}, len(b.Atoms)), slices.Clone(b.x)
	b.torsion = make([][kinds]int, len(b.Residues))
	for i := range b.torsion {
		for kind := range kinds {
			b.torsion[i][kind] = -1
		}
	}
	var start []float64 // by torsion: its angle in x
	for i, l := range b.layoutOf {
		for _, k := range l.order {
			c := b.first[i] + k
			group := b.Group[c]
			if t, ok := b.torsionTo(c, children); ok {
				group, start = len(b.Torsions), append(start, b.name(&t, l.freedom[k]))
				b.Torsions, b.torsion[t.Residue][t.Kind] = append(b.Torsions, t), len(b.Torsions)
			}
			for _, v := range children[c] {
				if b.Group[v] = group; group >= 0 {
					t := &b.Torsions[group]
					f := frameOf(b.x[t.Atoms[0]], b.x[t.Atoms[1]], b.x[t.Atoms[2]]).turned(start[group])
					t.Members, b.local[v] = append(t.Members, v), f.local(b.x[v])
				}
			}
		}
		b.torsion[i][Unnamed] = -1
	}
	b.markSides()
}

func (b *builder) rank(parent, v int) int {
	switch {
	case b.ResidueOf[v] != b.ResidueOf[parent]:
		return 0
	case b.Atoms[v].Element != "H":
		return 1
	}
	return 2
}

// torsionTo returns the torsion about the bond from atom c to its parent, if it turns.
func (b *builder) torsionTo(c int, children [][]int) (Torsion, bool) {
	near, i := b.Parent[c], b.ResidueOf[c]
	if near < 0 || b.ResidueOf[near] == i && b.layoutOf[i].freedom[c-b.first[i]] == component.Rigid || b.onlyHydrogens(near) || b.onlyHydrogens(c) {
		return Torsion{}, false
	}
	const straight = 160 * geom.Degree
	d := slices.IndexFunc(children[c], func(v int) bool { return geom.Angle(b.x[near], b.x[c], b.x[v]) < straight })
	// The first atom is the nearest that is off the axis, on the way to the root.
	a := -1
	for v := near; v >= 0 && a < 0; v = b.Parent[v] {
		for _, u := range append([]int{b.Parent[v]}, children[v]...) {
			if a < 0 && u >= 0 && u != c && u != near && geom.Angle(b.x[u], b.x[near], b.x[c]) < straight {
				a = u
			}
		}
	}
	if a < 0 || d < 0 {
		return Torsion{}, false
	}
	return Torsion{Residue: i, Atoms: [4]int{a, near, c, children[c][d]}, Parent: b.Group[c], Rest: math.Pi, Play: math.Pi}, true
}

// onlyHydrogens reports whether atom v is the centre of a methyl or amino group.
func (b *builder) onlyHydrogens(v int) bool {
	hydrogens := 0
	for _, u := range b.Bonded[v] {
		if b.Atoms[u].Element == "H" {
			hydrogens++
		}
	}
	return hydrogens >= 2 && hydrogens == len(b.Bonded[v])-1
}

// name sets a torsion's Kind, Offset and range, and returns its angle in b.x.
func (b *builder) name(t *Torsion, freedom component.Freedom) float64 {
	a, i := t.Atoms, t.Residue
	x := [4]geom.Vec{b.x[a[0]], b.x[a[1]], b.x[a[2]], b.x[a[3]]}
	own := geom.Dihedral(x[0], x[1], x[2], x[3])
	before, k := b.template(a[1])
	if named, ok := b.layoutOf[i].named[[2]string{b.Atoms[a[1]].Name, b.Atoms[a[2]].Name}]; b.ResidueOf[a[1]] != i {
		switch {
		case before.Acyl(k):
			t.Kind, freedom = Omega, component.Amide
			x[0], x[3] = b.x[b.Bonded[a[1]][0]], b.x[b.Bonded[a[2]][0]]
		case before.Kind == component.Nucleotide:
			t.Kind, t.Residue, x[3] = Zeta, i-1, b.x[b.Bonded[a[2]][0]]
		}
	} else if ok {
		t.Kind, x = named.kind, b.namedPositions(i, named, x)
	}
	if len(b.Bonded[a[2]]) == 2 && b.Atoms[a[3]].Element == "H" {
		t.Kind = Hydroxyl
	}
	angle := geom.Dihedral(x[0], x[1], x[2], x[3])
	t.Offset = geom.Wrap(own - angle)
	switch freedom {
	case component.Amide:
		if t.Play = amidePlay; t.Kind == Omega && b.Residues[i].Cis || t.Kind != Omega && math.Abs(angle) < math.Pi/2 {
			t.Rest = 0
		}
	case component.Pucker:
		// The torsions of a ring of five reach 45°, and those of a ring of seven twice that.
		const swingPerAtom = 22.5 * geom.Degree
		c, far := b.template(a[2])
		ring := c.Ring(k, far)
		at := func(j int) geom.Vec { return c.Atoms[ring[j]].At }
		n := len(ring)
		t.Ring, t.Rest, t.Swing = true, angle, swingPerAtom*float64(n-3)
		t.Planar = geom.Wrap(angle - geom.Dihedral(at(n-2), at(n-1), at(0), at(1)))
	}
	return angle
}

// namedPositions returns the four points of a named torsion of residue i. At the
// end of a chain, a link stands in for the neighbour; failing that, it returns others.
func (b *builder) namedPositions(i int, named namedTorsion, others [4]geom.Vec) (x [4]geom.Vec) {
	f := b.Forms[i]
	for k, name := range named.atoms {
		if named.steps[k] == 0 {
			x[k] = b.x[b.Find(i, name)]
			continue
		}
		end := f.Head
		if named.steps[k] > 0 {
			end = f.Tail
		}
		port := slices.IndexFunc(b.ports[i], func(p component.Port) bool { return p.Atom == end })
		switch last := b.Find(i, "OXT"); {
		case port >= 0:
			x[k] = b.x[b.Find(i, end)].Add(b.ports[i][port].Direction)
		case named.kind == Psi && last >= 0:
			x[k] = b.x[last]
		default:
			return others
		}
	}
	return x
}

// markSides marks the torsions of polymers that lead neither to the next residue nor
// to a base, and the hydroxyls of any residue.
func (b *builder) markSides() {
	for k := range b.Torsions {
		t := &b.Torsions[k]
		kind := b.Forms[t.Residue].Kind
		t.Side = t.Kind == Hydroxyl || kind == component.AminoAcid || kind == component.Nucleotide
	}
	main := func(t int) {
		for ; t >= 0 && b.Torsions[t].Side; t = b.Torsions[t].Parent {
			b.Torsions[t].Side = false
		}
	}
	for k, t := range b.Torsions {
		if t.Kind == Omega || t.Kind == Zeta || t.Kind == Psi || t.Kind == Glycosidic || t.Kind != Hydroxyl && t.Ring && (t.Parent < 0 || !b.Torsions[t.Parent].Side) {
			main(k)
		}
		if i := t.Residue; b.Forms[i].Tail != "" {
			main(b.Group[b.Find(i, b.Forms[i].Tail)])
		}
		if b.ResidueOf[t.Atoms[3]] != t.Residue {
			main(k)
		}
	}
}

// Torsion returns the index of a torsion of residue i, or −1 if it has none.
func (m *Molecule) Torsion(i int, kind Kind) int { return m.torsion[i][kind] }

// Extended returns the rest angle of each torsion: a stretched chain.
func (m *Molecule) Extended() []float64 {
	angles := make([]float64, len(m.Torsions))
	for t := range angles {
		angles[t] = m.Torsions[t].Rest
	}
	return angles
}

// Positions returns the atoms' positions for the given torsion angles, in
// radians. Every chain has its root at the origin.
func (m *Molecule) Positions(angles []float64) []geom.Vec {
	x := slices.Clone(m.local)
	for t := range m.Torsions {
		m.Turn(t, angles[t], x)
	}
	return x
}

// Turn sets the positions of the members of torsion t, from its angle and from the
// first three of its Atoms.
func (m *Molecule) Turn(t int, angle float64, x []geom.Vec) {
	torsion := &m.Torsions[t]
	f := frameOf(x[torsion.Atoms[0]], x[torsion.Atoms[1]], x[torsion.Atoms[2]]).turned(angle)
	for _, v := range torsion.Members {
		x[v] = f.world(m.local[v])
	}
}

// Angle returns the angle of torsion t in a conformation.
func (m *Molecule) Angle(t int, x []geom.Vec) float64 {
	a := m.Torsions[t].Atoms
	return geom.Wrap(geom.Dihedral(x[a[0]], x[a[1]], x[a[2]], x[a[3]]) - m.Torsions[t].Offset)
}

// frame is a right-handed orthonormal basis with an origin.
type frame struct{ x, y, z, origin geom.Vec }

// frameOf returns the frame at c whose z axis continues b-c, with a in its xz plane.
func frameOf(a, b, c geom.Vec) frame {
	z := c.Sub(b).Unit()
	y := b.Sub(a).Cross(z).Unit()
	return frame{y.Cross(z), y, z, c}
}

// turned returns the frame rotated about its z axis.
func (f frame) turned(angle float64) frame {
	sin, cos := math.Sincos(angle)
	f.x, f.y = f.x.Scale(cos).Add(f.y.Scale(sin)), f.y.Scale(cos).Sub(f.x.Scale(sin))
	return f
}

func (f *frame) world(p geom.Vec) geom.Vec {
	return f.origin.Add(f.x.Scale(p.X)).Add(f.y.Scale(p.Y)).Add(f.z.Scale(p.Z))
}

func (f *frame) local(p geom.Vec) geom.Vec {
	p = p.Sub(f.origin)
	return geom.Vec{X: f.x.Dot(p), Y: f.y.Dot(p), Z: f.z.Dot(p)}
}
