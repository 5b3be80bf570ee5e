package star

import "strings"

// AppendValue appends s, which must be a single line, as one value: bare if it
// can be, else in quotes or as a text field. The empty string is the null ?.
func AppendValue(dst []byte, s string) []byte {
	switch {
	case s == "":
		return append(dst, '?')
	case isBare(s):
		return append(dst, s...)
	}
	for _, quote := range [...]string{`"`, `'`} {
		if !strings.Contains(s, quote) {
			return append(append(append(dst, quote...), s...), quote...)
		}
	}
	return append(append(append(dst, "\n;"...), s...), "\n;"...)
}

func isBare(s string) bool {
	if s == "." || s == "?" || strings.Contains("#$;[]", s[:1]) {
		return false
	}
	// Tags and every reserved word have an underscore.
	return !strings.ContainsFunc(s, func(r rune) bool { return r <= ' ' || r > '~' || r == '_' || r == '\'' || r == '"' })
}
