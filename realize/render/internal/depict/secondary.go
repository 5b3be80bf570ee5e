package depict

import (
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// secondary is a residue's secondary structure, judged from Cα positions alone
// so that it works for any selection of atoms.
type secondary uint8

const (
	loop secondary = iota
	helix
	sheet
)

// Distances between Cα atoms, in Å.
const (
	sheetPartner   = 5.8 // to the nearest in the neighbouring strand
	sheetSpan      = 6.0 // at least, from i-1 to i+1
	shortestHelix  = 6   // residues
	shortestStrand = 3
)

// assignSecondary classifies the residues of each path; those of a nil path
// are left out.
func assignSecondary(paths [][]geom.Vec) [][]secondary {
	kinds := make([][]secondary, len(paths))
	for i, path := range paths {
		kinds[i] = make([]secondary, len(path))
		markHelices(path, kinds[i])
	}
	markSheets(paths, kinds)
	for _, kind := range kinds {
		// A bulge of one residue does not end a strand.
		for j := 2; j+2 < len(kind); j++ {
			if kind[j] == loop && kind[j-1] == sheet && kind[j+1] == sheet {
				kind[j] = sheet
			}
		}
		dropShortRuns(kind, sheet, shortestStrand)
	}
	return kinds
}

// markHelices finds turns in which i to i+3 is about 5.2 Å and i to i+4 about
// 6.2 Å.
func markHelices(path []geom.Vec, kind []secondary) {
	near := func(i, j int, want, slack float64) bool { return math.Abs(path[i].Sub(path[j]).Norm()-want) < slack }
	for i := 0; i+4 < len(path); i++ {
		if near(i, i+3, 5.3, 0.7) && near(i+1, i+4, 5.3, 0.7) && near(i, i+4, 6.3, 0.8) {
			for j := i + 1; j < i+4; j++ {
				kind[j] = helix
			}
		}
	}
	dropShortRuns(kind, helix, shortestHelix-2)
}

// markSheets finds extended residues that lie beside, and in line with, other
// extended residues.
func markSheets(paths [][]geom.Vec, kinds [][]secondary) {
	type residue struct{ path, index int }
	direction := func(r residue) geom.Vec { return paths[r.path][r.index+1].Sub(paths[r.path][r.index-1]) }
	cells := geom.NewBoundedGrid[residue](sheetPartner, maxPerCell)
	for p, path := range paths {
		for i := 1; i+1 < len(path); i++ {
			r := residue{p, i}
			if kinds[p][i] == helix || direction(r).Norm() < sheetSpan {
				continue
			}
			for o := range cells.Around(path[i]) {
				apart := o.path != p || i-o.index > 2
				if apart && path[i].Sub(paths[o.path][o.index]).Norm() < sheetPartner &&
					math.Abs(direction(r).UnitOrZero().Dot(direction(o).UnitOrZero())) > 0.7 {
					kinds[p][i], kinds[o.path][o.index] = sheet, sheet
				}
			}
			cells.Add(path[i], r)
		}
	}
}

func dropShortRuns(kind []secondary, of secondary, shortest int) {
	for start, end := 0, 0; start < len(kind); start = end {
		for end < len(kind) && kind[end] == kind[start] {
			end++
		}
		if kind[start] == of && end-start < shortest {
			clear(kind[start:end])
		}
	}
}
