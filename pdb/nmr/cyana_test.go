package nmr_test

import "testing"

const upl = "  2 ALA  HA   4 LEU  HN   3.50  #SUP 1.0\n"

var cyanaCases = []readCase{
	{"plain", "# made by a test\n" + upl, "2.HA-4.H 0 3.5", nil},
	{"title", "Upper limits\n" + upl, "2.HA-4.H 0 3.5", []string{"text above the data (1, from line 1)"}},
	{"pseudo-atom", "3 GLY QA 5 PHE HZ 5", "3.HA2-5.HZ 3.HA3-5.HZ 0 5", nil},
	{"stem for pseudo-atom", "3 GLY HA 5 PHE HZ 5", "3.HA2-5.HZ 3.HA3-5.HZ 0 5", nil},
	{"methyl swaps", "7 VAL QG1 2 ALA HA 5", "2.HA-7.HG11~ 2.HA-7.HG12~ 2.HA-7.HG13~ 0 5", nil},
	{"ambiguous", upl + "7 VAL HB 4 LEU H 0.00\n9 ASN HA 4 LEU H 4", "2.HA-4.H 4.H-7.HB 0 3.5\n4.H-9.HA 0 4", nil},
	{"short form", "2 ALA\n  HA 4 LEU HN 3.5\n  HN 7 VAL HB 4", "2.HA-4.H 0 3.5\n2.H-7.HB 0 4", nil},
	{"weight 0", upl + "7 VAL HB 4 LEU H 4 0.0E+00\n9 ASN HA 4 LEU H 0", "2.HA-4.H 0 3.5", []string{"weight 0 (1, from line 2)"}},
	{"wide angle", "3 GLY PHI -315.0 -45.0", "2.C 3.N 3.CA 3.C 45 315", nil},
	{"side chain", "10 ILE CHI1 -90 -30\n10 ILE CHI21 150 210", "10.N 10.CA 10.CB 10.CG1 -90 -30\n10.CA 10.CB 10.CG1 10.CD1 150 210", nil},
	{"alternative ranges", "7 VAL CHI1 -90 -30\n7 VAL CHI1 150 210 1.0 OR", "7.N 7.CA 7.CB 7.CG1 150 330", []string{"gaps between"}},
	{"terminal angle", "1 MET PHI -90 -30\n1 MET PSI 10 20", "1.N 1.CA 1.C 2.N 10 20", []string{"PHI of A/MET 1"}},
	{"other residue", upl + "3 TRP HA 4 LEU H 4", "2.HA-4.H 0 3.5", []string{`line 2: residue 3 is GLY in the sequence, not "TRP"`}},
	{"deposited in parts", "# Restraints file 1: a.upl\n2 ALA HA 4 LEU H 2.2\n# Restraints file 2: a.lol\n2 ALA HA 4 LEU H 2\n" +
		"# Restraints file 3: RST\n&rst iat=1,2 &end\n# Restraints file 4: b.tbl\n" + noe + "# Restraints file 5: c.rdc\n2 ALA N 2 ALA H 3.5 1\n# Restraints file 6: x\ntext\n",
		"2.HA-4.H 1.8 3.5\n2.HA-4.H 2 2.2\n2.H-2.N 3.5 in 2.5..4.5 by c.rdc 1", []string{"AMBER restraints", "no XPLOR or CYANA restraints (1, from line 11)"}},
	{"link", "link N 1 C 12\n1 MET PHI -90 -30\n1 MET H 2 ALA H 3", "1.H-2.H 0 3\n12.C 1.N 1.CA 1.C -90 -30", nil},
	{"deposited", "*HEADER TEST\nUpper limits\n" + upl + "Lower limits\n2 ALA HA 4 LEU H 2.5\nAngles\n2 ALA PSI 10 20\n",
		"2.HA-4.H 2.5 3.5\n2.N 2.CA 2.C 3.N 10 20", nil},
}

