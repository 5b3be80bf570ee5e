package chain

import (
	"context"
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/place"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/shell"
)

const (
	// exhaustiveBits is the most joints for which every way is always tried.
	exhaustiveBits = 33
	// maxImages limits the images of one end, and so the memory.
	maxImages = 1 << 22
	// tierWidth is the range of costs, in natural logarithms of odds, that is
	// searched in one go. Odds that are given tell ways apart more finely than
	// those that are learned.
	tierWidth, givenTierWidth = 1.5, 0.4
	// maxTests limits the pairs of images that one problem may compare.
	maxTests = 4e10
	// maxJudged limits the ways that are measured against all links. Only
	// special distances, as on a lattice, let so many fit the first.
	maxJudged = 1 << 16
	// Once a way fits, 1/rivalShare of maxTests is spent on looking for a better.
	rivalShare = 20
	// luck is the largest chance of a false fit at which a search may stop.
	luck = 1e-3
	// tagBits is the most turns of one side, since each takes a bit of a tag.
	tagBits = 64
	// pollImages is the number of images between looks at the context.
	pollImages = 1 << 16
)

// turn is what changing the signs of one block does to an end of the edge,
// seen from the middle: a reflection at each of the block's joints.
type turn struct {
	block   int
	mirrors []place.Mirror
	cost    float64
}

// side is one half of a problem, with its turns from the outside in.
type side struct {
	end   []float64
	turns []turn
	width float64 // of a tier
	tiers []*shell.Tree
	full  bool // no further tier fits into memory
}

// meet searches a wide problem by meeting in the middle, as Horowitz and Sahni
// (1974) do for subset sums: it lists the places that each end of the edge can
// take relative to the middle, and joins the lists on the distance. Beyond
// exhaustiveBits it tries the likeliest signs first and stops at a fit. It
// reports whether it tried every way.
func (f *finisher) meet(p problem) (complete bool) {
	costs := make([]float64, p.bits()+1) // of the blocks p.lo-1..p.hi-1
	exhaustive := p.bits() <= exhaustiveBits
	if !exhaustive {
		costs = f.applyPrior()[p.lo-1 : p.hi]
	}
	f.laidTo = f.laidFrom // the origin belongs close by
	s := f.pose(p.lo, p.hi)
	if !exhaustive {
		s.limit = f.tightSlack(s)
	}
	left, right := f.split(s, costs, exhaustive)
	join := shell.Join{Radius: s.links[0].d, Slack: s.limit, Threads: f.Threads, MaxPairs: maxJudged}
	tiers := left.tierCount() + right.tierCount() - 1
	for level := 0; level < tiers && !s.convincing(join.Tests, f.size); level++ {
		for a := range level + 1 {
			one, other := left.tier(f.ctx, a), right.tier(f.ctx, level-a)
			if f.ctx.Err() != nil || join.Tests > maxTests || s.fits > 0 && join.Tests > maxTests/rivalShare {
				return false
			}
			if !exhaustive && len(s.links) == 1 {
				join.Slack = min(s.limit, s.miss)
			}
			pairs, all := join.Pairs(f.ctx, one, other)
			exhaustive = exhaustive && all
			for _, pair := range pairs {
				setWay(s.way, left, right, pair)
				f.judge(s)
			}
			f.nodes += int64(one.Len() + other.Len())
		}
	}
	return exhaustive
}

// convincing reports whether the best way fits too well to be luck. Of the pairs
// that were tested, which lie within about size of the distance, a share of
// miss/size fits as well by chance.
func (s *span) convincing(tests int64, size float64) bool {
	return s.fits > 0 && (len(s.links) > 1 || float64(tests)*s.miss < luck*size)
}

