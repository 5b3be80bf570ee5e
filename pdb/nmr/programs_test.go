package nmr_test

import (
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
)

var rosettaCases = []readCase{
	{"bounded", "# made by a test\nAtomPair HA 2 H 4 BOUNDED 1.8 4.0 0.5 NOE ;dist 3.5\n", "2.HA-4.H 1.8 4", nil},
	{"functions", "AtomPair CA 2 CA 9A HARMONIC 6 0.5\nAtomPair 1HB 4 H 9 SCALARWEIGHTEDFUNC 2 FLAT_HARMONIC 4 0.1 1\n", "2.CA-9.CA 5.5 6.5\n4.HB2~-9.H 3 5", nil},
	{"ambiguous", "AmbiguousNMRConstraint\nAmbiguousNMRDistance QA 3 H 9 BOUNDED 2 4 .3\nAtomPair HA 2 H 9 BOUNDED 1.5 5 .3\nEND_AMBIGUOUS\n",
		"2.HA-9.H 3.HA2-9.H 3.HA3-9.H 1.5 5", nil},
	{"radians", "Dihedral C 1 N 2 CA 2 C 2 CIRCULARHARMONIC -1.0471976 0.34906585\n", "1.C 2.N 2.CA 2.C -80 -40", nil},
	{"no bounds", "AtomPair HA 2 H 4 BOUNDED 1.8 4 .5\nAtomPair CB 2 CB 9 SPLINE x y 1 1 1\nAngle N 2 CA 2 C 2 HARMONIC 2 1\n", "2.HA-4.H 1.8 4",
		[]string{"has no bounds", "angles of three atoms"}},
}

func TestRosetta(t *testing.T) {
	runCases(t, "f", rosettaCases)
	set := read(t, "s", ">x first_residue=20\nMA\n>y\nKL\n", "f", "AtomPair HA 2 H 4 BOUNDED 2 4 .5\n")
	if got := dump(set); got != "21.HA-B2.H 2 4" {
		t.Errorf("bare numbers count through the chains, but give %s", got)
	}
}

var amberCases = []readCase{
	{"by name", " &rst iresid=1, iat=2,4, atnam(1)='HA', atnam(2)='H   ', r1=1.3, r2=1.8, r3=4.0d0, r4=4.5, rk2=20, rk3=20, &end\n" +
		" &rst iat=-1,9, igr1=3,3, grnam1='HA2','HA3', atnam(2)='H', rk2=0 /\n &rst iat=0 /\n", "2.HA-4.H 1.8 4\n3.HA2-9.H 3.HA3-9.H 0 4", nil},
}

const amberByNumber = `# 1 CYS CA 3 CYS CA 6.0
 &rst iat=2,12, r1=1, r2=2, r3=6, r4=7, rk2=20, rk3=20 /
 &rst
  iat=3,7,8,9, r2=-90, r3=-30,
 /
`

func TestAMBER(t *testing.T) {
	runCases(t, "f", amberCases)
	if got := dump(read(t, "s", peptidePDB, "f", amberByNumber)); got != "1.CA-3.CA 2 6\n1.C 2.N 2.CA 2.C -90 -30" {
		t.Errorf("got %s", got)
	}
	for text, want := range map[string]string{
		strings.Replace(amberByNumber, "2,12", "2,15", 1): "f:2: 1 of the 2 restraints make no sense with the atoms in the order of s",
		strings.Replace(amberByNumber, "2,12", "2,99", 1): "f:2: there is no atom 99",
	} {
		if _, err := nmr.Read(sources("s", peptidePDB, "f", text), nmr.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestNucleicAcids(t *testing.T) {
	for _, c := range []struct{ sequence, name, text, residues, want string }{
		{"RGUA 1\nRADE 2\nRCYT 3\n", "f.upl", "1 RGUA H1' 2 RADE H8 5\n2 RADE Q5' 3 RCYT H2\" 5", "|A G1 A2 C3", "1.H1'-2.H8 0 5\n2.H5'-3.H2' 2.H5''-3.H2' 0 5"},
		{"GUA 1\nTHY 2\n", "f.aco", "2 THY ALPHA -90 -30\n1 GUA EPSI 170 200\n1 GUA CHI 10 20\n2 THY NU2 30 40", "|A DG1 DT2",
			"1.O3' 2.P 2.O5' 2.C5' -90 -30\n1.C4' 1.C3' 1.O3' 2.P 170 200\n1.O4' 1.C1' 1.N9 1.C4 10 20\n2.C1' 2.C2' 2.C3' 2.C4' 30 40"},
		{">x\nGCAG\n", "f", "assign (resid 1 and name H2\")(resid 2 and name H6) 3 1 1", "|A DG1 DC2 DA3 DG4", "1.H2''~-2.H6 2 4"},
		{">x\nGCAG\n", "f", "assign (resid 1 and name HO2')(resid 2 and name H6) 3 1 1", "|A G1 C2 A3 G4", "1.HO2'-2.H6 2 4"},
		{">x\nGCAG\n", "f", "assign (resid 2 and name HA)(resid 3 and name HN) 3 1 1", "|A GLY1 CYS2 ALA3 GLY4", "2.HA-3.H 2 4"},
		{">x\nGU\n", "f", "assign (resid 1 and name H2'')(resid 2 and name H2') 3 1 1", "|A G1 U2", "1.H2'-2.HO2' 2 4"},
	} {
		set := read(t, "s", c.sequence, c.name, c.text)
		if sequence(set) != c.residues || dump(set) != c.want {
			t.Errorf("%s: got %s\n%s", c.text, sequence(set), dump(set))
		}
		if c.sequence[0] == '>' {
			wantNotes(t, set, "has only the letters A, C, G, T and U")
		}
	}
}
