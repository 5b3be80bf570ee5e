package nmr

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/amino"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/sniff"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr/internal/nmrfile"
)

// Limits on the pairs of atoms that restraints expand to.
const (
	maxPairsEach = 100_000
	maxPairs     = 10_000_000
)

func (b *builder) addRestraints(in *input) error {
	in.from = len(b.set.Distances)
	for _, d := range in.Distances {
		if err := b.addDistance(in, d); err != nil {
			return err
		}
	}
	in.to = len(b.set.Distances)
	for _, d := range in.Dihedrals {
		b.addDihedral(in, d)
	}
	return nil
}

// addDistance adds d, unless any of its alternatives fails to resolve: without
// that one, the rest would claim more than the experiment does.
func (b *builder) addDistance(in *input, d nmrfile.Distance) error {
	at := Origin{in.Name, d.Line}
	var pairs [][2]Atom
	for _, choice := range d.Choices {
		var sides [2][]Atom
		for k, refs := range choice {
			var f failure
			if sides[k], f = b.group(in, refs); f.problem != fits {
				b.reject(in, d.Line, f)
				return nil
			}
		}
		n := len(sides[0]) * len(sides[1])
		if b.pairs += n; len(pairs)+n > maxPairsEach || b.pairs > maxPairs {
			return fmt.Errorf("%s: the restraints expand to more than the limit of %d pairs of atoms each, or %d in all", at, maxPairsEach, maxPairs)
		}
		for _, x := range sides[0] {
			for _, y := range sides[1] {
				pairs = append(pairs, [2]Atom{x, y})
			}
		}
	}
	pairs = b.set.tidy(pairs)
	switch {
	case d.Upper <= 0 || d.Lower > d.Upper:
		b.leaveOut("distance restraints that nothing can meet", 1, at, fmt.Sprintf("the bounds are %.4g to %.4g Å", d.Lower, d.Upper))
	case d.Lower <= 0 && math.IsInf(d.Upper, 1):
		b.leaveOut("distance restraints without bounds", 1, at, "")
	case len(pairs) == 0:
		b.leaveOut("restraints between an atom and itself", 1, at, "")
	default:
		b.set.Distances = append(b.set.Distances, Distance{Pairs: pairs, Lower: max(d.Lower, 0), Upper: d.Upper, Origin: at})
	}
	return nil
}

func (b *builder) addDihedral(in *input, d nmrfile.Dihedral) {
	out := Dihedral{Lower: d.Lower, Upper: d.Upper, Origin: Origin{in.Name, d.Line}}
	if d.Angle != "" {
		if b.namedAngle(in, d, &out) {
			b.set.Dihedrals = append(b.set.Dihedrals, out)
		}
		return
	}
	for k, ref := range d.Atoms {
		i, e, p := b.lookUp(in, ref)
		if p != fits {
			b.reject(in, d.Line, failure{p, ref, i})
			return
		}
		out.Atoms[k] = Atom{Residue: i, Name: e.atoms[0]}
		if len(e.atoms) > 1 || e.unassigned || slices.Contains(out.Atoms[:k], out.Atoms[k]) {
			b.leaveOut("dihedrals that do not name four definite atoms", 1, out.Origin, "")
			return
		}
	}
	b.set.Dihedrals = append(b.set.Dihedrals, out)
}

// namedAngle fills in the atoms of an angle such as PHI, or accounts for d.
func (b *builder) namedAngle(in *input, d nmrfile.Dihedral, out *Dihedral) bool {
	i, p := b.residue(in, d.Atoms[0], 0)
	if p != fits {
		b.reject(in, d.Line, failure{p, d.Atoms[0], i})
		return false
	}
	form := b.form(i)
	names, steps, ok := amino.Torsion(form.Name, d.Angle)
	if !ok || steps[0] < 0 && form.First || steps[3] > 0 && form.Last || names[3] == "HG" && form.Bridged {
		b.leaveOut("angles that the residue does not have", 1, out.Origin, fmt.Sprintf("%s of %s", d.Angle, b.set.Sequence[i]))
		return false
	}
	for k := range out.Atoms {
		out.Atoms[k] = Atom{Residue: i + steps[k], Name: names[k]}
	}
	return true
}

// mergeLowerLimits joins each of CYANA's lower limits to an upper limit on the
// same atoms, so that the two count as one restraint as in other formats.
func (b *builder) mergeLowerLimits(inputs []*input) {
	all := b.set.Distances
	upper := map[string]int{}
	var lower []int
	for _, in := range inputs {
		for i := in.from; i < in.to && (in.Format == sniff.CYANA || in.Format == sniff.Deposited); i++ {
			if math.IsInf(all[i].Upper, 1) {
				lower = append(lower, i)
			} else if all[i].Lower == 0 {
				upper[pairsKey(all[i].Pairs)] = i
			}
		}
	}
	for _, i := range lower {
		j, found := upper[pairsKey(all[i].Pairs)]
		if !found {
			continue
		}
		if all[i].Lower > all[j].Upper {
			b.leaveOut("lower limits above their upper limit", 1, all[i].Origin, fmt.Sprintf("%g Å, against %g Å at %s", all[i].Lower, all[j].Upper, all[j].Origin))
		} else {
			all[j].Lower = max(all[j].Lower, all[i].Lower)
		}
		all[i].Pairs = nil
	}
	b.set.Distances = slices.DeleteFunc(all, func(d Distance) bool { return d.Pairs == nil })
}

func compareAtoms(a, b Atom) int {
	return cmp.Or(cmp.Compare(a.Residue, b.Residue), cmp.Compare(a.Name, b.Name))
}

func comparePairs(p, q [2]Atom) int {
	return cmp.Or(compareAtoms(p[0], q[0]), compareAtoms(p[1], q[1]))
}

func ordered(p [2]Atom) [2]Atom {
	if compareAtoms(p[0], p[1]) > 0 {
		return [2]Atom{p[1], p[0]}
	}
	return p
}

// pairsKey returns a text that is equal for equal lists of pairs.
func pairsKey(pairs [][2]Atom) string {
	var key []byte
	for _, p := range pairs {
		for _, a := range p {
			key = append(append(strconv.AppendInt(key, int64(a.Residue), 10), a.Name...), ' ')
		}
	}
	return string(key)
}
