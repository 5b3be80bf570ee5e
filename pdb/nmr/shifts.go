package nmr

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr/internal/nmrfile"
)

// sameShift is the difference in ppm below which two shifts are one resonance.
// Lists have three decimals at most.
const sameShift = 0.0005

// place is an atom of the molecule, whatever its Swap.
type place struct {
	residue int
	name    string
}

// atomShift is what the shift lists say of one atom.
type atomShift struct {
	Shift
	list string
	// size counts the atoms of the name that gave it: HB2 overrides QB.
	size int
	// unassigned is set if the file declares the stereo assignment open.
	unassigned bool
}

// shiftTable gathers shifts atom by atom, and then groups them.
type shiftTable struct {
	*builder
	atoms map[place]*atomShift
	order []place
	// index finds the entry of Set.Shifts that holds an atom.
	index map[place]int
	// open holds the shifts whose stereo assignment is declared open.
	open map[int]bool
}

// readShifts fills Set.Shifts. If they are needed, it accounts for those that do
// not fit, and refuses a list that does not fit as a whole.
func (b *builder) readShifts(inputs []*input, needed bool) (*shiftTable, error) {
	t := &shiftTable{builder: b, atoms: map[place]*atomShift{}, index: map[place]int{}, open: map[int]bool{}}
	for _, in := range inputs {
		for _, list := range in.ShiftLists {
			if err := t.addList(in, list, needed); err != nil {
				return nil, err
			}
		}
	}
	t.copyToEqualChains(needed)
	t.group()
	return t, nil
}

// locate is lookUp for shifts and peaks, which describe one chain of an oligomer
// and often do not name it: the first chain that has the atom is taken.
func (b *builder) locate(in *input, ref nmrfile.Ref) (int, expansion, problem) {
	i, e, p := b.lookUp(in, ref)
	if p != noChain && p != whichChain {
		return i, e, p
	}
	chains := b.chains
	if slices.Contains(chains, ref.Chain) {
		chains = []string{ref.Chain}
	} else if p == noChain && len(chains) > 1 {
		return i, e, p
	}
	view := *in
	for _, chain := range chains {
		view.chains = map[string]string{ref.Chain: chain}
		if i, e, p = b.lookUp(&view, ref); p == fits {
			break
		}
	}
	return i, e, p
}

func (t *shiftTable) addList(in *input, list nmrfile.ShiftList, needed bool) error {
	var misfits []nmrfile.Shift
	for _, s := range list.Shifts {
		at := Origin{in.Name, s.Line}
		i, e, p := t.locate(in, s.Ref)
		switch {
		case p == fits:
			t.add(list.Name, s, i, e, at, needed)
		case !needed:
		case p >= notBuilt:
			t.leaveOut("shifts of atoms that are not built", 1, at, describeRef(s.Ref))
		case s.Seq == 0 && s.Insertion != "" || strings.ContainsAny(s.Name+s.Chain, "@#?") && p != otherResidue:
			t.leaveOut("shifts that are not assigned to an atom", 1, at, "")
		default:
			misfits = append(misfits, s)
			t.leaveOut("shifts that do not fit the sequence", 1, at, "the sequence has no "+describeRef(s.Ref))
		}
	}
	// A wrong numbering spares many shifts of a list without residue names, as
	// every residue has an N and a CA.
	if 10*len(misfits) <= len(list.Shifts) || len(misfits) < min(3, len(list.Shifts)) {
		return nil
	}
	advice, found := t.adviseOnShifts(in, list, len(misfits))
	if !found && 5*len(misfits) <= len(list.Shifts) {
		return nil
	}
	return fmt.Errorf("%s: the sequence has no %s; %d of the list's %d shifts do not fit the sequence of %s%s",
		Origin{in.Name, misfits[0].Line}, describeRef(misfits[0].Ref), len(misfits), len(list.Shifts), t.source.Name, advice)
}

func describeRef(r nmrfile.Ref) string {
	return fmt.Sprintf("atom %s in %s", textio.Quote(r.Name), textio.Quote(strings.TrimSpace(fmt.Sprintf("%s %s %d%s", r.Chain, r.Residue, r.Seq, r.Insertion))))
}

