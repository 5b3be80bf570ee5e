package nmr

import (
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/component"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr/internal/nmrfile"
)

// stereoKey names a stereo pair by its residue and its place in StereoPairs.
type stereoKey struct{ residue, pair int }

// stereoPair finds the stereo pair that an atom of residue i belongs to.
func (b *builder) stereoPair(i int, atom string) (stereoKey, component.Stereo, bool) {
	pairs, seen := b.stereo[b.forms[i]]
	if !seen {
		pairs = b.forms[i].StereoPairs()
		b.stereo[b.forms[i]] = pairs
	}
	for k, s := range pairs {
		if inPairs(s.Pairs, atom) {
			return stereoKey{i, k}, s, true
		}
	}
	return stereoKey{}, component.Stereo{}, false
}

func inPairs(pairs [][2]string, atom string) bool {
	return slices.ContainsFunc(pairs, func(p [2]string) bool { return p[0] == atom || p[1] == atom })
}

// fixAssigned keeps the pairs that a file declares assigned from swapping.
func (b *builder) fixAssigned(inputs []*input) {
	for _, in := range inputs {
		missed := 0
		for _, ref := range in.Assigned {
			i, e, p := b.lookUp(in, ref)
			if p != fits {
				missed++
			} else if key, _, ok := b.stereoPair(i, e.atoms[0]); ok {
				b.swaps[key] = 0
			}
		}
		if missed > 0 {
			b.notef("%s: %d of the atoms that it declares stereospecifically assigned are not in the sequence", in.Name, missed)
		}
	}
}

// swapOf returns the Swap field for an atom that a restraint names through e.
func (b *builder) swapOf(i int, atom string, said nmrfile.Stereo, e expansion) int {
	key, pair, ok := b.stereoPair(i, atom)
	unassigned := e.unassigned || said == nmrfile.Unassigned
	if !ok || said == nmrfile.Assigned && !unassigned && !pair.Symmetric {
		return 0
	}
	n, seen := b.swaps[key]
	if !seen {
		b.set.Swaps = append(b.set.Swaps, Swap{Residue: i, Pairs: pair.Pairs})
		n = len(b.set.Swaps)
		b.swaps[key] = n
	}
	if n > 0 && (unassigned || pair.Symmetric) {
		b.set.Swaps[n-1].Unassigned = true
	}
	return n
}

// tidy sorts the pairs of a restraint, drops repeats and atoms paired with
// themselves, and clears the swaps that make no difference to it.
func (s *Set) tidy(pairs [][2]Atom) [][2]Atom {
	var swaps []int
	for _, p := range pairs {
		swaps = append(swaps, p[0].Swap, p[1].Swap)
	}
	slices.Sort(swaps)
	swaps = slices.DeleteFunc(slices.Compact(swaps), func(n int) bool { return n == 0 })
	// Within one restraint, a stereo pair swaps everywhere or nowhere. Otherwise
	// HBx and HB% could come to pair an atom with itself.
	byResidue := map[int][]int{}
	for _, n := range swaps {
		byResidue[s.Swaps[n-1].Residue] = append(byResidue[s.Swaps[n-1].Residue], n)
	}
	for i := range pairs {
		for k := range pairs[i] {
			a := &pairs[i][k]
			for _, n := range byResidue[a.Residue] {
				if inPairs(s.Swaps[n-1].Pairs, a.Name) {
					a.Swap = n
				}
			}
		}
		pairs[i] = ordered(pairs[i])
	}
	slices.SortFunc(pairs, comparePairs)
	pairs = slices.DeleteFunc(slices.Compact(pairs), func(p [2]Atom) bool { return p[0] == p[1] })

	matters := map[int]bool{}
	for _, p := range pairs {
		for _, n := range [2]int{p[0].Swap, p[1].Swap} {
			q := p
			for k, a := range q {
				if a.Swap == n {
					q[k] = s.Partner(a)
				}
			}
			if _, found := slices.BinarySearchFunc(pairs, ordered(q), comparePairs); !found {
				matters[n] = true
			}
		}
	}
	for i := range pairs {
		for k := range pairs[i] {
			if !matters[pairs[i][k].Swap] {
				pairs[i][k].Swap = 0
			}
		}
	}
	return slices.Clip(pairs)
}

// dropIdleSwaps removes the swaps that no restraint depends on.
func (b *builder) dropIdleSwaps() {
	renumbered := make([]int, len(b.set.Swaps)+1)
	var kept []Swap
	for _, d := range b.set.Distances {
		for i := range d.Pairs {
			for k := range d.Pairs[i] {
				a := &d.Pairs[i][k]
				if a.Swap > 0 && renumbered[a.Swap] == 0 {
					kept = append(kept, b.set.Swaps[a.Swap-1])
					renumbered[a.Swap] = len(kept)
				}
				a.Swap = renumbered[a.Swap]
			}
		}
	}
	b.set.Swaps = kept
}
