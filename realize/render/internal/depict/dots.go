package depict

import (
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/figure"
)

const (
	maxDots = 40_000
	// More points than these would hide each other on a line.
	maxOnLine = 80
	// More edges than these hide the points, and only the shortest are shown.
	maxPlaneEdges = 3000
	maxSpaceEdges = 400
)

// addDots adds plain points, coloured in input order, and the edges, errors and
// anchors of the first frame.
func (m *Model) addDots(frames []graph.Points, in Input) {
	first := frames[0]
	n := first.Len()
	shown := spread(n, maxDots)
	b := m.view.bounds(first.Select(shown))
	size := b.hi.Sub(b.lo).Norm()
	if size < 1e-100 {
		size = 1
	}
	radius := size * min(max(0.14/math.Sqrt(float64(len(shown)*len(frames))), 0.0012), 0.014)
	if m.Dim < 3 {
		radius *= 0.75
	}
	if n > 1 {
		m.Ramp = []string{"first vertex", "last"}
	}
	if len(shown) < n {
		m.note("Shows %s of %s points, evenly spaced.", figure.Grouped(len(shown)), figure.Grouped(n))
	} else if m.Dim > 1 {
		m.addEdges(first, in.Edges, radius)
	}
	m.addAnchors(first, in.Anchors, radius, size)
	m.addEllipses(first, in.Covariance, radius, size)
	var rise float64
	if m.Dim == 1 && n > maxOnLine {
		rise = 0.5 * size / float64(n)
		m.note("Points are raised above the line in input order.")
	}
	for f, p := range frames {
		for _, v := range shown {
			at, color := m.Place(p.At(v)), figure.Rainbow(float64(v)/float64(max(n-1, 1)))
			at.Y += rise * float64(v)
			m.Shapes = append(m.Shapes, Shape{A: at, B: at, R: radius, Color: color, Frame: uint8(f), Vertex: int32(v)})
		}
	}
}

func (m *Model) addEdges(p graph.Points, edges []graph.Edge, dot float64) {
	limit, radius := max(maxSpaceEdges, 2*p.Len()), dot/8
	if m.Dim == 2 {
		limit, radius = min(max(maxPlaneEdges, 8*p.Len()), 2*maxDots), dot/12
	}
	length := func(e graph.Edge) float64 { return distance(p.At(e.U), p.At(e.V)) }
	longest := math.Inf(1)
	if len(edges) > limit {
		var sample []float64
		for _, i := range spread(len(edges), 20_000) {
			sample = append(sample, length(edges[i]))
		}
		slices.Sort(sample)
		longest = sample[int64(len(sample))*int64(limit)/int64(len(edges))]
	}
	count := 0
	for _, e := range edges {
		if count < limit && length(e) <= longest {
			m.Shapes = append(m.Shapes, Shape{A: m.Place(p.At(e.U)), B: m.Place(p.At(e.V)), R: radius, Color: edgeColor, Vertex: -1})
			count++
		}
	}
	if count < len(edges) {
		m.note("Shows %s short edges out of %s.", figure.Grouped(count), figure.Grouped(len(edges)))
	}
}
