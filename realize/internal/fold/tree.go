package fold

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/protein"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

// tree is the search tree of interval branch-and-prune over the backbone. Its
// levels are the residues. Chirality and covalent geometry hold by construction.
// It is immutable and shared by all workers.
type tree struct {
	*Problem
	levels  []level
	springs []spring    // between CA atoms, for the sketch
	upper   [][]float32 // smoothed bounds from each CA to the earlier ones
	bounds  [][]implied // by side-chain torsion: those on the atoms that it places
}

// level holds the branches of one residue: samples of the intervals of φ and ψ.
type level struct {
	atoms       []int // those that φ and ψ place
	alpha, beta int   // indices into atoms; beta is alpha for glycine
	branches    []branch
	checks      []check
}

type branch struct {
	phi, psi float64
	x        []vec        // the level's atoms, in the frame that the level before leaves
	next     system.Frame // likewise, the frame that this level leaves
}

// check is a bound between an atom of a level and one of the same or an earlier level.
type check struct {
	own, level, other int
	upper, likely     float64
}

const samplesPerLevel = 96

func newTree(ctx context.Context, p *Problem, rng *rand.Rand) *tree {
	mol := p.Mol
	t := &tree{Problem: p, levels: make([]level, len(mol.Residues)), upper: p.smoothed(ctx), bounds: make([][]implied, len(mol.Torsions))}
	slot := make([]int, len(mol.Atoms))
	for v := range mol.Atoms {
		if l := &t.levels[mol.ResidueOf[v]]; p.onBackbone(v) {
			slot[v], l.atoms = len(l.atoms), append(l.atoms, v)
		}
	}
	x := slices.Clone(p.rest)
	for i := range t.levels {
		if ctx.Err() != nil {
			return t // search stops before it looks at the tree
		}
		l := &t.levels[i]
		l.alpha = slot[mol.Find(i, "CA")]
		l.beta = slot[max(mol.Find(i, "CA"), mol.Find(i, "CB"))]
		t.sample(i, x, rng)
	}
	t.springs = append(t.chainSprings(rng), t.restraintSprings()...)
	for _, d := range p.distances {
		if b, ok := p.imply(d, p.onBackbone); ok {
			u, v := min(b.u, b.v), max(b.u, b.v)
			l := &t.levels[mol.ResidueOf[v]]
			l.checks = append(l.checks, check{slot[v], mol.ResidueOf[u], slot[u], b.upper, b.likely})
		}
		if b, ok := p.imply(d, func(int) bool { return true }); ok {
			// Side chains are placed after the backbone, in the order of their torsions.
			last := -1
			for _, v := range [...]int{b.u, b.v} {
				if !p.onBackbone(v) {
					last = max(last, mol.Group[v])
				}
			}
			if last >= 0 {
				t.bounds[last] = append(t.bounds[last], b)
			}
		}
	}
	return t
}

// sample draws the branches of level i from its Ramachandran map, within its
// dihedral bounds. It leaves the scratch positions x as it finds them.
func (t *tree) sample(i int, x []vec, rng *rand.Rand) {
	mol, l := t.Mol, &t.levels[i]
	phi, psi := mol.Torsion(i, protein.Phi), mol.Torsion(i, protein.Psi)
	angles := mol.Extended()
	entry := system.Identity
	if phi >= 0 {
		entry = system.FrameOf(x[mol.Find(i-1, "CA")], x[mol.Find(i-1, "C")], x[mol.Find(i, "N")])
	}
	for range samplesPerLevel {
		b := branch{x: make([]vec, len(l.atoms))}
		b.phi, b.psi = t.drawBackbone(i, rng)
		if angles[psi] = b.psi; phi >= 0 {
			angles[phi] = b.phi
		}
		for k, v := range l.atoms {
			mol.Place(v, angles, x)
			b.x[k] = entry.Local(x[v])
		}
		f := entry // nothing follows the end of a chain
		if i+1 < len(t.levels) && mol.ChainOf[i+1] == mol.ChainOf[i] {
			n := mol.Find(i+1, "N")
			mol.Place(n, angles, x)
			f, x[n] = system.FrameOf(x[mol.Find(i, "CA")], x[mol.Find(i, "C")], x[n]), t.rest[n]
		}
		b.next = entry.Holding(&f)
		l.branches = append(l.branches, b)
	}
	for _, v := range l.atoms {
		x[v] = t.rest[v]
	}
}

// drawBackbone returns φ and ψ of residue i from its map and within its bounds.
// Where the two hardly meet, the bounds win.
func (t *tree) drawBackbone(i int, rng *rand.Rand) (phi, psi float64) {
	const tries = 30
	tPhi, tPsi := t.Mol.Torsion(i, protein.Phi), t.Mol.Torsion(i, protein.Psi)
	least := math.Inf(1)
	for try := 0; try < tries && least > 0; try++ {
		a, b := t.Mol.Map(i).Draw(rng)
		inA, inB := t.within(tPhi, a), t.within(tPsi, b)
		if tPhi >= 0 && t.Mol.Torsions[tPhi].Stiff() {
			a = inA
		}
		if miss := math.Abs(a-inA) + math.Abs(b-inB); miss < least {
			least, phi, psi = miss, inA, inB
		}
	}
	return phi, psi
}

// within returns the angle nearest to the given one that a torsion's bounds allow.
func (p *Problem) within(torsion int, angle float64) float64 {
	if torsion < 0 {
		return angle
	}
	if t := p.Mol.Torsions[torsion]; t.Stiff() {
		return t.Rest
	}
	for _, a := range p.arcs[torsion] {
		angle -= a.Excess(angle)
	}
	return angle
}
