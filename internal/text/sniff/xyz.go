package sniff

import (
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/table"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// XYZ is a count of atoms, a title and the atoms, or Tinker's form of that. The
// count declares it, so the title may say anything.
var XYZ = define(Format{Name: "XYZ", Family: Structure, weigh: func(h *head) weight {
	if len(h.lines) == 0 || !isXYZ(h.text) {
		return 0
	}
	return declaredAt(0)
}})

// isXYZ looks for a count with atoms after it, or for atoms alone.
func isXYZ(t *textio.Text) bool {
	var head [][]string
	for _, line := range t.StringLines() {
		if !textio.Skippable(line) {
			head = append(head, textio.Fields(nil, line))
		}
		if len(head) == 3 {
			break
		}
	}
	last, namedXYZ := head[len(head)-1], strings.HasSuffix(strings.ToLower(t.Name), ".xyz")
	if _, ok := textio.ParseInt([]byte(head[0][0])); !ok {
		return isBareAtom(head[0]) && isBareAtom(last)
	}
	switch {
	case len(head) == 1 || head[0][0] == "0": // The corner of a triangular matrix.
		return false
	case len(last) >= 5 && isInt(last[0]) && !isNumber(last[1]) && areCoordinates(last[2:5]):
		// Tinker numbers its atoms, and has its title after the count.
		return isLetter(last[1][0]) && !table.IsGap(last[1]) && (len(head[0]) == 1 || !isNumber(head[0][1]))
	case len(head[0]) > 1 && isNumber(head[0][1]):
		return false
	case strings.Contains(strings.ToLower(strings.Join(head[1], " ")), "properties="):
		return true
	case len(head[0]) == 1 && head[0][0] == "1" && len(head[1]) >= 4 && !isInt(head[1][0]) && areCoordinates(head[1][1:4]):
		return true // The next frame has begun.
	case len(last) < 4:
		// A file that ends within its first atom.
		return len(head[0]) == 1 && len(head) == 3 && chem.Symbol(last[0]) != "" && (len(last) == 1 || strings.Contains(last[1], "."))
	case !isInt(last[0]):
		// Not a matrix in PHYLIP's layout, whose rows have a name and a zero diagonal.
		return isCoordinate(last[1]) && isCoordinate(last[2]) && (namedXYZ || !isMatrixStart(head))
	}
	// Atomic numbers, or a distance list after its count, whose second column is whole.
	return areCoordinates(last[1:4]) && (!isInt(last[1]) || namedXYZ)
}

// isMatrixStart looks at a count and two rows.
func isMatrixStart(head [][]string) bool {
	if n, _ := textio.Int(head[0][0]); len(head) < 3 || n < 3 || len(head[1]) != n+1 {
		return false
	}
	a, okA := textio.Float(head[1][1])
	b, okB := textio.Float(head[2][2])
	between, _ := textio.Float(head[1][2])
	return okA && okB && a == 0 && b == 0 && between > 0 && head[1][2] == head[2][1]
}

// isBareAtom is strict, since nothing else marks a file that has no count.
func isBareAtom(words []string) bool {
	return len(words) == 4 && chem.Symbol(words[0]) != "" && areCoordinates(words[1:]) && strings.Contains(words[1], ".")
}

func areCoordinates(words []string) bool {
	return isCoordinate(words[0]) && isCoordinate(words[1]) && isCoordinate(words[2])
}

// isCoordinate also takes what the reader will refuse with a better message.
func isCoordinate(word string) bool {
	return isNumber(strings.Replace(word, ",", ".", 1)) || strings.EqualFold(word, "nan")
}
