package assign

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
)

// maxAmbiguity is the most candidates in one restraint. More say next to nothing.
const maxAmbiguity = 12

// minShare is the least weight of a candidate in a restraint, as a share of the best
// one's, unless it takes more to be sure.
const minShare = 0.15

// choose returns the likely candidates, best first, or none if they are less sure than asked, all together.
func (p *peak) choose(sure float64) []*candidate {
	var chosen []*candidate
	for _, k := range p.leading {
		chosen = append(chosen, &p.candidates[k])
	}
	slices.SortStableFunc(chosen, func(a, b *candidate) int { return cmp.Compare(b.weight, a.weight) })
	total := 0.0
	for k, c := range chosen {
		if !p.given && (k == maxAmbiguity || c.weight < minShare*chosen[0].weight && total >= sure) {
			chosen = chosen[:k]
			break
		}
		total += c.weight
	}
	if total < sure && !p.given {
		return nil
	}
	return chosen
}

// restraint is the bound that one or more peaks put on the same candidates.
type restraint struct {
	peaks      []*peak
	chosen     []*candidate
	given      bool // by the input, for one of the peaks
	upper      float64
	doubt      float64 // the chance that none of the candidates is right
	separation int     // the least
}

// restraints returns the restraints of the peaks that are sure enough. Peaks with
// the same candidates, such as transposed ones, give one, with their mean bound.
func (r *run) restraints(sure float64) []*restraint {
	var list []*restraint
	known := map[string]*restraint{}
	for p := range r.allPeaks() {
		chosen := p.choose(sure)
		p.chosen = chosen
		if len(chosen) == 0 {
			continue
		}
		next := &restraint{chosen: chosen, doubt: 1, separation: apart}
		var pairs []int32
		doubt := 1.0
		for _, c := range chosen {
			pairs, doubt = append(pairs, c.pair), doubt-c.weight
			next.separation = min(next.separation, r.pairs[c.pair].separation)
		}
		slices.Sort(pairs)
		key := fmt.Sprint(pairs)
		if known[key] == nil {
			known[key], list = next, append(list, next)
		}
		next = known[key]
		next.peaks, next.doubt = append(next.peaks, p), min(next.doubt, doubt)
		next.given = next.given || p.given
		next.upper += (p.upper - next.upper) / float64(len(next.peaks))
	}
	return list
}

// relax widens each bound that most models miss, up to a limit, and drops the
// restraints that this does not mend. Overlap, spin diffusion and motion all make
// peaks stronger than their distance warrants.
func relax(list []*restraint, t table) []*restraint {
	// Any bound may grow to that of a contact, or by this factor.
	const stretch = 1.25
	return slices.DeleteFunc(list, func(x *restraint) bool {
		need, limit := typical(t, x.chosen), max(stretch*x.peaks[0].upper, contact)
		x.upper = max(x.upper, min(need, limit))
		return need > max(limit, x.upper) && !x.given
	})
}

// idle reports whether a restraint lies within one residue and holds in any conformation.
func (d *data) idle(x *restraint) bool {
	return x.separation == 0 && slices.Max(summed(d.free, x.chosen)) <= x.upper
}

// combine joins each doubtful long-range restraint with the next in a random
// ring. The result is wrong only if both are (Herrmann, Güntert and Wüthrich, 2002).
func combine(list []*restraint, rng *rand.Rand) []*restraint {
	const doubtful = 0.01
	var out, ring []*restraint
	for _, x := range list {
		if x.separation >= longRange && x.doubt > doubtful && !x.given {
			ring = append(ring, x)
		} else {
			out = append(out, x)
		}
	}
	rng.Shuffle(len(ring), func(i, j int) { ring[i], ring[j] = ring[j], ring[i] })
	for k, x := range ring {
		y := ring[(k+1)%len(ring)]
		out = append(out, &restraint{peaks: x.peaks, chosen: slices.Concat(x.chosen, y.chosen), upper: max(x.upper, y.upper)})
	}
	return out
}

// restrain returns the set with the restraints added to those that it has.
func (d *data) restrain(list []*restraint) *nmr.Set {
	set := *d.set
	set.Distances = slices.Clone(set.Distances)
	for _, x := range list {
		if d.idle(x) {
			continue
		}
		for chain := range d.copies {
			// Files hold bounds to two decimals.
			next := set.NewDistance(d.assignments(x.chosen, chain), 0, math.Round(100*x.upper)/100, x.peaks[0].Origin)
			if len(next.Pairs) > 0 {
				set.Distances = append(set.Distances, next)
			}
		}
	}
	return &set
}
