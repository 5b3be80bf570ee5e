package report

import (
	"math"
	"strconv"

	"github.com/ctop-pipeline/ctop-pipeline/internal/figure"
)

// chart is a bar chart in inline SVG.
type chart struct {
	xName, yName string
	bars         []bar
	// log makes the height of a count logarithmic, so that one bad edge
	// shows beside a million good ones.
	log bool
	// whole keeps the ticks of the y axis to whole numbers.
	whole  bool
	height float64 // of the plot; zero for the usual one
}

type bar struct {
	value float64
	color figure.Color
	label string // under the bar, where there is room
	tip   string
}

func (d *document) chart(c chart) {
	const width, left, top = 1040.0, 76.0, 12.0
	if c.height == 0 {
		c.height = 190
	}
	base := top + c.height
	d.printf(`<div class="scroll"><svg class="chart" viewBox="0 0 %g %g" role="img" aria-label="%s by %s">`, width, base+50, c.yName, c.xName)
	ticks, share := c.axis()
	for _, tick := range ticks {
		name := strconv.FormatFloat(tick, 'g', 6, 64)
		if tick >= 1000 && tick < 1e15 {
			name = figure.Grouped(int(tick))
		}
		d.printf(`<path class="grid" d="M%g %.1fH%g"/><text x="%[1]g" dx="-8" y="%.1[2]f" dy="4" text-anchor="end">%[4]s</text>`,
			left, base-c.height*share(tick), width, name)
	}
	pitch := min((width-left)/float64(len(c.bars)), 110)
	free := 0.0 // where the next label may begin
	for i, b := range c.bars {
		x := left + pitch*float64(i)
		if b.value > 0 {
			h := max(c.height*share(b.value), 1.5)
			d.printf(`<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" fill="%s"><title>%s</title></rect>`,
				x+0.08*pitch, base-h, 0.84*pitch, h, b.color.String(), b.tip)
		}
		label := plain(b.label, 16)
		half := 4*float64(len([]rune(label))) + 6
		if x += pitch / 2; label != "" && x-half >= free && x+half <= width+6 {
			d.printf(`<path class="axis" d="M%.1f %gv4"/><text x="%.1[1]f" y="%[2]g" dy="19" text-anchor="middle">%s</text>`, x, base, label)
			free = x + half
		}
	}
	d.printf(`<path class="axis" d="M%g %gH%g"/><text x="%g" y="%g" text-anchor="middle">%s</text>`, left, base, width, (left+width)/2, base+42, c.xName)
	d.printf(`<text transform="translate(12 %g) rotate(-90)" text-anchor="middle">%s</text></svg></div>`+"\n", top+c.height/2, c.yName)
}

// axis returns the ticks of the y axis and the share of the height that a
// value takes.
func (c chart) axis() (ticks []float64, share func(float64) float64) {
	most := 0.0
	for _, b := range c.bars {
		if b.value > most {
			most = min(b.value, 1e100)
		}
	}
	if most < 1e-100 {
		most = 1
	}
	if c.log {
		decades := max(math.Ceil(math.Log10(most)), 1)
		for i := range int(decades) + 1 {
			ticks = append(ticks, math.Pow10(i))
		}
		return ticks, func(x float64) float64 { return (math.Log10(x) + 0.4) / (decades + 0.4) }
	}
	step := figure.RoundStep(most / 2)
	if c.whole {
		step = max(step, 1)
	}
	steps := math.Ceil(most / step)
	for i := range int(steps) + 1 {
		ticks = append(ticks, float64(i)*step)
	}
	return ticks, func(x float64) float64 { return min(x/(steps*step), 1) }
}