// adviseOnShifts looks for the numbering that removes nine in ten misfits.
func (t *shiftTable) adviseOnShifts(in *input, list nmrfile.ShiftList, misfits int) (advice string, found bool) {
	best, fewest := 0, misfits/10+1
	middle := list.Shifts[len(list.Shifts)/2].Seq + in.shift
	for _, r := range t.set.Sequence {
		offset, n := r.Seq-middle, 0
		for k := 0; k < len(list.Shifts) && n < fewest; k++ {
			ref := list.Shifts[k].Ref
			ref.Seq += offset
			if _, _, p := t.locate(in, ref); p != fits && p < notBuilt {
				n++
			}
		}
		if n < fewest {
			best, fewest = offset, n
		}
	}
	switch first := t.set.Sequence[0].Seq - best; {
	case best == 0:
		return ", and no single shift of the numbering explains that", false
	case in.File == t.source:
		return fmt.Sprintf(". They fit if %+d is added to their residue numbers", best), true
	default:
		return fmt.Sprintf(". They fit if the sequence starts at residue %d: use --first-residue %d", first, first), true
	}
}

func (t *shiftTable) add(list string, s nmrfile.Shift, residue int, e expansion, at Origin, needed bool) {
	unassigned := e.unassigned || s.Stereo == nmrfile.Unassigned
	for _, name := range e.atoms {
		key := place{residue, name}
		a := &atomShift{list: list, size: len(e.atoms), unassigned: unassigned, Shift: Shift{
			Nucleus: name[:1], Value: s.Value, Ambiguous: unassigned || s.Stereo == nmrfile.Unsaid, Heavy: -1, Origin: at,
		}}
		switch old := t.atoms[key]; {
		case old == nil:
			t.atoms[key], t.order = a, append(t.order, key)
		case old.list != list:
			if old.ByList == nil {
				old.ByList = map[string]float64{}
			}
			old.ByList[list] = s.Value
		case a.size < old.size:
			t.atoms[key] = a
		case needed && a.size == old.size && math.Abs(old.Value-s.Value) > sameShift:
			t.leaveOut("second shifts of one atom", 1, at, fmt.Sprintf("%s %s is at %g ppm on line %d", t.set.Sequence[residue], name, old.Value, old.Line))
			return
		}
	}
}

// copyToEqualChains gives a chain without shifts those of one with its sequence.
func (t *shiftTable) copyToEqualChains(needed bool) {
	has := map[string]bool{}
	for _, key := range t.order {
		has[t.set.Sequence[key.residue].Chain] = true
	}
	members := map[string][]int{}
	for i, r := range t.set.Sequence {
		members[r.Chain] = append(members[r.Chain], i)
	}
	given := t.order
	for _, chain := range t.chains {
		from := slices.IndexFunc(t.chains, func(other string) bool {
			return has[other] && slices.EqualFunc(members[other], members[chain], func(i, j int) bool { return t.set.Sequence[i].Name == t.set.Sequence[j].Name })
		})
		if has[chain] || from < 0 {
			continue
		}
		for _, key := range given {
			if k, found := slices.BinarySearch(members[t.chains[from]], key.residue); found {
				twin, a := place{members[chain][k], key.name}, *t.atoms[key]
				a.Copied = true
				t.atoms[twin], t.order = &a, append(t.order, twin)
			}
		}
		if needed {
			t.notef("chain %s has the sequence of chain %s and no shifts of its own, so it is given the same shifts", chain, t.chains[from])
		}
	}
}

// parent returns the name of the atom that a hydrogen is bonded to, or "". By
// IUPAC's rules, it has the hydrogen's position code, less any last digit.
func (t *shiftTable) parent(h place) string {
	code := h.name[1:]
	for _, c := range []string{code, code[:max(len(code)-1, 0)]} {
		elements := "CNOS"
		if c == "" {
			elements = "N"
		}
		for _, element := range elements {
			name := string(element) + c
			if e, p := t.expand(&input{File: t.source}, h.residue, nmrfile.Ref{Name: name}); p == fits && slices.Equal(e.atoms, []string{name}) {
				return name
			}
		}
	}
	return ""
}

// partner returns the other atom of a stereo pair, and whether half a turn about
// a bond exchanges the two.
func (t *shiftTable) partner(a place) (other place, symmetric, ok bool) {
	_, pair, _ := t.stereoPair(a.residue, a.name)
	for _, p := range pair.Pairs {
		if k := slices.Index(p[:], a.name); k >= 0 {
			return place{a.residue, p[1-k]}, pair.Symmetric, true
		}
	}
	return a, false, false
}

