package fold

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/topology"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/order"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

// chains returns a set with the named residues. A slash starts a new chain.
func chains(text string) *nmr.Set {
	set := &nmr.Set{}
	for k, chain := range strings.Split(text, "/") {
		for i, name := range strings.Fields(chain) {
			set.Sequence = append(set.Sequence, nmr.Residue{Chain: string(rune('A' + k)), Seq: i + 1, Name: name, First: i == 0})
		}
	}
	return set
}

func within(i int, a string, j int, b string, upper float64) nmr.Distance {
	return nmr.Distance{Pairs: [][2]nmr.Atom{{at(i, a), at(j, b)}}, Upper: upper}
}

func linked(i int, a string, j int, b string) nmr.Link {
	return nmr.Link{Atoms: [2]nmr.Atom{at(i, a), at(j, b)}}
}

// duplex returns two strands of G and C, with the hydrogen bonds of their pairs as the only restraints.
func duplex(g, c string, pairs int) *nmr.Set {
	set := chains(strings.Repeat(g+" ", pairs) + "/" + strings.Repeat(c+" ", pairs))
	for i := range pairs {
		j := 2*pairs - 1 - i
		set.Distances = append(set.Distances, within(i, "H1", j, "N3", 2), within(i, "N1", j, "N3", 3), within(i, "O6", j, "N4", 3), within(i, "N2", j, "O2", 3))
	}
	return set
}

// folded returns the conformations of a short run, after checking that every bond
// is closed and every carbon has the hand of its template.
func folded(t *testing.T, p *Problem) (all [][]vec) {
	t.Helper()
	mol := p.Mol
	for _, c := range p.Run(t.Context(), Options{Models: 2, Seed: 1}).Conformers {
		x := p.Positions(c)
		for _, closure := range mol.Closures {
			if miss := closure.Miss(x); miss > ClosureTolerance {
				t.Errorf("%v to %v is open by %.2f Å", mol.Atoms[closure.U], mol.Atoms[closure.V], miss)
			}
		}
		for v, b := range mol.Bonded {
			if len(b) < 4 || slices.ContainsFunc(b, func(u int) bool { return mol.ResidueOf[u] != mol.ResidueOf[v] }) {
				continue
			}
			if geom.Volume(x[b[0]], x[b[1]], x[b[2]], x[b[3]])/geom.Volume(p.rest[b[0]], p.rest[b[1]], p.rest[b[2]], p.rest[b[3]]) < 0.7 {
				t.Errorf("%v is flattened or inverted", mol.Atoms[v])
			}
		}
		all = append(all, x)
	}
	return all
}

func TestPairedStrandsMakeRightHandedHelices(t *testing.T) {
	for _, c := range []struct {
		g, c  string
		delta float64
	}{{"G", "C", 82}, {"DG", "DC", 135}} {
		p := problem(t, duplex(c.g, c.c, 4))
		if len(p.pairs) != 4 || !slices.Equal(p.helical, []bool{true, true, true, false, true, true, true, false}) {
			t.Fatalf("pairs %v, helical steps %v", p.pairs, p.helical)
		}
		x := folded(t, p)[0]
		for i := range 3 {
			sugar := func(i int) vec { return x[p.Mol.Find(i, "C1'")] }
			middle := func(i int) vec { return sugar(i).Toward(sugar(7-i), 0.5) }
			before, after := sugar(7-i).Sub(sugar(i)).Unit(), sugar(6-i).Sub(sugar(i+1)).Unit()
			twist := math.Copysign(math.Acos(before.Dot(after)), before.Cross(after).Dot(middle(i+1).Sub(middle(i)))) / geom.Degree
			if delta := p.Mol.Angle(p.Mol.Torsion(i, topology.Delta), x) / geom.Degree; twist < 22 || twist > 46 || math.Abs(delta-c.delta) > 15 {
				t.Errorf("%s, step %d: twist %.0f°, δ %.0f°", c.g, i, twist, delta)
			}
		}
	}
}

func TestRestraintsSetPuckers(t *testing.T) {
	set := chains("A U / DT DC / GLY PRO GLY PRO GLY")
	restrain := func(i int, atoms string, angle float64) {
		d := nmr.Dihedral{Lower: angle - 5, Upper: angle + 5}
		for k, name := range strings.Fields(atoms) {
			d.Atoms[k] = at(i, name)
		}
		set.Dihedrals = append(set.Dihedrals, d)
	}
	restrain(0, "O4' C1' C2' C3'", 35)
	restrain(2, "C5' C4' C3' O3'", 82)
	restrain(5, "N CA CB CG", 26)
	restrain(7, "N CA CB CG", -26)
	p := problem(t, set)
	x := folded(t, p)[0]
	for i, want := range map[int]float64{0: -33, 1: 35, 2: 33, 3: -33, 5: 26, 7: -26} {
		if got := p.Mol.Angle(max(p.Mol.Torsion(i, topology.Nu2), p.Mol.Torsion(i, topology.Chi1)), x) / geom.Degree; math.Abs(got-want) > 12 {
			t.Errorf("the ring of residue %d has the angle %.0f°, want %.0f°", i, got, want)
		}
	}
}

