package pdb

import (
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// settleSpecies turns the first word of each atom of a frame, which its Name
// holds, into a name and an element. A word is a symbol, an atomic number, or a
// label such as C12 or HB2. What had to be guessed gets a note.
func (p *xyzParser) settleSpecies(tinker bool) {
	labelled := tinker || hasProteinLabels(p.sites)
	var numbers, capitals []string
	remember := func(list *[]string, word, element string) {
		if item := word + " as " + element; len(*list) <= mostListed && !slices.Contains(*list, item) {
			*list = append(*list, item)
		}
	}
	for i := range p.sites {
		s := &p.sites[i]
		word, letters := s.Name, labelLetters(s.Name)
		z, isNumber := textio.Int(word)
		symbol := chem.Symbol(letters)
		switch {
		case word == "" || word == chem.Unknown || isNumber && z == 0:
			s.Name = ""
		case isNumber:
			if s.Name, s.Element = "", chem.ByNumber(z); !p.declared && s.Element != "" {
				remember(&numbers, word, s.Element)
			}
		case symbol == "" || labelled && isProteinName(letters) || tinker && letters == strings.ToUpper(letters):
			s.Element = chem.Guess(word, "")
		case letters == word:
			s.Name, s.Element = "", symbol
		default:
			s.Element = symbol
		}
		if !tinker && isProteinName(letters) {
			remember(&capitals, letters, s.Element)
		}
	}
	if p.out.Frames != nil {
		return
	}
	if numbers != nil {
		p.notef("the numbers in place of elements were taken as atomic numbers (%s); if they are atom types, as from LAMMPS, put the symbols in their place", list(numbers))
	}
	if capitals != nil {
		p.notef("names in capitals were read as %s; write a symbol such as Ca or C to leave no doubt", list(capitals))
	}
}

func labelLetters(word string) string { return strings.TrimRight(word, "0123456789_+-") }

// isProteinName reports whether a word in capitals is both an element and an
// atom of an amino acid.
func isProteinName(letters string) bool {
	switch letters {
	case "CA", "CD", "CE", "NE", "ND", "NH", "HE", "HG", "HO", "SG":
		return true
	}
	return false
}

// hasProteinLabels reports whether words such as CA are names of atoms and not
// symbols: because other words are no symbols, or are symbols in their proper
// case, or because the atoms run N, CA or are all CA.
func hasProteinLabels(sites []site) bool {
	trace := true
	for i := range sites {
		letters := labelLetters(sites[i].Name)
		if letters != "" && letters != chem.Unknown && chem.Symbol(letters) == "" || letters != strings.ToUpper(letters) ||
			letters == "CA" && i > 0 && sites[i-1].Name == "N" {
			return true
		}
		trace = trace && letters == "CA"
	}
	return trace && len(sites) > 1
}

// hasNuclearCharges reports whether each of the next count atoms has its atomic
// number between symbol and coordinates, as in the input of GAMESS.
func (p xyzParser) hasNuclearCharges(count int) bool {
	p.x, p.words = 2, nil
	for n := 0; n != count; n++ {
		if !p.next() {
			return n > 0
		}
		if !p.isAtom() {
			return false
		}
		z, _ := textio.Float(p.words[1])
		if z < 1 || z != float64(int(z)) || !strings.EqualFold(chem.ByNumber(int(z)), labelLetters(p.words[0])) {
			return false
		}
	}
	return true
}
