package names

import (
	"slices"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/component"
)

// table describes a residue between two of its kind.
func table(t *testing.T, name string) *Table {
	t.Helper()
	c := component.Builtin(name)
	forms, err := component.Forms([]component.Residue{{Component: c, First: true}, {Component: c}, {Component: c}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return NewTable(c, forms[1], forms[1])
}

func TestOwnNamesStay(t *testing.T) {
	for name := range strings.FieldsSeq("ALA ARG ASN ASP CYS GLN GLU GLY HIS ILE LEU LYS MET PHE PRO SER THR TRP TYR VAL A C G U DA DC DG DT") {
		table := table(t, name)
		for _, a := range table.atoms {
			if got, _ := table.Expand(a, NEF); !slices.Equal(got, []string{a}) || table.Atom(a) != a {
				t.Errorf("%s %s expands to %v", name, a, got)
			}
		}
	}
}

func TestResidue(t *testing.T) {
	for name, want := range map[string]string{
		"RGUA": "G", "gua": "DG", "URA": "U", "RURA": "U", "THY": "DT", "T": "DT", "RG5": "G", "G3": "G", "DC5": "DC", "DAN": "DA", "DA": "DA",
		"HIE": "HIS", "NALA": "ALA", "CGLY": "GLY", "DPHE": "DPN", "NHE": "NH2", "ZN2+": "ZN", "CA2": "CA", "DAL": "DAL", "PAR": "PAR", "CA": "CA",
	} {
		if got := Residue(name, EitherSugar); got != want {
			t.Errorf("%s gives %s, want %s", name, got, want)
		}
	}
}

func TestExpand(t *testing.T) {
	const leucine, isoleucine = "HD11 HD12 HD13 HD21 HD22 HD23", "HG21 HG22 HG23"
	for name, want := range map[string]string{
		"LEU HD#": leucine, "LEU HD##": leucine, "LEU HD*": leucine, "LEU HD%": leucine, "LEU QQD": leucine, "LEU QD": leucine,
		"ILE MG": isoleucine, "ILE QG2": isoleucine, "ILE hg2%": isoleucine, "ILE HG2": isoleucine, "THR MG": isoleucine, "THR QG": isoleucine,
		"ILE QG": "HG12 HG13", "ILE QG1": "HG12 HG13", "ILE MD": "HD11 HD12 HD13", "ILE CD": "CD1", "ILE HG11": "HG13", "ILE 1HG1": "HG12",
		"VAL HG11": "HG11", "VAL HB#": "HB", "VAL CGy": "CG2", "VAL HGb*": isoleucine, "ALA HB": "HB1 HB2 HB3", "ALA MB": "HB1 HB2 HB3",
		"SER HB1": "HB3", "SER 1HB": "HB2", "SER HG1": "HG", "SER HN*": "H", "SER HB1*": "HB3", "SER MB": "", "SER HB": "",
		"PHE QR": "HD1 HD2 HE1 HE2 HZ", "PHE HEy": "HE2", "GLN QE2": "HE21 HE22", "GLN HE%": "HE21 HE22", "ASN HD2y": "HD22",
		"ARG HHy%": "HH21 HH22", "ARG HH1x": "HH11 HH12", "LYS QZ": "HZ1 HZ2 HZ3", "PRO HN": "", "GLY QB": "", "GLY OXT": "",
		"GLN HB2|HG%": "HB2 HG2 HG3", "GLN HB2|HZ": "", "DAL QB": "HB1 HB2 HB3", "DPR HB1": "HB3",
		"G H5'1": "H5'", "G H5'2": "H5''", `G H5"`: "H5''", "G Q5'": "H5' H5''", "G H5'#": "H5' H5''", "G H5'%": "H5' H5''", "G H5'y": "H5''", "G O1P": "OP1",
		"G H2'1": "H2'", "G H2''": "H2'", "G HO'2": "HO2'", "G Q2": "H21 H22", "G H2#": "H21 H22", "G H2x": "H21", "G Q2'": "", "G H6": "", "A Q6": "H61 H62",
		"DG H2'2": "H2''", "DG Q2'": "H2' H2''", "DG H2'*": "H2' H2''", "DG O2'": "", "DC H4#": "H41 H42", "DC H5#": "H5",
		"DT M7": "H71 H72 H73", "DT Q7": "H71 H72 H73", "DT H7#": "H71 H72 H73", "DT H5#": "H71 H72 H73", "DT H5M#": "H71 H72 H73", "DT Q5": "H71 H72 H73", "DT C5M": "C7",
	} {
		residue, atom, _ := strings.Cut(name, " ")
		for _, w := range []Wildcards{NEF, XPLOR} {
			if got, _ := table(t, residue).Expand(atom, w); strings.Join(got, " ") != want {
				t.Errorf("%s gives %v in dialect %d, want %s", name, got, w, want)
			}
		}
	}
}

func TestOlderStructures(t *testing.T) {
	for name, want := range map[string]string{"C1*": "C1'", "1H5*": "H5'", "2H5*": "H5''", "2H2*": "H2''", "1H5M": "H71", "O2P": "OP2", "H9": ""} {
		if got := table(t, "DT").Atom(name); got != want {
			t.Errorf("%s gives %s, want %s", name, got, want)
		}
	}
}
