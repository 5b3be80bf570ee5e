// Package amino knows the names of the 20 standard amino acids and of their
// atoms and torsion angles, in IUPAC's spelling and in those of NMR programs.
package amino

import (
	"slices"
	"strings"
)

const (
	letters = "ACDEFGHIKLMNPQRSTVWY"
	codes   = "ALACYSASPGLUPHEGLYHISILELYSLEUMETASNPROGLNARGSERTHRVALTRPTYR"
)

// FromLetter returns the three-letter code for a one-letter code in either
// case, or "" if it is not that of a standard amino acid.
func FromLetter(c rune) string {
	if 'a' <= c && c <= 'z' {
		c -= 'a' - 'A'
	}
	i := strings.IndexRune(letters, c)
	if i < 0 {
		return ""
	}
	return codes[3*i : 3*i+3]
}

// Standard returns the standard code for a residue name in any case, which may
// tell a charge, tautomer, oxidation state or cis bond (ARG+, HIST, CYSS,
// cPRO). It returns "" for anything else.
func Standard(name string) string {
	name = strings.ToUpper(strings.TrimRight(name, "+-"))
	switch name {
	case "HIST", "HISD", "HISE", "HISH", "HID", "HIE", "HIP", "HSD", "HSE", "HSP":
		return "HIS"
	case "CYSS", "CYSZ", "CYX", "CYM":
		return "CYS"
	case "ASH", "ASPH":
		return "ASP"
	case "GLH", "GLUH":
		return "GLU"
	case "LYN":
		return "LYS"
	case "CPR":
		return "PRO"
	}
	if len(name) == 4 && name[0] == 'C' {
		name = name[1:]
	}
	for i := 0; i < len(codes); i += 3 {
		if codes[i:i+3] == name {
			return codes[i : i+3]
		}
	}
	return ""
}

// Form is an amino acid in its place in a molecule.
type Form struct {
	// Name is a standard three-letter code.
	Name string
	// First and Last mark the termini, and Bridged a cysteine in a disulfide.
	First, Last, Bridged bool
}

// Atoms returns the IUPAC names of the atoms of f.
func (f Form) Atoms() []string {
	atoms := []string{"N", "CA", "C", "O"}
	switch {
	case f.First && f.Name == "PRO":
		atoms = append(atoms, "H2", "H3")
	case f.First:
		atoms = append(atoms, "H1", "H2", "H3")
	case f.Name != "PRO":
		atoms = append(atoms, "H")
	}
	if f.Last {
		atoms = append(atoms, "OXT")
	}
	atoms = append(atoms, strings.Fields(sideChain(f.Name))...)
	if f.Name == "CYS" && !f.Bridged {
		atoms = append(atoms, "HG")
	}
	return atoms
}

func sideChain(residue string) string {
	const beta = "HA CB HB2 HB3 "
	switch residue {
	case "GLY":
		return "HA2 HA3"
	case "ALA":
		return "HA CB HB1 HB2 HB3"
	case "VAL":
		return "HA CB HB CG1 HG11 HG12 HG13 CG2 HG21 HG22 HG23"
	case "ILE":
		return "HA CB HB CG1 HG12 HG13 CG2 HG21 HG22 HG23 CD1 HD11 HD12 HD13"
	case "THR":
		return "HA CB HB OG1 HG1 CG2 HG21 HG22 HG23"
	case "LEU":
		return beta + "CG HG CD1 HD11 HD12 HD13 CD2 HD21 HD22 HD23"
	case "SER":
		return beta + "OG HG"
	case "CYS":
		return beta + "SG"
	case "MET":
		return beta + "CG HG2 HG3 SD CE HE1 HE2 HE3"
	case "PRO":
		return beta + "CG HG2 HG3 CD HD2 HD3"
	case "ASP":
		return beta + "CG OD1 OD2"
	case "ASN":
		return beta + "CG OD1 ND2 HD21 HD22"
	case "GLU":
		return beta + "CG HG2 HG3 CD OE1 OE2"
	case "GLN":
		return beta + "CG HG2 HG3 CD OE1 NE2 HE21 HE22"
	case "LYS":
		return beta + "CG HG2 HG3 CD HD2 HD3 CE HE2 HE3 NZ HZ1 HZ2 HZ3"
	case "ARG":
		return beta + "CG HG2 HG3 CD HD2 HD3 NE HE CZ NH1 HH11 HH12 NH2 HH21 HH22"
	case "HIS":
		return beta + "CG ND1 HD1 CD2 HD2 CE1 HE1 NE2 HE2"
	case "PHE":
		return beta + "CG CD1 HD1 CD2 HD2 CE1 HE1 CE2 HE2 CZ HZ"
	case "TYR":
		return beta + "CG CD1 HD1 CD2 HD2 CE1 HE1 CE2 HE2 CZ OH HH"
	case "TRP":
		return beta + "CG CD1 HD1 CD2 NE1 HE1 CE2 CE3 HE3 CZ2 HZ2 CZ3 HZ3 CH2 HH2"
	}
	return ""
}

