package sniff

import "strings"

// FASTA is a sequence in one-letter codes, with or without a header.
var FASTA = define(Format{Name: "FASTA", Family: NMR, weigh: weighFASTA})

// shortestBare is the least length of the first word of a sequence without a
// header, which tells it from a graph whose vertices are letters.
const shortestBare = 8

func weighFASTA(h *head) (sum weight) {
	for i, l := range h.lines {
		switch first := l.words[0]; {
		case first[0] == ';':
			continue
		case sum == 0 && first[0] == '>':
			return declaredAt(i)
		case sum == 0 && len(first) < shortestBare:
			return 0
		}
		for _, word := range l.code() {
			if strings.Trim(word, "ACDEFGHIKLMNPQRSTUVWYX*") != "" {
				return 0
			}
		}
		sum += row + detail // Above CYANASequence, to which short words are residues.
	}
	return sum
}
