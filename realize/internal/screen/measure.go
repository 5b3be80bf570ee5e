package screen

import (
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/topology"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

// miss says by how much some conformers miss one restraint, in Å or degrees.
type miss struct {
	// typical is the median, and least what the best quarter of them stay within.
	typical, least float64
}

func summarize(values []float64) miss {
	slices.Sort(values)
	return miss{values[len(values)/2], values[(len(values)-1)/4]}
}

// misses has an entry for each restraint of a set.
type misses struct{ distances, dihedrals []miss }

// resolve returns the restraints of a set in terms of the molecule's atoms.
func resolve(set *nmr.Set, mol *topology.Molecule) (distances []system.Distance, dihedrals []system.Dihedral) {
	find := func(a nmr.Atom) int { return mol.Find(a.Residue, a.Name) }
	end := func(a nmr.Atom) system.End {
		return system.End{Atom: find(a), Other: find(set.Partner(a)), Swap: a.Swap}
	}
	for _, d := range set.Distances {
		r := system.Distance{Lower: d.Lower, Upper: d.Upper, Pairs: make([][2]system.End, len(d.Pairs))}
		for k, pair := range d.Pairs {
			r.Pairs[k] = [2]system.End{end(pair[0]), end(pair[1])}
		}
		distances = append(distances, r)
	}
	for _, d := range set.Dihedrals {
		r := system.Dihedral{Arc: system.Arc{Centre: (d.Lower + d.Upper) / 2 * geom.Degree, Half: (d.Upper - d.Lower) / 2 * geom.Degree}}
		for k, a := range d.Atoms {
			r.Atoms[k] = find(a)
		}
		dihedrals = append(dihedrals, r)
	}
	return distances, dihedrals
}

// measure takes the misses of the best of some conformers, which are sorted by energy.
func (s *search) measure(conformers []fold.Conformer) misses {
	conformers = conformers[:min(len(conformers), judges)]
	positions := make([][]geom.Vec, len(conformers))
	for k, c := range conformers {
		positions[k] = s.problem.Positions(c)
	}
	m, values := misses{make([]miss, len(s.distances)), make([]miss, len(s.dihedrals))}, make([]float64, len(conformers))
	for i := range s.distances {
		for k, x := range positions {
			values[k] = fold.Miss(&s.distances[i], x, conformers[k].Swapped)
		}
		m.distances[i] = summarize(values)
	}
	for i, d := range s.dihedrals {
		for k, x := range positions {
			values[k] = math.Abs(d.Excess(geom.Dihedral(x[d.Atoms[0]], x[d.Atoms[1]], x[d.Atoms[2]], x[d.Atoms[3]]))) / geom.Degree
		}
		m.dihedrals[i] = summarize(values)
	}
	return m
}
