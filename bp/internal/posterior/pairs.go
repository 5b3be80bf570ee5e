package posterior

import (
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/internal/nth"
)

const (
	// Pairs are counted around up to centres points, in bins of equal width.
	centres, bins = 600, 256
	// They are counted up to rangeMargin times the length that the share rangeRank of the
	// edges stay below, or less far if a point would have over mostNear others in range.
	rangeRank, rangeMargin, mostNear = 0.99, 1.1, 120
	// crowdCentres points tell how many it would have.
	crowdCentres = 10
	// Bins are pooled until they hold leastCount pairs, or would among evenly strewn
	// points. Each count is then raised by unseen, so that nothing is impossible.
	leastCount, unseen = 60, 0.5
	// Pairs thin out toward the reach because points pack, and because the whole ends. The
	// share packing is put down to the first. All of it would draw weak points into the crowd.
	packing = 0.5
	// A potential has steps values, at equal steps of the squared distance.
	steps = 1024
)

// pairs holds the number of pairs of points below each distance in a fit.
type pairs struct {
	reach float64
	// joined counts those with an edge. even is what all would be if the points
	// were strewn evenly.
	all, joined, even [bins + 1]float64
	// nearest counts only the nearest neighbour of each centre, and ends at their number.
	nearest [bins + 1]float64
}

// pairRange returns the distance up to which pairs are counted.
func pairRange(p *refine.Problem) float64 {
	var lengths []float64
	for i := 0; i < len(p.Terms); i += 1 + len(p.Terms)/centres {
		lengths = append(lengths, p.Length(p.Terms[i]))
	}
	reach, n := rangeMargin*nth.Quantile(lengths, rangeRank), len(p.X)/p.K
	var near, asked float64
	for v := 0; v < n; v, asked = v+1+n/crowdCentres, asked+1 {
		for x := range slices.Chunk(p.X, p.K) {
			if geom.SquaredDistance(x, p.At(int32(v))) <= reach*reach {
				near++
			}
		}
	}
	return reach * min(1, math.Pow(mostNear*asked/near, 1/float64(p.K)))
}

func countPairs(g *graph.Graph, p *refine.Problem, reach float64) *pairs {
	c, cells := &pairs{reach: reach}, geom.NewCellList(geom.Points{K: p.K, X: p.X}, reach)
	bin := func(u, v int32) int { return int(min(p.Length(refine.Term{U: u, V: v})/reach*bins, bins)) + 1 }
	var near []int32
	for v := int32(0); int(v) < g.N(); v += int32(1 + g.N()/centres) {
		near = cells.Near(near[:0], p.At(v))
		least := bins
		for _, u := range near {
			if b := bin(u, v); u != v && b <= bins {
				c.all[b]++
				least = min(least, b)
			}
		}
		c.nearest[least]++
		for _, u := range g.Neighbors(int(v)) {
			if b := bin(u, v); b <= bins {
				c.joined[b]++
			}
		}
	}
	for b := range bins {
		c.all[b+1] += c.all[b]
		c.joined[b+1] += c.joined[b]
		c.nearest[b+1] += c.nearest[b]
	}
	for b := range c.even {
		c.even[b] = c.all[bins] * math.Pow(float64(b)/bins, float64(p.K))
	}
	return c
}

// potential is an energy by distance, which is constant from the last step on.
type potential [steps]float32

// prior holds the energies of a pair that has an edge, of one that has none, and of the
// gap between a point and its nearest neighbour.
type prior struct {
	joined, apart, nearest potential
	// perSquare is the steps in a unit of squared distance.
	perSquare float64
}

func (p *prior) step(square float64) int {
	return int(min(uint64(int64(square*p.perSquare)), steps-1))
}

// prior compares the counts with those of evenly strewn points, over blur to either side.
// For pairs, that gives potentials of mean force.
func (c *pairs) prior(blur float64) *prior {
	var joined, apart, nearest [bins]float64
	var density, share float64
	blurred, count := int(min(blur/c.reach, 1)*bins), c.nearest[bins]
	for b := range bins {
		var all, even, edges float64
		for half := blurred; max(all, even) < leastCount && half < 2*bins; half += 1 + half/4 {
			low, high := max(b-half, 0), min(b+half+1, bins)
			all, even, edges = c.all[high]-c.all[low], c.even[high]-c.even[low], c.joined[high]-c.joined[low]
		}
		density, share = (all+unseen)/(even+unseen), (min(edges, all)+unseen)/(all+2*unseen)
		joined[b], apart[b] = -math.Log(density*share), -math.Log(density*(1-share))
		// So many centres have no neighbour this near, and so many would by chance.
		alone, byChance := count-c.nearest[max(b-blurred, 0)]+unseen, max(count*math.Exp(-c.even[b]/count), unseen)
		nearest[b] = max(math.Log(byChance/alone), nearest[max(b-1, 0)])
	}
	// The last bin gives the energy of a pair without an edge at the reach.
	beyond := -math.Log(math.Pow(density, packing) * (1 - share))
	p := &prior{perSquare: (steps - 1) / (c.reach * c.reach)}
	for i := range steps {
		b := min(int(math.Sqrt((float64(i)+0.5)/(steps-1))*bins), bins-1)
		p.joined[i], p.apart[i], p.nearest[i] = float32(joined[b]), float32(apart[b]-beyond), float32(nearest[b])
	}
	p.apart[steps-1] = 0
	return p
}
