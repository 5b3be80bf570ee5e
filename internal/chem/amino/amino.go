// Package amino knows the codes of the 20 standard amino acids, in IUPAC's
// spelling and in those of NMR programs.
package amino

import "strings"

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
