package posterior

import (
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// Lists of neighbours reach further than the prior by these shares, and serve while
// a point stays that near their centre (Verlet).
const nearSkin, farSkin = 0.18, 0.7

// space holds the points of a fit, with zeros for the axes beyond the first k.
type space struct {
	g *graph.Graph
	k int
	// axes has a 1 for each of the first k.
	axes geom.Vec
	at   []geom.Vec
	// sampled marks the members of the present group.
	sampled []bool
	// reach is that of the prior. cells knows the points where they were at first.
	reach float64
	cells *geom.CellList

	linked []bool
	found  []int32
}

func vec(x []float64) geom.Vec {
	var all [maxK]float64
	copy(all[:], x)
	return geom.Vec{X: all[0], Y: all[1], Z: all[2]}
}

func square(a, b geom.Vec) float64 {
	d := a.Sub(b)
	return d.Dot(d)
}

func newSpace(g *graph.Graph, p *refine.Problem, reach float64) *space {
	s := &space{
		g: g, k: p.K, axes: vec(slices.Repeat([]float64{1}, p.K)), at: make([]geom.Vec, g.N()), sampled: make([]bool, g.N()), linked: make([]bool, g.N()),
		reach: reach, cells: geom.NewCellList(geom.Points{K: p.K, X: slices.Clone(p.X)}, (1+farSkin)*reach),
	}
	for v := range s.at {
		s.at[v] = vec(p.At(int32(v)))
	}
	return s
}

// neighbours lists the points that are within some distance of a centre.
type neighbours struct {
	centre geom.Vec
	points []geom.Vec
}

// strangers lists the points that stand still and have no edge to a member. The near list
// serves its steps, and the far one its jumps. former was the far one before, and serves
// again when a long jump is refused.
type strangers struct{ near, far, former neighbours }

func noStrangers() strangers {
	none := neighbours{centre: geom.Vec{X: math.Inf(1)}}
	return strangers{none, none, none}
}

// within reports whether two places are at most a share of the reach apart.
func (s *space) within(a, b geom.Vec, share float64) bool {
	return square(a, b) <= share*share*s.reach*s.reach
}

// around returns a list that holds all strangers of m within the reach of x.
func (s *space) around(m *member, x geom.Vec) []geom.Vec {
	l := &m.strangers
	switch {
	case s.within(x, l.near.centre, nearSkin):
		return l.near.points
	case s.within(x, l.far.centre, farSkin-nearSkin) && s.within(x, *m.at, nearSkin/2):
		l.near = neighbours{x, l.near.points[:0]}
		for _, y := range l.far.points {
			if s.within(x, y, 1+nearSkin) {
				l.near.points = append(l.near.points, y)
			}
		}
		return l.near.points
	case s.within(x, l.far.centre, farSkin):
	case s.within(x, l.former.centre, farSkin):
		l.far, l.former = l.former, l.far
	default:
		l.far, l.former = neighbours{x, s.gather(l.former.points[:0], m.v, x)}, l.far
	}
	return l.far.points
}

// gather appends the strangers of v that the cells find around x.
func (s *space) gather(points []geom.Vec, v int32, x geom.Vec) []geom.Vec {
	mark := func(linked bool) {
		for _, u := range s.g.Neighbors(int(v)) {
			s.linked[u] = linked
		}
	}
	mark(true)
	defer mark(false)
	all := x.Array()
	s.found = s.cells.Near(s.found[:0], all[:s.k])
	for _, u := range s.found {
		if !s.sampled[u] && !s.linked[u] {
			points = append(points, s.at[u])
		}
	}
	return points
}
