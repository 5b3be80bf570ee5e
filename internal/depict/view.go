package depict

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
)

// Beyond maxEigenDim dimensions, finding all principal axes would take too long.
const maxEigenDim = 32

// view is an orthonormal frame of R^K. An axis that K has no room for is zero.
type view struct {
	centre []float64
	axes   [3][]float64
}

func (v view) place(x []float64) Vec {
	var p Vec
	for j, c := range v.centre {
		d := x[j] - c
		p[0] += d * v.axes[0][j]
		p[1] += d * v.axes[1][j]
		p[2] += d * v.axes[2][j]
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
		v.alignWithPrincipalAxes(p)
	} else {
		v.approachPrincipalAxes(p.Select(spread(p.Len(), 300)))
	}
	// The first point goes to the upper left, whatever the input's pose.
	start := v.place(p.At(0))
	floats.Scale(math.Copysign(1, -start[0]), v.axes[0])
	floats.Scale(math.Copysign(1, start[1]), v.axes[1])
	if p.K > 3 {
		return v
	}
	// z = x × y makes the view a rotation, never a mirror image.
	z := Vec(v.axes[0]).Cross(Vec(v.axes[1]))
	v.axes[2] = z[:]
	return v.clearestTilt(p)
}

func (v view) alignWithPrincipalAxes(p graph.Points) {
	scatter := mat.NewSymDense(p.K, nil)
	d := mat.NewVecDense(p.K, nil)
	for i := range p.Len() {
		floats.SubTo(d.RawVector().Data, p.At(i), v.centre)
		scatter.SymRankOne(scatter, 1, d)
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(scatter, true) {
		return // the coordinate axes will do
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for i, axis := range v.axes {
		mat.Col(axis, p.K-1-i, &vectors)
	}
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
	size := b.hi.Sub(b.lo).Len()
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
		if c := cell(q[1])*side + cell(q[0]); !seen[c] {
			seen[c] = true
			count++
		}
	}
	return count
}
