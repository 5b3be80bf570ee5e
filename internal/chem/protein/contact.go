package protein

import (
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// Class groups the atoms that behave alike in contacts.
type Class uint8

// The classes of atoms.
const (
	Hydrogen      Class = iota // on carbon
	PolarHydrogen              // on nitrogen, oxygen or sulfur
	Carbon                     // tetrahedral
	FlatCarbon                 // trigonal
	Nitrogen
	Oxygen // also a ring nitrogen that accepts hydrogen bonds
	Sulfur
	Classes // their number
)

// Class returns the class of atom v.
func (m *Molecule) Class(v int) Class {
	switch bonded := m.Bonded[v]; m.Atoms[v].Element {
	case "H":
		if m.Atoms[bonded[0]].Element == "C" {
			return Hydrogen
		}
		return PolarHydrogen
	case "C":
		if len(bonded) == 4 {
			return Carbon
		}
		return FlatCarbon
	case "N":
		if len(bonded) == 2 {
			return Oxygen
		}
		return Nitrogen
	case "O":
		return Oxygen
	}
	return Sulfur
}

// Contact returns the distance in Å below which two atoms that are more than
// three bonds apart begin to repel each other. Partners in a hydrogen bond may
// come closer than their radii.
func Contact(a, b Class) float64 {
	switch a, b = min(a, b), max(a, b); {
	case a == PolarHydrogen && b == Oxygen:
		return 1.80
	case a == PolarHydrogen && b == Sulfur:
		return 2.30
	case a == Nitrogen && b == Oxygen, a == Oxygen && b == Oxygen:
		return 2.75
	}
	radius := [Classes]float64{1.12, 1.00, 1.70, 1.62, 1.50, 1.40, 1.75}
	return radius[a] + radius[b]
}

// Within returns the atoms that are at most the given number of bonds from v,
// v first and nearer ones before farther ones.
func (m *Molecule) Within(v, bonds int) []int {
	near := []int{v}
	for from := 0; bonds > 0; bonds-- {
		for end := len(near); from < end; from++ {
			for _, u := range m.Bonded[near[from]] {
				if !slices.Contains(near, u) {
					near = append(near, u)
				}
			}
		}
	}
	return near
}

// SevereOverlap is the depth in Å, below Contact, from which a clash is severe.
const SevereOverlap = 0.7

// Clash is a pair of atoms that are closer than their Contact by Overlap Å.
type Clash struct {
	U, V    int
	Overlap float64
}

// Clashes returns the pairs more than three bonds apart that overlap by more
// than depth. It takes linear time, and shares no code with the folding energy.
func (m *Molecule) Clashes(x []geom.Vec, depth float64) []Clash {
	const edge = 3.5 // the largest Contact
	var found []Clash
	class := make([]Class, len(x))
	grid := geom.NewGrid[int](edge)
	for v, p := range x {
		near := m.Within(v, 3)
		class[v] = m.Class(v)
		for u := range grid.Around(p) {
			d := geom.Distance(x[u], p)
			if d > edge-depth {
				continue
			}
			if overlap := Contact(class[u], class[v]) - d; overlap > depth && !slices.Contains(near, u) {
				found = append(found, Clash{u, v, overlap})
			}
		}
		grid.Add(p, v)
	}
	return found
}
