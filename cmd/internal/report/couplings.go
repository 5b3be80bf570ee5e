package report

import (
	"context"
	"fmt"
	"math"
	"strconv"

	"github.com/ctop-pipeline/ctop-pipeline/internal/figure"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
)

// Couplings is the check of an ensemble against dipolar couplings.
type Couplings struct {
	Media []nmr.Alignment
	// Measured holds the couplings that the values of Media refer to.
	Measured []nmr.Coupling
}

// maxMedia bounds the media that are plotted.
const maxMedia = 8

// writeCouplings lists the tensors, and plots calculated against measured couplings.
func (p Page) writeCouplings(_ context.Context, d *document) error {
	if p.Couplings == nil {
		return nil
	}
	d.printf(`<section id="couplings"><h2>Dipolar couplings</h2>`)
	var rows [][]string
	for k, a := range head(p.Couplings.Media, maxViolations) {
		free := ""
		if a.LeftOut > 0 {
			free = fmt.Sprintf("%.2f", a.FreeQ)
		}
		rows = append(rows, []string{
			fmt.Sprint(k+1, ": ", a.Medium), strconv.Itoa(a.Count), strconv.Itoa(a.OneSided),
			fmt.Sprintf("%.2f Hz", a.Magnitude), fmt.Sprintf("%.2f", a.Rhombicity), fmt.Sprintf("%.2f", a.Q), free,
		})
	}
	d.table([]string{"Medium", "Couplings", "One-sided", "Da", "Rhombicity", "Q", "Q when left out"}, rows)
	d.printf(`<p class="legend">`)
	d.key(edgeColor, "in the best model")
	d.key(leftOutColor, "in a model calculated without it")
	d.printf(`<span class="hint">All are scaled to N-H.</span></p>`)
	media := head(p.Couplings.Media, maxMedia)
	for first := 0; first < len(media); first += 2 {
		d.printf(`<div class="scroll"><svg class="chart" viewBox="0 0 1040 440" role="img" aria-label="Calculated by measured couplings">`)
		for k := first; k < min(first+2, len(media)); k++ {
			p.Couplings.plot(d, k, 84+520*float64(k-first))
		}
		d.printf("</svg></div>\n")
	}
	d.printf("</section>\n")
	return nil
}

const leftOutColor figure.Color = 0xe08a1e

func (c *Couplings) plot(d *document, k int, left float64) {
	var fitted, leftOut []mark
	values, most := c.Media[k].Values, 0.0
	for i := 0; i < len(values); i += 1 + (len(values)-1)/maxMarks {
		v := values[i]
		measured := c.Measured[v.Index].Value / v.Unit
		fitted, most = append(fitted, mark{measured, v.Calculated / v.Unit}), max(most, math.Abs(measured), math.Abs(v.Calculated/v.Unit))
		if !math.IsNaN(v.Predicted) {
			leftOut, most = append(leftOut, mark{measured, v.Predicted / v.Unit}), max(most, math.Abs(v.Predicted/v.Unit))
		}
	}
	panel := scatter{x: newScale(fmt.Sprintf("measured in medium %d (Hz)", k+1), most, true), y: newScale("calculated (Hz)", most, true), left: left, slope: 1}
	panel.axes(d)
	panel.marks(d, leftOut, leftOutColor)
	panel.marks(d, fitted, edgeColor)
}