// tightSlack is the error that the true way is likely to have. It takes flat
// torsions for exact, as they mostly are.
func (c *Chain) tightSlack(s *span) float64 {
	e := s.links[0]
	from, to := e.i, e.j
	for _, e := range s.links {
		from, to = min(from, e.i), max(to, e.j)
	}
	steps := float64(to - from)
	variance := 4 * steps * c.noise * c.noise
	for p := from + int32(c.k); p <= to; p++ {
		if c.height(p) != 0 {
			variance += (c.variance[p+1] - c.variance[p]) * c.size * c.size
		}
	}
	return 2 * math.Sqrt(steps*variance)
}

// split divides the blocks where both sides have about as many likely ways.
// The mirror image of a way fits as well, so a search of all pins one block.
func (c *Chain) split(s *span, costs []float64, pin bool) (left, right *side) {
	turns := make([]turn, len(costs))
	var total, before float64
	for b, cost := range costs {
		turns[b] = turn{block: b, cost: cost, mirrors: slices.Clone(s.mirrors[max(b-1, 0):min(b+1, len(s.mirrors))])}
		total += entropy(cost)
	}
	middle := 1
	for ; middle < len(s.mirrors); middle++ {
		if before += entropy(costs[middle-1]); before >= total/2 {
			break
		}
	}
	middle = max(min(middle, tagBits), len(turns)-tagBits)
	width := tierWidth
	if c.odds != nil {
		width = givenTierWidth
	}
	left = &side{end: c.at(s.links[0].i), width: width, turns: turns[:middle]}
	right = &side{end: c.at(s.links[0].j), width: width, turns: turns[middle:]}
	if pin {
		left.turns = left.turns[:middle-1]
	}
	slices.Reverse(right.turns)
	for _, t := range right.turns {
		slices.Reverse(t.mirrors)
	}
	return left, right
}

// entropy is that of a sign which is wrong with odds exp(-cost).
func entropy(cost float64) float64 {
	return math.Log1p(math.Exp(-cost)) + cost/(1+math.Exp(cost))
}

func (s *side) tierCount() int {
	var total float64
	for _, t := range s.turns {
		total += t.cost
	}
	return int(total/s.width) + 1
}

// tier returns the images of the end whose cost lies in the given tier, each
// tagged with the turns that it takes.
func (s *side) tier(ctx context.Context, index int) *shell.Tree {
	for len(s.tiers) <= index {
		s.tiers = append(s.tiers, s.list(ctx, float64(len(s.tiers))*s.width))
	}
	return s.tiers[index]
}

func (s *side) list(ctx context.Context, least float64) *shell.Tree {
	k := len(s.end)
	if s.full {
		return shell.NewTree(k, nil, nil)
	}
	images, tags, costs := slices.Clone(s.end), []uint64{0}, []float64{0}
	for bit, t := range s.turns {
		for i, have := 0, len(tags); i < have; i++ {
			if cost := costs[i] + t.cost; cost < least+s.width {
				if s.full = s.full || len(tags) == maxImages || len(tags)%pollImages == 0 && ctx.Err() != nil; s.full {
					break
				}
				images, tags, costs = append(images, images[i*k:][:k]...), append(tags, tags[i]|1<<bit), append(costs, cost)
				for _, m := range t.mirrors {
					m.Reflect(images[len(images)-k:])
				}
			}
		}
	}
	kept := 0
	for i, cost := range costs {
		if cost >= least {
			copy(images[kept*k:], images[i*k:][:k])
			tags[kept] = tags[i]
			kept++
		}
	}
	return shell.NewTree(k, images[:kept*k], tags[:kept])
}

// setWay turns the blocks that a pair of images flips into reflections.
func setWay(way []bool, left, right *side, pair [2]uint64) {
	clear(way)
	for i, s := range [2]*side{left, right} {
		for bit, t := range s.turns {
			if pair[i]>>bit&1 == 0 {
				continue
			}
			for joint := max(t.block-1, 0); joint <= min(t.block, len(way)-1); joint++ {
				way[joint] = !way[joint]
			}
		}
	}
}
