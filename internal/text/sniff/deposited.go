package sniff

import "strings"

// Deposited is the PDB's .mr file: the depositor's files under a header.
var Deposited = define(Format{Name: "a deposited restraint file", Family: NMR, weigh: func(h *head) weight {
	for comment := range strings.Lines(h.preamble) {
		if strings.HasPrefix(strings.TrimSpace(comment), PartHeading) {
			return declaredAt(-1)
		}
	}
	return h.declared(func(l line) bool {
		return l.words[0] == "*HEADER" || l.words[0] == "*TITLE" || l.words[0] == "*COMPND"
	})
}})

// PartHeading starts each part of a newer .mr file: "# Restraints file 2: noe.upl".
const PartHeading = "# Restraints file "
