package nmr

import (
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/nth"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr/internal/nmrfile"
)

// This file finds the referencing offsets and the aliasing of one side of a
// spectrum: a hydrogen column, and the heavy column bonded to it if there is one.
// Both are found by a vote. Each distinct position votes for every offset, or
// width, that would put it on a shift, and a winner must stand clear of the
// votes that its neighbours get by chance.

// Offsets are looked for in steps of these sizes in ppm, up to offsetSteps either
// way: 0.3 and 4 ppm, which covers carbon referenced to TMS in place of DSS.
var (
	offsetStep  = [2]float64{0.005, 0.1}
	offsetSteps = [2]int{60, 40}
	// A vote falls to nothing at this distance from its offset, in ppm.
	voteReach = [2]float64{0.02, 0.4}
	// Smaller offsets than these are within the error of their estimate.
	leastOffset = [2]float64{0.005, 0.1}
)

const (
	// Spectral widths of carbon and nitrogen are looked for in this range, in ppm.
	leastWidth, mostWidth, widthStep = 10.0, 130.0, 0.05
	// chanceSpan is how far to either side of a width chance is measured, in ppm.
	chanceSpan = 3.0
	// A winner must exceed chance by so many standard deviations, and so many votes.
	clearSigmas, clearVotes = 4.0, 2.5
	// leastScore is the score below which offsets and widths are not believed.
	leastScore = 0.25
	// manyAliased is the share of the positions that must vote for a width that is
	// less than their spread.
	manyAliased = 0.08
	// maxStrips bounds the positions that vote, and maxNear the shifts that each
	// is tried on.
	maxStrips, maxNear = 1500, 1000
)

// strip is a position on one side of a spectrum, and the number of peaks there.
type strip struct {
	at    [2]float64
	peaks float64
	// partners holds the peaks' positions in the other hydrogen column.
	partners []float64
}

// side is a reading of a hydrogen column and a heavy column, which is -1 if none.
type side struct {
	set        *Set
	columns    [2]int
	dims       [2]Dimension
	resonances []resonance
	strips     []strip
	// score is the share of the peaks that match, less that which would by chance.
	score  float64
	agrees bool
}

func (s *Set) newSide(sp *Spectrum, proton, heavy int, nucleus string) *side {
	f := &side{set: s, columns: [2]int{proton, heavy}, resonances: s.resonances(sp, nucleus)}
	f.dims[0] = sp.Dims[proton]
	if heavy >= 0 {
		f.dims[1] = sp.Dims[heavy]
		f.dims[0].Bonded, f.dims[1].Bonded, f.dims[1].Nucleus = heavy, proton, nucleus
		f.resonances = slices.DeleteFunc(f.resonances, func(r resonance) bool { return math.IsNaN(r.heavy) })
	}
	// The copies of an oligomer's shifts say nothing new.
	f.resonances = slices.DeleteFunc(f.resonances, func(r resonance) bool { return s.Shifts[r.shift].Copied })
	// The peaks of one resonance share a position, and so one vote. Hydrogens
	// alone are too crowded to tell apart, and vote peak by peak.
	index := map[[2]float64]int{}
	for _, p := range sp.Peaks {
		st := f.stripOf(p)
		st.partners = []float64{p.Position[sp.Protons[0]+sp.Protons[1]-proton]}
		key := [2]float64{math.Round(st.at[0] / voteReach[0]), math.Round(st.at[1] / voteReach[1])}
		if i := f.stripNear(st, key, index); i >= 0 {
			old := &f.strips[i]
			old.peaks, old.partners = old.peaks+1, append(old.partners, st.partners...)
			for k := range old.at {
				old.at[k] += (st.at[k] - old.at[k]) / old.peaks
			}
		} else {
			index[key], f.strips = len(f.strips), append(f.strips, st)
		}
	}
	if n := len(f.strips); n > maxStrips {
		for i := range maxStrips {
			f.strips[i] = f.strips[i*n/maxStrips]
		}
		f.strips = f.strips[:maxStrips]
	}
	return f
}

// stripNear returns the strip that a position belongs to, or -1. index holds a strip
// for each cell of a grid, and key is the position's cell.
func (f *side) stripNear(st strip, key [2]float64, index map[[2]float64]int) int {
	if !f.hasHeavy() {
		return -1
	}
	if i, seen := index[key]; seen {
		return i
	}
	for cell := range 9 {
		i, seen := index[[2]float64{key[0] + float64(cell/3-1), key[1] + float64(cell%3-1)}]
		if seen && math.Abs(f.strips[i].at[0]-st.at[0]) < voteReach[0]/2 && math.Abs(f.strips[i].at[1]-st.at[1]) < voteReach[1]/2 {
			return i
		}
	}
	return -1
}

func (f *side) stripOf(p Peak) strip {
	st := strip{peaks: 1}
	for k, c := range f.columns {
		if c >= 0 {
			st.at[k] = p.Position[c]
		}
	}
	return st
}

func (f *side) hasHeavy() bool { return f.columns[1] >= 0 }

// around returns the resonances that may be within reach of a hydrogen position.
func (f *side) around(x, reach float64) []resonance {
	list := f.resonances
	if f.dims[0].Width == 0 {
		list = near(list, x+f.dims[0].Offset, reach)
	}
	return list[:min(len(list), maxNear)]
}