func TestCYANA(t *testing.T) { runCases(t, "f.upl", cyanaCases) }

func TestCYANAListsByNameOrValue(t *testing.T) {
	for _, c := range []struct{ name, text, want, note string }{
		{"x.LOL.gz", "4 LEU H 2 ALA HA 3\n7 VAL HB 2 ALA H 4", "2.HA-4.H 3 3.5\n2.H-7.HB 4 +Inf", ""},
		{"x.lol", "4 LEU H 2 ALA HA 4", "2.HA-4.H 0 3.5", "4 Å, against 3.5 Å at f.upl:1"},
		{"x", "4 LEU H 2 ALA HA 2.2", "2.HA-4.H 2.2 3.5", "as lower limits"},
		{"x", "4 LEU H 9 ASN O 2.0", "2.HA-4.H 0 3.5\n4.H-9.O 0 2", "as upper limits"},
		{"x", "4 LEU H 4 LEU HA 8.5 1.0", "2.HA-4.H 0 3.5", "J couplings"},
		{"x", "4 LEU N 4 LEU H 8.5 1.0 1.0 1\n5 PHE N 5 PHE H -3 1.0 1.0 1", "2.HA-4.H 0 3.5\n4.H-4.N 8.5 in 7.5..9.5 by x 1\n5.H-5.N -3 in -4..-2 by x 1", ""},
		{"x", "# Orientation Magnitude Rhombicity ORI\n1 9 0.4 20\n2 5 0.1 30\n4 LEU N 4 LEU H 0 0.5 1.0 2", "2.HA-4.H 0 3.5\n4.H-4.N 0 in -0.5..0.5 by x 2", ""},
		{"x.dist", "4 LEU H 9 ASN H 1.8 5.0", "2.HA-4.H 0 3.5\n4.H-9.H 1.8 5", "as a lower and an upper limit"},
		{"x.lol", "3 GLY QA 9 ASN H 5.05\n4 LEU QQD 4 LEU HA 2.4", "2.HA-4.H 0 3.5\n3.HA2-9.H 3.HA3-9.H 3.564 +Inf", "within the size of their groups (1"},
	} {
		set := read(t, "seq", fasta, "f.upl", upl, c.name, c.text)
		if got := dump(set); got != c.want {
			t.Errorf("%s gives\n%s\nwant\n%s", c.text, got, c.want)
		}
		wantNotes(t, set, c.note)
	}
}

func TestDeclaredStereoAssignments(t *testing.T) {
	set := read(t, "seq", fasta, "f.upl", "4 LEU HB2 9 ASN HB3 4", "stereo", `atom stereo "HB2 HB3 4"`)
	if got := dump(set); got != "4.HB2-9.HB3~ 0 4" || len(set.Swaps) != 1 {
		t.Errorf("got %s with swaps %v", got, set.Swaps)
	}
}

const talos = `REMARK test
DATA FIRST_RESID 1
DATA SEQUENCE MAGLFCVPNI CT
VARS RESID RESNAME PSI PHI DPHI DPSI CLASS
FORMAT %4d %s %8.3f %8.3f %8.3f %8.3f %s
1 M 9999.000 9999.000 0 0 None
2 A -40 -60 5 15 Strong
3 G 10 80 5 5 Warn
4 L 10 80 5 5 Dyn
5 F 170 -120 5 5 Generous
`

func TestTALOS(t *testing.T) {
	const want = "1.C 2.N 2.CA 2.C -80 -40\n2.N 2.CA 2.C 3.N -70 -10\n4.C 5.N 5.CA 5.C -150 -90\n5.N 5.CA 5.C 6.N 140 200"
	runCases(t, "f", []readCase{{"with FASTA", talos, want, []string{"without a prediction (1", "unreliable or dynamic (2"}}})
	if got := dump(read(t, "f", "A title\n"+talos)); got != want {
		t.Errorf("alone: got\n%s", got)
	}
}
