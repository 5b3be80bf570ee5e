package depict

import (
	"context"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

const (
	bondSlack    = 0.4 // Å beyond the sum of covalent radii
	shortestBond = 0.4
	bondCell     = 3.2 // the longest bond
	maxBonds     = 6
	// No real structure has maxPerCell atoms in a cell of a grid.
	maxPerCell = 24
)

// addAtoms adds balls and half-coloured sticks for the chosen atoms. Atoms
// without any bond, as in a file of Cα only, are joined along the strands.
func (m *Model) addAtoms(ctx context.Context, atoms []pdb.Atom, chosen []int, frames []graph.Points, strands []strand) error {
	kind := make([]uint8, len(atoms))
	var present [len(elements)]bool
	for _, v := range chosen {
		kind[v] = uint8(elementOf(atoms[v]))
		present[kind[v]] = true
	}
	for i, e := range elements {
		if present[i] {
			m.Legend = append(m.Legend, Key{e.symbol, e.color})
		}
	}
	bonds, err := m.findBonds(ctx, frames[0], chosen, kind)
	if err != nil {
		return err
	}
	if len(bonds) == 0 {
		for _, s := range strands {
			for i := 1; i < len(s.guides); i++ {
				bonds = append(bonds, [2]int{s.guides[i-1], s.guides[i]})
			}
		}
	}
	size := 1.0
	if len(frames) > 1 {
		size = 0.4
	}
	for f, p := range frames {
		add := func(v int, a, b geom.Vec, radius float64) {
			m.Shapes = append(m.Shapes, Shape{A: a, B: b, R: size * radius, Color: elements[kind[v]].color, Frame: uint8(f), Vertex: int32(v)})
		}
		for _, v := range chosen {
			at := m.Place(p.At(v))
			add(v, at, at, 0.12+0.34*elements[kind[v]].covalent)
		}
		for _, bond := range bonds {
			u, v := bond[0], bond[1]
			a, b, radius := m.Place(p.At(u)), m.Place(p.At(v)), 0.16
			if elements[kind[u]].hydrogen() || elements[kind[v]].hydrogen() {
				radius = 0.1
			}
			add(u, a, a.Toward(b, 0.5), radius)
			add(v, b, a.Toward(b, 0.5), radius)
		}
	}
	return nil
}

// findBonds pairs atoms by covalent radii, in linear time with a cell grid.
// The grid lies in the view, which never lengthens a distance.
func (m *Model) findBonds(ctx context.Context, p graph.Points, chosen []int, kind []uint8) ([][2]int, error) {
	var bonds [][2]int
	cells := geom.NewBoundedGrid[int](bondCell, maxPerCell)
	count := make([]uint8, len(kind))
	for i, v := range chosen {
		if i%1024 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		at := m.Place(p.At(v))
		for u := range cells.Around(at) {
			if count[u] < maxBonds && count[v] < maxBonds &&
				bonded(&elements[kind[u]], &elements[kind[v]], distance(p.At(u), p.At(v))) {
				bonds = append(bonds, [2]int{u, v})
				count[u]++
				count[v]++
			}
		}
		cells.Add(at, v)
	}
	return bonds, nil
}

func bonded(a, b *element, d float64) bool {
	return d > shortestBond && d < a.covalent+b.covalent+bondSlack
}
