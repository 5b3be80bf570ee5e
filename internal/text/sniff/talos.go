package sniff

import "strings"

// TALOS is a table in NMRPipe's layout whose rows are residues.
var TALOS = define(Format{Name: "TALOS", Family: NMR, weigh: func(h *head) weight {
	return h.declared(func(l line) bool {
		w := l.words
		return len(w) > 1 && (w[0] == "VARS" && strings.HasPrefix(w[1], "RESID") || w[0] == "DATA" && w[1] == "SEQUENCE")
	})
}})
