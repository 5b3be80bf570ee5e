package beam

import (
	"math"
	"math/bits"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/nth"
	"github.com/ctop-pipeline/ctop-pipeline/order/internal/core"
)

// SmallK is the largest dimension of a Small search.
const SmallK = 8

// The terms of a rank, beside the logarithms of the unplaced vertices' degrees.
// They were tuned on random graphs near the density at which orders appear.
const (
	shortCost   = 0.7  // for each neighbour that an unplaced vertex has below 2K-1
	rarityGain  = 0.3  // for placing a vertex that lies in e times fewer cliques
	learnRate   = 0.15 // for placing one that an earlier run left over
	twoEndsGain = 1.8  // if both ends can go on
	optionGain  = 0.12 // for each way to go on, up to maxOptions
	maxOptions  = 4
	whim, noise = 0.1, 0.15 // the most that chance adds for a vertex in a run, and for a child
)

// Small is a beam search for at most core.SetSize vertices, whose states are a
// few words. A partial order grows at either end, so it outlives a dead one, and
// its last vertices can be shared between the two.
//
// It also notes the spare vertices: those adjacent to 2K in a row of the partial
// order, between which they can still be inserted. A state is complete once all
// unplaced vertices are spare. That helps with the last few places, which are the
// hardest to fill.
type Small struct {
	g     *core.Graph
	meter *core.Meter
	rng   core.Rand

	adj         [256]core.Set // full at 255, which pads a window
	value, drop [256]float32  // of an unplaced vertex, by its unplaced neighbours
	rarity      [256]float32  // higher for a vertex that lies in few cliques, or is often left over
	urge        [256]float32  // the gain in placing a vertex: its rarity, and a whim of this run
	pad         uint64        // covers all but K-1 bytes

	states, next []compact
	children     []sprout
	links        []uint32 // of each state so far, its parent's place in its level and its vertex
	levels       []int    // where each starts in links
	ranks        []float32
	seen         []uint64
}

// compact is a partial order.
type compact struct {
	free, spare core.Set
	// Front is the end that grew last. Back is known from 2K vertices on.
	front, back end
	score       float32
}

// end is the last K vertices at an end of a partial order and the K before, each
// with the outermost in the lowest byte, and padded.
type end struct{ window, older uint64 }

// atBack marks a link whose vertex joins its parent at the back.
const atBack = 0x80

// sprout is a state's extension by one vertex.
type sprout struct {
	link uint32
	rank float32
}

// NewSmall returns a search of g that draws its random choices from seed.
func NewSmall(g *core.Graph, meter *core.Meter, seed uint64) *Small {
	s := &Small{g: g, meter: meter, rng: core.Rand(seed), pad: math.MaxUint64 << (8 * (g.K - 1))}
	for v := range int32(g.N) {
		s.adj[255] = s.adj[255].Xor(core.Single(uint8(v)))
		for _, u := range g.Neighbors(v) {
			s.adj[v] = s.adj[v].Xor(core.Single(uint8(u)))
		}
	}
	for c := range g.N + 1 {
		s.value[c] = float32(math.Log(float64(c)+0.5) - shortCost*float64(max(0, 2*g.K-1-c)))
		if c > 0 {
			s.drop[c-1] = s.value[c] - s.value[c-1]
		}
	}
	for v := range g.N {
		s.rarity[v] = float32(-rarityGain * math.Log(float64(1+s.cliques(s.adj[v], min(g.K, 3)))))
	}
	return s
}

// cliques counts the cliques of a size within set.
func (s *Small) cliques(set core.Set, size int) (count int) {
	if size == 1 {
		return set.Len()
	}
	for !set.Empty() {
		var v uint8
		v, set = set.Pop()
		count += s.cliques(set.And(s.adj[v]), size-1)
	}
	return count
}

// MaxWidth returns the width at which a run needs about 100 MB.
func (s *Small) MaxWidth() int { return 100 << 20 / (4*s.g.N + 320) }

// Run searches with the given width, and returns an order or nil, and the length
// of the longest partial order.
func (s *Small) Run(width int) (order []int32, length int) {
	s.states = append(s.states[:0], compact{free: s.adj[255], front: end{math.MaxUint64, math.MaxUint64}})
	for v := range s.g.N {
		s.urge[v] = s.rarity[v] + float32(whim*s.rng.Float())
	}
	s.links, s.levels = s.links[:0], s.levels[:0]
	for depth := range s.g.N {
		if order = s.expand(depth); order != nil {
			return order, s.g.N
		}
		if len(s.children) == 0 || s.meter.Stopped() {
			return nil, depth
		}
		if s.advance(depth, width); depth == s.g.N*3/4 {
			s.learn()
		}
	}
	return nil, s.g.N - 1 // not reached: the last vertex completes its state
}

// learn has later runs place sooner the vertices that this one has left over.
func (s *Small) learn() {
	const sample = 64
	count := min(sample, len(s.states))
	for i := range count {
		for free := s.states[i*len(s.states)/count].free; !free.Empty(); {
			var v uint8
			v, free = free.Pop()
			s.rarity[v] += learnRate / float32(count)
		}
	}
}

// joint returns the vertices of set that are adjacent to all of window.
func (s *Small) joint(set core.Set, window uint64) core.Set {
	for window = ^window; window != 0; window >>= 8 {
		set = set.And(s.adj[^uint8(window)])
	}
	return set
}

