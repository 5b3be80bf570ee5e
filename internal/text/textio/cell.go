package textio

import "strings"

// Cell returns s as one cell of a CSV file. Text that a spreadsheet would run
// as a formula gets a leading apostrophe, as does text that starts with one;
// numbers are left alone. The cell is quoted if it needs to be.
func Cell(s string) string {
	if needsGuard(s) {
		s = "'" + s
	}
	if strings.ContainsAny(s, ",;\"\t\r\n") || s != strings.TrimSpace(s) || strings.HasPrefix(s, "#") {
		return `"` + strings.ReplaceAll(s, `"`, `""`) + `"`
	}
	return s
}

// Unguard removes the apostrophe that Cell puts before a formula, from a cell
// that is already unquoted.
func Unguard(s string) string {
	if rest, ok := strings.CutPrefix(s, "'"); ok && needsGuard(rest) {
		return rest
	}
	return s
}

func needsGuard(s string) bool {
	s = strings.TrimLeft(s, " ")
	if s == "" || !strings.Contains("=+-@\t\r\n'", s[:1]) {
		return false
	}
	_, number := ParseFloat([]byte(s))
	return !number
}
