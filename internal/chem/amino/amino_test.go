package amino

import (
	"slices"
	"strings"
	"testing"
)

func TestAtomsMatchFormulas(t *testing.T) {
	// Atoms of each residue within a chain, charged as at pH 7; histidine is protonated.
	counts := []int{10, 11, 12, 15, 20, 7, 18, 19, 22, 19, 17, 14, 14, 17, 24, 11, 14, 16, 24, 21}
	for i, c := range letters {
		f := Form{Name: FromLetter(c)}
		atoms := f.Atoms()
		if len(atoms) != counts[i] || Standard(f.Name) != f.Name {
			t.Errorf("%s has %d atoms, want %d", f.Name, len(atoms), counts[i])
		}
		for _, a := range atoms {
			if got, _ := f.Expand(a, NEF); !slices.Equal(got, []string{a}) || f.IUPAC(a) != a {
				t.Errorf("%s %s expands to %v", f.Name, a, got)
			}
		}
		var named []string
		for _, s := range StereoPairs(f.Name) {
			for _, p := range s.Pairs {
				named = append(named, p[:]...)
			}
		}
		for _, angle := range []string{"CHI1", "CHI2", "CHI3", "CHI4", "CHI5"} {
			if names, _, ok := Torsion(f.Name, angle); ok {
				named = append(named, names[:]...)
			}
		}
		for _, a := range named {
			if !slices.Contains(atoms, a) {
				t.Errorf("%s has no %s", f.Name, a)
			}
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
		"GLN HB2|HG%": "HB2 HG2 HG3", "GLN HB2|HZ": "",
	} {
		residue, atom, _ := strings.Cut(name, " ")
		for _, w := range []Wildcards{NEF, XPLOR} {
			if got, _ := (Form{Name: residue}).Expand(atom, w); strings.Join(got, " ") != want {
				t.Errorf("%s gives %v in dialect %d, want %s", name, got, w, want)
			}
		}
	}
}