// expand lists the children that can go on, or returns an order.
func (s *Small) expand(depth int) []int32 {
	s.children = s.children[:0]
	for i := range s.states {
		st := &s.states[i]
		free, needed := st.free, st.free.Xor(st.spare)
		work, score := 24, st.score
		for near := s.adj[uint8(st.front.window)].And(free); depth > 0 && !near.Empty(); work++ {
			var u uint8
			u, near = near.Pop()
			score -= s.drop[uint8(s.adj[u].And(free).Len())]
		}
		st.score = score
		var shared, next [2]core.Set // of each end: adjacent to its last K-1, and to all K
		ends := [2]end{st.front, st.back}
		for side, e := range ends {
			if side == 0 || depth >= 2*s.g.K {
				shared[side] = s.joint(free, e.window|s.pad)
				next[side] = s.joint(shared[side], e.window>>(8*(s.g.K-1))|^uint64(0xff))
			}
		}
		for side, e := range ends {
			var gap core.Set // those that become spare if they are adjacent to the child
			if depth+1 >= s.g.K && !next[side].Empty() {
				gap = s.joint(next[side].And(needed), e.older|s.pad)
			}
			for open := next[side]; !open.Empty(); work += 3 {
				var v uint8
				v, open = open.Pop()
				link, row, self := uint32(i<<8|side*atBack)|uint32(v), s.adj[v], core.Single(v)
				if left := needed.Xor(gap.And(row)); left.Empty() || left == self {
					if order := s.complete(link, free.Xor(self)); order != nil {
						return order
					}
				}
				here, there := shared[side].And(row).Len(), next[1-side].And(free.Xor(self)).Len()
				if here+there > 0 {
					rank := score + s.urge[v] - s.value[uint8(row.And(free).Len())]
					rank += twoEndsGain*float32(min(1, here, there)) + optionGain*float32(min(maxOptions, here+there))
					rank += float32(int32(s.rng.Uint64()>>40)) * (noise / (1 << 24))
					s.children = append(s.children, sprout{link, rank})
				}
			}
		}
		if !s.meter.Spend(work / 2) {
			break
		}
	}
	s.meter.Nodes += int64(len(s.states))
	return nil
}

// complete inserts the spare vertices into the partial order that ends with
// link. It returns nil if they get in each other's way.
func (s *Small) complete(link uint32, spare core.Set) []int32 {
	var front, back []int32 // each from its end inwards
	for level := len(s.levels); ; level-- {
		if front = append(front, int32(link%atBack)); link&atBack != 0 {
			front, back = back, front
		}
		if level == 0 {
			break
		}
		link = s.links[s.levels[level-1]+int(link>>8)]
	}
	slices.Reverse(back)
	order := slices.Concat(front, back)
	for !spare.Empty() {
		var v uint8
		v, spare = spare.Pop()
		at := 0
		for at <= len(order) && !s.g.Joins(int32(v), order[max(0, at-s.g.K):min(len(order), at+s.g.K)]) {
			at++
		}
		if s.meter.Spend(at); at > len(order) {
			return nil
		}
		order = slices.Insert(order, at, int32(v))
	}
	return order
}

// advance makes the best children the states, less those that repeat another.
func (s *Small) advance(depth, width int) {
	least := float32(math.Inf(-1))
	if len(s.children) > width {
		step := 1 + width/1024
		s.ranks = s.ranks[:0]
		for i := 0; i < len(s.children); i += step {
			s.ranks = append(s.ranks, s.children[i].rank)
		}
		least = nth.Largest(s.ranks, (width-1)/step)
		// Room is reserved only once the beam is full, which on a tiny graph it never is.
		s.links = slices.Grow(s.links, width*(s.g.N-depth))
	}
	s.seen = append(s.seen[:0], make([]uint64, 1<<bits.Len(uint(2*min(width, len(s.children)))))...)
	s.next, s.levels = slices.Grow(s.next[:0], min(width, len(s.children))), append(s.levels, len(s.links))
	for _, c := range s.children {
		if c.rank < least || len(s.next) == width {
			continue
		}
		st, v := s.states[c.link>>8], uint8(c.link%atBack)
		if c.link&atBack != 0 {
			st.front, st.back = st.back, st.front
		}
		st.free, st.front = st.free.Xor(core.Single(v)), s.extend(st.front, v)
		if depth+1 == 2*s.g.K {
			st.back = end{s.mirror(st.front.older), s.mirror(st.front.window)}
		}
		st.score += s.urge[v] - s.value[uint8(s.adj[v].And(st.free).Len())]
		if st.spare = st.spare.And(st.free); depth+1 >= s.g.K {
			st.spare = st.spare.Xor(s.joint(s.joint(st.free.Xor(st.spare), st.front.window), st.front.older))
		}
		hash := core.Rand(st.front.window*st.back.window + st.front.window + st.back.window) // the same if turned over
		hash = core.Rand(hash.Uint64() ^ st.free.Lo)
		hash = core.Rand(hash.Uint64() ^ st.free.Hi)
		if insert(s.seen, hash.Uint64()|1) {
			s.next, s.links = append(s.next, st), append(s.links, c.link)
		}
	}
	s.meter.Spend(4*len(s.next) + len(s.children)/2)
	s.states, s.next = s.next, s.states
}

// extend returns e with v as its outermost vertex.
func (s *Small) extend(e end, v uint8) end {
	return end{e.window<<8 | uint64(v) | s.pad<<8, e.older<<8 | e.window>>(8*(s.g.K-1))&0xff | s.pad<<8}
}

// mirror returns a window as the other end sees it.
func (s *Small) mirror(window uint64) uint64 {
	return bits.ReverseBytes64(window)>>(64-8*s.g.K) | s.pad<<8
}
