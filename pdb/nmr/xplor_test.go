package nmr_test

import (
	"fmt"
	"testing"
)

const (
	noe = "assign (resid 2 and name HA)(resid 4 and name HN) 3.0 1.2 0.5\n"
	phi = "assign (resid 1 and name C)(resid 2 and name N)(resid 2 and name CA)(resid 2 and name C) "
)

func axes(residue int) string {
	return fmt.Sprintf("assign (resid %d and name OO)(resid %[1]d and name Z)(resid %[1]d and name X)(resid %[1]d and name Y)", residue)
}

var xplorCases = []readCase{
	{"bounds", noe, "2.HA-4.H 1.8 3.5", nil},
	{"negative lower bound", "assign (resid 2 and name HA)(resid 4 and name HN) 3 4 0", "2.HA-4.H 0 3", nil},
	{"methylene", "assign (resid 4 and name HB1)(resid 3 and name HA2) 3 1 1", "3.HA2~-4.HB3~ 2 4", nil},
	{"methyl is no methylene", "assign (resid 2 and name HB1)(resid 10 and name HG11) 3 1 1", "2.HB1-10.HG13~ 2 4", nil},
	{"whole pair does not swap", "assign (resid 4 and (name HB1 or name HB2))(resid 5 and name HZ) 3 1 1", "4.HB2-5.HZ 4.HB3-5.HZ 2 4", nil},
	{"ring", "assign (resid 5 and name HD1)(resid 2 and name HA) 3 1 1", "2.HA-5.HD1? 2 4", nil},
	{"hash is wildcard and comment", "# assign (resid 1 and name HA)(resid 2 and name HA) 1 1 1\nassign (resid 3 and name HA#)(resid 4 and name HA) 3 1 1 # x",
		"3.HA2-4.HA 3.HA3-4.HA 2 4", nil},
	{"or within", "assign ((resid 2 and name HA) or\n(resid 7 and name HB))(resid 4 and name HN) 3 1 1", "2.HA-4.H 4.H-7.HB 2 4", nil},
	{"ARIA", ` ASSI {   62}
 (( segid "    " and resid 2 and name HA ))
 (( segid "    " and resid 4 and name HN ))
 2.7 0.7 3.3 peak 62 weight 0.1E+01 volume 0.8E-03 ppm1 0.797 CV 1
 OR { 62}
 ( segid "    " and resid 7 and name HB)
 ( segid "    " and resid 4 and name HN)
`, "2.HA-4.H 4.H-7.HB 2 6", nil},
	{"nested comment", "{ a {b}\n" + noe + "}\n!" + noe + noe, "2.HA-4.H 1.8 3.5", nil},
	{"segment", "assi (segi PROT and resi 2 and name ha)(atom PROT 4 hn) 3 1 1", "2.HA-4.H 2 4", nil},
	{"range", "assign (resid 6 : 8 and name HN)(resid 2 and name HA) 3 1 1", "2.HA-6.H 2.HA-7.H 2 4", nil},
	{"N terminus", "assign (resid 1 and name HT*)(resid 12 and name OT2) 3 1 1", "1.H1-12.OXT 1.H2-12.OXT 1.H3-12.OXT 2 4", nil},
	{"group with itself", "assign (resid 3 and name HA#)(resid 3 and name HA1) 2 1 1", "3.HA2-3.HA3 1 3", nil},
	{"dihedral", "restraints dihedral\n" + phi + "1.0 -170 20 2\nend", "1.C 2.N 2.CA 2.C 170 210", nil},
	{"no width and no space", phi[:len(phi)-1] + "1 -60.5 0 2", "1.C 2.N 2.CA 2.C -60.5 -60.5", nil},
	{"cis by omega", "assign (resid 7 and name CA)(resid 7 and name C)(resid 8 and name N)(resid 8 and name CA) 1 0 10 2",
		"7.CA 7.C 8.N 8.CA -10 10", []string{"cis peptide bond before A/PRO 8"}},
	{"disulfide by distance", "assign (resid 6 and name SG)(resid 11 and name SG) 2.02 0.1 0.1\nassign (resid 6 and name HG)(resid 2 and name HA) 3 1 1",
		"6.SG-11.SG 1.92 2.12", []string{"disulfide between A/CYS 6 and A/CYS 11", `line 2: A/CYS 6 has no atom "HG"`}},
	{"deposited", "*HEADER  TEST (OF {\nA. We didn't assign \"all\" (see below) or\n" + noe + "B. COUPLINGS\n" +
		"assign (resid 500 and name OO)(resid 500 and name Z)(resid 500 and name X)(resid 500 and name Y)\n(resid 2 and name N)(resid 2 and name HN)-10.122 0 0\n" +
		phi + "7.5 0.5\n" + phi + "7.5 0.5 6.0 1.0\n  1  1H  MET  1  HT1  MET  1  -7.6 3.3 16.8\n",
		"2.HA-4.H 1.8 3.5\n2.H-2.N -10.122 in -10.122..-10.122 by f 500", []string{"J couplings (2, from line 7)"}},
	{"one bad alternative drops all", noe + noe[:len(noe)-1] + " or (resid 40 and name HA)(resid 4 and name HN)", "2.HA-4.H 1.8 3.5",
		[]string{"line 2: there is no residue 40"}},
	{"unknown atom", noe + "assign (resid 2 and name HZ)(resid 8 and name HA) 3 1 1", "2.HA-4.H 1.8 3.5", []string{`line 2: A/ALA 2 has no atom "HZ"`}},
	{"negation", "assign (resid 3 and name H* and not name HN)(resid 4 and name HN) 3 1 1", "3.HA2-4.H 3.HA3-4.H 2 4", nil},
	{"double negation", "assign (not not resid 2 and not (not name HA))(resid 4 and name HN) 3 1 1", "2.HA-4.H 2 4", nil},
	{"two patterns", "assign (resid 4 and name H* and name *G)(resname ALA and name HA) 3 1 1", "2.HA-4.HG 2 4", nil},
	{"the only other sulfur", "assign (resid 6 and name SG)(not resid 6 and name SG) 2.02 0.1 0.1", "6.SG-11.SG 1.92 2.12", []string{"as a disulfide"}},
	{"empty selection", noe + "assign (resid 2 and not all)(resid 4 and name HN) 3 1 1", "2.HA-4.H 1.8 3.5", []string{"matches no atom"}},
	{"other keywords", noe + "assign (resid 2 around 5)(resid 4 and name HN) 3 1 1", "2.HA-4.H 1.8 3.5", []string{"selections use more than"}},
	{"doubled assign", "assign (resid 2 and name HA) assign (resid 4 and name HN) 3 1 1\n" + noe, "2.HA-4.H 2 4\n2.HA-4.H 1.8 3.5", nil},
	{"stray assign", "assign (resid 3 and name HN)\n" + noe, "2.HA-4.H 1.8 3.5", []string{"neither distances"}},
	{"hydrogen bond", "assign (resid 6 and name N)(resid 6 and name HN)(resid 2 and name O)\n", "2.O-6.H 1.7 2.3\n2.O-6.N 2.6 3.3", nil},
	{"hydrogen bond of HBDB", "assign (don and resid 6 and name HN)(acc and resid 2 and name O)\n" + noe, "2.O-6.H 1.7 2.3\n2.HA-4.H 1.8 3.5", nil},
	{"couplings", axes(500) + "(resid 2 and name N)(resid 2 and name HN) -4 0.5\nclass gel\n" + axes(501) + "(resid 3 and name CA)(resid 3 and name HA#) 7 100 0",
		"2.H-2.N -4 in -4.5..-3.5 by f 500\n3.CA-3.HA2 3.CA-3.HA3 7 in -93..7 by f gel 501", nil},
	{"lower above upper", noe + "assign (resid 2 and name HA)(resid 4 and name HN) 3 -2 1", "2.HA-4.H 1.8 3.5", []string{"line 2: the bounds are 5 to 4"}},
	{"self", noe + "assign (resid 2 and name HA)(resid 2 and name HA) 3 1 1", "2.HA-4.H 1.8 3.5", []string{"an atom and itself (1, from line 2)"}},
	{"misspelt keyword", noe + "sign" + noe[6:], "2.HA-4.H 1.8 3.5", []string{"outside any assign statement (2, from line 2)"}},
}

