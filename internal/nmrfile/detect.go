package nmrfile

import (
	"bytes"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/amino"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// Format is a kind of file.
type Format uint8

// The formats. Those that can hold a sequence come first, in the order of how
// much they say about it.
const (
	Unknown Format = iota
	NEF
	NMRSTAR
	CYANASequence
	FASTA
	TALOS
	XPLOR
	CYANA     // limits, angles and stereo assignments
	Deposited // the PDB's .mr: the depositor's files under a header
	NMRSTAR2
)

// Detect looks this far into a file.
const (
	detectBytes = 1 << 20
	detectLines = 200 // that are not comments
)

// Detect returns the format of a decoded text by its start, in constant time.
// Structures, graphs and distance lists are Unknown.
func Detect(data []byte) Format {
	data = data[:min(len(data), detectBytes)]
	var seen, numeric, residues, others int
	plain := true // only one-letter codes so far
	for rest := data; len(rest) > 0 && seen < detectLines; {
		var line []byte
		line, rest = textio.CutLine(rest)
		if _, ok := partName(line); ok && seen == 0 {
			return Deposited
		}
		w := words(line[:min(len(line), 400)])
		if len(w) == 0 || w[0][0] == ';' || hasPrefixFold(w[0], "REMARK") {
			continue
		}
		seen++
		if format, sure := detectLine(w, seen == 1, data); sure {
			return format
		}
		if startsAssign(line, rest) {
			return XPLOR
		}
		if allNumbers(w) {
			if numeric++; numeric == 5 && seen == 5 {
				return Unknown
			}
		}
		plain = plain && isPlainSequence(w, seen == 1)
		r, o := countResidues(w)
		residues, others = residues+r, others+o
	}
	switch {
	case seen > 0 && plain:
		return FASTA
	case residues > others && others < detectLines:
		return CYANASequence
	}
	return Unknown
}

func detectLine(w []string, first bool, data []byte) (format Format, sure bool) {
	switch {
	case first && w[0][0] == '>':
		return FASTA, true
	case w[0] == "*HEADER" || w[0] == "*TITLE" || w[0] == "*COMPND":
		return Deposited, true
	case first && (hasPrefixFold(w[0], "data_") || hasPrefixFold(w[0], "save_") || hasPrefixFold(w[0], "loop_")):
		return detectSTAR(data), true
	case len(w) > 1 && (w[0] == "VARS" && strings.HasPrefix(w[1], "RESID") || w[0] == "DATA" && w[1] == "SEQUENCE"):
		return TALOS, true
	case isStereoCommand(w) || isAngleLine(w) || isLimitLine(w) && amino.Standard(w[1]) != "":
		return CYANA, true
	case len(w) > 4 && isLimitLine(append([]string{"1", "ALA"}, w...)) && amino.Standard(w[2]) != "":
		return CYANA, true // DYANA's short form
	case w[0] == "ATOM" || w[0] == "HETATM" || w[0] == "SEQRES" || w[0] == "CRYST1":
		return Unknown, true
	}
	return Unknown, false
}

func detectSTAR(data []byte) Format {
	data = data[:min(len(data), 64<<10)]
	has := func(s string) bool { return bytes.Contains(data, []byte(s)) }
	switch {
	case has("_nef_sequence.") || has("_nef_nmr_meta_data.") || has("_nef_distance_restraint.") || has("_nef_dihedral_restraint."):
		return NEF
	case has(".Sf_category") || has("_Gen_dist_constraint.") || has("_Torsion_angle_constraint."):
		return NMRSTAR
	case has("_Saveframe_category"):
		return NMRSTAR2
	}
	return Unknown
}

// startsAssign reports whether line has the word "assign" and a selection next.
func startsAssign(line, rest []byte) bool {
	line = line[:min(len(line), 400)]
	if !bytes.Contains(bytes.ToLower(line), []byte("assi")) {
		return false
	}
	s := xplorScanner{src: string(line) + "\n" + string(rest[:min(len(rest), 1000)]), line: 1}
	for s.advance(); s.word != "" && s.wordLine == 1; {
		found := isAssign(s.word)
		if s.advance(); !found || s.word != "(" {
			continue
		}
		for s.word == "(" {
			s.advance()
		}
		switch strings.ToLower(s.word[:min(len(s.word), 4)]) {
		case "", "resi", "resn", "segi", "name", "atom", "chai":
			return true
		}
	}
	return false
}

func allNumbers(w []string) bool {
	for _, s := range w {
		if _, ok := number(s); !ok {
			return false
		}
	}
	return true
}

// isPlainSequence reports whether w could be a line of a FASTA file without a
// header. A long first word tells it from a graph whose vertices are letters.
func isPlainSequence(w []string, first bool) bool {
	for _, s := range w {
		if strings.Trim(s, "ACDEFGHIKLMNPQRSTVWYX*") != "" {
			return false
		}
	}
	return !first || len(w[0]) >= 8
}

// countResidues weighs the evidence for and against a CYANA sequence file.
func countResidues(w []string) (residues, others int) {
	if strings.EqualFold(w[0], "link") {
		return 0, 0
	}
	numbers := 0
	for _, s := range w {
		_, isInteger := integer(s)
		switch {
		case isInteger:
			numbers++
		case amino.Standard(s) != "":
			residues++
		case isLinker(s):
		case isLetter(rune(s[0])):
			others++
		default:
			others += detectLines
		}
	}
	if numbers > max(1, len(w)-numbers) {
		others += detectLines
	}
	return residues, others
}
