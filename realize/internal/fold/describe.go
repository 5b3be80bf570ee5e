package fold

import (
	"math"
	"slices"
	"sync"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/protein"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

// Conformer is one conformation of a Problem's molecule.
type Conformer = system.Conformer

// Positions returns the positions of all atoms in conformer c.
func (p *Problem) Positions(c Conformer) []geom.Vec {
	x := p.Mol.Positions(c.Angles)
	for v := range x {
		x[v] = c.Roots[p.Mol.ChainOf[p.Mol.ResidueOf[v]]].Apply(x[v])
	}
	return x
}

// severeClashes counts the severe overlaps of atoms in conformer c.
func (p *Problem) severeClashes(c Conformer) int {
	return len(p.Mol.Clashes(p.Positions(c), protein.SevereOverlap))
}

// System describes the problem to the dynamics, which know no chemistry.
func (p *Problem) System() *system.System {
	mol := p.Mol
	s := &system.System{
		Roots: mol.Chains(), Size: len(mol.Residues), Rules: contactRules(), Preferences: p.preferences(),
		Distances: p.distances, Dihedrals: p.dihedrals, SwapCost: p.swapCost,
	}
	for v, a := range mol.Atoms {
		s.Atoms = append(s.Atoms, system.Atom{
			At: p.rest[v], Torsion: mol.Group[v], Root: mol.ChainOf[mol.ResidueOf[v]],
			Class: int(mol.Class(v)), Hydrogen: a.Element == "H", Bonded: mol.Bonded[v],
		})
	}
	for k, t := range mol.Torsions {
		stiffness := 6.0 // keeps a peptide bond flat
		if t.Kind == protein.Phi {
			stiffness = 2 // keeps a proline's ring unstrained
		}
		polar := slices.Contains([]string{"ARG", "ASN", "ASP", "GLN", "GLU", "LYS"}, mol.Residues[t.Residue].Name)
		s.Torsions = append(s.Torsions, system.Torsion{
			Axis: [2]int{t.Atoms[1], t.Atoms[2]}, Parent: t.Parent, Rest: t.Rest, Play: t.Play, Stiffness: stiffness,
			Minor: t.Kind == protein.Hydroxyl || polar && t.Kind > protein.Chi1, Arcs: p.arcs[k],
		})
	}
	return s
}

func contactRules() [][]system.Rule {
	// The depths of one packing contact and of one hydrogen bond. Packing stands for
	// dispersion and the hydrophobic effect; without it, repulsion inflates whatever
	// the restraints leave loose.
	const packDepth, bondDepth = 0.015, 0.35
	apolar := func(a protein.Class) bool {
		return a == protein.Carbon || a == protein.FlatCarbon || a == protein.Sulfur
	}
	rules := make([][]system.Rule, protein.Classes)
	for a := range protein.Classes {
		for b := range protein.Classes {
			r := system.Rule{Contact: protein.Contact(a, b)}
			switch {
			case apolar(a) && apolar(b):
				r.Packing = packDepth
			case min(a, b) == protein.PolarHydrogen && max(a, b) == protein.Oxygen:
				r.HydrogenBond = bondDepth
			}
			rules[a] = append(rules[a], r)
		}
	}
	return rules
}

// surprise returns −log(density/peak), flattened so that far from all wells it
// still slopes towards them but can be overruled by data.
func surprise(density, peak float64) float64 {
	const knee = 8
	e := max(0, -math.Log(max(density, 1e-300)/peak))
	return knee * math.Log1p(e/knee)
}

var ramaTables = sync.OnceValue(func() (tables [protein.Maps]*system.Table) {
	const peak = 1e-3 // per square degree: about the top of the helical basin
	for m := range protein.Maps {
		tables[m] = system.Tabulate2(func(phi, psi float64) float64 { return surprise(m.Density(phi, psi), peak) })
	}
	return tables
})

func newChiTable(wells []protein.Well) *system.Table {
	const peak = 0.06
	const side = 0.7 // rotamers count for less than the backbone
	return system.Tabulate(func(chi float64) float64 {
		density := 0.0
		for _, w := range wells {
			u := geom.Wrap(chi-w.Centre*geom.Degree) / (w.Width * geom.Degree)
			density += w.Share / w.Width * math.Exp(-u*u/2)
		}
		return side * surprise(density, peak)
	})
}

// preferences returns the rotamer wells and the Ramachandran maps.
func (p *Problem) preferences() []system.Preference {
	type key struct {
		residue string
		kind    protein.Kind
	}
	var list []system.Preference
	mol, tables := p.Mol, map[key]*system.Table{}
	for t, torsion := range mol.Torsions {
		if torsion.Kind < protein.Chi1 {
			continue
		}
		k := key{mol.Residues[torsion.Residue].Name, torsion.Kind}
		if tables[k] == nil {
			tables[k] = newChiTable(mol.Wells(t))
		}
		list = append(list, system.Preference{Torsions: [2]int{t, -1}, Table: tables[k]})
	}
	for i := range mol.Residues {
		if phi := mol.Torsion(i, protein.Phi); phi >= 0 {
			list = append(list, system.Preference{Torsions: [2]int{phi, mol.Torsion(i, protein.Psi)}, Table: ramaTables()[mol.Map(i)]})
		}
	}
	return list
}
