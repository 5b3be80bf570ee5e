// Package fold calculates protein conformers from restraints in torsion space:
// branch-and-prune gives the starts, and torsion-angle dynamics anneals them,
// first with heavy atoms and then with all atoms.
package fold

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/protein"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

type vec = geom.Vec

// Problem is a molecule with its restraints resolved to atoms. It is immutable.
type Problem struct {
	Mol *protein.Molecule

	rest      []vec             // the stretched chain
	distances []system.Distance // each once, by rising sequence separation
	arcs      [][]system.Arc    // by torsion
	dihedrals []system.Dihedral // those that are no torsion of the tree
	swapCost  []float64         // by stereo pair: the energy of exchanging its names
}

// NewProblem builds the molecule of a set and resolves its restraints.
func NewProblem(set *nmr.Set) (*Problem, error) {
	if err := validate(set); err != nil {
		return nil, err
	}
	p := &Problem{}
	mol, err := protein.New(residuesOf(set), set.Disulfides)
	if err != nil {
		return nil, err
	}
	p.Mol, p.rest = mol, mol.Positions(mol.Extended())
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
	return p, p.addDihedrals(set)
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
	for _, d := range set.Distances {
		if len(d.Pairs) == 0 || slices.ContainsFunc(d.Pairs, func(p [2]nmr.Atom) bool { return !known(p[:]...) }) {
			return fmt.Errorf("%v: the restraint names no atoms of the sequence", d.Origin)
		}
		if !(d.Lower >= 0 && d.Lower <= d.Upper) || math.IsInf(d.Lower, 0) {
			return fmt.Errorf("%v: %g to %g Å is no range of distances", d.Origin, d.Lower, d.Upper)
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

// residuesOf returns the sequence, with the histidine protons that restraints name.
func residuesOf(set *nmr.Set) []protein.Residue {
	residues := make([]protein.Residue, len(set.Sequence))
	for i, r := range set.Sequence {
		residues[i] = protein.Residue{Name: r.Name, Chain: r.Chain, Seq: r.Seq, Insertion: r.Insertion, Break: r.First, Cis: r.Cis}
	}
	named := func(atoms []nmr.Atom) {
		for _, a := range atoms {
			if r := &residues[a.Residue]; r.Name == "HIS" && (a.Name == "HD1" || a.Name == "HE2") && !slices.Contains(r.Protons, a.Name) {
				r.Protons = append(r.Protons, a.Name)
			}
		}
	}
	for _, d := range set.Distances {
		for _, pair := range d.Pairs {
			named(pair[:])
		}
	}
	for _, d := range set.Dihedrals {
		named(d.Atoms[:])
	}
	return residues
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
	for _, b := range set.Disulfides {
		p.addBridge(b)
	}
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

// addBridge closes a disulfide, which the torsion tree cannot hold, by stiff
// restraints on its bond, its two angles and its torsion of about ±90°.
func (p *Problem) addBridge(b [2]int) {
	add := func(first, second string, lower, upper, weight float64) {
		u, v := p.Mol.Find(b[0], first), p.Mol.Find(b[1], second)
		p.distances = append(p.distances, system.Distance{
			Pairs: [][2]system.End{{{Atom: u, Other: u}, {Atom: v, Other: v}}},
			Lower: lower, Upper: upper, Weight: weight, Separation: max(b[1]-b[0], b[0]-b[1]),
		})
	}
	add("SG", "SG", protein.BridgeSS, protein.BridgeSS, 24)
	add("CB", "SG", protein.BridgeCS, protein.BridgeCS, 16)
	add("SG", "CB", protein.BridgeCS, protein.BridgeCS, 16)
	add("CB", "CB", 3.6, 4.1, 1)
}

func (p *Problem) addDihedrals(set *nmr.Set) error {
	p.arcs = make([][]system.Arc, len(p.Mol.Torsions))
	angles := p.Mol.Extended()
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
		r.Centre += angles[t] - geom.Dihedral(p.rest[a[0]], p.rest[a[1]], p.rest[a[2]], p.rest[a[3]])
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
	if a[1] > a[2] {
		slices.Reverse(a[:])
	}
	if t := p.Mol.Group[a[3]]; t >= 0 && p.Mol.Torsions[t].Atoms[1] == a[1] && p.Mol.Torsions[t].Atoms[2] == a[2] {
		return t
	}
	return -1
}
