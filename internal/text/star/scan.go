package star

import (
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

type kind uint8

const (
	endOfText kind = iota
	value
	tag
	dataKeyword
	saveKeyword
	loopKeyword
	stopKeyword
)

// span is the place of a value in the text. That of a null value is empty.
type span struct{ start, end uint32 }

type token struct {
	span
	kind kind
	line int
}

// scanner splits STAR text into tokens. After an error it is at the end.
type scanner struct {
	text *textio.Text
	src  string
	pos  int
	line int
	err  error
}

func (s *scanner) next() token {
	s.skipSpace()
	if s.pos == len(s.src) {
		return token{line: s.line}
	}
	switch c := s.src[s.pos]; {
	case c == ';' && (s.pos == 0 || s.src[s.pos-1] == '\n'):
		return s.textField()
	case c == '\'' || c == '"':
		return s.quoted(c)
	}
	return s.word()
}

func (s *scanner) skipSpace() {
	src, i := s.src, s.pos
	for ; i < len(src) && (src[i] <= ' ' || src[i] == '#'); i++ {
		switch src[i] {
		case '\n':
			s.line++
		case '#':
			for i+1 < len(src) && src[i+1] != '\n' {
				i++
			}
		}
	}
	s.pos = i
}

func (s *scanner) token(k kind, start, end int) token {
	return token{span{uint32(start), uint32(end)}, k, s.line}
}

func (s *scanner) fail(cause string) token {
	s.err, s.pos = s.text.Errorf(s.line, "%s", cause), len(s.src)
	return token{line: s.line}
}

// textField reads a value between two lines that start with a semicolon.
func (s *scanner) textField() token {
	start := s.pos + 1
	length := strings.Index(s.src[start:], "\n;")
	if length < 0 {
		return s.fail("the text field that starts here is never closed; is the file truncated?")
	}
	t := s.token(value, start, start+length)
	s.line += strings.Count(s.src[start:start+length], "\n") + 1
	s.pos = start + length + 2
	return t
}

// quoted reads a quoted value. A quote closes it only before white space, so
// that the value may hold quotes of its own.
func (s *scanner) quoted(quote byte) token {
	start := s.pos + 1
	for i := start; i < len(s.src) && s.src[i] != '\n'; i++ {
		if s.src[i] == quote && (i+1 == len(s.src) || s.src[i+1] <= ' ') {
			s.pos = i + 1
			return s.token(value, start, i)
		}
	}
	return s.fail("a quoted value is not closed on its line")
}

func (s *scanner) word() token {
	src, start, end := s.src, s.pos, s.pos
	for end < len(src) && src[end] > ' ' {
		end++
	}
	s.pos = end
	switch w := src[start:end]; {
	case w == "." || w == "?":
		end = start
	case w[0] == '_':
		return s.token(tag, start+1, end)
	case len(w) < 5 || w[4] != '_':
	case strings.EqualFold(w[:4], "data"):
		return s.token(dataKeyword, start+5, end)
	case strings.EqualFold(w[:4], "save"):
		return s.token(saveKeyword, start+5, end)
	case strings.EqualFold(w, "loop_"):
		return s.token(loopKeyword, start, end)
	case strings.EqualFold(w, "stop_"):
		return s.token(stopKeyword, start, end)
	}
	return s.token(value, start, end)
}
