// Package sniff tells the format of a text from its content. It never fails:
// the reader of the format that it names says what is wrong with the file.
package sniff

import (
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// Format is a family of files that one reader takes.
type Format uint8

// The formats. Table is whatever is none of the others: a distance list, an
// edge list, a matrix or a table of coordinates.
const (
	Table Format = iota
	PDB
	CIF
	XYZ
	DIMACS
	MDF
)

// headLines is how many lines with content are looked at.
const headLines = 400

// Detect returns the format of t. It does not know sequences and restraints,
// which nmrfile.Detect finds.
func Detect(t *textio.Text) Format {
	var words []string
	seen, numeric := 0, 0
	for _, line := range t.StringLines() {
		if textio.Skippable(line) {
			continue
		}
		if seen == 0 && isXYZ(t) {
			return XYZ
		}
		words = textio.Fields(words, line)
		if f := byLine(t, line, words); f != Table {
			return f
		}
		if len(words) > 1 && isInt(words[0]) && isInt(words[1]) {
			numeric++
		}
		if seen++; seen == headLines || numeric == 10 {
			break
		}
	}
	if numeric == 0 && strings.Contains(t.String(), "\nATOM  ") {
		return PDB
	}
	return Table
}

// StartsWithIDs reports whether the first line with content is two whole numbers
// and more, as only a list of edges or a matrix has it.
func StartsWithIDs(t *textio.Text) bool {
	for _, line := range t.StringLines() {
		if !textio.Skippable(line) {
			words := textio.Fields(nil, line)
			return len(words) > 2 && isInt(words[0]) && isInt(words[1]) && isNumber(words[2])
		}
	}
	return false
}

// byLine returns the format that one line gives away, or Table.
func byLine(t *textio.Text, line string, words []string) Format {
	word := strings.ToLower(words[0])
	switch {
	case word == "loop_" || (strings.HasPrefix(word, "data_") || strings.HasPrefix(word, "save_")) && isStar(t):
		return CIF
	case isPDBRecord(line, words):
		return PDB
	case word == "p" && len(words) >= 3 && isDIMACSProblem(words[1]) && isNumber(words[2]):
		return DIMACS
	case strings.HasPrefix(word, "instance:") || word == "instance" && len(words) > 1 && words[1][0] == ':':
		if strings.Contains(t.String(), "with") {
			return MDF
		}
	}
	return Table
}

func isStar(t *textio.Text) bool {
	s := t.String()
	return strings.Contains(s, "\n_") || strings.Contains(s, " _") || strings.Contains(s, "\t_")
}

func isPDBRecord(line string, words []string) bool {
	switch word := words[0]; {
	case strings.HasPrefix(word, "ATOM") || strings.HasPrefix(word, "HETATM"):
		// Not the header "ATOM1 ATOM2 DISTANCE", nor a vertex of that name.
		return len(words) >= 6 && strings.Count(line, ".") >= 3 && !strings.ContainsAny(line, ",;") ||
			len(words) > 1 && (word == "ATOM" || word == "HETATM") && isInt(words[1])
	case word == "CRYST1", word == "SEQRES", word == "EXPDTA":
		return true
	}
	return false
}

func isDIMACSProblem(word string) bool {
	switch strings.ToLower(word) {
	case "edge", "edges", "col", "clq", "clique", "graph", "tw", "sp", "cnf":
		return true
	}
	return false
}

func isInt(s string) bool {
	_, ok := textio.Int(s)
	return ok
}

func isNumber(s string) bool {
	_, ok := textio.Float(s)
	return ok
}
