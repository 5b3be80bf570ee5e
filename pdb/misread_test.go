package pdb_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

// after puts text on a record after its temperature factor.
func after(record, text string) string { return record[:66] + text + "\n" }

func TestNothingIsMisreadInSilence(t *testing.T) {
	serine := func(x float64) string {
		return atom(" N   SER A   1", x) + atom(" CA  SER A   1", x+1) + atom(" OG  SER A   1", x+2)
	}
	twoLocations := atom(" N   SER A   1", 0) + atom(" OG ASER A   1", 1) + atom(" OG BSER A   1", 2) + atom(" CA  GLY A   2", 3)
	for _, c := range []struct{ name, text, want, note string }{
		{"AutoDock types", after(atom(" C   UNL     1", 0), "    +0.000 A ") + after(atom("CL   UNL     1", 1), "    -0.120 Cl") +
			after(atom(" N   UNL     1", 2), "    -0.300 NA") + after(atom(" H   UNL     1", 3), "     0.200 HD"),
			"UNL 1 C(C)@0, UNL 1 CL(Cl)@1, UNL 1 N(N)@2, UNL 1 H(H)@3", "no protein or nucleic acid"},
		{"charges are no chains", after(atom(" N   GLY     1", 0), "    -0.300 N ") + after(atom(" CA  GLY     1", 1), "     0.125 C "),
			"GLY 1 N(N)@0, GLY 1 CA(C)@1", ""},
		{"a remark is no chain", after(atom(" N   GLY     1", 0), " 逗崔圭佛") + atom(" CA  GLY     1", 1), "GLY 1 N(N)@0, GLY 1 CA(C)@1", ""},
		{"a wide radius", atom(" N   GLY     1", 0)[:54] + "  -0.30000000  1.824000\n" + atom(" CA  GLY     1", 1)[:54] + "   0.10000000  1.908000\n",
			"GLY 1 N(N)@0, GLY 1 CA(C)@1", ""},
		{"types in a free record", "ATOM 1 N UNL 1 0.0 0.0 0.0 1.00 0.00 -0.3 NA\n", "UNL 1 N(N)@0", "no protein"},
		{"elements too far right", tail(hetero(" CL1 LIG A   1", 0), "     Cl") + tail(hetero(" FE  LIG A   1", 1), "     Fe") + tail(hetero(" X1  LIG A   1", 2), "      C"),
			"A/LIG 1 CL1(Cl)@0, A/LIG 1 FE(Fe)@1, A/LIG 1 X1(C)@2", "no protein"},
		{"elements too far left", tail(hetero(" NI  LIG     1", 0), "   Ni"), "LIG 1 NI(Ni)@0", "no protein"},
		{"metals by their column", hetero(" C1  LIG A   1", 0) + hetero(" NA  LIG A   1", 1) + hetero("NI   LIG A   1", 2) + hetero("HG11 LIG A   1", 3) + hetero("PT1  CPT A   2", 4),
			"A/LIG 1 C1(C)@0, A/LIG 1 NA(N)@1, A/LIG 1 NI(Ni)@2, A/LIG 1 HG11(H)@3, A/CPT 2 PT1(Pt)@4", "no protein"},
		{"a left-aligned ligand", hetero(" C1  LIG A   1", 0) + hetero("C1   ABC A   2", 1) + hetero("CD   ABC A   2", 2),
			"A/LIG 1 C1(C)@0, A/ABC 2 C1(C)@1, A/ABC 2 CD(C)@2", "no protein"},
		{"no element", glycine + atom(" ZZ  GLY A   1", 4), "A/GLY 1 N(N)@0, A/GLY 1 CA(C)@1.5, A/GLY 1 C(C)@3, A/GLY 1 ZZ()@4", "no element could be told for 1 atom"},
		{"metals in capitals", "3\n\nCA 0.0 0 0\nHG 1.0 0 0\nO 2.0 0 0\n", "Ca(Ca)@0, Hg(Hg)@1, O(O)@2", "CA as Ca, HG as Hg"},
		{"a protein in capitals", "3\n\nN 0.0 0 0\nCA 1.0 0 0\nC 2.0 0 0\n", "N(N)@0, CA(C)@1, C(C)@2", "CA as C;"},
		{"type numbers", "2\nAtoms. Timestep: 0\n1 0.5 0 0\n2 1.5 0 0\n", "H(H)@0.5, He(He)@1.5", "atomic numbers (1 as H, 2 as He)"},
		{"nuclear charges", "2\n\nC 6.0 0.5 0 0\nH 1.0 1.5 0 0\n", "C(C)@0.5, H(H)@1.5", "nuclear charge"},
		{"further columns", "2\n\nC 6.0 0.5 0 0\nH 1.5 1.5 0 0\n", "C(C)@6, H(H)@1.5", "columns 2 to 4 were taken"},
		{"repeats apart", serine(0) + atom(" CA  SER A   1", 1), "A/SER 1 N(N)@0, A/SER 1 CA(C)@1, A/SER 1 OG(O)@2", "1 repeated atom record"},
		{"a repeated chain", serine(0) + atom(" N   GLY A   2", 3) + "TER\n" + serine(0) + atom(" N   GLY A   2", 3),
			"A/SER 1 N(N)@0, A/SER 1 CA(C)@1, A/SER 1 OG(O)@2, A/GLY 2 N(N)@3", "4 repeated atom records"},
		{"a second chain of the same name", twoLocations + serine(10),
			"A/SER 1 N(N)@0, A/SER 1 OG(O)@1, A/GLY 2 CA(C)@3, A/SER 1 N(N)@10, A/SER 1 CA(C)@11, A/SER 1 OG(O)@12", "1 alternative location"},
		{"hydrogens last", glycine + hetero(" N   SEP A   2", 4.3) + hetero(" CA  SEP A   2", 5.8) + "TER\n" + atom(" H   GLY A   1", 8) + hetero(" HA  SEP A   2", 9),
			"A/GLY 1 N(N)@0, A/GLY 1 CA(C)@1.5, A/GLY 1 C(C)@3, A/SEP 2 N(N)@4.3, A/SEP 2 CA(C)@5.8, A/GLY 1 H(H)@8, A/SEP 2 HA(H)@9", ""},
	} {
		s, err := read(c.text, pdb.Selection{})
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		if got := summary(s); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
		if notes := strings.Join(s.Notes, "\n"); !strings.Contains(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%s: the notes are %q, want %q", c.name, notes, c.note)
		}
	}
}

func TestTERPartsChainsOfOneName(t *testing.T) {
	chain := func(x float64) string { return atom(" CA  GLY     1", x) + atom(" CA  ALA     2", x+3.8) + "TER\n" }
	s, err := read(chain(0)+chain(20), pdb.Selection{})
	if err != nil {
		t.Fatal(err)
	}
	var pieces []int
	for _, a := range s.Atoms {
		pieces = append(pieces, a.Piece)
	}
	if got := fmt.Sprint(pieces); got != "[0 0 1 1]" {
		t.Errorf("the pieces are %s", got)
	}
}
