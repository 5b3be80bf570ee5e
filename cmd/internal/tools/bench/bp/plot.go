package main

import (
	"image/color"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// plotVariable names the picture that the section "exact" draws, if it is set.
const plotVariable = "CTOP_PLOT"

// plotContests draws the time of each program's process against the size of the
// instances that it solved.
func plotContests(contests []contest, path string) error {
	plot.DefaultFont = font.Font{Typeface: "Liberation", Variant: "Sans"}
	p := plot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = "Exact distance lists", "atoms", "whole process, ms"
	p.X.Scale, p.Y.Scale = plot.LogScale{}, plot.LogScale{}
	p.X.Tick.Marker, p.Y.Tick.Marker = plot.LogTicks{Prec: -1}, plot.LogTicks{Prec: -1}
	p.Legend.Top, p.Legend.Left = true, true
	for _, program := range []struct {
		name  string
		of    func(contest) timing
		color color.RGBA
		shape draw.GlyphDrawer
	}{
		{"MD-jeep", func(c contest) timing { return c.mdjeep }, color.RGBA{R: 120, G: 120, B: 120, A: 255}, draw.TriangleGlyph{}},
		{"SBBU", func(c contest) timing { return c.sbbu }, color.RGBA{R: 213, G: 94, A: 255}, draw.SquareGlyph{}},
		{"ctop-pipeline", func(c contest) timing { return c.ours }, color.RGBA{G: 114, B: 178, A: 255}, draw.CircleGlyph{}},
	} {
		var points plotter.XYs
		for _, c := range contests {
			if t := program.of(c); t.failure == "" && t.process > 0 {
				points = append(points, plotter.XY{X: float64(c.n), Y: 1000 * t.process.Seconds()})
			}
		}
		if points != nil {
			dots := &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: program.color, Radius: 3.5, Shape: program.shape}}
			p.Add(dots)
			p.Legend.Add(program.name, dots)
		}
	}
	p.Y.Min, p.X.Min, p.X.Max = min(p.Y.Min, 1), 0.8*p.X.Min, 1.2*p.X.Max
	return p.Save(6*vg.Inch, 4*vg.Inch, path)
}