// Stereo is a pair of atoms or groups that differ only by stereochemistry.
type Stereo struct {
	// Pairs holds the atoms that exchange names together.
	Pairs [][2]string
	// Symmetric says that half a turn about a bond exchanges the two, so that
	// their names are a mere convention.
	Symmetric bool
}

// Has reports whether atom is in one of the pairs.
func (s Stereo) Has(atom string) bool {
	return slices.ContainsFunc(s.Pairs, func(p [2]string) bool { return p[0] == atom || p[1] == atom })
}

// StereoPairs returns the stereo pairs of a residue. No atom is in two of them.
func StereoPairs(residue string) []Stereo {
	var all []Stereo
	add := func(symmetric bool, names string) {
		s := Stereo{Symmetric: symmetric}
		for p := range slices.Chunk(strings.Fields(names), 2) {
			s.Pairs = append(s.Pairs, [2]string(p))
		}
		all = append(all, s)
	}
	for _, stem := range methylenes(residue) {
		add(false, stem+"2 "+stem+"3")
	}
	switch residue {
	case "VAL":
		add(false, "CG1 CG2 HG11 HG21 HG12 HG22 HG13 HG23")
	case "LEU":
		add(false, "CD1 CD2 HD11 HD21 HD12 HD22 HD13 HD23")
	case "ASN":
		add(false, "HD21 HD22")
	case "GLN":
		add(false, "HE21 HE22")
	case "PHE", "TYR":
		add(true, "CD1 CD2 HD1 HD2 CE1 CE2 HE1 HE2")
	case "ASP":
		add(true, "OD1 OD2")
	case "GLU":
		add(true, "OE1 OE2")
	case "ARG":
		add(true, "NH1 NH2 HH11 HH21 HH12 HH22")
	}
	return all
}

// methylenes returns the names of the CH2 hydrogens without their last digit.
func methylenes(residue string) []string {
	switch residue {
	case "ALA", "VAL", "THR":
		return nil
	case "GLY":
		return []string{"HA"}
	case "ILE":
		return []string{"HG1"}
	case "MET", "GLU", "GLN":
		return []string{"HB", "HG"}
	case "PRO", "ARG":
		return []string{"HB", "HG", "HD"}
	case "LYS":
		return []string{"HB", "HG", "HD", "HE"}
	}
	return []string{"HB"}
}

// Torsion returns the four atoms of the angle PHI, PSI, OMEGA or CHI1 to CHI5
// of a residue, and for each the residue that it lies in: -1, 0 or 1 from this
// one. OMEGA is that of the peptide bond that leads to the residue.
func Torsion(residue, angle string) (atoms [4]string, steps [4]int, ok bool) {
	switch angle {
	case "PHI":
		return [4]string{"C", "N", "CA", "C"}, [4]int{-1, 0, 0, 0}, true
	case "PSI":
		return [4]string{"N", "CA", "C", "N"}, [4]int{0, 0, 0, 1}, true
	case "OMEGA":
		return [4]string{"CA", "C", "N", "CA"}, [4]int{-1, -1, 0, 0}, true
	case "CHI21": // the bond from CB to branch 1
		if residue == "ILE" || residue == "THR" {
			angle = "CHI2"
		}
	}
	path := strings.Fields("N CA CB " + chiPath(residue))
	if len(angle) != 4 || angle[:3] != "CHI" || angle[3] < '1' || int(angle[3]-'1')+4 > len(path) {
		return atoms, steps, false
	}
	return [4]string(path[angle[3]-'1':]), steps, true
}

// chiPath returns the atoms beyond CB that define the side-chain angles.
func chiPath(residue string) string {
	switch residue {
	case "SER":
		return "OG HG"
	case "CYS":
		return "SG HG"
	case "THR":
		return "OG1 HG1"
	case "VAL":
		return "CG1"
	case "ILE":
		return "CG1 CD1"
	case "LEU", "PHE", "TYR", "TRP":
		return "CG CD1"
	case "ASP", "ASN":
		return "CG OD1"
	case "HIS":
		return "CG ND1"
	case "MET":
		return "CG SD CE"
	case "GLU", "GLN":
		return "CG CD OE1"
	case "PRO":
		return "CG CD"
	case "LYS":
		return "CG CD CE NZ"
	case "ARG":
		return "CG CD NE CZ NH1"
	}
	return ""
}
