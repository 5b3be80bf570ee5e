package job

import (
	"fmt"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

// known holds the positions of some vertices, from anchors or a reference.
type known struct {
	vertices []int // ascending
	points   graph.Points
	notes    []string
}

// knownInFull takes a position for every vertex, or no points for none.
func knownInFull(points graph.Points) known {
	k := known{vertices: make([]int, points.Len()), points: points}
	for v := range k.vertices {
		k.vertices[v] = v
	}
	return k
}

// loadKnown reads positions for all vertices as Match does, or else for those
// that the file names: a table by its ids, a structure by residue and atom.
func (p *Problem) loadKnown(path string, s Settings) (known, error) {
	selection, err := s.Selection()
	if err != nil {
		return known{}, err
	}
	c, err := LoadCoordinates(path, selection)
	if err != nil {
		return known{}, err
	}
	frames, err := p.Match(c)
	if err == nil {
		return knownInFull(frames[0]), nil
	}
	rows, held := p.rowsOf(c), c.Frames[0].Len()
	var k known
	var taken []int
	for v, row := range rows {
		if row >= 0 {
			k.vertices, taken = append(k.vertices, v), append(taken, row)
		}
	}
	// A file that has little in common with the graph is the wrong one.
	if 2*len(taken) <= min(held, p.graph.N()) {
		if c.Atoms != nil {
			return known{}, fmt.Errorf("%w; --atoms, --chain and --residues select from this file too", err)
		}
		if c.Unlabelled {
			return known{}, fmt.Errorf("%w; to give only some positions, add a column id", err)
		}
		if _, unknown := p.Vertices(c.Labels); unknown != nil {
			err = fmt.Errorf("%s: %w", c.Name, unknown)
		}
		return known{}, err
	}
	k.points = c.Frames[0].Select(taken)
	if len(taken) < held {
		k.notes = append(k.notes, fmt.Sprintf("%s: left out %s that %s lacks: %s", c.Name, textio.Count(held-len(taken), "position"), p.Name, c.namesBut(taken)))
	}
	return k, nil
}

// namesBut names the first few rows that are not among the given ones.
func (c *Coordinates) namesBut(taken []int) string {
	taken = slices.Sorted(slices.Values(taken))
	var rest []int
	for row := range c.Frames[0].Len() {
		if _, ok := slices.BinarySearch(taken, row); !ok {
			rest = append(rest, row)
		}
	}
	return some(len(rest), 8, ", ", func(i int) string {
		if c.Atoms != nil {
			return c.Atoms[rest[i]].String()
		}
		return c.Labels[rest[i]]
	})
}

// rowsOf returns the row of c for each vertex, or -1; or nil if c names none.
func (p *Problem) rowsOf(c *Coordinates) []int {
	if c.Atoms == nil && !c.Unlabelled {
		return pair(p.graph.N(), p.ID, len(c.Labels), func(row int) string { return c.Labels[row] })
	}
	if c.Atoms == nil || p.Atoms == nil {
		return nil
	}
	type name struct {
		chain, residue, atom string
		seq                  int
	}
	chains := slices.ContainsFunc(p.Atoms, func(a pdb.Atom) bool { return a.Chain != "" }) // A list may have none.
	names := func(atoms []pdb.Atom) func(int) name {
		return func(i int) name {
			n := name{residue: atoms[i].Residue, atom: atoms[i].Name, seq: atoms[i].Seq}
			if chains {
				n.chain = atoms[i].Chain
			}
			return n
		}
	}
	return pair(len(p.Atoms), names(p.Atoms), len(c.Atoms), names(c.Atoms))
}

// pair returns for each of n keys the one of m others that equals it, or -1. A
// key that either side has twice pairs with none.
func pair[K comparable](n int, key func(int) K, m int, other func(int) K) []int {
	index := func(count int, key func(int) K) map[K]int {
		at := make(map[K]int, count)
		for i := range count {
			if _, again := at[key(i)]; again {
				at[key(i)] = -1
			} else {
				at[key(i)] = i
			}
		}
		return at
	}
	own, others := index(n, key), index(m, other)
	rows := slices.Repeat([]int{-1}, n)
	for k, i := range own {
		if row, ok := others[k]; ok && i >= 0 {
			rows[i] = row
		}
	}
	return rows
}
