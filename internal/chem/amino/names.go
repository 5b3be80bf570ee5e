package amino

import (
	"slices"
	"strings"
)

// maxName bounds the length of an atom name, and so the cost of a wildcard.
const maxName = 8

// Wildcards says what % stands for. In every dialect * is any text, # a run of
// digits and + one digit.
type Wildcards uint8

// The dialects of wildcards.
const (
	NEF   Wildcards = iota // % is a run of digits
	XPLOR                  // % is one character
)

// aliases returns pairs of another program's name and the IUPAC name.
func (f Form) aliases() [][2]string {
	list := [][2]string{{"HN", "H"}}
	for _, stem := range methylenes(f.Name) {
		list = append(list, [2]string{stem + "1", stem + "3"})
	}
	switch f.Name {
	case "ILE":
		list = append(list, [][2]string{{"CD", "CD1"}, {"HD1", "HD11"}, {"HD2", "HD12"}, {"HD3", "HD13"}}...)
	case "SER", "CYS":
		list = append(list, [2]string{"HG1", "HG"})
	}
	switch {
	case f.First && f.Name == "PRO":
		list = append(list, [][2]string{{"HT1", "H3"}, {"HT2", "H2"}, {"HN1", "H3"}, {"HN2", "H2"}, {"H1", "H3"}}...)
	case f.First:
		list = append(list, [][2]string{{"HT1", "H1"}, {"HT2", "H2"}, {"HT3", "H3"}}...)
	}
	if f.Last {
		list = append(list, [][2]string{{"OT1", "O"}, {"O1", "O"}, {"OC1", "O"}, {"O'", "O"},
			{"OT2", "OXT"}, {"O2", "OXT"}, {"OC2", "OXT"}, {"O''", "OXT"}}...)
	}
	return list
}

// IUPAC translates the name of a single atom from the conventions of XPLOR,
// CHARMM, DYANA and version 2 of the PDB format. Other names are only put in
// upper case.
func (f Form) IUPAC(name string) string {
	name = strings.ToUpper(name)
	if len(name) > 1 && '1' <= name[0] && name[0] <= '3' {
		// Version 2 puts the last digit first, and counts methylenes from 1.
		digit, stem := name[0], name[1:]
		if digit < '3' && slices.Contains(methylenes(f.Name), stem) {
			digit++
		}
		name = stem + string(digit)
	}
	for _, a := range f.aliases() {
		if a[0] == name {
			return a[1]
		}
	}
	return name
}

// Expand returns the atoms of f that a name in a restraint stands for: an atom,
// a pseudo-atom or a pattern. It returns none if the name does not fit f.
// unassigned reports a name such as HBx, which gives the first (for y, the
// second) of a stereo pair but means either.
func (f Form) Expand(name string, w Wildcards) (atoms []string, unassigned bool) {
	if strings.Contains(name, "|") {
		return f.union(name, w), false
	}
	if name == "" || len(name) > maxName {
		return nil, false
	}
	name = strings.ToUpper(name)
	all := f.Atoms()
	if f.First && (name == "H" || name == "HN") {
		return matching(all, "H+", NEF), false
	}
	// A methyl group often goes by its hydrogens' common stem: HB of alanine.
	if methyl := matching(all, name+"+", w); len(methyl) == 3 && len(name) > 1 && name[0] == 'H' && !isPattern(name) && !slices.Contains(all, name) {
		return methyl, false
	}
	if atom := f.IUPAC(name); slices.Contains(all, atom) {
		return []string{atom}, false
	}
	if name[0] == 'Q' || name[0] == 'M' {
		return f.pseudo(all, name), false
	}
	// CCPN's programs once wrote a and b for x and y.
	if i := strings.LastIndexAny(name, "XYAB"); i >= 2 {
		return f.unassigned(all, name, i)
	}
	if !isPattern(name) {
		return nil, false
	}
	return f.pattern(all, name, w), false
}

