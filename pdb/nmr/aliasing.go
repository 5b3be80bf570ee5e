package nmr

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr/internal/nmrfile"
)

// total returns the votes of the positions for the reading as it is.
func (f *side) total(strips []strip) (votes float64) {
	for _, st := range strips {
		votes += f.match(st, 0)
	}
	return votes
}

// unmatched returns the positions that no shift explains.
func (f *side) unmatched() []strip {
	return slices.DeleteFunc(slices.Clone(f.strips), func(st strip) bool { return f.match(st, 0) > 0 })
}

// tryDeclared takes the spectral width that the file gives for one of the two
// columns, if it explains more positions than widths near it do. One position is
// enough for a heavy column, unless the file says that its peaks are unaliased.
func (f *side) tryDeclared(k int, d nmrfile.Dimension) {
	if d.Width < 1 || d.Unfolded || k == 1 && !f.hasHeavy() {
		return
	}
	dim, rest := &f.dims[k], f.unmatched()
	if d.Mirror && !math.IsNaN(d.Edge) {
		dim.Mirror, dim.Edge = true, d.Edge
	}
	factors := [...]float64{0.91, 0.95, 1.05, 1.09}
	chance := 0.0
	for _, factor := range factors {
		dim.Width = factor * d.Width
		if dim.Mirror {
			dim.Edge = d.Edge + (dim.Width-d.Width)/2
		}
		chance += f.total(rest) / float64(len(factors))
	}
	if dim.Width = d.Width; dim.Mirror {
		dim.Edge = d.Edge
	}
	votes := f.total(rest)
	if !standsClear(votes, chance) && (k == 0 || d.Absolute || votes < 2*chance+0.5) {
		dim.Width, dim.Mirror, dim.Edge = 0, false, 0
	}
}

// findWidth looks for the spectral width that explains the positions which match
// nothing as they are. It replaces a declared width only if it clearly beats it.
func (f *side) findWidth() {
	dim := &f.dims[1]
	declared := dim.Width
	dim.Width = 0
	rest := f.unmatched()
	votes := f.widthVotes(rest)
	span := int(chanceSpan / widthStep)
	spread := f.spread()
	excess := make([]float64, len(votes))
	for i, v := range votes {
		nearby := votes[max(i-span, 0):min(i+span+1, len(votes))]
		if v < clearVotes || v < slices.Max(nearby) {
			continue
		}
		chance := 0.0
		for _, w := range nearby {
			chance += w / float64(len(nearby))
		}
		// Peaks lie within one width, unless someone has put them back in their
		// places. To believe that takes more than a few votes.
		if standsClear(v, chance) && (leastWidth+float64(i)*widthStep >= spread || v-chance >= manyAliased*float64(len(f.strips))) {
			excess[i] = v - chance
		}
	}
	// Half of the true width explains all that it does, so of the widths that do
	// nearly as well as the best, the widest is taken.
	const nearly = 0.75
	best, most := len(excess)-1, slices.Max(excess)
	if most == 0 {
		dim.Width = cmp.Or(declared, f.widthOfStrays(rest, spread))
		return
	}
	for dim.Width = declared; excess[best] < nearly*most; {
		best--
	}
	if declared == 0 || f.total(rest) < nearly*votes[best] {
		dim.Width = leastWidth + float64(best)*widthStep
		f.refineWidth(rest)
	}
}

// spread returns the range of the middle nine tenths of the heavy positions.
func (f *side) spread() float64 {
	var x []float64
	for _, st := range f.strips {
		x = append(x, st.at[1])
	}
	slices.Sort(x)
	return x[len(x)-1-len(x)/20] - x[len(x)/20]
}

// widthOfStrays returns the width that explains positions too few to vote, or 0.
// It takes a hydrogen at such a position whose peaks lead to its neighbours in the
// molecule, and wants more than one of them.
func (f *side) widthOfStrays(strays []strip, spread float64) float64 {
	width, most := 0.0, 2
	for _, st := range strays {
		// Only where no heavy atom resonates is a lone position surely aliased.
		if slices.ContainsFunc(f.resonances, func(r resonance) bool { return math.Abs(f.misses(st, r)[1]) < chanceSpan }) {
			continue
		}
		for _, r := range f.around(st.at[0], voteReach[0]) {
			gap := math.Abs(f.misses(st, r)[1])
			if gap < max(spread, leastWidth) || gap > mostWidth {
				continue
			}
			if support := f.set.support(r.shift, st.partners); support > most {
				width, most = math.Round(10*gap)/10, support
			}
		}
	}
	return width
}

// support counts the positions that are at other hydrogens of a shift's residue
// twice, and those at hydrogens within a turn of a helix once.
func (s *Set) support(shift int, positions []float64) (sum int) {
	const turn = 4
	own := s.Shifts[shift]
	residue := own.Atoms[0].Residue
	from := sort.Search(len(s.Shifts), func(i int) bool { return s.Shifts[i].Atoms[0].Residue >= residue-turn })
	for _, x := range positions {
		worth := 0
		for _, h := range s.Shifts[from:] {
			apart := h.Atoms[0].Residue - residue
			if apart > turn {
				break
			}
			if h.Nucleus == "H" && math.Abs(x-h.Value) <= voteReach[0] && math.Abs(x-own.Value) > ProtonTolerance {
				worth = max(worth, 1, 2-apart*apart)
			}
		}
		sum += worth
	}
	return sum
}

// widthVotes returns the votes of the positions for each width that is tried.
func (f *side) widthVotes(strips []strip) []float64 {
	const maxTurns = 4
	votes := make([]float64, int((mostWidth-leastWidth)/widthStep)+1)
	own := make([]float64, len(votes))
	reach := [2]float64{ProtonTolerance, HeavyTolerance}
	for _, st := range strips {
		for _, r := range f.around(st.at[0], reach[0]) {
			miss := f.misses(st, r)
			for turns := 1.0; turns <= maxTurns; turns++ {
				gap := math.Abs(miss[1])
				from := math.Ceil(((gap-reach[1])/turns - leastWidth) / widthStep)
				to := ((gap+reach[1])/turns - leastWidth) / widthStep
				for i := max(from, 0); i <= min(to, float64(len(own)-1)); i++ {
					own[int(i)] = max(own[int(i)], kernel([2]float64{miss[0], gap - turns*(leastWidth+i*widthStep)}, reach))
				}
			}
		}
		for i := range own {
			votes[i], own[i] = votes[i]+own[i], 0
		}
	}
	return votes
}

// refineWidth moves the width to the best within one step, to 0.01 ppm.
func (f *side) refineWidth(strips []strip) {
	type trial struct{ width, votes float64 }
	var trials []trial
	centre := math.Round(100 * f.dims[1].Width)
	for i := -100 * widthStep; i <= 100*widthStep; i++ {
		f.dims[1].Width = (centre + i) / 100
		trials = append(trials, trial{f.dims[1].Width, f.total(strips)})
	}
	f.dims[1].Width = slices.MaxFunc(trials, func(a, b trial) int { return cmp.Compare(a.votes, b.votes) }).width
}
