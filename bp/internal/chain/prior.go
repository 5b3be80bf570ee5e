package chain

import (
	"cmp"
	"math"
	"slices"
)

const (
	// kinSize is the number of look-alikes that vote on the sign of a torsion.
	kinSize = 24
	// maxVoters limits the torsions among which look-alikes are sought.
	maxVoters = 4096
	// maxCost keeps even a large block from being taken for certain.
	maxCost = 9
	// voterRun is the number of consecutive torsions that are sampled together.
	voterRun = 64
	// beliefRounds is how often the blocks' beliefs are passed on. The longest
	// block is pinned in the first half.
	beliefRounds = 12
	// leastSpread, as a share of a window's size, keeps a column of equal
	// distances from dominating the features.
	leastSpread = 1e-3
	// leastAgreement is the correlation with the known signs, from -1 to 1, below
	// which given odds are of no use.
	leastAgreement = 0.5
)

// signPrior predicts signs from the chain itself, by a vote of the nearest
// neighbours in the space of local distances: real chains repeat their shapes,
// so torsions with like distances around them tend to have the same sign. The
// prediction only orders the search, and where there is no such pattern all
// ways cost about the same.
type signPrior struct {
	width    int
	features []float64
	voters   []int32
	kin      map[int32][]int32
}

// newSignPrior describes each torsion by the steps within its window, and by its
// own and its neighbours' end-to-end distances.
func (c *Chain) newSignPrior() *signPrior {
	k := c.k
	h := &signPrior{width: k + 3, kin: map[int32][]int32{}}
	h.features = make([]float64, c.n*h.width)
	step, across := 1/c.spread(0), 1/c.spread(k-1)
	stride := c.n/maxVoters + 1
	for p := k; p < c.n; p++ {
		row := h.features[p*h.width:]
		for a := range k {
			row[a] = c.band[(p-a)*k] * step
		}
		row[k] = 2 * c.band[p*k+k-1] * across
		row[k+1] = c.band[max(p-1, k)*k+k-1] * across
		row[k+2] = c.band[min(p+1, c.n-1)*k+k-1] * across
		// Runs, so that a period of the chain cannot hide a kind of torsion.
		if c.height(int32(p)) != 0 && p/voterRun%stride == 0 {
			h.voters = append(h.voters, int32(p))
		}
	}
	return h
}

// spread returns the standard deviation of one column of the band.
func (c *Chain) spread(column int) float64 {
	var sum, squares float64
	for p := c.k; p < c.n; p++ {
		d := c.band[p*c.k+column]
		sum, squares = sum+d, squares+d*d
	}
	count := float64(c.n - c.k)
	return math.Sqrt(max(squares/count-sum*sum/(count*count), leastSpread*leastSpread*c.size*c.size))
}

// kinOf returns the voters that look most like p.
func (h *signPrior) kinOf(p int32) []int32 {
	if kin, ok := h.kin[p]; ok {
		return kin
	}
	var kin []int32
	var gaps []float64
	own := h.features[int(p)*h.width:][:h.width]
	for _, q := range h.voters {
		var gap float64
		for a, x := range h.features[int(q)*h.width:][:h.width] {
			gap += (x - own[a]) * (x - own[a])
		}
		if q == p || len(kin) == kinSize && gap >= gaps[kinSize-1] {
			continue
		}
		at, _ := slices.BinarySearch(gaps, gap)
		size := min(len(kin)+1, kinSize)
		kin, gaps = slices.Insert(kin, at, q)[:size], slices.Insert(gaps, at, gap)[:size]
	}
	h.kin[p] = kin
	return kin
}

// applyPrior gives each block its likelier sign, and returns the logarithms
// of the odds against the other.
func (f *finisher) applyPrior() []float64 {
	odds := make([]float64, len(f.joints))
	if f.odds == nil {
		f.learn(odds)
	} else {
		for t, p := range f.joints {
			for q := p; q < f.blockEnd(t, int32(f.n)); q++ {
				odds[t] += f.oddsAsLaid(f.odds, q)
			}
		}
	}
	for t, p := range f.joints {
		if odds[t] < 0 {
			f.negate(p, f.blockEnd(t, int32(f.n)))
		}
		odds[t] = min(math.Abs(odds[t]), maxCost)
	}
	return odds
}

// learn sets the log odds that each block has the right sign. Belief spreads from
// the longest block.
func (f *finisher) learn(odds []float64) {
	if f.prior == nil {
		f.prior = f.newSignPrior()
	}
	block, longest := make([]int32, f.n), 0
	for t, p := range f.joints {
		end := f.blockEnd(t, int32(f.n))
		for q := p; q < end; q++ {
			block[q] = int32(t)
		}
		if end-p > f.blockEnd(longest, int32(f.n))-f.joints[longest] {
			longest = t
		}
	}
	belief := make([]float64, len(f.joints))
	belief[longest] = 1
	for round := range beliefRounds {
		clear(odds)
		for _, p := range f.prior.voters {
			odds[block[p]] += f.vote(p, block, belief)
		}
		for t := range belief {
			if t != longest || round > beliefRounds/2 {
				belief[t] = math.Tanh(odds[t] / 2)
			}
		}
	}
}

// vote returns the log odds that p has the right sign, by its look-alikes in
// other blocks.
func (f *finisher) vote(p int32, block []int32, belief []float64) float64 {
	agree, differ := 1.0, 1.0
	for _, q := range f.prior.kinOf(p) {
		if block[q] == block[p] {
			continue
		}
		same := belief[block[q]]
		if (f.height(p) < 0) != (f.height(q) < 0) {
			same = -same
		}
		agree, differ = agree+(1+same)/2, differ+(1-same)/2
	}
	return math.Log(agree / differ)
}

// oddsOf returns the log odds of each position's sign. It ignores the signs
// whose vertices do not follow each other in the order.
func (c *Chain) oddsOf(signs []Sign) []float64 {
	odds, at := make([]float64, c.n), make([]int32, c.k+1)
	for _, s := range signs {
		if len(s.Vertices) != len(at) || math.IsNaN(s.LogOdds) || slices.Min(s.Vertices) < 0 || slices.Max(s.Vertices) >= c.n {
			continue
		}
		value := max(min(s.LogOdds, maxCost), -maxCost)
		for a, v := range s.Vertices {
			at[a] = c.pos[v]
			for _, earlier := range at[:a] {
				value *= float64(cmp.Compare(at[a], earlier)) // each swap mirrors
			}
		}
		if last := slices.Max(at); int(last-slices.Min(at)) == c.k {
			odds[last] += value
		}
	}
	return odds
}

// oddsAsLaid returns the log odds that p has the right sign as it stands.
func (c *Chain) oddsAsLaid(odds []float64, p int32) float64 {
	return odds[p] * float64(cmp.Compare(c.height(p), 0))
}

// follows reports whether the odds predict the signs within each block, of
// which only those relative to each other are known.
func (c *Chain) follows(odds []float64) bool {
	var agreement, total float64
	for t, p := range c.joints {
		var before float64
		for q := p; q < c.blockEnd(t, int32(c.n)); q++ {
			if belief := math.Tanh(c.oddsAsLaid(odds, q) / 2); belief != 0 {
				agreement, total, before = agreement+belief*before, total+math.Abs(belief*before), belief
			}
		}
	}
	return agreement > leastAgreement*total
}
