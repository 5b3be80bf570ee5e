package report

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/figure"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

const (
	// noeReach is the distance in Å within which two hydrogens give a peak.
	noeReach = 5.0
	// A cell has its full colour from this many restraints, or pairs of hydrogens.
	fullRestraints, fullPairs = 12, 24
	// maxContactCells bounds the side of the map; neighbours then share a cell.
	maxContactCells = 300
	// residueReach is how far, in Å, the hydrogens of two residues that touch can be
	// from the first of each.
	residueReach = 30.0
)

// modelContacts counts the pairs of hydrogens within reach in the first model, by
// pair of residues. It returns nil if the atoms are not those of the sequence.
func (p Page) modelContacts() map[[2]int]float64 {
	if !p.hasPoints() || len(p.Atoms) != p.Frames[0].Len() || p.Frames[0].K != 3 {
		return nil
	}
	var hydrogens [][]geom.Vec
	for v, x := range geom.Vecs(p.Frames[0]) {
		a := p.Atoms[v]
		if b := p.Atoms[max(v-1, 0)]; v == 0 || a.Chain != b.Chain || a.Seq != b.Seq || a.Insertion != b.Insertion {
			hydrogens = append(hydrogens, nil)
		}
		if a.Element == "H" {
			hydrogens[len(hydrogens)-1] = append(hydrogens[len(hydrogens)-1], x)
		}
	}
	if len(hydrogens) != len(p.Peaks.Residues) {
		return nil
	}
	contacts := map[[2]int]float64{}
	for j, theirs := range hydrogens {
		for i, ours := range hydrogens[:j] {
			if len(ours) == 0 || len(theirs) == 0 || ours[0].Sub(theirs[0]).Norm() > residueReach {
				continue
			}
			for _, x := range ours {
				for _, y := range theirs {
					if x.Sub(y).Norm() <= noeReach {
						contacts[[2]int{i, j}]++
					}
				}
			}
		}
	}
	return contacts
}

// writeContacts draws the restraints between residues above the diagonal, and the
// contacts of the best model below it. A fold that its peaks support is symmetric.
func (p Page) writeContacts(d *document) {
	names := p.Peaks.Residues
	if len(names) == 0 {
		return
	}
	restraints := map[[2]int]float64{}
	for _, pairs := range p.Peaks.Restraints {
		for _, pair := range pairs {
			restraints[pair] += 1 / float64(len(pairs))
		}
	}
	const side, left, top = 600.0, 96.0, 8.0
	share := (len(names) + maxContactCells - 1) / maxContactCells
	pitch := side / math.Ceil(float64(len(names))/float64(share))
	d.printf(`<section id="contacts"><h2>Contact map</h2><p class="hint">Where the two halves mirror each other, the peaks support the model. An ambiguous restraint is shared among its pairs of residues.</p>`)
	d.printf(`<svg class="chart" style="max-width:740px;min-width:0" viewBox="0 0 %g %g" role="img" aria-label="contacts between residues">`, left+side+40, top+side+30)
	step := int(max(figure.RoundStep(float64(len(names))/3), 1))
	for i := step - 1; i < len(names); i += step {
		at := (float64(i/share) + 0.5) * pitch
		d.printf(`<path class="grid" d="M%g %.1fh%gM%.1f %gv%g"/>`, left, top+at, side, left+at, top, side)
		d.printf(`<text x="%g" y="%.1f" dy="4" text-anchor="end">%s</text><text x="%.1f" y="%g" text-anchor="middle">%[3]s</text>`,
			left-6, top+at, plain(names[i], 14), left+at, top+side+18)
	}
	half := func(counts map[[2]int]float64, below bool, color figure.Color, full float64, noun string) {
		cells := map[[2]int]float64{}
		for _, pair := range sortedPairs(counts) {
			cells[[2]int{pair[0] / share, pair[1] / share}] += counts[pair]
		}
		for _, cell := range sortedPairs(cells) {
			row, column := cell[0], cell[1]
			if below {
				row, column = column, row
			}
			d.printf(`<rect x="%.1f" y="%.1f" width="%.2f" height="%.2[3]f" fill="%s" fill-opacity="%.2f"><title>%s and %s: %.3g %s</title></rect>`,
				left+pitch*float64(column), top+pitch*float64(row), pitch, color.String(), min(0.15+0.85*math.Sqrt(cells[cell]/full), 1),
				names[cell[0]*share], names[cell[1]*share], cells[cell], noun)
		}
	}
	half(p.modelContacts(), true, bandColor, fullPairs, "pairs of hydrogens")
	half(restraints, false, edgeColor, fullRestraints, "restraints")
	d.printf(`<path class="axis" fill="none" d="M%g %gh%gv%[3]gh-%[3]gz"/></svg><p class="legend">`, left, top, side)
	d.key(edgeColor, "restraints")
	d.key(bandColor, "hydrogens within 5 Å in the best model")
	d.printf("</p></section>\n")
}

func sortedPairs(m map[[2]int]float64) [][2]int {
	return slices.SortedFunc(maps.Keys(m), func(a, b [2]int) int { return cmp.Or(a[0]-b[0], a[1]-b[1]) })
}
