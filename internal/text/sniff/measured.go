package sniff

import (
	"slices"
	"strings"
)

// TSPLIB is a travelling salesman instance, whose header says how it gives its
// distances.
var TSPLIB = define(Format{Name: "TSPLIB", Family: Graph, weigh: func(h *head) weight {
	return h.declared(func(l line) bool {
		key, _, colon := strings.Cut(l.text, ":")
		key = strings.ToUpper(strings.TrimSpace(key))
		return colon && (key == "EDGE_WEIGHT_TYPE" || key == "EDGE_WEIGHT_FORMAT")
	})
}})

// Torsions is iTBP's table of torsion angles. A row has four vertices, a sign, an
// angle and its spread. One faulty row in three is left for the reader to name.
var Torsions = define(Format{Name: "iTBP's torsion angles", Family: Graph, weigh: func(h *head) weight {
	rows := h.each(1, func(l line) bool {
		w := l.code()
		return len(w) == 7 && w[0] != "0" && !slices.ContainsFunc(w[:5], func(s string) bool { return !isInt(s) }) &&
			slices.Contains([]string{"-1", "0", "1", "+1"}, w[4]) && isNumber(w[5]) && isNumber(w[6]) && strings.Contains(w[5], ".")
	})
	if rows == 0 || 3*int(rows) < 2*len(h.lines) {
		return 0
	}
	return weighTable(h) + detail
}})
