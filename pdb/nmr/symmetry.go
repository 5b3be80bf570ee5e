package nmr

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// maxSymmetry is the largest ring of copies, well above what NMR has solved.
const maxSymmetry = 24

// ParseSymmetry returns the n of a cyclic symmetry "Cn". It is 0 for "" and 1 for "C1".
func ParseSymmetry(name string) (int, error) {
	if name == "" {
		return 0, nil
	}
	n, err := strconv.ParseUint(name[1:], 10, 8)
	if name[0] != 'C' && name[0] != 'c' || err != nil || n < 1 || n > maxSymmetry {
		return 0, fmt.Errorf("%s is no cyclic symmetry from C1 to C%d; a homodimer has C2", textio.Quote(name), maxSymmetry)
	}
	return int(n), nil
}

// Mates returns, for each residue, the one that a turn of 360°/Symmetry takes it
// to. Equal chains follow each other around the axis in the order of the sequence.
// A ligand is its own mate, and free of the symmetry, unless there is one like it
// for each copy. The result is nil if the set has no symmetry. It is an error if
// the chains do not come in groups of Symmetry equal ones.
func (s *Set) Mates() ([]int, error) {
	n := s.Symmetry
	if n < 0 || n > maxSymmetry {
		return nil, fmt.Errorf("a symmetry has 1 to %d copies, not %d", maxSymmetry, n)
	} else if n < 2 {
		return nil, nil
	}
	mates := make([]int, len(s.Sequence))
	groups := s.equalChains()
	for _, group := range groups {
		related := len(group) == n
		if !related && !s.Sequence[group[0].from].Ligand {
			return nil, s.misfit(group, groups)
		}
		for k, c := range group {
			next := c
			if related {
				next = group[(k+1)%n]
			}
			for i := c.from; i < c.to; i++ {
				mates[i] = next.from + i - c.from
			}
		}
	}
	return mates, nil
}

// stretch is the residues of one chain.
type stretch struct{ from, to int }

// equalChains groups the chains by their sequence. Ligands of one name are told
// apart by their rank within their chain's name.
func (s *Set) equalChains() (groups [][]stretch) {
	index, ranks := map[string]int{}, map[[2]string]int{}
	for from, to := 0, 1; from < len(s.Sequence); from, to = to, to+1 {
		first := s.Sequence[from]
		names := []string{first.Name}
		for ; to < len(s.Sequence) && !s.Sequence[to].First && s.Sequence[to].Chain == first.Chain; to++ {
			names = append(names, s.Sequence[to].Name)
		}
		if first.Ligand {
			ranks[[2]string{first.Chain, first.Name}]++
			names = append(names, "", strconv.Itoa(ranks[[2]string{first.Chain, first.Name}]))
		}
		key := strings.Join(names, " ")
		if _, seen := index[key]; !seen {
			index[key], groups = len(groups), append(groups, nil)
		}
		groups[index[key]] = append(groups[index[key]], stretch{from, to})
	}
	return groups
}

// misfit says why a group of equal chains does not fit the symmetry.
func (s *Set) misfit(group []stretch, groups [][]stretch) error {
	own := s.Sequence[group[0].from:group[0].to]
	text := fmt.Sprintf("symmetry C%d needs %d equal chains, or a single one to copy, but ", s.Symmetry, s.Symmetry)
	if len(group) > 1 {
		return fmt.Errorf("%s%d chains have the sequence of chain %s", text, len(group), own[0].Chain)
	}
	k := slices.IndexFunc(groups, func(g []stretch) bool { return g[0] != group[0] && !s.Sequence[g[0].from].Ligand })
	if k < 0 {
		return fmt.Errorf("%sthere is only chain %s", text, own[0].Chain)
	}
	other := s.Sequence[groups[k][0].from:groups[k][0].to]
	if len(own) != len(other) {
		return fmt.Errorf("%schain %s has %d residues and chain %s has %d", text, own[0].Chain, len(own), other[0].Chain, len(other))
	}
	i := 0
	for own[i].Name == other[i].Name {
		i++
	}
	return fmt.Errorf("%sthey differ: %v stands against %v", text, own[i], other[i])
}
