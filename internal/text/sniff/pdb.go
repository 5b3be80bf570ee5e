package sniff

import "strings"

// PDB is the Protein Data Bank's format of fixed columns.
var PDB = define(Format{Name: "PDB", Family: Structure, weigh: func(h *head) weight {
	if w := h.each(record, isPDBRecord); w > 0 || h.pairs > 0 {
		return w
	}
	// Annotations may fill the whole head. Only then is it worth looking past it.
	if len(h.lines) == headLines && h.each(row, isAnnotation) > 0 && containsAny(h.start, "\nATOM  ", "\nHETATM") {
		return record
	}
	// Atom records too damaged to count still deserve the PDB reader's message.
	for i, l := range h.lines {
		if (i > 0 || h.preamble != "") && strings.HasPrefix(l.text, "ATOM  ") {
			return row
		}
	}
	return 0
}})

// isAnnotation recognises the records that can stand before the atoms in numbers.
func isAnnotation(l line) bool {
	switch strings.TrimSpace(clip(l.text, len("SSBOND"))) {
	case "HEADER", "TITLE", "COMPND", "SOURCE", "AUTHOR", "JRNL", "DBREF", "SEQADV", "MODRES", "HET", "HETNAM", "FORMUL",
		"HELIX", "SHEET", "TURN", "SSBOND", "LINK", "LINKR", "CISPEP", "SITE", "MTRIX1", "USER":
		return true
	}
	return false
}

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
