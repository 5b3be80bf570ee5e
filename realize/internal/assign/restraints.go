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

// choose returns the candidates with at least the given share of the best one's
// weight, best first, or none if they are less sure than asked, all together.
func (p *peak) choose(sure, share float64) []*candidate {
	var chosen []*candidate
	for _, k := range p.leading {
		chosen = append(chosen, &p.candidates[k])
	}
	slices.SortStableFunc(chosen, func(a, b *candidate) int { return cmp.Compare(b.weight, a.weight) })
	total := 0.0
	for k, c := range chosen {
		if !p.given && (k == maxAmbiguity || c.weight < share*chosen[0].weight && total >= sure) {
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
	upper      float64
	doubt      float64 // the chance that none of the candidates is right
	separation int     // the least
}

// restraints returns the restraints of the peaks that are sure enough. Peaks with
// the same candidates, such as transposed ones, give one, with their mean bound.
func (r *run) restraints(st stage) []*restraint {
	var list []*restraint
	known := map[string]*restraint{}
	for p := range r.allPeaks() {
		chosen := p.choose(st.sure, st.share)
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
		next.upper += (p.upper - next.upper) / float64(len(next.peaks))
	}
	return list
}

// relax widens each bound that most models miss, up to a limit, and drops the
// restraints that this does not mend. Overlap, spin diffusion and motion all make
// peaks stronger than their distance warrants.
func relax(list []*restraint, t table, limit float64) []*restraint {
	return slices.DeleteFunc(list, func(x *restraint) bool {
		d := summed(t, x.chosen)
		slices.Sort(d)
		need := d[int(tune("relaxq", 0.5)*float64(len(d)))]
		if need > x.upper*limit && !x.peaks[0].given {
			return true
		}
		if need > x.upper+tune("relaxfrom", 0.1) {
			x.upper = min(need+tune("relaxadd", 0), x.upper*limit)
		}
		return false
	})
}

// idle reports whether a restraint lies within one residue and holds in any conformation.
func (d *data) idle(x *restraint) bool {
	return x.separation == 0 && slices.Max(summed(d.free, x.chosen)) <= x.upper
}

// combine joins each doubtful long-range restraint with the next in a random
// ring. The result is wrong only if both are (Herrmann, Güntert and Wüthrich, 2002).
func combine(list []*restraint, doubtful float64, rng *rand.Rand) []*restraint {
	var out, ring []*restraint
	for _, x := range list {
		if x.separation >= longRange && x.doubt > doubtful {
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

// assignments returns the pairs of shifts that some candidates stand for, as seen from one copy.
func (d *data) assignments(chosen []*candidate, copy int, e *ensemble) []nmr.Assignment {
	var list []nmr.Assignment
	for _, c := range chosen {
		within, between := d.sides(c, e)
		for other, shift := range d.spins[c.spins[1]].shifts {
			if other == copy && within || other != copy && between {
				list = append(list, nmr.Assignment{Shifts: [2]int{d.spins[c.spins[0]].shifts[copy], shift}})
			}
		}
	}
	return list
}

// sides says whether a candidate may be a contact within a chain, and between chains.
func (d *data) sides(c *candidate, e *ensemble) (within, between bool) {
	if d.copies == 1 || c.local > 0.3 {
		return true, false
	}
	if e == nil {
		return true, d.pairs[c.pair].separation >= longRange
	}
	share := 0.0
	for v := range e.views {
		share += e.between(v, c.spins) / (e.intensity(v, c.spins) + math.SmallestNonzeroFloat64) / float64(e.views)
	}
	return share < 0.9, share > 0.1
}

// restrain returns the set with the restraints added to those that it has.
func (d *data) restrain(list []*restraint, e *ensemble) *nmr.Set {
	set := *d.set
	set.Distances = slices.Clone(set.Distances)
	for _, x := range list {
		if d.idle(x) {
			continue
		}
		for copy := range d.copies {
			// Files hold bounds to two decimals.
			next := set.NewDistance(d.assignments(x.chosen, copy, e), 0, math.Round(100*x.upper)/100, x.peaks[0].Origin)
			if len(next.Pairs) > 0 {
				set.Distances = append(set.Distances, next)
			}
		}
	}
	return &set
}
