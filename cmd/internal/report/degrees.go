package report

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/figure"
)

const (
	maxDegreeBars   = 80
	weakestVertices = 10
	namedNeighbors  = 6
)

// writeDegrees shows how well the vertices are connected when there are no
// coordinates, since too few neighbours are the usual reason.
func (p Page) writeDegrees(_ context.Context, d *document) error {
	if !p.hasGraph() || p.hasPoints() {
		return nil
	}
	g, most, short := p.Graph, 0, 0
	var weakest []int
	for v := range g.N() {
		most = max(most, g.Degree(v))
		if g.Degree(v) < p.K {
			short++
		}
		at := len(weakest)
		for at > 0 && g.Degree(weakest[at-1]) > g.Degree(v) {
			at--
		}
		if at < weakestVertices {
			weakest = head(slices.Insert(weakest, at, v), weakestVertices)
		}
	}
	span := most/maxDegreeBars + 1
	bars := make([]bar, max(most/span+1, 9))
	for v := range g.N() {
		bars[g.Degree(v)/span].value++
	}
	for i := range bars {
		b := &bars[i]
		b.color, b.label = edgeColor, strconv.Itoa(i*span)
		if span > 1 {
			b.label += "–" + strconv.Itoa((i+1)*span-1)
		}
		if (i+1)*span <= 2*p.K {
			b.color = bandColor
		}
		if (i+1)*span <= p.K {
			b.color = alarmColor
		}
		b.tip = fmt.Sprintf("%s vertices have %s neighbours", figure.Grouped(int(b.value)), b.label)
	}
	d.printf(`<section id="degrees"><h2>Neighbours</h2>`)
	d.chart(chart{xName: "neighbours", yName: "vertices", bars: bars, whole: true, log: g.N() > 200})
	if p.K > 0 && g.N() > 2*p.K {
		d.printf(`<p class="legend">`)
		d.key(alarmColor, fmt.Sprintf("fewer than %d: no place in a CTOP order (%s in all)", p.K, figure.Grouped(short)))
		d.key(bandColor, fmt.Sprintf("fewer than %d: only near one of its ends", 2*p.K))
		d.printf("</p>")
	}
	var rows [][]string
	for _, v := range weakest {
		var names []string
		for _, u := range head(g.Neighbors(v), namedNeighbors) {
			names = append(names, p.name(int(u)))
		}
		if g.Degree(v) > namedNeighbors {
			names = append(names, "…")
		}
		rows = append(rows, []string{p.name(v), strconv.Itoa(g.Degree(v)), strings.Join(names, ", ")})
	}
	d.printf("<h3>Least connected</h3>")
	d.table([]string{"Vertex", "Neighbours", "Which"}, rows)
	d.printf("</section>\n")
	return nil
}
