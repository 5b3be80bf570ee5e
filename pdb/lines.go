package pdb

import "strings"

// lines reads a text line by line, for the formats that count their lines.
type lines struct {
	rest string
	// line is the number of the latest line.
	line int
}

func (l *lines) rawLine() (line string) {
	line, l.rest, _ = strings.Cut(l.rest, "\n")
	l.line++
	return line
}

// ended reports whether only white space is left.
func (l *lines) ended() bool { return strings.TrimLeft(l.rest, " \t\n") == "" }
