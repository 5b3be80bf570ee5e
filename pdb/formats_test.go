package pdb_test

import (
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

const (
	groFrame = "a title\n    3\n    7GLY     CA    1   0.111   0.000   0.000  0.1000  0.1000  0.1000\n    7GLY    OC2    2   0.235   0.000   0.000\n" +
		"    8SOL     OW    3   0.900   0.000   0.000\n   2.0 2.0 2.0\n"
	sdfRecord = "name\n  program\n\n  2  1  0  0  0  0  0  0  0  0999 V2000\n    1.1000    0.0000    0.0000 C   0  0\n" +
		"-1000.5000-1000.0000    0.0000 Cl  0  0\n  1  2  1  0\nM  END\n> <note>\nV2000\n\n$$$$\n"
	sdfExtended = "\n\n\n  0  0  0     0  0            999 V3000\nM  V30 BEGIN CTAB\nM  V30 COUNTS 2 0 0 0 0\nM  V30 BEGIN ATOM\n" +
		"M  V30 1 Ca 1.5 0 0 0\nM  V30 2 O 2.5 -\nM  V30 0 0 0\nM  V30 END ATOM\nM  END\n"
	mol2Start      = "# c\n@<TRIPOS>MOLECULE\nname\n 3 0\nSMALL\n\n@<TRIPOS>ATOM\n"
	mol2Protein    = mol2Start + "1 CA 1.0 0 0 C.3 1 ALA12 0.1\n2 CA 4.8 0 0 C.3 2 GLY13 0.1\n3 LP1 5.0 0 0 LP 2 GLY13 0\n@<TRIPOS>BOND\n1 1 2 1\n"
	componentStart = "data_Z\nloop_\n_chem_comp_atom.comp_id\n_chem_comp_atom.atom_id\n_chem_comp_atom.type_symbol\n" +
		"_chem_comp_atom.model_Cartn_x\n_chem_comp_atom.model_Cartn_y\n_chem_comp_atom.model_Cartn_z\n" +
		"_chem_comp_atom.pdbx_model_Cartn_x_ideal\n_chem_comp_atom.pdbx_model_Cartn_y_ideal\n_chem_comp_atom.pdbx_model_Cartn_z_ideal\n"
)

var otherFormats = []struct{ text, want, note string }{
	{groFrame + groFrame, "GLY 7 CA(C)@1.11, GLY 7 OC2(O)@2.35", "first of 2 models"},
	{sdfRecord + sdfRecord, "C(C)@1.1, Cl(Cl)@-1000.5", "first of 2 models"},
	{sdfExtended, "Ca(Ca)@1.5, O(O)@2.5", ""},
	{mol2Protein, "ALA 12 CA(C)@1, GLY 13 CA(C)@4.8", "1 pseudo-atom"},
	{mol2Start + "1 C1 1.0 0 0 ca 1 B12\n2 CL1 2.0 0 0 cl 1 B12\n3 X 3.0 0 0 Br 1 B12\n", "B12 1 C1(C)@1, B12 1 CL1(Cl)@2, B12 1 X(Br)@3", "no protein"},
	{componentStart + "ALA CA C 1 0 0 5 0 0\nALA O O 2 0 0 6 0 0\n", "A/ALA 1 CA(C)@5, A/ALA 1 O(O)@6", "no protein"},
	{componentStart + "Z C1 C 1 0 0 5 0 0\nZ CL CL 2 0 0 ? ? ?\n", "A/Z 1 C1(C)@1, A/Z 1 CL(Cl)@2", "no protein"},
}

func TestOtherFormats(t *testing.T) {
	for _, c := range otherFormats {
		s, err := read(c.text, pdb.Selection{})
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
		} else if notes := strings.Join(s.Notes, "\n"); summary(s) != c.want || !strings.Contains(notes, c.note) {
			t.Errorf("%q:\n got %s, %q\nwant %s, %q", c.text, summary(s), notes, c.want, c.note)
		}
	}
}

func TestFaultsOfOtherFormats(t *testing.T) {
	for text, want := range map[string]string{
		groFrame[:strings.Index(groFrame, "    8SOL")]:          "f:4: the file ends after 2 of the frame's 3 atoms",
		strings.Replace(groFrame, "    3\n", "    2\n", 1):      "f:5: expected the box",
		strings.Replace(sdfRecord, "  2  1", "  3  1", 1):       "f:7: expected atom 3 of 3",
		strings.Replace(sdfRecord, "1.1000", "1.1x00", 1):       `f:5: the x coordinate "1.1x00"`,
		sdfExtended[:strings.Index(sdfExtended, "M  V30 END")]:  "ends within the atoms",
		mol2Start + "1 C1 1.0 0 0 C.3\n":                        "f:8: the molecule before this line has 1 atoms, but declares 3",
		componentStart + "Z C1 C ? ? ? ? ? ?\n":                 "no coordinates",
		strings.Replace(sdfRecord, "  2  1", "  1  1", 1):       "f:6: the record has more atoms than its count of 1",
		strings.Replace(sdfExtended, "COUNTS 2", "COUNTS 3", 1): "f:11: the record has 2 atoms, and declares 3",
		sdfRecord[:strings.Index(sdfRecord, "l  0")]:            "f:6: the file ends at its atoms",
		"ITEM: TIMESTEP\n0\n":                                   "LAMMPS",
	} {
		if _, err := read(text, pdb.Selection{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got the error %v, want %s", text, err, want)
		}
	}
}

func FuzzOtherFormats(f *testing.F) {
	for _, c := range otherFormats {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s, err := read(text, pdb.Selection{AllModels: true})
		if err == nil && s.Frames[0].Len() != len(s.Atoms) || err != nil && !strings.HasPrefix(err.Error(), "f:") {
			t.Errorf("got %v and the error %v", s, err)
		}
	})
}
