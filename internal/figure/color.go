// Package figure holds the colours and the number formats that pictures, pages
// and summaries share.
package figure

import "fmt"

// Color is 0xRRGGBB.
type Color uint32

// White is the background of every picture.
const White Color = 0xffffff

// RGB returns the three channels.
func (c Color) RGB() (r, g, b uint8) { return uint8(c >> 16), uint8(c >> 8), uint8(c) }

// String returns the colour as CSS and SVG write it.
func (c Color) String() string { return fmt.Sprintf("#%06x", uint32(c)) }

// Mix returns the colour at the fraction t of the way from c to d.
func (c Color) Mix(d Color, t float64) Color {
	var mixed Color
	for shift := 0; shift < 24; shift += 8 {
		a, b := float64(c>>shift&0xff), float64(d>>shift&0xff)
		mixed |= Color(a+(b-a)*t+0.5) << shift
	}
	return mixed
}

// Rainbow runs from blue at t=0 to red at t=1.
func Rainbow(t float64) Color {
	stops := [...]Color{0x3b5bdb, 0x2aa3e8, 0x22c1a4, 0x7ccf45, 0xf5cf36, 0xf7902b, 0xe23b3b}
	t = min(max(t, 0), 1) * float64(len(stops)-1)
	i := min(int(t), len(stops)-2)
	return stops[i].Mix(stops[i+1], t-float64(i))
}
