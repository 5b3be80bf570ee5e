package pdb

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/chem"
)

// outline is what PDB and mmCIF files declare ahead of the coordinates: the
// chains, the entities that they are copies of, and the links between residues.
type outline struct {
	atoms    []Atom
	points   graph.Points // the first frame
	monomers []monomer
	// monomerOf indexes monomers by atom.
	monomerOf []int32
	units     []unit
	entities  []entity
	links     []link
	// bare is set if the vertices are in no residues, and so have no sequence.
	bare bool
}

// monomer is a residue as it is written.
type monomer struct {
	first, end int32 // its first run of atoms
	unit       int32
	// position counts from 1 in the entity's sequence. It is 0 for a ligand.
	position int32
}

// unit is a polymer chain or one ligand: an asym of mmCIF.
type unit struct {
	chain    string
	ligand   bool
	monomers []int32
	entity   int
	// ambiguous marks a polymer whose chain's name does not tell it from another.
	ambiguous bool
}

// entity is a sequence, or the name of a ligand.
type entity struct {
	sequence []string
	ligand   bool
	units    []int
}

func newOutline(h Header, atoms []Atom, p graph.Points) *outline {
	o := &outline{atoms: atoms, points: p, monomerOf: make([]int32, p.Len())}
	o.bare = !slices.ContainsFunc(atoms, func(a Atom) bool { return a.Residue != "" })
	o.group()
	o.findEntities(h.Sequences)
	o.findLinks()
	return o
}

func (o *outline) atom(v int32) Atom { return named(o.atoms, int(v)) }

// residue returns the first atom of monomer m.
func (o *outline) residue(m int32) Atom { return o.atom(o.monomers[m].first) }

// find returns the atom of monomer m with one of the names, or -1.
func (o *outline) find(m int32, names ...string) int32 {
	for v := o.monomers[m].first; v < o.monomers[m].end && len(o.atoms) > 0; v++ {
		if slices.Contains(names, o.atoms[v].Name) {
			return v
		}
	}
	return -1
}

// residueOf returns a without what differs within a residue.
func residueOf(a Atom) Atom {
	a.Name, a.Element, a.Hetero = "", "", false
	return a
}

// group sorts the atoms into monomers and units. The atoms of a residue need not
// be adjacent, but one that repeats a name starts a residue of a further chain.
func (o *outline) group() {
	seen, open := map[Atom]int32{}, map[string]int32{} // monomers; the latest polymer of each name
	scattered := map[int32]bool{}
	for v, end := int32(0), int32(0); int(v) < len(o.monomerOf); v = end {
		a := o.atom(v)
		key := residueOf(a)
		for end = v + 1; int(end) < len(o.monomerOf) && residueOf(o.atom(end)) == key; {
			end++
		}
		m, again := seen[key]
		if again && o.find(m, a.Name) < 0 {
			scattered[o.monomers[m].unit] = scattered[o.monomers[m].unit] || !a.Hydrogen()
		} else {
			u, ok := open[a.Chain]
			if a.Ligand || !ok || again && o.monomers[m].unit == u || !o.continues(u, a) {
				u, o.units = int32(len(o.units)), append(o.units, unit{chain: a.Chain, ligand: a.Ligand, ambiguous: ok && !a.Ligand})
				if ok && !a.Ligand && a.Chain == "" {
					o.units[open[""]].ambiguous = true
				}
			}
			if m = int32(len(o.monomers)); !o.bare {
				seen[key] = m
			}
			if !a.Ligand {
				open[a.Chain] = u
			}
			o.monomers, o.units[u].monomers = append(o.monomers, monomer{first: v, end: end, unit: u}), append(o.units[u].monomers, m)
		}
		for i := v; i < end; i++ {
			o.monomerOf[i] = m
		}
	}
	// Of shuffled atoms, only the numbers tell the order of the residues.
	for u, shuffled := range scattered {
		if shuffled {
			slices.SortStableFunc(o.units[u].monomers, func(a, b int32) int { return cmp.Compare(o.residue(a).Seq, o.residue(b).Seq) })
		}
	}
}

// continues reports whether a's residue belongs to the polymer u of the same
// name. A TER record within a named chain whose numbers go on is only a break.
func (o *outline) continues(u int32, a Atom) bool {
	monomers := o.units[u].monomers
	last := o.residue(monomers[len(monomers)-1])
	return a.Piece == last.Piece || a.Chain != "" && a.Seq > last.Seq
}

// findEntities gives each unit its sequence, and equal ones the same entity.
func (o *outline) findEntities(declared map[string][]string) {
	index := map[string]int{}
	// The wwPDB lists polymers before ligands.
	for _, ligands := range []bool{false, true} {
		for i := range o.units {
			u := &o.units[i]
			if u.ligand != ligands {
				continue
			}
			e := entity{ligand: u.ligand, sequence: []string{o.residue(u.monomers[0]).Residue}}
			if !u.ligand {
				e.sequence = o.sequence(u, declared[u.chain])
			}
			key := strconv.FormatBool(u.ligand) + "\n" + strings.Join(e.sequence, "\n")
			known, ok := index[key]
			if !ok {
				known, index[key], o.entities = len(o.entities), len(o.entities), append(o.entities, e)
			}
			u.entity, o.entities[known].units = known, append(o.entities[known].units, i)
		}
	}
}

// class returns whether a monomer is an amino acid or a nucleotide, by its name
// or, for a modified one, by its atoms.
func (o *outline) class(m int32) chem.Class {
	switch class := chem.Classify(o.residue(m).Residue); {
	case class != chem.Other:
		return class
	case o.find(m, "C1'", "C1*", "O3'", "O3*") >= 0:
		return chem.Nucleotide
	case o.find(m, "CA") >= 0:
		return chem.AminoAcid
	}
	return chem.Other
}

// uniqueNames returns the chain name of each unit, with one from fresh for each
// that is ambiguous or does not fit. It reports whether there were enough: fresh
// returns "" after its last name.
func (o *outline) uniqueNames(fits func(string) bool, fresh func(int) string) ([]string, bool) {
	taken, standIns := map[string]bool{}, map[string]string{}
	for _, u := range o.units {
		taken[u.chain] = true
	}
	names, next := make([]string, len(o.units)), 0
	for i, u := range o.units {
		if names[i] = u.chain; !u.ambiguous && fits(u.chain) {
			continue
		}
		if names[i] = standIns[u.chain]; !u.ambiguous && names[i] != "" {
			continue
		}
		for names[i] = ""; names[i] == "" || taken[names[i]]; next++ {
			if names[i] = fresh(next); names[i] == "" {
				return nil, false
			}
		}
		if !u.ambiguous {
			standIns[u.chain] = names[i]
		}
	}
	return names, true
}
