package geom

import (
	"math"
	"slices"
)

// CellList finds the pairs of points within a cutoff, in any dimension, by the
// cell method (Allen and Tildesley, Computer Simulation of Liquids, 1987). It
// sorts points into cells by their first three coordinates. The cells wrap
// around, so that a few distant points cost no empty ones.
type CellList struct {
	p       Points
	side    float64
	limit   float64 // the largest squared distance within the cutoff
	size    [3]int
	start   []int32 // cell c holds members[start[c]:start[c+1]], in descending order
	members []int32
	sorted  Points // the positions of members
}

// NewCellList indexes p, which is finite and must not change afterwards. The
// cutoff is above zero.
func NewCellList(p Points, cutoff float64) *CellList {
	n, axes := Count(p), min(p.K, 3)
	cutoff = min(cutoff, 1e150)
	// The margins keep rounding from putting two neighbours two cells apart.
	g := &CellList{p: p, side: cutoff * (1 + 1e-6), limit: cutoff * cutoff, size: [3]int{1, 1, 1}}
	for next := math.Nextafter(g.limit, math.Inf(1)); math.Sqrt(next) <= cutoff; next = math.Nextafter(next, math.Inf(1)) {
		g.limit = next
	}
	var low, high [3]float64
	for v := range n {
		for a, x := range Row(p, v)[:axes] {
			if v == 0 {
				low[a], high[a] = x, x
			}
			low[a], high[a], g.side = min(low[a], x), max(high[a], x), max(g.side, math.Abs(x)*1e-9)
		}
	}
	for a := range axes {
		g.size[a] = int(min((high[a]-low[a])/g.side+2, float64(n+1)))
	}
	for float64(g.size[0])*float64(g.size[1])*float64(g.size[2]) > float64(4*n+27) {
		a := slices.Index(g.size[:], slices.Max(g.size[:]))
		g.size[a] = g.size[a] * 3 / 4
	}
	g.fill()
	return g
}

func (g *CellList) fill() {
	n := Count(g.p)
	g.start = make([]int32, g.size[0]*g.size[1]*g.size[2]+1)
	for v := range n {
		g.start[g.index(g.cell(Row(g.p, v)))]++
	}
	for c := 1; c < len(g.start); c++ {
		g.start[c] += g.start[c-1]
	}
	g.members, g.sorted = make([]int32, n), Points{K: g.p.K, X: make([]float64, n*g.p.K)}
	for v := range n {
		c := g.index(g.cell(Row(g.p, v)))
		g.start[c]--
		g.members[g.start[c]] = int32(v)
		copy(Row(g.sorted, int(g.start[c])), Row(g.p, v))
	}
}

func (g *CellList) cell(at []float64) (c [3]int) {
	for a, x := range at[:min(g.p.K, 3)] {
		c[a] = int(math.Floor(x/g.side))%g.size[a] + g.size[a]
	}
	return c
}

func (g *CellList) index(c [3]int) int {
	return (c[0]%g.size[0]*g.size[1]+c[1]%g.size[1])*g.size[2] + c[2]%g.size[2]
}

// Later appends the points after u that are within the cutoff of it, in no
// particular order.
func (g *CellList) Later(dst []int32, u int) []int32 { return g.within(dst, Row(g.p, u), u) }

// Near is like Later, for all points and any finite place.
func (g *CellList) Near(dst []int32, at []float64) []int32 { return g.within(dst, at, -1) }

func (g *CellList) within(dst []int32, at []float64, u int) []int32 {
	// An axis with fewer than three cells has each of them as a neighbour once.
	var around [3][]int
	var storage [3][3]int
	for a, c := range g.cell(at) {
		for i := range min(3, g.size[a]) {
			storage[a][i] = (c + g.size[a] - 1 + i) % g.size[a]
		}
		around[a] = storage[a][:min(3, g.size[a])]
	}
	for _, x := range around[0] {
		for _, y := range around[1] {
			for _, z := range around[2] {
				dst = g.scan(dst, at, u, (x*g.size[1]+y)*g.size[2]+z)
			}
		}
	}
	return dst
}

func (g *CellList) scan(dst []int32, at []float64, u, cell int) []int32 {
	k := g.p.K
	rest := g.sorted.X[int(g.start[cell])*k:]
	for _, v := range g.members[g.start[cell]:g.start[cell+1]] {
		if int(v) <= u {
			break
		}
		var sum float64
		if k == 3 {
			x, y, z := at[0]-rest[0], at[1]-rest[1], at[2]-rest[2]
			sum = float64(x*x) + float64(y*y) + float64(z*z)
		} else {
			sum = SquaredDistance(at, rest)
		}
		if rest = rest[k:]; sum <= g.limit {
			dst = append(dst, v)
		}
	}
	return dst
}
