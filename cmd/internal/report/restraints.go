package report

import (
	"context"
	"fmt"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/figure"
)

const maxResidueBars = 1000

func (p Page) writeRestraints(_ context.Context, d *document) error {
	if len(p.Residues) == 0 && len(p.Violations)+len(p.SetAside) == 0 {
		return nil
	}
	d.printf(`<section id="restraints"><h2>Violations by residue</h2>`)
	if len(p.Residues) > 0 {
		var worst, counts []bar
		for group := range slices.Chunk(p.Residues, (len(p.Residues)+maxResidueBars-1)/maxResidueBars) {
			r := merge(group)
			b := bar{r.Worst, edgeColor, group[0].Name,
				fmt.Sprintf("%s: %d of %d restraints violated; the largest violation is %.2f Å", r.Name, r.Violated, r.Restraints, r.Worst)}
			if r.Violated > 0 {
				b.color = alarmColor
			}
			worst = append(worst, b)
			b.value = float64(r.Restraints)
			counts = append(counts, b)
		}
		d.chart(chart{xName: "residue", yName: "largest violation (Å)", bars: worst, height: 160})
		d.chart(chart{xName: "residue", yName: "restraints", bars: counts, whole: true, height: 110})
		d.printf(`<p class="legend">`)
		d.key(alarmColor, "has a violated restraint")
		d.key(edgeColor, "has none")
		d.printf("</p>")
	}
	writeViolations(d, "Set aside as wrong", "The other restraints contradict these or do not bear them out, so the models were folded without them. They count as violated.", p.SetAside)
	writeViolations(d, "Largest violations", "", p.Violations)
	d.printf("</section>\n")
	return nil
}

func writeViolations(d *document, heading, hint string, list []Violation) {
	if len(list) == 0 {
		return
	}
	var rows [][]string
	for _, v := range head(list, maxViolations) {
		rows = append(rows, []string{v.Restraint, v.Bounds, v.Excess, v.Models, v.Source})
	}
	d.printf("<h3>%s</h3>", heading)
	if hint != "" {
		d.printf(`<p class="hint">%s</p>`, hint)
	}
	d.table([]string{"Restraint", "Bounds", "Excess", "Models", "Source"}, rows)
	if more := len(list) - maxViolations; more > 0 {
		d.printf(`<p class="hint">And %s more.</p>`, figure.Grouped(more))
	}
}

// merge sums up neighbouring residues that share a bar.
func merge(group []Residue) Residue {
	sum := group[0]
	for _, r := range group[1:] {
		sum = Residue{group[0].Name + " to " + r.Name, sum.Restraints + r.Restraints, sum.Violated + r.Violated, max(sum.Worst, r.Worst)}
	}
	return sum
}
