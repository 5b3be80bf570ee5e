package pdb

import (
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// segmentAndElement reads what follows the temperature factor. PQR and PDBQT
// keep a charge or radius where the segment belongs, and many programs put the
// element one column off.
func (p *pdbParser) segmentAndElement(line string, s *site) (segment, element string) {
	if tail := line[54:]; strings.IndexByte(tail, '\t') >= 0 {
		p.words = textio.Fields(p.words, tail)
		return "", trailingElement(p.words, s)
	}
	if strings.ContainsFunc(line[54:min(len(line), 76)], func(r rune) bool { return r > '~' }) {
		return "", "" // A remark, whose bytes are no columns.
	}
	if endsInNumber(line) {
		return "", typedElement(columns(line, 77, len(line)), s)
	}
	segment, element = columns(line, 73, 76), strings.Trim(columns(line, 77, 80), " +-0123456789")
	switch _, number := textio.Int(columns(line, 77, 80)); {
	case number && segment != "" && (segment == p.entry || len(columns(line, 77, 80)) > 1):
		return "", "" // Until 1996, these columns held the id code and a line number.
	case len(segment) == 1 && len(element) == 1 && line[75] != ' ' && line[76] != ' ':
		return "", chem.Symbol(segment + element)
	case element == "" && segment != "" && line[72] == ' ' && line[21] != ' ' &&
		strings.HasPrefix(strings.TrimLeft(s.Name, "0123456789"), strings.ToUpper(segment)):
		return "", chem.Symbol(segment)
	}
	if symbol := chem.Symbol(element); symbol != "" {
		return segment, symbol
	}
	return segment, chem.Symbol(columns(line, 77, 78))
}

// endsInNumber reports whether a decimal number reaches into the segment's columns.
func endsInNumber(line string) bool {
	if len(line) < 73 || columns(line, 73, 76) == "" {
		return false
	}
	word := textio.Trim(line[:min(len(line), 76)])
	word = word[1+strings.LastIndexByte(word, ' '):]
	_, ok := textio.Float(word[max(0, strings.LastIndexAny(word, "+-")):])
	return ok && strings.Contains(word, ".")
}

// trailingElement finds the element among the words after the coordinates. After
// occupancy, temperature factor and a charge, it is an atom type.
func trailingElement(words []string, s *site) string {
	const withCharge = 4
	switch n := len(words); {
	case n == 0:
		return ""
	case n >= withCharge && strings.Contains(words[n-2], "."):
		return typedElement(words[n-1], s)
	default:
		return chem.Symbol(words[n-1])
	}
}

// typedElement returns the element of an AutoDock atom type. Most are symbols;
// the others tell aromatic carbon and the partners of hydrogen bonds.
func typedElement(word string, s *site) string {
	switch word {
	case "A", "CG0", "CG1", "CG2", "CG3":
		return "C"
	case "NA", "NS", "OA", "OS", "SA", "HD", "HS":
		if ion := chem.Guess(s.Name, s.Residue); len(ion) == 2 {
			return ion
		}
		return word[:1]
	}
	return chem.Symbol(word)
}

// settleElements gives each atom of r its element, from its name where the file
// gives none. In a file that aligns names as the format asks, a name that starts
// in column 13 starts with a two-letter symbol.
func (r *residue) settleElements(aligned bool) {
	aligned = aligned && !r.class.Polymer() && !r.leftAligned()
	for i := range r.sites {
		s := &r.sites[i]
		if s.Element == "" && aligned && s.early {
			s.Element = symbolAtStart(s.Name)
		}
		// Some programs copy the start of the name to the element column: CA, HG.
		if s.Element == "" || len(s.Element) == 2 && r.class.Polymer() && s.Residue != "UNK" {
			s.Element = chem.Guess(s.Name, s.Residue)
		}
	}
}

// leftAligned reports whether r has a name such as C1 in column 13, as one that
// was pasted in from another program may.
func (r *residue) leftAligned() bool {
	for i := range r.sites {
		if s := &r.sites[i]; s.early && isLetter(s.Name[0]) && (len(s.Name) == 1 || len(s.Name) < 4 && !isLetter(s.Name[1])) {
			return true
		}
	}
	return false
}

// symbolAtStart returns the two-letter element that name starts with, or "". A
// name of four characters fills its columns whatever its element is, and NP or
// NO in an old cofactor is no element beyond uranium.
func symbolAtStart(name string) string {
	const uranium = 92
	if len(name) < 2 || len(name) > 3 {
		return ""
	}
	symbol := chem.Symbol(name[:2])
	for z := 1; z <= uranium; z++ {
		if chem.ByNumber(z) == symbol {
			return symbol
		}
	}
	return ""
}
