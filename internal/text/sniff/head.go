package sniff

import (
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// The bounds of a head.
const (
	// headBytes leaves room for the remarks of the largest PDB entries.
	headBytes = 4 << 20
	// headLines counts lines with content.
	headLines = 400
	// headPairs is how many lines that start with two whole numbers end a head
	// early, which keeps the detection of a distance list cheap.
	headPairs = 10
	// lineBytes is how much of a line is split into words.
	lineBytes = 400
)

// head is the start of a text, split once for all formats.
type head struct {
	text *textio.Text
	// start is the first headBytes of the text, and preamble the part of it
	// before the first of lines.
	start, preamble string
	// lines leaves out blank lines, comments and REMARK records.
	lines []line
	// pairs counts the lines that start with two whole numbers.
	pairs int
}

// line is the start of a line with content.
type line struct {
	text string
	// words is never empty.
	words []string
	// onward is head.start from this line on.
	onward string
}

func newHead(t *textio.Text) *head {
	h := &head{text: t, start: clip(t.String(), headBytes)}
	for rest := h.start; rest != "" && len(h.lines) < headLines && h.pairs < headPairs; {
		l := line{onward: rest}
		l.text, rest, _ = strings.Cut(rest, "\n")
		l.text = clip(l.text, lineBytes)
		if textio.Skippable(l.text) || hasPrefixFold(textio.Trim(l.text), "REMARK") {
			if len(h.lines) == 0 {
				h.preamble = h.start[:len(h.start)-len(rest)]
			}
			continue
		}
		l.words = textio.Fields(make([]string, 0, 12), l.text)
		if len(l.words) > 1 && isInt(l.words[0]) && isInt(l.words[1]) {
			h.pairs++
		}
		h.lines = append(h.lines, l)
	}
	return h
}

// each returns w for each line that passes the test.
func (h *head) each(w weight, test func(line) bool) (sum weight) {
	for _, l := range h.lines {
		if test(l) {
			sum += w
		}
	}
	return sum
}

// declared weighs the first line that passes the test as a declaration.
func (h *head) declared(test func(line) bool) weight {
	for i, l := range h.lines {
		if test(l) {
			return declaredAt(i)
		}
	}
	return 0
}

// code returns the words before a comment that starts with # or !, of which
// there is at least one.
func (l line) code() []string {
	if !strings.ContainsAny(l.text, "#!") {
		return l.words
	}
	return CutComment(textio.Fields(nil, l.text))
}

func containsAny(s string, parts ...string) bool {
	for _, part := range parts {
		if strings.Contains(s, part) {
			return true
		}
	}
	return false
}

func clip(s string, n int) string { return s[:min(len(s), n)] }

func hasPrefixFold(s, prefix string) bool { return strings.EqualFold(clip(s, len(prefix)), prefix) }

func isLetter(c byte) bool { return (c|0x20)-'a' < 26 }

func isInt(s string) bool {
	_, ok := textio.Int(s)
	return ok
}

func isNumber(s string) bool {
	_, ok := textio.Float(s)
	return ok
}
