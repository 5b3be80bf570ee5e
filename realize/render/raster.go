package render

import (
	"context"
	"image"
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/internal/figure"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/realize/render/internal/depict"
)

// maxOverdraw bounds the work on heaps of shapes: the furthest are left out
// once those in front would cover the picture this many times.
const maxOverdraw = 40

// raster draws capsules against a depth buffer. Drawing from back to front
// lets an outline blend with what lies behind it, without supersampling.
type raster struct {
	*picture
	img   *image.RGBA
	depth []float32 // height above floor; zero where nothing is drawn
	floor float64
	seam  float64 // surfaces this close in depth share a pixel
}

func paint(ctx context.Context, img *image.RGBA, p *picture) error {
	r := raster{picture: p, img: img, depth: make([]float32, p.width*p.height), seam: 0.5}
	if p.style == depict.Trace { // the pieces of a tube would show as ribs
		r.seam = 1e-3
	}
	first, room := len(p.shapes), float64(maxOverdraw*p.width*p.height)
	for ; first > 0 && room > 0; first-- {
		s := &p.shapes[first-1]
		r.floor = min(r.floor, s.A.Z-2-float64(p.width), s.B.Z-2-float64(p.width))
		room -= 2 * s.R * (2*s.R + min(math.Hypot(s.B.X-s.A.X, s.B.Y-s.A.Y), float64(p.width)))
	}
	for i := first; i < len(p.shapes); i++ {
		if i%16 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if s := &p.shapes[i]; s.Ribbon != nil {
			r.ribbon(s)
		} else {
			r.capsule(s)
		}
	}
	if p.shadows {
		r.castShadows()
	}
	return nil
}

// capsule finds, for each pixel, the highest of the balls along the axis.
func (r *raster) capsule(s *depict.Shape) {
	d := s.B.Sub(s.A)
	length := math.Hypot(d.X, d.Y)
	origin, ux, uy := s.A, 1.0, 0.0
	var slope, lean float64 // the axis's rise per pixel, and the sine of its tilt
	if length > 1e-6 {
		ux, uy, slope, lean = d.X/length, d.Y/length, d.Z/length, d.Z/d.Norm()
	} else {
		origin.Z = max(s.A.Z, s.B.Z)
	}
	reach, inverse := s.R+0.5, 1/s.R
	left, right := max(min(s.A.X, s.B.X)-reach, r.clip.x0), min(max(s.A.X, s.B.X)+reach+1, r.clip.x1)
	top, bottom := max(min(s.A.Y, s.B.Y)-reach, r.clip.y0), min(max(s.A.Y, s.B.Y)+reach+1, r.clip.y1)
	if left >= right || top >= bottom {
		return
	}
	for y := int(top); y < int(bottom); y++ {
		py := float64(y) + 0.5 - origin.Y
		x0, x1 := left, right
		if math.Abs(uy) > 0.01 { // keep to the strip around the axis
			centre, half := origin.X+py*ux/uy, reach/math.Abs(uy)
			x0, x1 = max(x0, centre-half), min(x1, centre+half+1)
		}
		for x := int(x0); x < int(x1); x++ {
			px := float64(x) + 0.5 - origin.X
			along, across := px*ux+py*uy, py*ux-px*uy
			beyond := along - clamp(along, length)
			off := across*across + beyond*beyond
			if off >= reach*reach {
				continue
			}
			chord := clamp(s.R*s.R-across*across, math.MaxFloat64)
			t := clamp(along+lean*math.Sqrt(chord), length)
			height := math.Sqrt(clamp(chord-(along-t)*(along-t), math.MaxFloat64))
			z := origin.Z + slope*t + height
			i := y*r.width + x
			lead := z - r.floor - float64(r.depth[i])
			if lead <= -r.seam {
				continue
			}
			cover := clamp(reach-math.Sqrt(off), 1)
			if cover > 0.5 && lead > 0 {
				r.depth[i] = float32(z - r.floor)
			}
			normal := geom.Vec{X: (px - t*ux) * inverse, Y: (py - t*uy) * inverse, Z: height * inverse}
			r.blend(i, s.Color, &normal, z, cover*clamp((lead/r.seam+1)/2, 1))
		}
	}
}

// blend lights a surface, fades it with depth and lays it over pixel i.
func (r *raster) blend(i int, c figure.Color, n *geom.Vec, z, alpha float64) {
	light, gloss := lighting(n)
	fog := r.fog(z)
	white := fog + (1-fog)*gloss
	pixel := r.img.Pix[4*i : 4*i+3]
	keep, lit, glow := uint32(256*(1-alpha)), uint32(256*alpha*light*(1-white)), uint32(256*255*alpha*white)+128
	pixel[0] = uint8(min((uint32(pixel[0])*keep+uint32(c>>16)*lit+glow)>>8, 255))
	pixel[1] = uint8(min((uint32(pixel[1])*keep+uint32(c>>8&255)*lit+glow)>>8, 255))
	pixel[2] = uint8(min((uint32(pixel[2])*keep+uint32(c&255)*lit+glow)>>8, 255))
}

// lighting returns the brightness of a surface with the normal n, and its share
// of white, under a lamp at the upper left. The rim is darker.
func lighting(n *geom.Vec) (light, gloss float64) {
	diffuse := clamp(-0.40*n.X-0.52*n.Y+0.755*n.Z, 1)
	gloss = clamp(-0.213*n.X-0.278*n.Y+0.937*n.Z, 1)
	for range 5 {
		gloss *= gloss
	}
	return (0.58 + 0.52*diffuse) * (0.6 + 0.4*clamp(n.Z*2.2, 1)), 0.38 * gloss
}

// clamp keeps x within [0, hi]. It is quicker than min and max, which attend
// to NaN and signed zero.
func clamp(x, hi float64) float64 {
	if x < 0 {
		return 0
	}
	if x > hi {
		return hi
	}
	return x
}