// siblings returns the hydrogens that share a parent with h, including h.
func (t *shiftTable) siblings(h place) []string {
	if len(h.name) < 2 {
		return []string{h.name}
	}
	e, _ := t.expand(&input{File: t.source}, h.residue, nmrfile.Ref{Name: h.name[:len(h.name)-1] + "%"})
	parent := t.parent(h)
	return slices.DeleteFunc(slices.Clone(e.atoms), func(name string) bool { return t.parent(place{h.residue, name}) != parent })
}

// fillEquivalents gives a shift to the atoms that cannot have another: the rest of
// a methyl group, and the other side of a ring that flips.
func (t *shiftTable) fillEquivalents() {
	for _, key := range t.order {
		var same []string
		if all := t.siblings(key); key.name[0] == 'H' && len(all) == 3 {
			same = all
		}
		residue := t.set.Sequence[key.residue].Name
		if other, symmetric, _ := t.partner(key); symmetric && (residue == "PHE" || residue == "TYR") {
			same = []string{other.name}
		}
		for _, name := range same {
			if twin := (place{key.residue, name}); t.atoms[twin] == nil {
				t.atoms[twin], t.order = t.atoms[key], append(t.order, twin)
			}
		}
	}
}

// equal reports whether two atoms have one shift, or both have none.
func (t *shiftTable) equal(a, b place) bool {
	x, y := t.atoms[a], t.atoms[b]
	return x == y || x != nil && y != nil && math.Abs(x.Value-y.Value) <= sameShift
}

// together reports whether two atoms of a residue resonate as one.
func (t *shiftTable) together(a, b place) bool {
	if a.name[0] != b.name[0] || !t.equal(a, b) {
		return false
	}
	if a.name[0] == 'H' {
		a.name, b.name = t.parent(a), t.parent(b)
	}
	other, _, paired := t.partner(a)
	return a == b && a.name != "" || paired && other == b && t.equal(a, b)
}

// group makes Set.Shifts, in the order of the sequence.
func (t *shiftTable) group() {
	t.fillEquivalents()
	slices.SortFunc(t.order, func(a, b place) int { return cmp.Or(a.residue-b.residue, cmp.Compare(a.name, b.name)) })
	var shifts []Shift
	start := 0
	for n, key := range t.order {
		if n > 0 && key.residue != t.order[n-1].residue {
			start = len(shifts)
		}
		k := start
		for k < len(shifts) && !t.together(place{key.residue, shifts[k].Atoms[0].Name}, key) {
			k++
		}
		if k == len(shifts) {
			shifts = append(shifts, t.atoms[key].Shift)
		}
		shifts[k].Atoms = append(shifts[k].Atoms, Atom{Residue: key.residue, Name: key.name})
		t.index[key] = k
	}
	for k := range shifts {
		s := &shifts[k]
		first := place{s.Atoms[0].Residue, s.Atoms[0].Name}
		other, symmetric, paired := t.partner(first)
		j, known := t.index[other]
		stereo, _, _ := t.stereoPair(first.residue, first.name)
		n, declared := t.swaps[stereo]
		s.Ambiguous = paired && (!known || j != k) && (symmetric || s.Ambiguous && (!declared || n > 0))
		t.open[k] = symmetric || t.atoms[first].unassigned
		if s.Nucleus != "H" {
			continue
		}
		if parent := t.parent(first); parent != "" {
			s.HeavyNucleus = parent[:1]
			if j, known := t.index[place{first.residue, parent}]; known {
				s.Heavy = j
			}
		}
	}
	t.set.Shifts = shifts
}

// addSwaps lets the atoms of ambiguous hydrogen shifts swap.
func (t *shiftTable) addSwaps() {
	numbers := map[place]int{}
	for n, s := range t.set.Swaps {
		numbers[place{s.Residue, s.Pairs[0][0]}] = n + 1
	}
	for k, s := range t.set.Shifts {
		if !s.Ambiguous || s.Nucleus != "H" {
			continue
		}
		residue := s.Atoms[0].Residue
		_, pair, _ := t.stereoPair(residue, s.Atoms[0].Name)
		key := place{residue, pair.Pairs[0][0]}
		if numbers[key] == 0 {
			t.set.Swaps = append(t.set.Swaps, Swap{Residue: residue, Pairs: pair.Pairs})
			numbers[key] = len(t.set.Swaps)
		}
		swap := &t.set.Swaps[numbers[key]-1]
		swap.Unassigned = swap.Unassigned || t.open[k]
		for i := range s.Atoms {
			s.Atoms[i].Swap = numbers[key]
		}
	}
}
