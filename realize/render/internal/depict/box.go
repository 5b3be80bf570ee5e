package depict

import (
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

type box struct{ lo, hi geom.Vec }

func emptyBox() box {
	inf := math.Inf(1)
	return box{geom.Vec{X: inf, Y: inf, Z: inf}, geom.Vec{X: -inf, Y: -inf, Z: -inf}}
}

func (b *box) include(p geom.Vec, radius float64) {
	r := geom.Vec{X: radius, Y: radius, Z: radius}
	b.lo, b.hi = b.lo.Min(p.Sub(r)), b.hi.Max(p.Add(r))
}

func distance(a, b []float64) float64 { return math.Sqrt(geom.SquaredDistance(a, b)) }

// spread returns up to limit of the numbers 0..n-1, evenly spaced.
func spread(n, limit int) []int {
	picks := make([]int, min(n, limit))
	for i := range picks {
		picks[i] = int(int64(i) * int64(n) / int64(len(picks)))
	}
	return picks
}
