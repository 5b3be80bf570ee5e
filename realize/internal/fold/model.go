package fold

import (
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/protein"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

// model is a Problem laid out for fast dynamics, as a tree of rigid bodies that
// carry sites. It is immutable and shared by all workers.
//
// In the fine model the sites are the atoms, and every torsion turns. The coarse
// model freezes peptide bonds, proline rings and hydroxyls, lets only heavy atoms
// collide, and merges the hydrogens of one atom that a restraint names together
// into one site at their centre.
type model struct {
	*Problem
	fine   bool
	idle   []bool // by torsion: left to the fine model
	bodies []body
	local  []vec   // by site, in the frame of its body
	bodyOf []int32 // by site
	siteOf []int32 // by atom, or −1

	terms []term
	pairs []pair
	swaps []swap

	contacts contactTables
	chis     []chi
	ramas    []rama
}

// body is a rigid group. Its frame has its origin at the far atom of its torsion's
// axis, and z along that axis. The first body of a chain floats freely.
type body struct {
	parent, torsion int32        // −1 and the chain's number for the first body of a chain
	first, end      int32        // its sites
	rest            system.Frame // in the parent's frame, with the torsion at zero
	mass, inertia   float64
	centre          vec // of mass, in its own frame
}

// term is a distance restraint on the pairs [first, end). It is met while their
// weighted r⁻⁶ sum lies in [minSum, maxSum].
type term struct {
	first, end           int32
	minSum, maxSum       float64
	lower, upper, weight float64
	separation           int
}

// pair holds two sites that stand for count pairs of atoms.
type pair struct {
	site  [2]int32
	count float64
}

// swap lists what changes when a stereo pair is exchanged.
type swap struct {
	terms []int32
	edits []edit
}

// edit toggles one site of a pair between its two choices, by exclusive or.
type edit struct{ pair, side, toggle int32 }

// group is the atoms that a site stands for, padded with −1.
type group [3]int

func single(atom int) group { return group{atom, -1, -1} }

func (g group) size() int {
	if k := slices.Index(g[:], -1); k >= 0 {
		return k
	}
	return len(g)
}

// merged is a pair of a restraint in terms of groups.
type merged struct {
	group, other [2]group
	swap         [2]int
}

func newModel(p *Problem, fine bool) *model {
	m := &model{Problem: p, fine: fine}
	restraints := make([][]merged, len(p.distances))
	var groups []group
	m.findIdle()
	for v := range p.Mol.Atoms {
		if m.collides(v) {
			groups = append(groups, single(v))
		}
	}
	for k, d := range p.distances {
		if slices.ContainsFunc(d.Pairs, m.waits) {
			continue
		}
		restraints[k] = m.merge(d.Pairs)
		for _, g := range restraints[k] {
			groups = append(groups, g.group[0], g.group[1], g.other[0], g.other[1])
		}
	}
	for _, d := range p.dihedrals {
		for _, v := range d.Atoms {
			groups = append(groups, single(v))
		}
	}
	m.addTerms(restraints, m.addBodies(groups))
	m.weigh()
	m.contacts = newContactTables(m)
	m.addPreferences()
	return m
}

// merge returns the pairs of a restraint as pairs of groups. In the coarse model,
// pairs that differ only in the hydrogens of one atom become one.
func (m *model) merge(pairs [][2]system.End) []merged {
	list := make([]merged, len(pairs))
	for k, p := range pairs {
		list[k] = merged{
			[2]group{single(p[0].Atom), single(p[1].Atom)}, [2]group{single(p[0].Other), single(p[1].Other)}, [2]int{p[0].Swap, p[1].Swap},
		}
	}
	if m.fine {
		return list
	}
	siblings := func(u, v int) bool {
		return m.Mol.Atoms[u].Element == "H" && m.Mol.Atoms[v].Element == "H" && m.Mol.Bonded[u][0] == m.Mol.Bonded[v][0]
	}
	for side := range 2 {
		var out []merged
		for _, g := range list {
			k := slices.IndexFunc(out, func(h merged) bool {
				return h.swap == g.swap && h.group[1-side] == g.group[1-side] && h.group[side].size() < 3 &&
					siblings(h.group[side][0], g.group[side][0]) && !siblings(g.group[0][0], g.group[1][0])
			})
			if k < 0 {
				out = append(out, g)
				continue
			}
			n := out[k].group[side].size()
			out[k].group[side][n], out[k].other[side][n] = g.group[side][0], g.other[side][0]
		}
		list = out
	}
	return list
}

// turns reports whether torsion t is free in this model.
func (m *model) turns(t int) bool {
	return m.fine || !m.idle[t] && !m.Mol.Torsions[t].Stiff()
}

// collides reports whether atom v takes up room in this model.
func (m *model) collides(v int) bool {
	t := m.Mol.Group[v]
	return m.fine || m.Mol.Atoms[v].Element != "H" && (t < 0 || !m.idle[t])
}

// findIdle marks the torsions that cannot matter to the fold: hydroxyls and the
// tips of polar side chains, unless a restraint depends on them.
func (m *model) findIdle() {
	mol := m.Mol
	m.idle = make([]bool, len(mol.Torsions))
	for t, torsion := range mol.Torsions {
		polar := slices.Contains([]string{"ARG", "ASN", "ASP", "GLN", "GLU", "LYS"}, mol.Residues[torsion.Residue].Name)
		m.idle[t] = torsion.Kind == protein.Hydroxyl || polar && torsion.Kind > protein.Chi1
	}
	need := func(t int) {
		for ; t >= 0 && m.idle[t]; t = mol.Torsions[t].Parent {
			m.idle[t] = false
		}
	}
	for _, d := range m.distances {
		for _, pair := range d.Pairs {
			if d.Separation > 1 {
				need(mol.Group[pair[0].Atom])
				need(mol.Group[pair[1].Atom])
			}
		}
	}
	for _, d := range m.dihedrals {
		for _, v := range d.Atoms {
			need(mol.Group[v])
		}
	}
}

// waits reports whether a pair depends on a torsion that this model leaves out.
func (m *model) waits(pair [2]system.End) bool {
	return !m.fine && slices.ContainsFunc(pair[:], func(e system.End) bool { t := m.Mol.Group[e.Atom]; return t >= 0 && m.idle[t] })
}

// addBodies builds the tree, gives each distinct group a site, and returns the sites.
func (m *model) addBodies(groups []group) map[group]int32 {
	mol := m.Mol
	angles := mol.Extended()
	var frames []system.Frame
	for chain := range mol.Chains() {
		m.bodies, frames = append(m.bodies, body{parent: -1, torsion: int32(chain)}), append(frames, system.Identity)
	}
	for t := range angles {
		if m.turns(t) {
			angles[t] = 0
		}
	}
	x := mol.Positions(angles)
	ofTorsion := make([]int32, len(angles))
	ofAtom := func(v int) int32 {
		if t := mol.Group[v]; t >= 0 {
			return ofTorsion[t]
		}
		return int32(mol.ChainOf[mol.ResidueOf[v]])
	}
	for t, torsion := range mol.Torsions {
		a := torsion.Atoms
		parent := ofAtom(a[2])
		if ofTorsion[t] = parent; m.turns(t) {
			ofTorsion[t] = int32(len(m.bodies))
			f := system.FrameOf(x[a[0]], x[a[1]], x[a[2]])
			rest := frames[parent].Holding(&f)
			m.bodies, frames = append(m.bodies, body{parent: parent, torsion: int32(t), rest: rest}), append(frames, f)
		}
	}

	slices.SortFunc(groups, func(g, h group) int {
		if d := ofAtom(g[0]) - ofAtom(h[0]); d != 0 {
			return int(d)
		}
		return slices.Compare(g[:], h[:])
	})
	sites := map[group]int32{}
	m.siteOf = slices.Repeat([]int32{-1}, len(mol.Atoms))
	for s, g := range slices.Compact(groups) {
		var centre vec
		for _, v := range g[:g.size()] {
			centre = centre.Add(x[v].Scale(1 / float64(g.size())))
		}
		k := ofAtom(g[0])
		if b := &m.bodies[k]; b.end == 0 {
			b.first = int32(s)
		}
		m.bodies[k].end, sites[g] = int32(s+1), int32(s)
		m.local, m.bodyOf = append(m.local, frames[k].Local(centre)), append(m.bodyOf, k)
		if g.size() == 1 {
			m.siteOf[g[0]] = int32(s)
		}
	}
	return sites
}

func (m *model) addTerms(restraints [][]merged, sites map[group]int32) {
	m.swaps = make([]swap, len(m.swapCost))
	for k, list := range restraints {
		if len(list) == 0 {
			continue
		}
		d, index := m.distances[k], int32(len(m.terms))
		t := term{
			first: int32(len(m.pairs)), lower: d.Lower, upper: d.Upper, weight: d.Weight, separation: d.Separation,
			minSum: math.Pow(d.Upper, -6), maxSum: math.Pow(d.Lower, -6),
		}
		if !m.fine {
			t.weight = min(t.weight, 2)
		}
		for _, g := range list {
			p := pair{[2]int32{sites[g.group[0]], sites[g.group[1]]}, float64(g.group[0].size() * g.group[1].size())}
			for side, id := range g.swap {
				if id == 0 {
					continue
				}
				s := &m.swaps[id-1]
				s.edits = append(s.edits, edit{int32(len(m.pairs)), int32(side), p.site[side] ^ sites[g.other[side]]})
				if n := len(s.terms); n == 0 || s.terms[n-1] != index {
					s.terms = append(s.terms, index)
				}
			}
			m.pairs = append(m.pairs, p)
		}
		t.end = int32(len(m.pairs))
		m.terms = append(m.terms, t)
	}
}

// weigh gives each body a mass that grows with the stiffness of what pulls on it.
// All bodies then vibrate about equally fast, and one time step suits them all.
func (m *model) weigh() {
	load := make([]float64, len(m.bodies))
	for _, t := range m.terms {
		// Most restraints are slack at any time, but those of a disulfide never are.
		stiffness := t.weight * min(t.weight, 4)
		for _, p := range m.pairs[t.first:t.end] {
			for _, s := range p.site {
				load[m.bodyOf[s]] += stiffness / float64(t.end-t.first)
			}
		}
	}
	for k := range m.bodies {
		b := &m.bodies[k]
		sites := m.local[b.first:b.end]
		for _, p := range sites {
			b.centre = b.centre.Add(p.Scale(1 / float64(len(sites))))
		}
		spread := 0.0
		for _, p := range sites {
			d := p.Sub(b.centre)
			spread += d.Dot(d) / float64(len(sites))
		}
		b.mass = 8 + load[k]/4 + float64(len(sites))/2
		if m.fine {
			b.mass *= 2 // hydrogens make contacts stiffer
		}
		b.inertia = b.mass * (2 + spread)
	}
}
