package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
)

// longRange is the separation, in residues, from which a restraint bears on the fold.
const longRange = 5

func apart(a, b nmr.Atom) bool { return max(a.Residue-b.Residue, b.Residue-a.Residue) >= longRange }

// observed reports whether a is a hydrogen that spectra usually show: an amide, α or β
// one, or any of an apolar side chain.
func observed(a pdb.Atom) bool {
	apolar := slices.Contains([]string{"ILE", "LEU", "MET", "PHE", "PRO", "VAL"}, a.Residue)
	return a.Hydrogen() && (a.Name == "H" || a.Name[1] == 'A' || a.Name[1] == 'B' || apolar && a.Name[1] > '9')
}

// misassign moves one end of a share of the long-range restraints to an observed
// hydrogen, drawn from the whole molecule, and returns their indices.
func misassign(set *nmr.Set, atoms []pdb.Atom, share float64, rng *rand.Rand) []int {
	var hydrogens []nmr.Atom
	for v, i := range set.Align(atoms) {
		if a := atoms[v]; observed(a) {
			hydrogens = append(hydrogens, nmr.Atom{Residue: i, Name: a.Name})
		}
	}
	var chosen []int
	for _, k := range rng.Perm(len(set.Distances)) {
		if d := set.Distances[k]; !math.IsInf(d.Upper, 1) && !slices.ContainsFunc(d.Pairs, func(p [2]nmr.Atom) bool { return !apart(p[0], p[1]) }) {
			chosen = append(chosen, k)
		}
	}
	chosen = chosen[:int(math.Round(share*float64(len(chosen))))]
	for _, k := range chosen {
		d, side := &set.Distances[k], rng.IntN(2)
		kept, other := d.Pairs[0][side], d.Pairs[0][side]
		for !apart(kept, other) {
			other = hydrogens[rng.IntN(len(hydrogens))]
		}
		var pairs [][2]nmr.Atom
		for _, p := range d.Pairs {
			if pair := [2]nmr.Atom{p[side], other}; p[side].Residue == kept.Residue && !slices.Contains(pairs, pair) {
				pairs = append(pairs, pair)
			}
		}
		d.Pairs = pairs
	}
	return chosen
}

// turn moves a share of the dihedral restraints by 90 to 270°, and returns their indices.
func turn(set *nmr.Set, share float64, rng *rand.Rand) []int {
	chosen := rng.Perm(len(set.Dihedrals))[:int(math.Ceil(share*float64(len(set.Dihedrals))))]
	for _, k := range chosen {
		d := &set.Dihedrals[k]
		lower := math.Mod(d.Lower+180+90+180*rng.Float64(), 360) - 180
		d.Lower, d.Upper = lower, lower+d.Upper-d.Lower
	}
	return chosen
}

// wrong folds each protein with a share of its long-range distances misassigned,
// or of its dihedrals turned.
func (b *bench) wrong(share float64, dihedrals bool) error {
	kind := "long-range distances misassigned"
	if dihedrals {
		kind = "dihedrals turned"
	}
	benchkit.Header(fmt.Sprintf("With %g%% of the %s", 100*share, kind), "Protein", "Wrong", "Violated by most deposited models", "Of those, set aside",
		"Right ones set aside", "RMSD, clean, Å", "RMSD, Å", "Time, clean", "Time")
	for _, e := range firstOfEach(b.entries) {
		clean, err := b.outcome(e)
		if err != nil {
			return err
		}
		set, ref, err := e.load()
		if err != nil {
			return err
		}
		rng := rand.New(rand.NewPCG(b.options.Seed, 0))
		var planted []int
		if dihedrals {
			planted = turn(set, share, rng)
		} else {
			planted = misassign(set, clean.Atoms, share, rng)
		}
		if len(planted) == 0 {
			continue
		}
		o, err := foldSet(e, set, ref, b.options)
		if err != nil {
			return err
		}
		deposited := nmr.Check(set, ref.Atoms, ref.Frames)
		violations, aside := deposited.Distances, o.SetAside.Distances
		if dihedrals {
			violations, aside = deposited.Dihedrals, o.SetAside.Dihedrals
		}
		violated, named, right := 0, 0, o.SetAside.Len()
		for _, k := range planted {
			found := slices.Contains(aside, k)
			if found {
				right--
			}
			if 2*violations[k].Models > len(ref.Frames) {
				if violated++; found {
					named++
				}
			}
		}
		benchkit.Row(e["set"], strconv.Itoa(len(planted)), strconv.Itoa(violated), strconv.Itoa(named), strconv.Itoa(right),
			angstroms(clean.rmsd), angstroms(o.rmsd), benchkit.Time(clean.time), benchkit.Time(o.time))
	}
	return nil
}
