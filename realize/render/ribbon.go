package render

import (
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/internal/figure"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/realize/render/internal/depict"
)

// corner is a point of a surface, with the normal there.
type corner struct{ at, normal geom.Vec }

// ribbon draws a flat piece as its two faces and two round edges. The edges
// form the outline, so the faces need no smoothing of their own.
func (r *raster) ribbon(s *depict.Shape) {
	side, normal := s.Ribbon.Side, s.Ribbon.Normal
	for _, sign := range [...]float64{-1, 1} {
		r.capsule(&depict.Shape{A: s.A.Add(side[0].Scale(sign)), B: s.B.Add(side[1].Scale(sign)), R: s.R, Color: s.Color})
	}
	for _, sign := range [...]float64{-1, 1} {
		na, nb := normal[0].Scale(sign), normal[1].Scale(sign)
		if max(na.Z, nb.Z) < -0.1 {
			continue
		}
		// The face stands a little proud of the edges, to hide their inner halves.
		a, b := s.A.Add(na.Scale(s.R)), s.B.Add(nb.Scale(s.R))
		a.Z, b.Z = a.Z+0.3, b.Z+0.3
		a0, a1 := corner{a.Sub(side[0]), na}, corner{a.Add(side[0]), na}
		b0, b1 := corner{b.Sub(side[1]), nb}, corner{b.Add(side[1]), nb}
		r.triangle(a0, a1, b0, s.Color)
		r.triangle(a1, b1, b0, s.Color)
	}
}

func (r *raster) triangle(a, b, c corner, color figure.Color) {
	u, v := b.at.Sub(a.at), c.at.Sub(a.at)
	area := u.X*v.Y - u.Y*v.X
	left, right := max(min(a.at.X, b.at.X, c.at.X), r.clip.x0), min(max(a.at.X, b.at.X, c.at.X)+1, r.clip.x1)
	top, bottom := max(min(a.at.Y, b.at.Y, c.at.Y), r.clip.y0), min(max(a.at.Y, b.at.Y, c.at.Y)+1, r.clip.y1)
	if math.Abs(area) < 1e-6 || left >= right || top >= bottom {
		return
	}
	for y := int(top); y < int(bottom); y++ {
		for x := int(left); x < int(right); x++ {
			px, py := float64(x)+0.5-a.at.X, float64(y)+0.5-a.at.Y
			s, t := (px*v.Y-py*v.X)/area, (py*u.X-px*u.Y)/area
			if s < 0 || t < 0 || s+t > 1 {
				continue
			}
			i, z := y*r.width+x, a.at.Z+s*u.Z+t*v.Z
			if z-r.floor > float64(r.depth[i]) {
				r.depth[i] = float32(z - r.floor)
				normal := a.normal.Scale(1 - s - t).Add(b.normal.Scale(s)).Add(c.normal.Scale(t))
				r.blend(i, color, &normal, z, 1)
			}
		}
	}
}
