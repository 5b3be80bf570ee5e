// Package beam looks for an order by beam search. It grows many partial orders
// side by side, and keeps those that leave the unplaced vertices the most
// neighbours, so that poorly connected ones are used before they are stranded.
package beam

import (
	"math"
	"math/bits"

	"github.com/ctop-pipeline/ctop-pipeline/internal/nth"
	"github.com/ctop-pipeline/ctop-pipeline/order/internal/core"
)

// unit is the fixed-point scale of scores.
const unit = 1 << 12

// Search holds the memory that successive runs on one graph reuse.
type Search struct {
	g     *core.Graph
	meter *core.Meter
	rng   core.Rand

	key   []uint64 // of each vertex, for hashing sets and windows
	value []int32  // of an unplaced vertex, by its number of free neighbours
	drop  []int32  // value[c] - value[c-1]

	tree
	states, next []state
	children     []child
	scores       []int64
	seen         []uint64
	window       []int32
	common       []int32
}

// state is a partial order.
type state struct {
	node, slot int32
	score      int64
	set        uint64 // hash of the placed vertices
}

// child is a state's extension by one vertex.
type child struct {
	state, vertex int32
	score         int64
}

// New returns a search of g that draws its random choices from seed.
func New(g *core.Graph, meter *core.Meter, seed uint64) *Search {
	s := &Search{g: g, meter: meter, rng: core.Rand(seed), key: make([]uint64, g.N)}
	s.tree.g = g
	top := 0
	for v := range s.key {
		s.key[v] = s.rng.Uint64()
		top = max(top, g.Degree(int32(v)))
	}
	s.value, s.drop = make([]int32, top+1), make([]int32, top+1)
	for c := range s.value {
		short := float64(max(0, 2*g.K-c))
		s.value[c] = int32(unit * (math.Log(float64(max(c, 1))) - 0.7*short))
		if c > 0 {
			s.drop[c] = s.value[c] - s.value[c-1]
		}
	}
	return s
}

// MaxWidth returns the width at which a run needs about 100 MB.
func (s *Search) MaxWidth() int { return max(1, 100<<20/(12*s.g.N+256)) }

// Run searches with the given width, and returns the longest partial order that
// it reached. If jump is set, a beam that dies goes on from an unplaced vertex
// nearby, and the result lists every vertex in a few pieces that are each valid;
// length is then that of the first piece. Run returns nil if the meter runs out.
func (s *Search) Run(width int, jump bool) (order []int32, length int) {
	g := s.g
	s.states = append(s.states[:0], state{node: root, slot: s.reset()})
	s.children = s.children[:0]
	for v := range int32(g.N) {
		s.children = append(s.children, child{0, v, s.noise() - int64(s.value[g.Degree(v)])})
	}
	length = g.N
	run := 0 // the length of the last piece
	var trail trail
	for depth := 1; ; depth++ {
		s.advance(width)
		if run++; depth == g.N {
			return s.path(s.states[0].node), length
		}
		if !s.expand(min(run, g.K)) {
			return nil, 0
		}
		if len(s.children) > 0 {
			continue
		}
		best := 0
		for i, st := range s.states {
			if st.score > s.states[best].score {
				best = i
			}
		}
		st := s.states[best]
		length = min(length, depth)
		if !jump {
			return s.path(st.node), length
		}
		s.children = append(s.children, child{int32(best), trail.landing(&s.tree, st, run), st.score})
		run = 0
	}
}

func (s *Search) noise() int64 { return int64(s.rng.Below(unit / 32)) }

// expand lists the children of all states, whose last size vertices bind the next.
func (s *Search) expand(size int) bool {
	s.children = s.children[:0]
	for i := range s.states {
		st := &s.states[i]
		s.window = s.last(s.window[:0], st.node, s.g.K)
		free, work := s.slots[st.slot].free, 4
		if len(s.window) == s.g.K {
			row, loss := s.g.Neighbors(s.window[s.g.K-1]), int64(0)
			for _, u := range row {
				c := free[u]
				free[u] = c - 1
				loss += int64(s.drop[c&^(c>>31)])
			}
			st.score -= loss
			work += len(row) / 8
		}
		var cost int
		s.common, cost = s.g.Common(s.common[:0], s.window[:size])
		for _, v := range s.common {
			if c := free[v]; c >= 0 {
				s.children = append(s.children, child{int32(i), v, st.score - int64(s.value[c]) + s.noise()})
			}
		}
		if !s.meter.Spend(work + cost + len(s.common) + s.work) {
			return false
		}
		s.work = 0
	}
	s.meter.Nodes += int64(len(s.states))
	return true
}

// advance makes the best children the states. Of children with the same placed
// set and window, it keeps one.
func (s *Search) advance(width int) {
	least := s.threshold(width)
	size := 1 << bits.Len(uint(2*min(width, len(s.children))))
	s.seen = append(s.seen[:0], make([]uint64, size)...)
	s.next = s.next[:0]
	for _, c := range s.children {
		if c.score < least || len(s.next) == width {
			continue
		}
		parent := s.states[c.state]
		set := parent.set ^ s.key[c.vertex]
		hash := set + 3*s.key[c.vertex]
		for i, at := 1, parent.node; i < s.g.K && at != root; i, at = i+1, s.nodes[at].parent {
			hash += uint64(2*i+3) * s.key[s.nodes[at].vertex]
		}
		if !insert(s.seen, hash|1) {
			continue
		}
		s.slots[parent.slot].heirs++
		s.nodes = append(s.nodes, node{parent.node, c.vertex})
		s.next = append(s.next, state{int32(len(s.nodes) - 1), parent.slot, c.score, set})
	}
	for _, st := range s.states {
		slot := &s.slots[st.slot]
		if slot.heirs == 0 {
			s.spare = append(s.spare, st.slot)
		}
	}
	for i := range s.next {
		st := &s.next[i]
		if s.slots[st.slot].heirs--; s.slots[st.slot].heirs > 0 { // the last heir takes the original
			st.slot = s.clone(st.slot)
		}
		s.place(st.slot, st.node)
	}
	s.states, s.next = s.next, s.states
}

// threshold returns the score of the child of the given rank, counted from 1.
// For a wide beam it is an estimate from a sample.
func (s *Search) threshold(rank int) int64 {
	if len(s.children) <= rank {
		return math.MinInt64
	}
	step := 1 + rank/1024
	s.scores = s.scores[:0]
	for i := 0; i < len(s.children); i += step {
		s.scores = append(s.scores, s.children[i].score)
	}
	return nth.Largest(s.scores, (rank-1)/step)
}