func TestXPLOR(t *testing.T) { runCases(t, "f", xplorCases) }

func TestDisulfidePatch(t *testing.T) {
	set := read(t, "seq", fasta, "f", noe+"patch DISU reference=1=(resid 11) reference=2=(resid 6) end\n")
	if len(set.Disulfides) != 1 || set.Disulfides[0] != [2]int{5, 10} {
		t.Errorf("disulfides %v", set.Disulfides)
	}
}

func TestSegmentsOfADimer(t *testing.T) {
	for _, text := range []string{
		"assign (segid A and resid 2 and name HA)(segid B and resid 2 and name HN) 3 1 1",
		"assign (segid MON1 and resid 2 and name HA)(segid MON2 and resid 2 and name HN) 3 1 1",
	} {
		if got := dump(read(t, "seq", fasta+fasta, "f", text)); got != "2.HA-B2.H 2 4" {
			t.Errorf("%s gives %s", text, got)
		}
	}
}

func TestSegmentsGoToTheChainsThatTheyFit(t *testing.T) {
	set := read(t, "seq", fasta+">x type=dna\nGCAT\n", "f", "assign (segid PROT and resid 2 and name HA)(segid DNA and resid 2 and name H1') 3 1 1\n"+
		"assign (resid 3 and name HN)(resid 3 and name H8) 3 1 1")
	if got := dump(set); got != "2.HA-B2.H1' 2 4\n3.H-B3.H8 2 4" {
		t.Errorf("got %s", got)
	}
}

func TestAmbiguousDisulfides(t *testing.T) {
	set := read(t, "seq", ">x\nMCCCC\n", "f", "assign (resid 2 and name SG)(not resid 2 and name SG) 2.02 0.1 0.1")
	if got := dump(set); got != "2.SG-3.SG 2.SG-4.SG 2.SG-5.SG 1.92 2.12" || links(set) != "" || !set.Sequence[1].Oxidized || set.Sequence[2].Oxidized {
		t.Errorf("got %s in %v", got, set.Sequence)
	}
}
