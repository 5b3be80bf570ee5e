package main

import (
	"bytes"
	"fmt"
	"image/color"
	"math"
	"os"
	"time"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

const (
	shortest    = 1e-5 // seconds, where the time axis starts
	width       = 11 * vg.Inch
	height      = 4 * vg.Inch
	legendWidth = 2.5 * vg.Inch
)

// Okabe and Ito's colours, which colour-blind readers can tell apart. Dashes
// show lines that coincide.
var (
	colors = []color.RGBA{
		{230, 159, 0, 255}, {0, 158, 115, 255}, {0, 114, 178, 255}, {86, 180, 233, 255},
		{213, 94, 0, 255}, {204, 121, 167, 255}, {140, 140, 140, 255}, {0, 0, 0, 255},
	}
	dashes = [][]vg.Length{nil, nil, nil, {5, 3}, {5, 3}, {2, 2}, {2, 2}, {7, 2, 2, 2}}
)

func lineStyle(i int, m method) draw.LineStyle {
	if m == auto {
		i = len(colors) - 1
	}
	return draw.LineStyle{Color: colors[i%len(colors)], Dashes: dashes[i%len(dashes)], Width: 1.6}
}

// draw plots how many instances each method decides within a time, the
// feasible ones on the left and the infeasible ones on the right.
func (s *study) draw(e experiment, instances []instance, path string) error {
	plot.DefaultFont = font.Font{Typeface: "Liberation", Variant: "Sans"}
	image := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(120))
	page := draw.Crop(draw.New(image), 6, -6, 6, -6)
	tiles := draw.Tiles{Rows: 1, Cols: 2, PadX: 18, PadTop: 22, PadRight: legendWidth}
	for i, status := range []graph.Status{graph.Solved, graph.Infeasible} {
		s.profile(e, instances, status).Draw(tiles.At(page, i, 0))
	}

	legend := plot.NewLegend()
	legend.Top, legend.Left, legend.Padding, legend.ThumbnailWidth = true, true, 4, 24
	legend.TextStyle.Font.Size = 10
	for i, m := range e.methods {
		legend.Add(m.String(), &plotter.Line{LineStyle: lineStyle(i, m)})
	}
	legend.Draw(draw.Crop(page, width-legendWidth, 0, 0, -40))
	title := legend.TextStyle
	title.Font.Size, title.YAlign = 14, draw.YTop
	page.FillText(title, vg.Point{X: page.Min.X, Y: page.Max.Y}, fmt.Sprintf("%s (limit %s)", e.title, s.limit))

	var png bytes.Buffer
	if _, err := (vgimg.PngCanvas{Canvas: image}).WriteTo(&png); err != nil {
		return err
	}
	return os.WriteFile(path, png.Bytes(), 0o644)
}

func (s *study) profile(e experiment, instances []instance, status graph.Status) *plot.Plot {
	total, kind := s.count(instances, status), "feasible"
	if status == graph.Infeasible {
		kind = "infeasible"
	}
	p := plot.New()
	p.Title.Text = fmt.Sprintf("%d %s graphs", total, kind)
	p.X.Label.Text, p.Y.Label.Text = "time", "graphs decided"
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 228}, color.Gray{Y: 228}
	p.Add(grid)
	for i, m := range e.methods {
		points := plotter.XYs{{X: shortest}}
		for j, seconds := range s.times(instances, m, status) {
			points = append(points, plotter.XY{X: max(seconds, shortest), Y: float64(j + 1)})
		}
		points = append(points, plotter.XY{X: s.limit.Seconds(), Y: points[len(points)-1].Y})
		p.Add(&plotter.Line{XYs: points, StepStyle: plotter.PostStep, LineStyle: lineStyle(i, m)})
	}
	p.X.Scale, p.X.Tick.Marker, p.Y.Tick.Marker = plot.LogScale{}, plot.TickerFunc(timeTicks), plot.TickerFunc(countTicks)
	// The margins keep lines at zero and at the total from being clipped.
	top := float64(max(total, 1))
	p.Y.Min, p.Y.Max = -0.01*top, 1.02*top
	return p
}

// timeTicks marks the powers of ten.
func timeTicks(lo, hi float64) []plot.Tick {
	var ticks []plot.Tick
	for e := int(math.Round(math.Log10(lo))); math.Pow10(e) <= hi; e++ {
		ticks = append(ticks, plot.Tick{Value: math.Pow10(e), Label: benchkit.Time(time.Duration(math.Pow10(e + 9)))})
	}
	return ticks
}

// countTicks marks about ten whole numbers at most.
func countTicks(_, hi float64) []plot.Tick {
	step := 1
	for i := 0; hi/float64(step) > 10; i++ {
		step = step * []int{4, 5, 4}[i%3] / 2 // 1, 2, 5, 10, 20, …
	}
	var ticks []plot.Tick
	for count := 0; float64(count) <= hi; count += step {
		ticks = append(ticks, plot.Tick{Value: float64(count), Label: fmt.Sprint(count)})
	}
	return ticks
}
