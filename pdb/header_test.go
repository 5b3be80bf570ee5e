package pdb_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

// rewritten reads a structure and writes it as PDB and as mmCIF. Runs of blanks
// in the texts are single.
func rewritten(t *testing.T, text string) (asPDB, asCIF string) {
	t.Helper()
	s, err := read(text, pdb.Selection{Ligands: true})
	if err != nil {
		t.Fatal(err)
	}
	var p, c bytes.Buffer
	h := pdb.Header{Method: "SOLUTION NMR", Sequences: s.Sequences}
	if err := h.WritePDB(&p, s.Atoms, slices.Values(s.Frames)); err != nil {
		t.Fatal(err)
	}
	if err := h.WriteCIF(&c, s.Atoms, slices.Values(s.Frames)); err != nil {
		t.Fatal(err)
	}
	if back, err := read(p.String(), pdb.Selection{Ligands: true}); err != nil || len(back.Atoms) != len(s.Atoms) {
		t.Fatalf("the PDB file does not read back: %v\n%s", err, &p)
	}
	return strings.Join(strings.Fields(p.String()), " "), strings.Join(strings.Fields(c.String()), " ")
}

func TestHeaders(t *testing.T) {
	unnamed := func(x float64) string { return atom(" CA  GLY     1", x) + atom(" CA  ALA     2", x+3.8) + "TER\n" }
	broken := atom(" CA  GLY A   1", 0) + atom(" CA  ALA A   2", 3.8) + atom(" CA  ALA A   5", 12)
	for _, c := range []struct {
		name, text string
		pdb, cif   []string
	}{
		{"required records", glycine,
			[]string{"HEADER MOLECULAR MODEL EXPDTA SOLUTION NMR SEQRES 1 A 1 GLY CRYST1 1.000 1.000 1.000 90.00 90.00 90.00 P 1 1 ATOM"},
			[]string{`_exptl.method "SOLUTION NMR"`, "1 polypeptide(L) G A", "A 1 1 GLY 1 1 1 GLY GLY A . n"}},
		{"a gap", broken, []string{"SEQRES 1 A 5 GLY ALA UNK UNK ALA"}, []string{"GA(UNK)(UNK)A", "ALA A 1 5 ?", "A 1 3 UNK 3 3 ? ? ? A"}},
		{"a gap in a declared sequence", "SEQRES   1 A    7  MET GLY ALA ALA SER ALA ALA\n" + broken,
			[]string{"SEQRES 1 A 7 MET GLY ALA ALA SER ALA ALA"}, []string{"GLY A 1 2 ?", "ALA A 1 3 ?", "ALA A 1 6 ?"}},
		{"a sequence that does not fit", "SEQRES   1 A    1  MET\n" + glycine, []string{"SEQRES 1 A 1 GLY"}, []string{"1 1 GLY n"}},
		{"numbers that skip a bond", atom(" CA  GLY A   1", 0) + atom(" CA  ALA A   9", 3.8), []string{"SEQRES 1 A 2 GLY ALA"}, []string{"ALA A 1 2 ?"}},
		{"a break", atom(" CA  GLY A   1", 0) + "TER\n" + atom(" CA  ALA A   3", 9),
			[]string{"SEQRES 1 A 3 GLY UNK ALA", "TER 2 GLY A 1", "TER 4 ALA A 3"}, []string{"ALA A 1 3 ?"}},
		{"unnamed chains", unnamed(0) + unnamed(20),
			[]string{"TER 3 ALA A 2", "TER 6 ALA B 2"}, []string{"1 polymer 2", "A 1 B 1 #", "1 polypeptide(L) GA A,B"}},
		{"force-field names", atom(" N   NALAA   1", 0) + atom(" N   LYSHA   2", 4) + atom(" N   CGLYA   3", 8) + tail(hetero(" P   POPCA   4", 20), "A    P"),
			[]string{"SEQRES 1 A 3 ALA LYS GLY", "RESIDUE 01 STANDS FOR POPC", "P 01 A 4"}, []string{"polypeptide(L) AKG", "NALA"}},
		{"nucleic acids", atom(" P    DA A   1", 0) + atom(" P     U B   1", 9), nil, []string{"1 polydeoxyribonucleotide (DA) A 2 polyribonucleotide U B"}},
		{"links", atom(" SG  CYS A   1", 0) + atom(" SG  CYS A   2", 2.03) + atom(" NE2 HIS A   3", 10) + hetero("ZN    ZN A   4", 12.1) +
			atom(" N   GLY B   1", 20) + atom(" C   GLY B   1", 25) + atom(" N   GLY B   2", 26.3) + atom(" C   GLY B   2", 21.3),
			[]string{"SSBOND 1 CYS A 1 CYS A 2 1555 1555 2.03 LINK NE2 HIS A 3 ZN ZN A 4 1555 1555 2.10 LINK N GLY B 1 C GLY B 2 1555 1555 1.30 CRYST1"},
			[]string{"disulf1 disulf A CYS 1 SG", "metalc1 metalc A HIS 3 NE2", "covale1 covale C GLY 1 N"}},
	} {
		asPDB, asCIF := rewritten(t, c.text)
		for text, wanted := range map[string][]string{asPDB: c.pdb, asCIF: c.cif} {
			for _, want := range wanted {
				if !strings.Contains(text, want) {
					t.Errorf("%s: %q is missing from\n%s", c.name, want, text)
				}
			}
		}
	}
}
