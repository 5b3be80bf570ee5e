package component

import (
	"fmt"
	"slices"
)

// Stereo is a pair of atoms or groups that differ only by stereochemistry.
type Stereo struct {
	// Pairs holds the atoms that exchange names together.
	Pairs [][2]string
	// Symmetric says that half a turn about a bond exchanges the two, so that
	// their names are a mere convention.
	Symmetric bool
}

// StereoPairs returns the stereo pairs: two hydrogens or methyl groups on one atom,
// and the two sides of a symmetric planar group. No atom is in two of them.
func (f *Form) StereoPairs() []Stereo {
	f = f.With(f.Names())
	class, taken := f.equivalence(), make([]bool, len(f.Atoms))
	var all []Stereo
	// Larger groups come first: the hydrogens within them do not swap on their own.
	for _, hydrogen := range []bool{false, true} {
		for centre, a := range f.Atoms {
			for _, u := range a.Bonded {
				twins := slices.DeleteFunc(slices.Clone(a.Bonded), func(v int) bool { return class[v] != class[u] })
				if len(twins) != 2 || taken[twins[0]] || taken[twins[1]] || f.IsHydrogen(u) != hydrogen || a.Name == f.Head || a.Name == f.Tail || !f.Flat(centre) && len(f.Heavy(u)) > 1 {
					continue
				}
				pairs := f.mirrorPairs(centre, [2]int(twins), class)
				if slices.ContainsFunc(pairs, func(p [2]int) bool { return taken[p[0]] || taken[p[1]] }) {
					continue
				}
				s := Stereo{Symmetric: f.Flat(centre) && !hydrogen}
				for _, p := range pairs {
					names := [2]string(f.names(p[:]))
					if slices.Sort(names[:]); len(s.Pairs) > 0 && (f.Atoms[p[0]].Name == names[0]) != (f.Atoms[twins[0]].Name == s.Pairs[0][0]) {
						slices.Reverse(names[:])
					}
					s.Pairs, taken[p[0]], taken[p[1]] = append(s.Pairs, names), true, true
				}
				all = append(all, s)
			}
		}
	}
	return all
}

// mirrorPairs walks outwards from two equivalent neighbours of centre, and pairs
// the atoms that it meets.
func (f *Form) mirrorPairs(centre int, twins [2]int, class []int) [][2]int {
	seen := make([]bool, len(f.Atoms))
	seen[centre], seen[twins[0]], seen[twins[1]] = true, true, true
	pairs := [][2]int{twins}
	for k := 0; k < len(pairs); k++ {
		left, right := f.Atoms[pairs[k][0]].Bonded, f.Atoms[pairs[k][1]].Bonded
		for _, u := range left {
			at := slices.IndexFunc(right, func(v int) bool { return !seen[v] && class[v] == class[u] })
			if !seen[u] && at >= 0 && !slices.Contains(right, u) {
				seen[u], seen[right[at]], pairs = true, true, append(pairs, [2]int{u, right[at]})
			}
		}
	}
	return pairs
}

// equivalence numbers the atoms so that those which bonds cannot tell apart get the
// same number (Morgan's colour refinement).
func (f *Form) equivalence() []int {
	class := make([]int, len(f.Atoms))
	for count := 0; ; {
		numbers, next := map[string]int{}, make([]int, len(class))
		for v, a := range f.Atoms {
			around := make([]int, len(a.Bonded))
			for k, u := range a.Bonded {
				around[k] = class[u]
			}
			slices.Sort(around)
			key := fmt.Sprint(a.Element, class[v], around, slices.IndexFunc(f.Ports, func(p Port) bool { return p.Atom == a.Name }))
			if numbers[key] == 0 {
				numbers[key] = len(numbers) + 1
			}
			next[v] = numbers[key]
		}
		if class = next; len(numbers) == count {
			return class
		}
		count = len(numbers)
	}
}
