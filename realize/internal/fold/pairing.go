package fold

import (
	"cmp"
	"maps"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

// Distances between the atoms of hydrogen bonds leave two bases free to fold like a
// hinge, and NOEs are too short to keep a helix regular. So bases that restraints
// pair are held near one plane, and pairs that follow each other on both strands
// are held one above the other.

// basePair is two nucleotides, the lower first.
type basePair struct {
	i, j int
	// canonical marks a purine and a pyrimidine that meet with their Watson-Crick edges.
	canonical bool
}

// basePairs returns the pairs of nucleotides whose bases the restraints join by two
// or more hydrogen bonds.
func (p *Problem) basePairs() []basePair {
	const longestFromHydrogen, longestFromDonor = 2.7, 3.6 // Å
	mol := p.Mol
	inBase := make([]bool, len(mol.Atoms))
	for i := range mol.Residues {
		for _, v := range mol.Base(i) {
			inBase[v] = mol.Atoms[v].Element != "C"
		}
	}
	// polar returns the nitrogen or oxygen of a base that atom v is, or is the hydrogen of.
	polar := func(v int) int {
		if mol.Atoms[v].Element == "H" {
			v = mol.Parent[v]
		}
		if !inBase[v] {
			return -1
		}
		return v
	}
	bonds := map[[2]int][][2]int{}
	for _, d := range p.distances {
		a, b := d.Pairs[0][0].Atom, d.Pairs[0][1].Atom
		u, v := polar(a), polar(b)
		longest := longestFromDonor
		if u != a || v != b {
			longest = longestFromHydrogen
		}
		if u < 0 || v < 0 || u != a && v != b || d.Upper > longest || mol.ResidueOf[u] == mol.ResidueOf[v] ||
			slices.ContainsFunc(d.Pairs, func(e [2]system.End) bool { return polar(e[0].Atom) != u || polar(e[1].Atom) != v }) {
			continue
		}
		if key := [2]int{mol.ResidueOf[u], mol.ResidueOf[v]}; !slices.Contains(bonds[key], [2]int{u, v}) {
			bonds[key] = append(bonds[key], [2]int{u, v})
		}
	}
	var pairs []basePair
	for _, two := range slices.SortedFunc(maps.Keys(bonds), func(a, b [2]int) int { return cmp.Or(a[0]-b[0], a[1]-b[1]) }) {
		if len(bonds[two]) < 2 {
			continue
		}
		purine := func(i int) bool { return mol.Find(i, "N9") >= 0 }
		otherEdge := func(v int) bool {
			name := mol.Atoms[v].Name
			return name == "N7" || name == "N3" && purine(mol.ResidueOf[v])
		}
		canonical := purine(two[0]) != purine(two[1]) && !slices.ContainsFunc(bonds[two], func(b [2]int) bool { return otherEdge(b[0]) || otherEdge(b[1]) })
		pairs = append(pairs, basePair{two[0], two[1], canonical})
	}
	return pairs
}

// The directions of the second strand of a helix.
const antiparallel, parallel = -1, 1

// next returns the pair that follows one, towards the 3' end of its first strand.
func (p *Problem) next(pair basePair, direction int) (basePair, bool) {
	k := slices.IndexFunc(p.pairs, func(b basePair) bool { return b.i == pair.i+1 && b.j == pair.j+direction })
	if chain := p.Mol.ChainOf; k < 0 || chain[pair.i] != chain[pair.i+1] || chain[pair.j] != chain[pair.j+direction] {
		return basePair{}, false
	}
	return p.pairs[k], true
}

// height holds a point within a range of distances from the plane of three others.
// All four are indices into the atoms of a planes term.
type height struct {
	point        int
	plane        [3]int
	lower, upper float64
	weight       float64
}

// planes is the system.Term of the heights of bases above each other.
type planes struct {
	atoms   []int
	heights []height
}

// newPlanes returns the term that keeps base pairs flat and helices stacked.
func (p *Problem) newPlanes() *planes {
	// Propeller twist and buckle lift the far atoms of a base off its partner's plane.
	const pairPlay, pairWeight = 0.4, 0.3
	// The rise of a helix is 3.3 to 3.4 Å, along the normal of its bases.
	const lowest, highest, stackWeight = 3.2, 3.6, 0.07
	term, first := &planes{}, map[int]int{}
	corners := func(i int) [3]int {
		if _, known := first[i]; !known {
			first[i], term.atoms = len(term.atoms), append(term.atoms, p.corners(p.Mol.Base(i))...)
		}
		return [3]int{first[i], first[i] + 1, first[i] + 2}
	}
	hold := func(i, j int, lower, upper, weight float64) {
		for _, two := range [][2]int{{i, j}, {j, i}} {
			for _, point := range corners(two[0]) {
				term.heights = append(term.heights, height{point, corners(two[1]), lower, upper, weight})
			}
		}
	}
	for _, pair := range p.pairs {
		hold(pair.i, pair.j, 0, pairPlay, pairWeight)
		for _, direction := range []int{antiparallel, parallel} {
			if next, ok := p.next(pair, direction); ok {
				hold(pair.i, next.i, lowest, highest, stackWeight)
				hold(pair.j, next.j, lowest, highest, stackWeight)
			}
		}
	}
	return term
}

// corners returns three atoms that span a base: its first, and the two that make
// the largest triangle with it.
func (p *Problem) corners(base []int) []int {
	best, largest := base[:3], 0.0
	for k, u := range base {
		for _, v := range base[:k] {
			if area := p.rest[u].Sub(p.rest[base[0]]).Cross(p.rest[v].Sub(p.rest[base[0]])).Norm(); area > largest {
				best, largest = []int{base[0], u, v}, area
			}
		}
	}
	return best
}

func (t *planes) Needs(bool) (atoms, torsions []int) { return t.atoms, nil }

func (t *planes) Start(fine bool) system.Evaluator {
	return func(w *system.Weights, v *system.View) (total float64) {
		// While the fold is sought, the planes would only hold bases on the wrong side of each other.
		strength := 1.0
		if !fine {
			strength = w.Cooling
		}
		for k := range t.heights {
			h := &t.heights[k]
			a := v.At[h.plane[0]]
			u, s, r := v.At[h.plane[1]].Sub(a), v.At[h.plane[2]].Sub(a), v.At[h.point].Sub(a)
			normal := u.Cross(s)
			scale := 1 / normal.Norm() // constant, as a base is rigid
			above := r.Dot(normal) * scale
			if above < 0 {
				above, scale = -above, -scale
			}
			miss := above - max(h.lower, min(h.upper, above))
			if miss == 0 {
				continue
			}
			soft := max(-softFrom, min(softFrom, miss))
			total += strength * h.weight * soft * (2*miss - soft)
			scale *= -2 * strength * h.weight * soft
			onPoint, onU, onS := normal.Scale(scale), s.Cross(r).Scale(scale), r.Cross(u).Scale(scale)
			v.Force[h.point] = v.Force[h.point].Add(onPoint)
			v.Force[h.plane[1]], v.Force[h.plane[2]] = v.Force[h.plane[1]].Add(onU), v.Force[h.plane[2]].Add(onS)
			v.Force[h.plane[0]] = v.Force[h.plane[0]].Sub(onPoint.Add(onU).Add(onS))
		}
		return total
	}
}

// helicalSteps reports for each residue whether the backbone from it to the next lies
// between two canonical pairs.
func (p *Problem) helicalSteps() []bool {
	steps := make([]bool, len(p.Mol.Residues))
	for _, pair := range p.pairs {
		if next, ok := p.next(pair, antiparallel); ok && pair.canonical && next.canonical {
			steps[pair.i], steps[next.j] = true, true
		}
	}
	return steps
}

// inHelix reports whether residue i is at either end of a helical step.
func (p *Problem) inHelix(i int) bool { return p.helical[i] || i > 0 && p.helical[i-1] }
