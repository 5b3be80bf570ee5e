package config

import (
	"bytes"
	"fmt"

	"github.com/pelletier/go-toml/v2"
)

// maxNesting limits the depth of brackets and the parts of a dotted key. The
// TOML decoder recurses on both without a limit of its own. A config needs four.
const maxNesting = 100

// nestingError is the row in which a TOML text passes maxNesting.
type nestingError int

func (nestingError) Error() string {
	return fmt.Sprintf("not valid TOML: values or keys are nested over %d deep", maxNesting)
}

func (row nestingError) Position() (int, int) { return int(row), 0 }

func decodeTOML(data []byte, table map[string]any) error {
	if at := tooDeep(data); at >= 0 {
		return nestingError(1 + bytes.Count(data[:at], []byte("\n")))
	}
	return toml.Unmarshal(data, &table)
}

// tooDeep returns the offset at which data passes maxNesting, or -1.
func tooDeep(data []byte) int {
	depth, dots := 0, 0
	for i := 0; i < len(data); i++ {
		switch data[i] {
		case '#':
			for i+1 < len(data) && data[i+1] != '\n' {
				i++
			}
		case '"', '\'':
			i = stringEnd(data, i)
		case '[', '{':
			depth++
		case ']', '}':
			depth = max(depth-1, 0)
		case '.':
			dots++
		case '\n', ',', '=':
			dots = 0
		}
		if max(depth, dots) > maxNesting {
			return i
		}
	}
	return -1
}

// stringEnd returns the offset of the last byte of the string that opens at start.
func stringEnd(data []byte, start int) int {
	quote := data[start]
	delimiter := []byte{quote, quote, quote}
	if !bytes.HasPrefix(data[start:], delimiter) {
		delimiter = delimiter[:1]
	}
	for i := start + len(delimiter); i < len(data); i++ {
		if data[i] == '\\' && quote == '"' {
			i++
		} else if bytes.HasPrefix(data[i:], delimiter) {
			// A multi-line string may end in quotes of its own.
			for len(delimiter) > 1 && i+1 < len(data) && data[i+1] == quote {
				i++
			}
			return i
		}
	}
	return len(data)
}
