package geom

import (
	"iter"
	"math"
)

// Grid is a spatial hash for items that come and go one at a time. To find all
// close pairs of a fixed set of points, a CellList is faster.
type Grid[T any] struct {
	side     float64
	capacity int
	cells    map[[3]int32][]T
}

// NewGrid returns an empty grid that finds the items within reach of a point.
func NewGrid[T any](reach float64) *Grid[T] { return NewBoundedGrid[T](reach, math.MaxInt) }

// NewBoundedGrid is like NewGrid, but a cell that holds capacity items ignores
// further ones. That keeps the work linear when points lie in a heap.
func NewBoundedGrid[T any](reach float64, capacity int) *Grid[T] {
	return &Grid[T]{side: reach, capacity: capacity, cells: map[[3]int32][]T{}}
}

func (g *Grid[T]) cell(p Vec) [3]int32 {
	const outermost = 1e9 // its neighbours still fit an int32
	index := func(x float64) int32 { return int32(min(max(math.Floor(x/g.side), -outermost), outermost)) }
	return [3]int32{index(p.X), index(p.Y), index(p.Z)}
}

// Add puts an item at p.
func (g *Grid[T]) Add(p Vec, item T) {
	c := g.cell(p)
	if items := g.cells[c]; len(items) < g.capacity {
		g.cells[c] = append(items, item)
	}
}

// Undo takes back the latest Add that still stands, which was at p. It is not
// for a bounded grid.
func (g *Grid[T]) Undo(p Vec) {
	c := g.cell(p)
	g.cells[c] = g.cells[c][:len(g.cells[c])-1]
}

// Around yields the items in the 27 cells about p: all that are within reach
// of it, and some that are not.
func (g *Grid[T]) Around(p Vec) iter.Seq[T] {
	return func(yield func(T) bool) {
		home := g.cell(p)
		for c := range int32(27) {
			for _, item := range g.cells[[3]int32{home[0] + c%3 - 1, home[1] + c/3%3 - 1, home[2] + c/9 - 1}] {
				if !yield(item) {
					return
				}
			}
		}
	}
}
