// Package fold calculates conformers from restraints in torsion space:
// branch-and-prune gives the starts, and torsion-angle dynamics anneals them,
// first with heavy atoms and then with all atoms.
package fold

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/topology"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

type vec = geom.Vec

// Problem is a molecule with its restraints resolved to atoms. It is immutable.
type Problem struct {
	Mol *topology.Molecule

	angles    []float64 // by torsion: its rest angle
	rest      []vec     // the stretched chain, with those angles
	pairs     []basePair
	helical   []bool            // by residue: the step to the next is one of a double helix
	loose     []bool            // by residue: its sugar may change its pucker in the coarse model
	distances []system.Distance // each once, by rising sequence separation
	arcs      [][]system.Arc    // by torsion
	dihedrals []system.Dihedral // those that are no torsion of the tree
	swapCost  []float64         // by stereo pair: the energy of exchanging its names
	symmetry  *symmetry         // nil without one
	couplings *couplings        // likewise
}

// NewProblem builds the molecule of a set and resolves its restraints.
func NewProblem(set *nmr.Set) (*Problem, error) {
	if err := validate(set); err != nil {
		return nil, err
	}
	p := &Problem{}
	mol, err := moleculeOf(set)
	if err != nil {
		return nil, err
	}
	p.Mol, p.angles, p.rest = mol, mol.Extended(), mol.Positions(mol.Extended())
	for _, s := range set.Swaps {
		cost := 0.0
		if !s.Unassigned {
			cost = namedSwapCost
		}
		p.swapCost = append(p.swapCost, cost)
	}
	if err := p.addDistances(set); err != nil {
		return nil, err
	}
	if err := p.addDihedrals(set); err != nil {
		return nil, err
	}
	if err := p.addSymmetry(set); err != nil {
		return nil, err
	}
	if err := p.addCouplings(set); err != nil {
		return nil, err
	}
	p.pairs = p.basePairs()
	p.helical = p.helicalSteps()
	p.choosePuckers()
	return p, nil
}

// namedSwapCost keeps the names that a file gives unless the other choice fits better.
const namedSwapCost = 0.3

// validate refuses the indices and bounds that no reader produces.
func validate(set *nmr.Set) error {
	known := func(atoms ...nmr.Atom) bool {
		return !slices.ContainsFunc(atoms, func(a nmr.Atom) bool {
			return a.Residue < 0 || a.Residue >= len(set.Sequence) || a.Swap < 0 || a.Swap > len(set.Swaps)
		})
	}
	for _, b := range set.Disulfides {
		if !known(nmr.Atom{Residue: b[0]}, nmr.Atom{Residue: b[1]}) {
			return fmt.Errorf("disulfide %v lies outside the sequence", b)
		}
	}
	for _, l := range set.Links {
		if !known(l.Atoms[:]...) {
			return fmt.Errorf("%v: the link names no atoms of the sequence", l.Origin)
		}
	}
	for _, d := range set.Distances {
		if len(d.Pairs) == 0 || slices.ContainsFunc(d.Pairs, func(p [2]nmr.Atom) bool { return !known(p[:]...) }) {
			return fmt.Errorf("%v: the restraint names no atoms of the sequence", d.Origin)
		}
		if !(d.Lower >= 0 && d.Lower <= d.Upper) || math.IsInf(d.Lower, 0) {
			return fmt.Errorf("%v: %g to %g Å is no range of distances", d.Origin, d.Lower, d.Upper)
		}
	}
	for _, c := range set.Couplings {
		if slices.ContainsFunc(c.Pairs, func(p [2]nmr.Atom) bool { return !known(p[:]...) }) {
			return fmt.Errorf("%v: the coupling names no atoms of the sequence", c.Origin)
		}
	}
	for _, d := range set.Dihedrals {
		if !known(d.Atoms[:]...) {
			return fmt.Errorf("%v: the restraint names no atoms of the sequence", d.Origin)
		}
		if !(d.Lower <= d.Upper) || math.IsInf(d.Upper-d.Lower, 0) || math.IsInf(d.Lower, 0) {
			return fmt.Errorf("%v: %g to %g° is no range of angles", d.Origin, d.Lower, d.Upper)
		}
	}
	return nil
}

func newArc(d nmr.Dihedral) system.Arc {
	return system.Arc{Centre: (d.Lower + d.Upper) / 2 * geom.Degree, Half: (d.Upper - d.Lower) / 2 * geom.Degree}
}

