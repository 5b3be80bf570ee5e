package nmrfile

import (
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/sniff"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// xplorScanner splits XPLOR's language into words and parentheses.
type xplorScanner struct {
	src       string
	pos, line int
	// word is the current token, "" at the end, and wordLine its line.
	word     string
	wordLine int
	// depth counts the open parentheses of a selection.
	depth int
	// openBrace is the line of a comment that was never closed.
	openBrace int
}

func (s *xplorScanner) advance() {
	s.skipSpace()
	start := s.pos
	s.wordLine = s.line
	switch rest := s.src[start:]; {
	case rest == "":
	case rest[0] == '(' || rest[0] == ')':
		s.pos++
	case rest[0] == '"' && s.depth > 0:
		s.pos++
		if s.skipTo("\"\n"); strings.HasPrefix(s.src[s.pos:], `"`) {
			s.pos++
		}
	default:
		s.pos++
		s.skipTo(" \t\n\v\f()!{\"")
	}
	s.word = s.src[start:s.pos]
}

func (s *xplorScanner) skipTo(stops string) {
	if i := strings.IndexAny(s.src[s.pos:], stops); i >= 0 {
		s.pos += i
	} else {
		s.pos = len(s.src)
	}
}

// skipSpace also skips comments, remarks and the header of a deposited file.
func (s *xplorScanner) skipSpace() {
	lineStart := s.pos == 0
	for s.pos < len(s.src) {
		switch c := s.src[s.pos]; {
		case c == '\n':
			s.pos, s.line, lineStart = s.pos+1, s.line+1, true
		case c <= ' ':
			s.pos++
		case c == '{':
			s.skipBraces()
		case c == '!', c == '#' && (lineStart || s.depth == 0),
			lineStart && s.depth == 0 && (c == '*' || hasPrefixFold(s.src[s.pos:], "remark")):
			s.skipTo("\n")
		default:
			return
		}
	}
}

func (s *xplorScanner) skipBraces() {
	start := s.line
	for depth := 0; s.pos < len(s.src); s.pos++ {
		switch s.src[s.pos] {
		case '\n':
			s.line++
		case '{':
			depth++
		case '}':
			if depth--; depth == 0 {
				s.pos++
				return
			}
		}
	}
	s.openBrace = start
}

// abbreviates reports whether word is keyword, cut to no less than four letters.
func abbreviates(word, keyword string) bool { return len(word) >= 4 && hasPrefixFold(keyword, word) }

func isAssign(word string) bool { return abbreviates(word, "assign") }

type xplorReader struct {
	*File
	xplorScanner
	text *textio.Text
	refs int
	// shape is the count of selections and numbers in the statement before.
	shape [2]int
}

// readXPLOR reads the assign statements, and passes over all between them.
func (f *File) readXPLOR(t *textio.Text) error {
	r := xplorReader{File: f, xplorScanner: xplorScanner{src: string(t.Data), line: 1}, text: t}
	for r.advance(); r.word != ""; {
		word, line := r.word, r.wordLine
		r.advance()
		var err error
		switch {
		case isAssign(word) && r.word == "(":
			err = r.assign(line)
		case isAssign(word) && r.word == "" && f.Format == sniff.XPLOR:
			err = r.truncated(line)
		case strings.EqualFold(word, "patch") && abbreviates(r.word, "disulfide"):
			err = r.disulfide(line)
		case word[0] == '@' && f.Format == sniff.XPLOR:
			f.skip("included files, which must be given as inputs of their own", 1, line)
		case word == "(" && (abbreviates(r.word, "residue") || abbreviates(r.word, "segid")):
			f.skip("selections outside any assign statement", 1, line)
		}
		if err != nil {
			return err
		}
	}
	if r.openBrace > 0 {
		return t.Errorf(r.openBrace, "the comment that opens with { is never closed")
	}
	return nil
}

func (r *xplorReader) truncated(line int) error {
	return r.text.Errorf(line, "the file ends within this restraint; is it truncated?")
}

// selections reads the selections that come next. One that is not understood is nil.
func (r *xplorReader) selections() ([][]Ref, error) {
	var list [][]Ref
	for r.word == "(" {
		line := r.wordLine
		var tokens []string
		for first := true; first || r.depth > 0; first = false {
			switch {
			case r.word == "(":
				r.depth++
			case r.word == ")":
				r.depth--
			case r.word == "" || isAssign(r.word):
				return nil, r.text.Errorf(line, "the selection that opens here is never closed")
			}
			if r.depth > maxDepth || len(tokens) > maxTokens {
				return nil, r.text.Errorf(line, "the selection has more than the limit of %d levels or %d words", maxDepth, maxTokens)
			}
			tokens = append(tokens, r.word)
			r.advance()
		}
		refs := parseSelection(tokens)
		if r.refs += 1 + len(refs); r.refs > maxRefs {
			return nil, r.text.Errorf(line, "the selections name more than the limit of %d atoms", maxRefs)
		}
		list = append(list, refs)
	}
	return list, nil
}

// numbers reads the numbers that come next. After four, a new line starts
// something else, such as a table in a deposited file.
func (r *xplorReader) numbers() (values []float64, last string) {
	for line := r.wordLine; len(values) < 4 || len(values) < 8 && r.wordLine == line; {
		x, ok := number(r.word)
		if !ok {
			break
		}
		values, last, line = append(values, x), r.word, r.wordLine
		r.advance()
	}
	return values, last
}

// alternatives appends the pairs of selections of any OR clauses that come next.
func (r *xplorReader) alternatives(list [][]Ref) ([][]Ref, error) {
	for strings.EqualFold(r.word, "or") {
		line := r.wordLine
		r.advance()
		more, err := r.selections()
		switch {
		case err != nil:
			return nil, err
		case len(more) == 2:
			list = append(list, more...)
		case r.word == "" && r.Format == sniff.XPLOR:
			return nil, r.truncated(line)
		case len(more) > 0 && more[0] != nil:
			return nil, r.text.Errorf(line, "an OR clause needs two selections, but this has %d", len(more))
		}
	}
	return list, nil
}

// assign reads one statement. The counts of selections and numbers tell its kind.
func (r *xplorReader) assign(line int) error {
	list, err := r.selections()
	count := len(list)
	if err == nil && count == 2 {
		list, err = r.alternatives(list)
	}
	if err != nil {
		return err
	}
	v, last := r.numbers()
	before := r.shape
	r.shape = [2]int{count, len(v)}
	complete := count == 2 && len(v) >= 3 || count == 4 && len(v) >= 4
	switch {
	case complete:
	case r.word == "" && (len(v) == 0 && r.shape != before || count == before[0] && len(v) < before[1]):
		return r.truncated(line)
	case (count == 2 || count == 4) && isBadNumber(r.word):
		return r.text.Errorf(r.wordLine, "%s is not a finite number", textio.Quote(r.word))
	}
	switch {
	case count == 2 && complete:
		err = r.distance(line, list, v)
	// Two couplings with their errors are four numbers too, but end in no exponent.
	case count == 4 && len(v) == 4 && (v[3] == 2 || v[3] == 1 && !strings.Contains(last, ".")):
		r.dihedral(line, list, v)
	case count == 4 && (len(v) == 2 || len(v) == 4):
		r.skip(scalarCouplings, 1, line)
	case count == 6:
		r.skip(dipolarCouplings, 1, line)
	case count == 5, count == 1 && len(v) > 0:
		r.skip(chemicalShifts, 1, line)
	default:
		r.skip("assign statements that are neither distances (2 selections, 3 numbers) nor dihedrals (4 and 4)", 1, line)
	}
	if err != nil {
		return err
	}
	return r.checkSize(r.text, line)
}

// isBadNumber reports whether word was meant as a number.
func isBadNumber(word string) bool {
	word = strings.TrimLeft(word, "+-.")
	return word != "" && (word[0] == '$' || '0' <= word[0] && word[0] <= '9') ||
		strings.EqualFold(word, "nan") || len(word) >= 3 && hasPrefixFold("infinity", word)
}

const oddSelections = "restraints whose selections use more than segid, resid, resname, name, and, or"

func (r *xplorReader) distance(line int, list [][]Ref, v []float64) error {
	// ARIA puts the peak's data between the numbers and the OR clauses.
	for r.word != "" && r.word != "(" && !isAssign(r.word) && !strings.EqualFold(r.word, "patch") && r.word[0] != '@' {
		if !strings.EqualFold(r.word, "or") {
			r.advance()
			continue
		}
		var err error
		if list, err = r.alternatives(list); err != nil {
			return err
		}
	}
	if slices.ContainsFunc(list, func(refs []Ref) bool { return refs == nil }) {
		r.skip(oddSelections, 1, line)
		return nil
	}
	d := Distance{Lower: max(v[0]-v[1], 0), Upper: v[0] + v[2], Line: line}
	for pair := range slices.Chunk(list, 2) {
		d.Choices = append(d.Choices, [2][]Ref(pair))
	}
	r.Distances = append(r.Distances, d)
	return nil
}

func (r *xplorReader) dihedral(line int, list [][]Ref, v []float64) {
	if v[0] == 0 {
		r.skip(zeroWeight, 1, line)
		return
	}
	half := max(v[2], -v[2])
	d := Dihedral{Arc: newArc(v[1]-half, v[1]+half), Line: line}
	for i, refs := range list {
		if len(refs) != 1 {
			r.skip("dihedrals whose selections are not single atoms", 1, line)
			return
		}
		d.Atoms[i] = refs[0]
	}
	r.Dihedrals = append(r.Dihedrals, d)
}

// disulfide reads "patch DISU reference=1=(resid 3) reference=2=(resid 40) end".
func (r *xplorReader) disulfide(line int) error {
	var ends []Ref
	for r.word != "" && !strings.EqualFold(r.word, "end") && !isAssign(r.word) {
		if r.word != "(" {
			r.advance()
			continue
		}
		list, err := r.selections()
		if err != nil {
			return err
		}
		ends = append(ends, slices.Concat(list...)...)
	}
	if len(ends) != 2 {
		r.skip("disulfide patches that do not name two residues", 1, line)
		return nil
	}
	ends[0].Name, ends[1].Name = "SG", "SG"
	r.Links = append(r.Links, Link{[2]Ref(ends), line})
	return nil
}
