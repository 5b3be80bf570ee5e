package report

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/figure"
)

// Outlier is a distance that a fit set aside, with its line or 0.
type Outlier struct {
	graph.Edge
	Line int
}

const (
	// maxMarks bounds the edges in a plot, and maxOutlierMarks the outliers.
	maxMarks, maxOutlierMarks = 3000, 1000

	outlierColor figure.Color = 0xd1382c
)

// mark is an edge in a plot. Given is the bound that is nearest to fitted.
type mark struct{ given, fitted float64 }

func (p Page) mark(e graph.Edge) mark {
	d := floats.Distance(p.Frames[0].At(e.U), p.Frames[0].At(e.V), 2)
	return mark{min(max(d, e.Lower), e.Upper), d}
}

// writeFit plots the fitted distances and the residuals against the given ones.
func (p Page) writeFit(_ context.Context, d *document) error {
	if p.Status != graph.Fitted || !p.hasGraph() || !p.hasPoints() || p.Graph.M() == 0 {
		return nil
	}
	var kept, aside []mark
	isOutlier := make(map[graph.Edge]bool, len(p.Outliers))
	for i, o := range p.Outliers {
		if isOutlier[o.Edge] = true; i%(1+(len(p.Outliers)-1)/maxOutlierMarks) == 0 {
			aside = append(aside, p.mark(o.Edge))
		}
	}
	stride := 1 + (p.Graph.M()-1)/maxMarks
	for i := 0; i < p.Graph.M(); i += stride {
		if e := p.Graph.Edges()[i]; !isOutlier[e] {
			kept = append(kept, p.mark(e))
		}
	}
	d.printf(`<section id="fit"><h2>Fit</h2><p class="legend">`)
	d.key(edgeColor, "distances")
	if aside != nil {
		d.key(outlierColor, "outliers")
	}
	if stride > 1 || len(aside) < len(p.Outliers) {
		d.printf(`<span class="hint">Shows %s of them, evenly spaced.</span>`, figure.Grouped(len(kept)+len(aside)))
	}
	d.printf(`</p><div class="scroll"><svg class="chart" viewBox="0 0 1040 440" role="img" aria-label="Fitted distances and residuals by given distance">`)
	longest, furthest := 0.0, 0.0
	for _, m := range slices.Concat(kept, aside) {
		longest, furthest = max(longest, m.given, m.fitted), max(furthest, math.Abs(m.fitted-m.given))
	}
	unit := ""
	if p.unit() != "" {
		unit = " (Å)"
	}
	given := newScale("given distance"+unit, longest, false)
	for i, panel := range []scatter{
		{x: given, y: newScale("fitted distance"+unit, longest, false), slope: 1},
		{x: given, y: newScale("fitted − given"+unit, furthest, true)},
	} {
		panel.left = 84 + 520*float64(i)
		panel.axes(d)
		panel.marks(d, kept, edgeColor)
		panel.marks(d, aside, outlierColor)
	}
	d.printf("</svg></div>\n")
	p.writeOutliers(d)
	d.printf("</section>\n")
	return nil
}

func (p Page) writeOutliers(d *document) {
	var rows [][]string
	for _, o := range head(p.Outliers, maxViolations) {
		line := ""
		if o.Line > 0 {
			line = strconv.Itoa(o.Line)
		}
		rows = append(rows, []string{p.name(o.U), p.name(o.V), bounds(o.Edge) + p.unit(), fmt.Sprintf("%.6g%s", p.mark(o.Edge).fitted, p.unit()), line})
	}
	if rows == nil {
		return
	}
	d.printf("<details><summary>Outliers (%s)</summary>", figure.Grouped(len(p.Outliers)))
	d.table([]string{"From", "To", "Given distance", "Fitted", "Line"}, rows)
	if more := len(p.Outliers) - len(rows); more > 0 {
		d.printf(`<p class="hint">And %s more.</p>`, figure.Grouped(more))
	}
	d.printf("</details>")
}

func bounds(e graph.Edge) string {
	if e.Exact() {
		return fmt.Sprintf("%.6g", e.Lower)
	}
	return fmt.Sprintf("%.6g to %.6g", e.Lower, e.Upper)
}

// scale is an axis from first to last times step.
type scale struct {
	name        string
	step        float64
	first, last int
}

// newScale reaches from zero to most or, if signed, that far on both sides.
func newScale(name string, most float64, signed bool) scale {
	if !(most > 1e-100) {
		most = 1
	}
	most = min(most, 1e100)
	s := scale{name: name, step: figure.RoundStep(most / 4)}
	if signed {
		s.step = figure.RoundStep(most / 2)
	}
	if s.last = int(math.Ceil(most / s.step)); signed {
		s.first = -s.last
	}
	return s
}

func (s scale) share(x float64) float64 {
	return (x/s.step - float64(s.first)) / float64(s.last-s.first)
}

// scatter is one panel. It plots the residual plus slope times the given distance.
type scatter struct {
	x, y        scale
	left, slope float64
}

const panelWidth, panelHeight, panelTop = 410.0, 376.0, 12.0

func (s scatter) at(x, y float64) (px, py float64) {
	return s.left + panelWidth*s.x.share(x), panelTop + panelHeight*(1-s.y.share(y))
}

func (s scatter) axes(d *document) {
	const base = panelTop + panelHeight
	for i := s.x.first; i <= s.x.last; i++ {
		x, _ := s.at(float64(i)*s.x.step, 0)
		d.printf(`<path class="grid" d="M%.1f %gV%g"/><text x="%.1[1]f" y="%[3]g" dy="19" text-anchor="middle">%.6g</text>`, x, panelTop, base, float64(i)*s.x.step)
	}
	for i := s.y.first; i <= s.y.last; i++ {
		_, y := s.at(0, float64(i)*s.y.step)
		d.printf(`<path class="grid" d="M%g %.1fh%g"/><text x="%[1]g" dx="-8" y="%.1[2]f" dy="4" text-anchor="end">%.6[4]g</text>`, s.left, y, panelWidth, float64(i)*s.y.step)
	}
	start, end := float64(s.x.first)*s.x.step, float64(s.x.last)*s.x.step
	x0, y0 := s.at(start, s.slope*start)
	x1, y1 := s.at(end, s.slope*end)
	d.printf(`<path class="axis" fill="none" d="M%g %gV%gh%gM%.1f %.1fL%.1f %.1f"/>`, s.left, panelTop, base, panelWidth, x0, y0, x1, y1)
	d.printf(`<text x="%g" y="%g" text-anchor="middle">%s</text>`, s.left+panelWidth/2, base+42, s.x.name)
	d.printf(`<text transform="translate(%g %g) rotate(-90)" text-anchor="middle">%s</text>`, s.left-66, panelTop+panelHeight/2, s.y.name)
}

func (s scatter) marks(d *document, marks []mark, color figure.Color) {
	if marks == nil {
		return
	}
	size := min(max(60/math.Sqrt(float64(len(marks))), 2.5), 7)
	d.printf(`<path stroke="%s" stroke-width="%.1f" stroke-linecap="round" stroke-opacity=".75" d="`, color.String(), size)
	for _, m := range marks {
		x, y := s.at(m.given, m.fitted-m.given+s.slope*m.given)
		d.printf("M%.1f %.1fh0", x, y)
	}
	d.printf(`"/>`)
}