// union expands CCPN's lists of names, such as HB2|HB3|HG%, if all of them fit.
func (f Form) union(list string, w Wildcards) []string {
	var all []string
	for name := range strings.SplitSeq(list, "|") {
		atoms, unassigned := f.Expand(name, w)
		if len(atoms) == 0 || unassigned || len(all) > 100 {
			return nil
		}
		all = append(all, atoms...)
	}
	return all
}

func isPattern(name string) bool { return strings.ContainsAny(name, "*%#+") }

// pattern reads wildcards by the rules of the dialect, and failing that as
// optional digits, since people write HA# for HA and HD% for both methyls.
func (f Form) pattern(all []string, name string, w Wildcards) []string {
	loose := strings.NewReplacer("%", "?", "#", "?", "+", "?").Replace(name)
	for _, p := range []string{name, loose} {
		atoms := matching(all, p, w)
		if len(atoms) > 0 {
			return atoms
		}
		for _, a := range f.aliases() {
			if match(p, a[0], w) && slices.Contains(all, a[1]) && !slices.Contains(atoms, a[1]) {
				atoms = append(atoms, a[1])
			}
		}
		if len(atoms) > 0 {
			return atoms
		}
	}
	return nil
}

// pseudo expands the pseudo-atoms of IUPAC (MB, QD) and CYANA (QB, QQD, QR).
func (f Form) pseudo(all []string, name string) []string {
	place := strings.TrimPrefix(name[1:], "Q")
	switch {
	case place == "" || isPattern(place):
		return nil
	case name == "QR" && (f.Name == "PHE" || f.Name == "TYR"):
		return slices.Concat(matching(all, "HD+", NEF), matching(all, "HE+", NEF), matching(all, "HZ", NEF))
	case name == "QG" && f.Name == "ILE":
		place = "G1"
	case place == "G" && (f.Name == "THR" || f.Name == "ILE" && name == "MG"):
		place = "G2"
	}
	atoms := matching(all, "H"+place+"#", NEF)
	if len(atoms) < 2 || name[0] == 'M' && len(atoms)%3 != 0 {
		return nil
	}
	return atoms
}

// unassigned expands a name whose byte i stands for one side of a stereo pair.
func (f Form) unassigned(all []string, name string, i int) ([]string, bool) {
	side := 0
	if name[i] == 'Y' || name[i] == 'B' {
		side = 1
	}
	either := matching(all, name[:i]+"+"+name[i+1:], NEF)
	if len(either) == 0 {
		either = matching(all, name[:i]+"+?", NEF) // HDx for HDx%
	}
	for _, s := range StereoPairs(f.Name) {
		var atoms []string
		for _, p := range s.Pairs {
			if slices.Contains(either, p[0]) && slices.Contains(either, p[1]) {
				atoms = append(atoms, p[side])
			}
		}
		if len(atoms) > 0 {
			return atoms, true
		}
	}
	// Pairs that cannot swap on their own, as in arginine's NH2, count as both.
	return either, false
}

func matching(names []string, pattern string, w Wildcards) []string {
	var found []string
	for _, n := range names {
		if match(pattern, n, w) {
			found = append(found, n)
		}
	}
	return found
}

// match reports whether name fits pattern, in which ? is any number of digits.
func match(pattern, name string, w Wildcards) bool {
	if pattern == "" {
		return name == ""
	}
	digits := len(name) - len(strings.TrimLeft(name, "0123456789"))
	least, most := 1, digits
	switch c := pattern[0]; {
	case c == '*':
		least, most = 0, len(name)
	case c == '?':
		least = 0
	case c == '+':
		most = min(1, digits)
	case c == '%' && w == XPLOR:
		most = min(1, len(name))
	case c != '%' && c != '#':
		return name != "" && name[0] == c && match(pattern[1:], name[1:], w)
	}
	for n := least; n <= most; n++ {
		if match(pattern[1:], name[n:], w) {
			return true
		}
	}
	return false
}