func (p *Problem) find(set *nmr.Set, a nmr.Atom, at nmr.Origin) (int, error) {
	v := p.Mol.Find(a.Residue, a.Name)
	if v < 0 {
		return 0, fmt.Errorf("%v: %v has no atom %s", at, set.Sequence[a.Residue], a.Name)
	}
	return v, nil
}

func (p *Problem) addDistances(set *nmr.Set) error {
	for _, d := range set.Distances {
		r := system.Distance{Lower: d.Lower, Upper: d.Upper, Weight: 1, Separation: math.MaxInt}
		for _, pair := range d.Pairs {
			var ends [2]system.End
			for k, a := range pair {
				atom, err := p.find(set, a, d.Origin)
				if err != nil {
					return err
				}
				other, err := p.find(set, set.Partner(a), d.Origin)
				if err != nil {
					return err
				}
				ends[k] = system.End{Atom: atom, Other: other, Swap: a.Swap}
			}
			if ends[0].Atom > ends[1].Atom {
				ends[0], ends[1] = ends[1], ends[0]
			}
			r.Pairs = append(r.Pairs, ends)
			r.Separation = min(r.Separation, max(pair[0].Residue-pair[1].Residue, pair[1].Residue-pair[0].Residue))
		}
		slices.SortFunc(r.Pairs, comparePairs)
		p.distances = append(p.distances, r)
	}
	p.addClosures()
	// Sorting in full makes the calculation independent of the files' order.
	compare := func(a, b system.Distance) int {
		return cmp.Or(cmp.Compare(a.Separation, b.Separation), slices.CompareFunc(a.Pairs, b.Pairs, comparePairs),
			cmp.Compare(a.Upper, b.Upper), cmp.Compare(a.Lower, b.Lower))
	}
	slices.SortStableFunc(p.distances, compare)
	p.distances = slices.CompactFunc(p.distances, func(a, b system.Distance) bool { return compare(a, b) == 0 })
	return nil
}

func comparePairs(a, b [2]system.End) int {
	return cmp.Or(a[0].Atom-b[0].Atom, a[1].Atom-b[1].Atom, a[0].Swap-b[0].Swap, a[1].Swap-b[1].Swap)
}

func (p *Problem) addDihedrals(set *nmr.Set) error {
	p.arcs = make([][]system.Arc, len(p.Mol.Torsions))
	for _, d := range set.Dihedrals {
		r := system.Dihedral{Arc: newArc(d)}
		for k, a := range d.Atoms {
			var err error
			if r.Atoms[k], err = p.find(set, a, d.Origin); err != nil {
				return err
			}
		}
		t := p.torsionOf(r.Atoms)
		if t < 0 {
			if !slices.Contains(p.dihedrals, r) {
				p.dihedrals = append(p.dihedrals, r)
			}
			continue
		}
		a := r.Atoms
		r.Centre += p.angles[t] - geom.Dihedral(p.rest[a[0]], p.rest[a[1]], p.rest[a[2]], p.rest[a[3]])
		if !slices.Contains(p.arcs[t], r.Arc) {
			p.arcs[t] = append(p.arcs[t], r.Arc)
		}
	}
	return nil
}

// torsionOf returns the torsion that four bonded atoms measure, or −1.
func (p *Problem) torsionOf(a [4]int) int {
	for k := range 3 {
		if !slices.Contains(p.Mol.Bonded[a[k]], a[k+1]) || k < 2 && a[k] == a[k+2] {
			return -1
		}
	}
	if p.Mol.Parent[a[1]] == a[2] {
		slices.Reverse(a[:])
	}
	// An outer atom may lie across the cut of a ring, which holds it about where the tree would.
	for _, v := range p.Mol.Bonded[a[2]] {
		if t := p.Mol.Group[v]; t >= 0 && p.Mol.Torsions[t].Atoms[1] == a[1] && p.Mol.Torsions[t].Atoms[2] == a[2] &&
			p.heldBy(a[1], a[0]) && p.heldBy(a[2], a[3]) {
			return t
		}
	}
	return -1
}

// heldBy reports whether the bond u-v is one of a tree, or closes a small ring.
func (p *Problem) heldBy(u, v int) bool {
	mol := p.Mol
	ring := func(w int) bool { return mol.Group[w] >= 0 && mol.Torsions[mol.Group[w]].Ring }
	return mol.Parent[u] == v || mol.Parent[v] == u || mol.ResidueOf[u] == mol.ResidueOf[v] && (ring(u) || ring(v))
}
