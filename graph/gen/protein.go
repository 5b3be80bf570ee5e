package gen

import (
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

const (
	proteinCutoff   = 6.0 // Å
	clashDistance   = 3.0 // Å, between atoms more than four bonds apart
	maxProteinAtoms = 1_000_000
)

// The bond that leads to N, CA and C, and its angle with the bond before.
var (
	bondLength = [3]float64{1.329, 1.458, 1.525}
	bondAngle  = [3]float64{116.2 * geom.Degree, 121.7 * geom.Degree, 111.2 * geom.Degree}
)

// PseudoProtein returns the graph of the atoms within 6 Å of each other in a
// random protein backbone (N, CA, C) of helices, strands and turns, cut to n
// atoms and thinned: each edge that is not a bond stays with probability keep.
// The vertex numbers are shuffled. With keep = 1 there is an order for every
// dimension up to 3. It takes O(n log n) time.
func PseudoProtein(n int, keep float64, seed uint64) (*graph.Graph, error) {
	if n < 1 || n > maxProteinAtoms {
		return nil, fmt.Errorf("the number of vertices must be from 1 to %d, not %d", maxProteinAtoms, n)
	}
	if !(keep >= 0 && keep <= 1) {
		return nil, fmt.Errorf("the share of edges to keep must be from 0 to 1, not %g", keep)
	}
	rng := newRand(seed)
	b := backbone{grid: geom.NewGrid[int](proteinCutoff)}
	b.grow(n, rng)
	name := rng.Perm(n)
	var pairs [][2]int
	for v := range n {
		for u := range b.near(b.atoms[v], proteinCutoff) {
			if u < v && (rng.Float64() < keep || u == v-1) {
				pairs = append(pairs, [2]int{name[u], name[v]})
			}
		}
	}
	return unweighted(n, pairs)
}

// backbone is a growing chain of atoms, indexed by a grid.
type backbone struct {
	atoms []geom.Vec
	grid  *geom.Grid[int]
}

// grow adds segments until there are n atoms. A segment that clashes is drawn
// again, and more of the chain is taken back the longer that goes on.
func (b *backbone) grow(n int, rng *rand.Rand) {
	b.push(geom.Vec{})
	b.push(geom.Vec{X: bondLength[1]})
	b.push(geom.Vec{X: bondLength[1] - bondLength[2]*math.Cos(bondAngle[2]), Y: bondLength[2] * math.Sin(bondAngle[2])})
	for longest, failures := 0, 0; len(b.atoms) < n; {
		start := len(b.atoms)
		if !b.addSegment(rng) {
			failures++
			b.truncate(max(start-3*(failures/10), 3))
		} else if len(b.atoms) > longest {
			longest, failures = len(b.atoms), 0
		}
	}
	b.truncate(n)
}

// addSegment adds a residue of any shape, then a helix, a strand or a turn. It
// reports whether they are free of clashes.
func (b *backbone) addSegment(rng *rand.Rand) bool {
	shapes := [...]struct {
		phi, psi, spread float64
		residues         int
	}{{-60, -45, 4, 8}, {-120, 130, 12, 4}, {-80, 60, 60, 2}}
	shape := shapes[rng.IntN(len(shapes))]
	for i := range shape.residues + rng.IntN(shape.residues) {
		s := shape
		if i == 0 {
			s = shapes[len(shapes)-1]
		}
		psi, phi := s.psi+s.spread*rng.NormFloat64(), s.phi+s.spread*rng.NormFloat64()
		if !b.addAtom(psi*geom.Degree) || !b.addAtom(math.Pi) || !b.addAtom(phi*geom.Degree) {
			return false
		}
	}
	return true
}

// addAtom adds the next atom at the given torsion, unless it would clash.
func (b *backbone) addAtom(torsion float64) bool {
	v := len(b.atoms)
	p := geom.Extend(b.atoms[v-3], b.atoms[v-2], b.atoms[v-1], bondLength[v%3], bondAngle[v%3], torsion)
	for u := range b.near(p, clashDistance) {
		if u < v-4 {
			return false
		}
	}
	b.push(p)
	return true
}

func (b *backbone) push(p geom.Vec) {
	b.grid.Add(p, len(b.atoms))
	b.atoms = append(b.atoms, p)
}

func (b *backbone) truncate(n int) {
	for _, p := range slices.Backward(b.atoms[n:]) {
		b.grid.Undo(p)
	}
	b.atoms = b.atoms[:n]
}

// near yields the atoms within a radius of at most proteinCutoff.
func (b *backbone) near(p geom.Vec, radius float64) iter.Seq[int] {
	return func(yield func(int) bool) {
		for u := range b.grid.Around(p) {
			if d := p.Sub(b.atoms[u]); d.Dot(d) <= radius*radius && !yield(u) {
				return
			}
		}
	}
}