// misses returns by how much a position, as now read, misses a resonance.
func (f *side) misses(st strip, r resonance) (miss [2]float64) {
	miss[0] = f.dims[0].Miss(st.at[0]+f.dims[0].Offset, r.proton)
	if f.hasHeavy() {
		miss[1] = f.dims[1].Miss(st.at[1]+f.dims[1].Offset, r.heavy)
	}
	return miss
}

// kernel is a vote: 1 for no miss, and falls to 0 at the reach (Epanechnikov's kernel).
func kernel(miss, reach [2]float64) float64 {
	x, y := miss[0]/reach[0], miss[1]/reach[1]
	return max(1-x*x-y*y, 0)
}

// nearest returns the vote of a position for the resonance nearest to it.
func (f *side) nearest(st strip, reach [2]float64) (best float64, miss [2]float64) {
	for _, r := range f.around(st.at[0], reach[0]) {
		m := f.misses(st, r)
		if v := kernel(m, reach); v > best {
			best, miss = v, m
		}
	}
	return best, miss
}

// match says how well a position matches, from 0 to 1, with its hydrogen moved.
func (f *side) match(st strip, moved float64) float64 {
	st.at[0] += moved
	v, _ := f.nearest(st, [2]float64{ProtonTolerance, HeavyTolerance})
	return v
}

// fit sets the offsets, the widths and the score.
func (f *side) fit(proton, heavy nmrfile.Dimension) {
	plain := f.dims
	// Declared aliasing comes first: most of a column may be aliased.
	f.tryDeclared(1, heavy)
	f.findOffsets()
	if f.hasHeavy() && !f.dims[1].Mirror {
		f.findWidth()
	}
	f.tryDeclared(0, proton)
	f.refineOffsets()
	// Among thousands of trials, some will suit a few peaks of any list.
	if f.measure(); f.hasHeavy() && f.score < leastScore && f.dims != plain {
		f.dims = plain
		f.tryDeclared(1, heavy)
		f.measure()
	}
}

// measure sets the score.
func (f *side) measure() {
	f.score = 0
	// Chance is what matches with the hydrogen moved by several tolerances.
	moves := [...]float64{-0.17, -0.09, 0.09, 0.17}
	total := 0.0
	for _, st := range f.strips {
		v := f.match(st, 0)
		for _, moved := range moves {
			v -= f.match(st, moved) / float64(len(moves))
		}
		f.score, total = f.score+v*st.peaks, total+st.peaks
	}
	f.score /= total
}

// standsClear reports whether votes exceed those of chance, taken as Poisson's.
func standsClear(votes, chance float64) bool {
	return votes-chance >= max(clearSigmas*math.Sqrt(chance), clearVotes)
}

// findOffsets takes the offsets with most votes, if they stand clear of none.
func (f *side) findOffsets() {
	steps := offsetSteps
	if !f.hasHeavy() {
		steps[1] = 0
	}
	columns := 2*steps[1] + 1
	votes := make([]float64, (2*steps[0]+1)*columns)
	own := make([]float64, len(votes))
	var touched []int
	for _, st := range f.strips {
		for _, r := range f.around(st.at[0], float64(steps[0])*offsetStep[0]) {
			miss := f.misses(st, r)
			var from, to [2]int
			for k := range miss {
				from[k] = int(max(math.Ceil((-miss[k]-voteReach[k])/offsetStep[k]), float64(-steps[k])))
				to[k] = int(min(math.Floor((-miss[k]+voteReach[k])/offsetStep[k]), float64(steps[k])))
			}
			for i := from[0]; i <= to[0] && from[1] <= to[1]; i++ {
				for j := from[1]; j <= to[1]; j++ {
					cell := (i+steps[0])*columns + j + steps[1]
					if v := kernel([2]float64{miss[0] + float64(i)*offsetStep[0], miss[1] + float64(j)*offsetStep[1]}, voteReach); v > own[cell] {
						own[cell], touched = v, append(touched, cell)
					}
				}
			}
		}
		for _, cell := range touched {
			votes[cell], own[cell] = votes[cell]+own[cell], 0
		}
		touched = touched[:0]
	}
	best := slices.Index(votes, slices.Max(votes))
	none := votes[len(votes)/2]
	// Hydrogens alone match nearly anywhere, so it is their misses that count.
	convincing := standsClear(votes[best], none)
	if n := float64(len(f.strips)); !f.hasHeavy() {
		convincing = standsClear(n-none, n-votes[best])
	}
	if convincing {
		f.dims[0].Offset = float64(best/columns-steps[0]) * offsetStep[0]
		f.dims[1].Offset = float64(best%columns-steps[1]) * offsetStep[1]
	}
}

// refineOffsets moves the offsets by the median miss, and drops the tiny ones.
func (f *side) refineOffsets() {
	// The median of misses cut off at the reach falls short, so it is repeated.
	const rounds = 3
	for range rounds {
		var misses [2][]float64
		for _, st := range f.strips {
			if v, miss := f.nearest(st, voteReach); v > 0 {
				misses[0], misses[1] = append(misses[0], miss[0]), append(misses[1], miss[1])
			}
		}
		if len(misses[0]) < fewPeaks || 2*len(misses[0]) < len(f.strips) {
			break
		}
		for k := range misses {
			f.dims[k].Offset -= nth.Median(misses[k])
		}
	}
	for k := range f.dims {
		d := &f.dims[k]
		if d.Offset = math.Round(1000*d.Offset) / 1000; math.Abs(d.Offset) < leastOffset[k] {
			d.Offset = 0
		}
	}
}
