// Package helix builds helical peptides, as test molecules.
package helix

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/topology"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// Build returns an all-atom α-helix with the given one-letter sequence, without
// clashes. The helix opens before each proline, and side chains take common
// rotamers that avoid each other. The same seed gives the same peptide.
// The time is linear, but for a cheap scan of all pairs of residues.
func Build(sequence string, seed uint64) ([]topology.Atom, geom.Points, error) {
	residues, err := topology.Parse(sequence)
	if err != nil {
		return nil, geom.Points{}, err
	}
	m, err := topology.New(residues, nil)
	if err != nil {
		return nil, geom.Points{}, err
	}
	b := builder{Molecule: m, angles: m.Extended(), x: m.Positions(m.Extended()), rng: rand.New(rand.NewPCG(seed, 0))}
	b.torsions = make([][]int, len(residues))
	for t, torsion := range m.Torsions {
		b.torsions[torsion.Residue] = append(b.torsions[torsion.Residue], t)
	}
	for i := range residues {
		b.alpha = append(b.alpha, m.Find(i, "CA"))
	}
	// Wider openings give crowded side chains room; the last is a stretched chain.
	for _, opening := range []int{1, 1, 2, 3, 5, 8} {
		if b.backbone(opening, false); b.sideChains() {
			return m.Atoms, geom.Flatten(b.x), nil
		}
	}
	b.backbone(0, true)
	b.sideChains()
	return m.Atoms, geom.Flatten(b.x), nil
}

type builder struct {
	*topology.Molecule
	angles   []float64
	x        []geom.Vec
	torsions [][]int // of each residue
	alpha    []int   // the CA of each residue
	rng      *rand.Rand
}

// slightOverlap is an overlap in Å that is common in real structures.
const slightOverlap = 0.4

func (b *builder) place(i int) {
	for _, t := range b.torsions[i] {
		b.Turn(t, b.angles[t], b.x)
	}
}

// backbone grows the main chain, with opening extended residues before each
// proline. Where it runs into itself, it goes back and tries again with more and
// more residues extended.
func (b *builder) backbone(opening int, stretched bool) {
	const retreat, patience = 12, 200
	failures := make([]int, len(b.Residues))
	for i, trouble := 0, 0; i < len(b.Residues); {
		phi, psi, spread := -62.0, -42.0, 1.5
		ahead := b.Residues[i+1 : min(i+1+opening, len(b.Residues))]
		if stretched || slices.ContainsFunc(ahead, func(r topology.Residue) bool { return r.Name == "PRO" }) ||
			i <= trouble && b.rng.IntN(40) < failures[trouble]-3 {
			phi, psi, spread = -80, 145, 10
		}
		for kind, angle := range [...]float64{topology.Phi: phi, topology.Psi: psi} {
			if t := b.Torsion(i, topology.Kind(kind)); t >= 0 && b.Torsions[t].Free() {
				b.angles[t] = (angle + spread*b.rng.NormFloat64()) * geom.Degree
			}
		}
		b.place(i)
		if b.roomy(i) || failures[i] == patience {
			i++
			continue
		}
		failures[i]++
		i, trouble = max(0, i-1-b.rng.IntN(retreat)), i
	}
}

// roomy reports whether the main chain of residue i avoids that of the residues
// before it, and leaves room for side chains beside those far back in the sequence.
func (b *builder) roomy(i int) bool {
	const local, clearance = 5, 7.5
	var near []int
	for j := range i + 1 {
		if j >= i-local {
			near = b.appendAtoms(near, j, false)
		} else if geom.Distance(b.x[b.alpha[i]], b.x[b.alpha[j]]) < clearance {
			return false
		}
	}
	return b.excess(b.appendAtoms(nil, i, false), near) == 0
}

// appendAtoms appends the atoms of residue i that χ1 moves, or the others.
func (b *builder) appendAtoms(atoms []int, i int, side bool) []int {
	for v, end := b.Span(i); v < end; v++ {
		if g := b.Group[v]; (g >= 0 && b.Torsions[g].Side) == side {
			atoms = append(atoms, v)
		}
	}
	return atoms
}

// sideChains packs all side chains, and reports whether no clash is left.
func (b *builder) sideChains() bool {
	for sweep := range 12 {
		clean := true
		for i := range b.Residues {
			clean = b.sideChain(i, sweep > 0) && clean
		}
		if clean {
			return true
		}
	}
	return false
}

// sideChain gives residue i the best of some rotamers, and reports whether it is
// free of clashes. If again is set, a side chain that is free already stays.
func (b *builder) sideChain(i int, again bool) bool {
	const tries, reach = 40, 16
	own := b.appendAtoms(nil, i, true)
	var near []int
	for j, ca := range b.alpha {
		if geom.Distance(b.x[ca], b.x[b.alpha[i]]) < reach {
			if near = b.appendAtoms(near, j, false); again || j <= i {
				near = b.appendAtoms(near, j, true)
			}
		}
	}
	if again && b.excess(own, near) == 0 {
		return true
	}
	best, kept := math.Inf(1), []float64(nil)
	for try := 0; try < tries && best > 0; try++ {
		values := make([]float64, len(b.torsions[i]))
		for k, t := range b.torsions[i] {
			if values[k] = b.angles[t]; b.Torsions[t].Side {
				values[k] = b.Wells(t).Pick(b.rng).Near(b.rng)
			}
		}
		b.turnSideChain(i, values)
		if excess := b.excess(own, near); excess < best {
			best, kept = excess, values
		}
	}
	b.turnSideChain(i, kept)
	return again && best == 0
}

func (b *builder) turnSideChain(i int, values []float64) {
	for k, t := range b.torsions[i] {
		b.angles[t] = values[k]
	}
	b.place(i)
}

// excess sums the overlaps between two lists of atoms, beyond slightOverlap.
func (b *builder) excess(own, others []int) float64 {
	sum := 0.0
	for _, v := range own {
		var bonded []int
		for _, u := range others {
			d := b.x[u].Sub(b.x[v])
			if d.Dot(d) > 10 {
				continue
			}
			if bonded == nil {
				bonded = b.Within(v, 3)
			}
			if !slices.Contains(bonded, u) {
				sum += max(0, topology.Contact(b.Class(u), b.Class(v))-d.Norm()-slightOverlap)
			}
		}
	}
	return sum
}
