package topology

import (
	"cmp"
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/component"
)

// layout is the spanning tree of the bonds of one form.
type layout struct {
	form *component.Form
	// order lists the atoms from the root, each after its parent.
	order, parent []int
	// freedom is that of the bond from each atom to its parent.
	freedom []component.Freedom
	// cuts are the bonds of flexible rings that the tree leaves out.
	cuts [][2]int
	// named gives the torsions that have a name, by their two middle atoms.
	named map[[2]string]namedTorsion
}

type layoutKey struct {
	form    *component.Form
	protons string
}

func (b *builder) layout(form *component.Form, protons []string) *layout {
	key := layoutKey{form, strings.Join(slices.Sorted(slices.Values(protons)), " ")}
	if b.layouts[key] == nil {
		b.layouts[key] = newLayout(form.With(protons))
	}
	return b.layouts[key]
}

func newLayout(f *component.Form) *layout {
	l := &layout{form: f, named: namedTorsions(f)}
	root := rootOf(f)
	l.grow(root)
	// Each flexible ring is cut where the fewest restraints will close it, and far
	// from the root.
	depth := make([]int, len(f.Atoms))
	var flexible [][2]int
	for _, v := range l.order[1:] {
		depth[v] = depth[l.parent[v]] + 1
	}
	for v := range f.Atoms {
		for _, u := range f.Heavy(v) {
			if u < v && !f.IsHydrogen(v) && f.Ring(u, v) != nil && f.Freedom(u, v) >= component.Pucker {
				flexible = append(flexible, [2]int{u, v})
			}
		}
	}
	ports := func(v int) int {
		return len(slices.DeleteFunc(slices.Clone(f.Ports), func(p component.Port) bool { return p.Atom != f.Atoms[v].Name }))
	}
	heavy := func(b [2]int) int { return len(f.Heavy(b[0])) + len(f.Heavy(b[1])) + ports(b[0]) + ports(b[1]) }
	all := func(b [2]int) int { return len(f.Atoms[b[0]].Bonded) + len(f.Atoms[b[1]].Bonded) }
	slices.SortStableFunc(flexible, func(a, b [2]int) int {
		return cmp.Or(heavy(a)-heavy(b), all(a)-all(b), depth[b[0]]+depth[b[1]]-depth[a[0]]-depth[a[1]])
	})
	for _, bond := range flexible {
		l.cuts = append(l.cuts, bond)
		if l.grow(root); len(l.order) < len(f.Atoms) {
			l.cuts = l.cuts[:len(l.cuts)-1]
		}
	}
	l.grow(root)
	l.freedom = make([]component.Freedom, len(f.Atoms))
	for _, v := range l.order[1:] {
		if u := l.parent[v]; !f.IsHydrogen(v) {
			l.freedom[v] = f.Freedom(u, v)
		}
	}
	return l
}

// grow finds the atoms that bonds other than the cuts lead to, breadth first.
func (l *layout) grow(root int) {
	l.order, l.parent = []int{root}, slices.Repeat([]int{-1}, len(l.form.Atoms))
	for k := 0; k < len(l.order); k++ {
		v := l.order[k]
		for _, u := range l.form.Atoms[v].Bonded {
			if u != root && l.parent[u] < 0 && !slices.Contains(l.cuts, [2]int{min(u, v), max(u, v)}) {
				l.order, l.parent[u] = append(l.order, u), v
			}
		}
	}
}

// rootOf returns the atom at which a chain enters a residue or would do so, and
// for any other residue the heavy atom that is the fewest bonds from all the others.
func rootOf(f *component.Form) int {
	if v := f.Find(f.Head); v >= 0 {
		return v
	}
	if v := f.Find("O5'"); v >= 0 && f.Kind == component.Nucleotide {
		return v
	}
	if f.Tail != "" {
		return 0
	}
	l, best, least := &layout{form: f}, 0, len(f.Atoms)
	for v := 0; v < len(f.Atoms) && !f.IsHydrogen(v); v++ {
		l.grow(v)
		depth := 0
		for u := l.order[len(l.order)-1]; u != v; u = l.parent[u] {
			depth++
		}
		if depth < least {
			best, least = v, depth
		}
	}
	return best
}
