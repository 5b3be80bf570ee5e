package depict

import (
	"context"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/chem"
	"github.com/ctop-pipeline/ctop-pipeline/internal/figure"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

const (
	// maxLigandAtoms and maxOutlinedBases count over all frames.
	maxLigandAtoms   = 5000
	maxOutlinedBases = 4000
	// Atoms within coordination of a metal, in Å, hold it.
	coordination = 2.9
	ionRadius    = 0.75
	// The ligands of the first model of an ensemble are so many times thicker than the others.
	boldness = 4
)

// The bonds of the rings of bases. A pyrimidine has the first six.
var ringBonds = [...][2]string{
	{"N1", "C2"}, {"C2", "N3"}, {"N3", "C4"}, {"C4", "C5"}, {"C5", "C6"}, {"C6", "N1"}, {"C5", "N7"}, {"N7", "C8"}, {"C8", "N9"}, {"N9", "C4"},
}

// addBase adds the outline of the base of guide v, on a stalk from the chain. Rungs,
// which show the bases of one model well, would blur in an ensemble.
func (m *Model) addBase(atoms []pdb.Atom, p graph.Points, v int, style Shape) {
	lo, hi := residueAround(atoms, v)
	join := func(a, b string) bool {
		find := func(name string) int {
			return slices.IndexFunc(atoms[lo:hi], func(a pdb.Atom) bool { return a.Name == name })
		}
		i, j := find(a), find(b)
		if i < 0 || j < 0 {
			return false
		}
		style.A, style.B, style.Vertex = m.Place(p.At(lo+i)), m.Place(p.At(lo+j)), int32(lo+j)
		m.Shapes = append(m.Shapes, style)
		return true
	}
	if !join(atoms[v].Name, "N9") {
		join(atoms[v].Name, "N1")
	}
	for _, bond := range ringBonds {
		join(bond[0], bond[1])
	}
}

// ligands returns the atoms that no trace shows: those of ligands and ions, and of
// a residue that is a chain of its own, as a free amino acid is.
func ligands(atoms []pdb.Atom, strands []strand) []int {
	traced := map[string]bool{}
	for _, s := range strands {
		traced[s.chain] = true
	}
	var chosen []int
	for lo, hi := 0, 0; lo < len(atoms); lo = hi {
		a := &atoms[lo]
		for hi++; hi < len(atoms) && atoms[hi].Chain == a.Chain && atoms[hi].Seq == a.Seq && atoms[hi].Ligand == a.Ligand && atoms[hi].Residue == a.Residue; {
			hi++
		}
		alone := (lo == 0 || atoms[lo-1].Chain != a.Chain || atoms[lo-1].Ligand) && (hi == len(atoms) || atoms[hi].Chain != a.Chain || atoms[hi].Ligand)
		for v := lo; v < hi && (a.Ligand || alone && !traced[a.Chain]) && a.Residue != "HOH" && a.Residue != "WAT"; v++ {
			chosen = append(chosen, v)
		}
	}
	return chosen
}

// addLigands adds ligands and ions to a trace. An ensemble shows their heavy atoms
// in as many models as there is room for, and the side chains that hold its metals.
func (m *Model) addLigands(ctx context.Context, atoms []pdb.Atom, frames []graph.Points, strands []strand) error {
	chosen := ligands(atoms, strands)
	var ions []int
	if len(frames) > 1 {
		chosen = slices.DeleteFunc(chosen, func(v int) bool { return atoms[v].Hydrogen() })
		ions = slices.DeleteFunc(slices.Clone(chosen), func(v int) bool {
			lo, hi := residueAround(atoms, v)
			return hi-lo > 1
		})
		chosen = append(chosen, holders(atoms, frames[0], ions)...)
	}
	if len(chosen) == 0 {
		return nil
	}
	room := maxLigandAtoms / len(chosen)
	if room == 0 {
		m.note("Leaves out %s atoms of ligands.", figure.Grouped(len(chosen)))
		return nil
	}
	if room < len(frames) {
		m.note("Shows the ligands of the first %d.", room)
	}
	first := len(m.Shapes)
	if err := m.addAtoms(ctx, atoms, chosen, frames[:min(room, len(frames))], nil); err != nil {
		return err
	}
	for i := range m.Shapes[first:] {
		if s := &m.Shapes[first+i]; s.A == s.B && slices.Contains(ions, int(s.Vertex)) {
			s.R = ionRadius
		} else if len(frames) > 1 && s.Frame == 0 {
			s.R *= boldness
		}
	}
	return nil
}

// holders returns the heavy atoms, from CA on, of the amino acids that hold the metals among ions.
func holders(atoms []pdb.Atom, p graph.Points, ions []int) []int {
	if p.K != 3 {
		return nil
	}
	metals := geom.NewGrid[int](coordination)
	for _, v := range ions {
		if chem.IsMetal(atoms[v].Element) {
			metals.Add(geom.At(p, v), v)
		}
	}
	var chosen []int
	for v := 0; v < len(atoms) && len(ions) > 0; v++ {
		if a := &atoms[v]; a.Ligand || a.Element != "N" && a.Element != "O" && a.Element != "S" {
			continue
		}
		for metal := range metals.Around(geom.At(p, v)) {
			if distance(p.At(metal), p.At(v)) > coordination {
				continue
			}
			lo, hi := residueAround(atoms, v)
			backbone := atoms[v].Name == "O" || atoms[v].Name == "N"
			for u := lo; u < hi; u++ {
				if name := atoms[u].Name; !atoms[u].Hydrogen() && (backbone || name != "N" && name != "C" && name != "O") {
					chosen = append(chosen, u)
				}
			}
			v = hi - 1
			break
		}
	}
	return chosen
}