func TestLinksAndMetalSitesClose(t *testing.T) {
	set := chains("GLY DBB DPR HIS ASP CYS AIB LYS / ACE CYS GLY GLU NH2 / ZN")
	set.Links = []nmr.Link{
		linked(0, "N", 7, "C"), linked(1, "CB", 5, "SG"), linked(4, "CG", 7, "NZ"),
		linked(3, "NE2", 13, "ZN"), linked(9, "SG", 13, "ZN"), linked(13, "ZN", 11, "OE1"),
	}
	p := problem(t, set)
	x := folded(t, p)[0]
	find := func(i int, name string) vec { return x[p.Mol.Find(i, name)] }
	if omega := geom.Dihedral(find(7, "CA"), find(7, "C"), find(0, "N"), find(0, "CA")) / geom.Degree; math.Abs(omega) < 160 {
		t.Errorf("the peptide bond that closes the chain has ω = %.0f°", omega)
	}
	if angle := geom.Angle(find(3, "CE1"), find(3, "NE2"), find(13, "ZN")) / geom.Degree; math.Abs(angle-126) > 15 {
		t.Errorf("the zinc lies at %.0f° to the ring of its histidine", angle)
	}
}

// A thioether can be caught with its sulfur behind the carbon.
func TestThioethersCloseFromTheRightSide(t *testing.T) {
	set := chains("CYS DBB GLY DAL CYS GLY CYS ALA")
	set.Links = []nmr.Link{linked(1, "CB", 4, "SG"), linked(3, "CB", 6, "SG"), linked(0, "SG", 7, "CB")}
	folded(t, problem(t, set))
}

func TestOpenDisulfidesFollowTheFold(t *testing.T) {
	set := chains("CYS GLY CYS GLY GLY GLY CYS GLY CYS")
	for _, i := range []int{0, 2, 6, 8} {
		set.Sequence[i].Oxidized = true
	}
	set.Distances = []nmr.Distance{within(0, "CB", 8, "CB", 4.2), within(2, "CB", 6, "CB", 4.2), within(0, "SG", 8, "SG", 3), within(2, "SG", 6, "SG", 3)}
	if got := problem(t, set).OpenDisulfides(t.Context(), set, Options{Seed: 1}); !slices.Equal(got, [][2]int{{0, 8}, {2, 6}}) {
		t.Errorf("disulfides %v", got)
	}
}

func TestPlanesGradient(t *testing.T) {
	term, rng := problem(t, duplex("G", "C", 3)).newPlanes(), newRand(1)
	p := problem(t, duplex("G", "C", 3))
	evaluate := func(c Conformer) (float64, *system.View) {
		x, view := p.Positions(c), &system.View{Force: make([]vec, len(term.atoms))}
		for _, v := range term.atoms {
			view.At = append(view.At, x[v])
		}
		return term.Start(true)(&system.Weights{}, view), view
	}
	// The forces hold for motions that keep the bases rigid.
	c := crumpled(p, 1)
	energy, view := evaluate(c)
	for k := range c.Angles {
		c.Angles[k] += 1e-7 * rng.NormFloat64()
	}
	next, moved := evaluate(c)
	work := 0.0
	for k, f := range view.Force {
		work += f.Dot(moved.At[k].Sub(view.At[k]))
	}
	if work == 0 || math.Abs((energy-next)/work-1) > 1e-3 {
		t.Errorf("the energy falls by %v, but the forces do the work %v", energy-next, work)
	}
}

func TestGraphAndOrderOfAnyChain(t *testing.T) {
	for _, sequence := range []string{"G A U C", "DT 5CM", "ACE HYP DAL PCA NME", "PCA SEP DBU", "ZN"} {
		p := problem(t, chains(sequence))
		g, err := p.Graph()
		if err != nil {
			t.Fatal(err)
		}
		if e, err := graph.Check(g, geom.Flatten(p.Positions(crumpled(p, 1)))); err != nil || e.Max > 1e-9 {
			t.Errorf("%s: %v to %v is missed by %v (%v)", sequence, p.Mol.Atoms[e.Worst.U], p.Mol.Atoms[e.Worst.V], e.Max, err)
		}
		if seq := p.Order(); seq != nil {
			if err := order.VerifyKind(g, 3, order.Reorder, seq); err != nil {
				t.Errorf("%s: %v", sequence, err)
			}
		}
		folded(t, p)
	}
}
