package depict

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
)

// Beyond maxEigenDim dimensions, finding all principal axes would take too long.
const maxEigenDim = 32

// view is an orthonormal frame of R^K. An axis that K has no room for is zero.
type view struct {
	centre []float64
	axes   [3][]float64
}

func (v view) place(x []float64) geom.Vec {
	var p geom.Vec
	for j, c := range v.centre {
		d := x[j] - c
		p.X += d * v.axes[0][j]
		p.Y += d * v.axes[1][j]
		p.Z += d * v.axes[2][j]
	}
	return p
}

func (v view) bounds(p graph.Points) box {
	b := emptyBox()
	for i := range p.Len() {
		b.include(v.place(p.At(i)), 0)
	}
	return b
}

// chooseView looks along the thinnest direction of p with the longest one
// across, then tilts to where the points hide each other least. A line or a
// plane keeps its own coordinates.
func chooseView(p graph.Points) view {
	v := view{centre: make([]float64, p.K)}
	for i := range v.axes {
		v.axes[i] = make([]float64, p.K)
		if i < p.K {
			v.axes[i][i] = 1
		}
	}
	if p.K < 3 {
		return v
	}
	v.centre = fit.Centroid(p)
	if p.K <= maxEigenDim {
		copy(v.axes[:], fit.PrincipalAxes(p, v.centre, nil)) // without any, the coordinate axes will do
	} else {
		v.approachPrincipalAxes(p.Select(spread(p.Len(), 300)))
	}
	// The first point goes to the upper left, whatever the input's pose.
	start := v.place(p.At(0))
	floats.Scale(math.Copysign(1, -start.X), v.axes[0])
	floats.Scale(math.Copysign(1, start.Y), v.axes[1])
	if p.K > 3 {
		return v
	}
	// z = x × y makes the view a rotation, never a mirror image.
	x, y := v.axes[0], v.axes[1]
	z := geom.Vec{X: x[0], Y: x[1], Z: x[2]}.Cross(geom.Vec{X: y[0], Y: y[1], Z: y[2]}).Array()
	v.axes[2] = z[:]
	return v.clearestTilt(p)
}

// approachPrincipalAxes finds the three longest axes roughly, by power iteration.
func (v view) approachPrincipalAxes(p graph.Points) {
	d, next := make([]float64, p.K), make([]float64, p.K)
	for a, axis := range v.axes {
		for j := range axis {
			axis[j] = math.Sin(float64((a + 1) * (j + 1))) // any start that is not special
		}
		for range 20 {
			clear(next)
			for i := range p.Len() {
				floats.SubTo(d, p.At(i), v.centre)
				floats.AddScaled(next, floats.Dot(d, axis), d)
			}
			for range 2 { // once more, for points that span fewer than three axes
				for _, before := range v.axes[:a] {
					floats.AddScaled(next, -floats.Dot(next, before), before)
				}
			}
			floats.ScaleTo(axis, 1/max(floats.Norm(next, 2), 1e-300), next)
		}
	}
}

func (v view) clearestTilt(p graph.Points) view {
	b := v.bounds(p)
	size := b.hi.Sub(b.lo).Norm()
	if size == 0 {
		return v
	}
	best, most := v, v.cellsCovered(p, size)
	for _, yaw := range [...]float64{0, -0.2, 0.2} {
		for _, pitch := range [...]float64{0, -0.25, 0.25, -0.5, 0.5} {
			tilted := v.turned(0, yaw).turned(1, pitch)
			// A gain within the noise of the grid is not worth a tilt.
			if covered := tilted.cellsCovered(p, size); covered > most+1+most/50 {
				best, most = tilted, covered
			}
		}
	}
	return best
}

// turned rotates the given axis towards z.
func (v view) turned(axis int, angle float64) view {
	sin, cos := math.Sincos(angle)
	a, z := v.axes[axis], v.axes[2]
	v.axes[axis], v.axes[2] = make([]float64, len(a)), make([]float64, len(a))
	for j := range a {
		v.axes[axis][j], v.axes[2][j] = cos*a[j]+sin*z[j], cos*z[j]-sin*a[j]
	}
	return v
}

// cellsCovered counts the cells of a grid on the screen that hold a point.
func (v view) cellsCovered(p graph.Points, size float64) int {
	half := 2*int(math.Sqrt(float64(p.Len()))) + 4
	side := 2*half + 1
	seen, count := make([]bool, side*side), 0
	cell := func(x float64) int { return min(max(int((x/size+1)*float64(half)), 0), side-1) }
	for i := range p.Len() {
		q := v.place(p.At(i))
		if c := cell(q.Y)*side + cell(q.X); !seen[c] {
			seen[c] = true
			count++
		}
	}
	return count
}
