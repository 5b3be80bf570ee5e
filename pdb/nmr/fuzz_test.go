package nmr_test

import (
	"io"
	"math"
	"slices"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
)

// fuzz reads a text alone and with a sequence. Whatever is accepted must keep
// the promises of Set, and go through the check.
func fuzz(f *testing.F, cases []readCase, seeds ...string) {
	for _, c := range cases {
		f.Add(c.text)
	}
	for _, s := range seeds {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, files := range [][]string{{"f", text}, {"s", fasta, "f", text}, {"s", peptidePDB, "f", text}} {
			if set, err := nmr.Read(sources(files...), nmr.Options{}); err == nil {
				checkSet(t, set)
			}
		}
	})
}

func checkSet(t *testing.T, set *nmr.Set) {
	if len(set.Sequence) == 0 || !set.Sequence[0].First {
		t.Fatalf("sequence %v", set.Sequence)
	}
	var atoms []pdb.Atom
	names := nmr.AtomNames(set)
	for i, r := range set.Sequence {
		if set.Component(i) == nil || r.Chain == "" || i > 0 && !r.First && r.Chain != set.Sequence[i-1].Chain {
			t.Fatalf("residue %v", r)
		}
		for _, name := range names[i] {
			atoms = append(atoms, pdb.Atom{Name: name, Residue: r.Name, Chain: r.Chain, Seq: r.Seq, Insertion: r.Insertion})
		}
	}
	exists := func(a nmr.Atom) bool {
		return slices.Contains(names[a.Residue], a.Name) && (a.Swap == 0 || set.Partner(a) != a && set.Swaps[a.Swap-1].Residue == a.Residue)
	}
	for _, d := range set.Distances {
		bad := func(p [2]nmr.Atom) bool {
			return !exists(p[0]) || !exists(p[1]) || p[0].Residue == p[1].Residue && p[0].Name == p[1].Name
		}
		if len(d.Pairs) == 0 || !(0 <= d.Lower && d.Lower <= d.Upper) || math.IsInf(d.Lower, 0) || d.Line < 1 || slices.ContainsFunc(d.Pairs, bad) {
			t.Fatalf("distance %v", d)
		}
	}
	for _, d := range set.Dihedrals {
		if !(-180 <= d.Lower && d.Lower < 180 && d.Lower <= d.Upper && d.Upper <= d.Lower+360) ||
			slices.ContainsFunc(d.Atoms[:], func(a nmr.Atom) bool { return !exists(a) }) {
			t.Fatalf("dihedral %v", d)
		}
	}
	p := graph.NewPoints(len(atoms), 3)
	for i := range p.X {
		p.X[i] = 10 * math.Sin(float64(i*i))
	}
	r := nmr.Check(set, atoms, []graph.Points{p})
	if err := nmr.WriteViolations(io.Discard, set, r); err != nil || r.Unchecked > 0 {
		t.Fatalf("%d unchecked, %v, %v", r.Unchecked, r.Notes, err)
	}
}

func FuzzXPLOR(f *testing.F)     { fuzz(f, xplorCases, shifted(3)) }
func FuzzCYANA(f *testing.F)     { fuzz(f, cyanaCases, `atom stereo "HB2 HB3 4"`) }
func FuzzNEF(f *testing.F)       { fuzz(f, nefCases, nefMolecule) }
func FuzzNMRSTAR(f *testing.F)   { fuzz(f, nil, starLists, starEntity+starTree) }
func FuzzAMBER(f *testing.F)     { fuzz(f, amberCases, amberByNumber) }
func FuzzRosetta(f *testing.F)   { fuzz(f, rosettaCases) }
func FuzzStructure(f *testing.F) { fuzz(f, nil, pdbLinks+peptidePDB, peptideCIF, methanol) }
func FuzzTALOS(f *testing.F)     { fuzz(f, nil, talos) }

func FuzzSequence(f *testing.F) {
	seeds := []string{"CYSS CYSS\nlink SG 1 SG 2\n"}
	for _, c := range sequenceCases {
		seeds = append(seeds, c.text)
	}
	fuzz(f, nil, seeds...)
}
