package fold

import (
	"math"
	"slices"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

func trimer(t *testing.T) *nmr.Set {
	t.Helper()
	set := bareSet(t, "AKFPSAKFPSAKFPS")
	set.Sequence[5].First, set.Sequence[10].First, set.Symmetry = true, true, 3
	return set
}

func TestSymmetryTerm(t *testing.T) {
	p, rng := problem(t, trimer(t)), newRand(1)
	c := p.randomStart(rng)
	x := p.Positions(c)
	atoms, torsions := p.symmetry.Needs(true)
	if len(torsions) != len(p.Mol.Torsions) {
		t.Errorf("%d of %d torsions are held", len(torsions), len(p.Mol.Torsions))
	}
	v := &system.View{Force: make([]vec, len(atoms)), Torque: make([]float64, len(torsions))}
	for _, atom := range atoms {
		v.At = append(v.At, x[atom])
	}
	for _, torsion := range torsions {
		v.Angle = append(v.Angle, c.Angles[torsion])
	}
	energy := func() float64 {
		clear(v.Force)
		clear(v.Torque)
		return p.symmetry.Start(true)(&system.Weights{Dihedral: 7}, v)
	}
	if e := energy(); e > 1e-12 {
		t.Fatalf("a symmetric start costs %v", e)
	}

	for k := range v.At {
		v.At[k] = v.At[k].Add(randomDirection(rng))
	}
	for k := range v.Angle {
		v.Angle[k] += 0.3*rng.NormFloat64() + 2*math.Pi*float64(rng.IntN(2))
	}
	energy()
	force, torque := slices.Clone(v.Force), slices.Clone(v.Torque)
	check := func(value *float64, pull float64) {
		const h = 1e-5
		*value += h
		up := energy()
		*value -= 2 * h
		if slope := (up - energy()) / (2 * h); math.Abs(slope+pull) > 1e-6 {
			t.Fatalf("force %v, finite difference %v", pull, -slope)
		}
		*value += h
	}
	for k := range v.At {
		check(&v.At[k].X, force[k].X)
		check(&v.At[k].Y, force[k].Y)
		check(&v.At[k].Z, force[k].Z)
	}
	for k := range v.Angle {
		check(&v.Angle[k], torque[k])
	}
}

func TestCouplingsOfTheSameNucleiShareAPart(t *testing.T) {
	set := trimer(t)
	for _, medium := range []string{"gel", "phage"} {
		for i := range set.Sequence {
			set.Couplings = append(set.Couplings, nmr.Coupling{Pairs: [][2]nmr.Atom{{at(i, "CA"), at(i, "HA")}}, Value: float64(i), Medium: medium})
		}
	}
	if got := problem(t, set).LeftOut(Conformer{Without: 2}); !slices.Equal(got, []int{1, 6, 11, 16, 21, 26}) {
		t.Errorf("the second part is %v", got)
	}
}
