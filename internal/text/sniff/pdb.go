package sniff

import "strings"

// PDB is the Protein Data Bank's format of fixed columns.
var PDB = define(Format{Name: "PDB", Family: Structure, weigh: func(h *head) weight {
	w := h.each(record, isPDBRecord)
	// Annotations such as HELIX and SSBOND may fill the whole head.
	if w == 0 && len(h.lines) == headLines && h.pairs == 0 && containsAny(h.start, "\nATOM  ", "\nHETATM") {
		return record
	}
	// Atom records too damaged to count still deserve the PDB reader's message.
	if w == 0 && h.pairs == 0 {
		return min(row, h.each(row, func(l line) bool { return len(l.onward) < len(h.start) && strings.HasPrefix(l.text, "ATOM  ") }))
	}
	return w
}})

func isPDBRecord(l line) bool {
	switch word := l.words[0]; {
	case strings.HasPrefix(word, "ATOM") || strings.HasPrefix(word, "HETATM"):
		// Not the header "ATOM1 ATOM2 DISTANCE", nor a vertex of that name.
		return len(l.words) >= 6 && strings.Count(l.text, ".") >= 3 && !strings.ContainsAny(l.text, ",;") ||
			len(l.words) > 1 && (word == "ATOM" || word == "HETATM") && isInt(l.words[1])
	case word == "CRYST1", word == "SEQRES", word == "EXPDTA":
		return true
	}
	return false
}
