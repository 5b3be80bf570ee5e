package exhaust

import (
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/order/internal/core"
)

const (
	batch = 128
	// A window is K+1 vertices in a word, with the latest in the lowest byte. The
	// top bit of a byte marks the first of a pair whose swap is pending.
	maxPoolK = 7
	pending  = 0x80
	// minPooled is the size of the smallest search that gains from a pool.
	minPooled = 20_000
)

type set = core.Set

// pool searches the depths of the tree for graphs of up to core.SetSize vertices.
// Recursion spends its time there on mispredicted branches, so the pool steps a
// batch of unrelated nodes at a time without any. It only tells whether there is
// an order.
type pool struct {
	tables
	steps       steps
	plan        *Plan
	meter       *core.Meter
	right, left []node // stacks of the nodes before and after the turn
	complete    bool
	in, turns   [batch]node
}

// tables is a plan in the form that the steps need. The first two are indexed
// by a byte of a window. The layouts of tables and node are repeated in gen.
type tables struct {
	adj     [256]set
	allowed [256]set // K+1 places on: all but the neighbours, if the swap is pending
	atLeast [256]set // the vertices of weight -i or more
	below   [256]set // the vertices of weight less than i
	single  [core.SetSize]set
	weight  [256]int32
	marks   uint64 // the top bits of a window
	k       int
	total   int32
}

// node is a partial order with children left to try.
type node struct {
	free, next  set
	window      uint64
	head        uint64 // before the turn, the window after it
	slack, band int32
	last        uint64 // a child above this, which is lighter, might swap with it
}

// noSwap is node.last at the turn, across which no pair swaps.
const noSwap = math.MaxUint8

// newPool returns nil if the plan does not fit a node, or is too small to gain
// from a pool.
func newPool(p *Plan, meter *core.Meter) *pool {
	if p.n > core.SetSize || p.k > maxPoolK || p.Size < minPooled {
		return nil
	}
	t := &pool{plan: p, meter: meter, steps: fastest()}
	t.k, t.total, t.marks = p.k, p.total, 0x8080808080808080>>(8*(maxPoolK-p.k))
	for v, weight := range p.weight {
		row := toSet(p.rows[v*p.words:][:p.words])
		t.adj[v], t.adj[v|pending], t.weight[v] = row, row, weight
		t.single[v] = core.Single(uint8(v))
		t.allowed[v], t.allowed[v|pending] = complement(set{}), complement(row)
		for i := range int32(256) {
			if weight >= -i {
				t.atLeast[i] = t.atLeast[i].Xor(t.single[v])
			}
			if weight < i {
				t.below[i] = t.below[i].Xor(t.single[v])
			}
		}
	}
	return t
}

func toSet(words []uint64) set {
	if len(words) == 1 {
		return set{Lo: words[0]}
	}
	return set{Lo: words[0], Hi: words[1]}
}

func complement(s set) set { return set{Lo: ^s.Lo, Hi: ^s.Hi} }

func (p *pool) found() bool { return p != nil && p.complete }

// takes reports whether a node is deep enough that the swaps in its windows
// depend on no vertex that is yet to come.
func (p *pool) takes(depth int, b bounds) bool {
	return p != nil && (depth > 2*p.k || depth > p.k && b.turn > 0)
}

// pack returns the window at the end of path.
func (p *pool) pack(path []vertex, turn int) (window uint64) {
	for i := len(path) - p.k - 1; i < len(path); i++ {
		window = window<<8 | uint64(path[i])
		if i+1 < len(path) && p.plan.swapPending(path, i, turn) {
			window |= pending
		}
	}
	return window
}

// push adds a node. Like drain, it returns false if it comes upon an order or
// the meter runs out.
func (p *pool) push(path []vertex, used []uint64, children []vertex, b bounds) bool {
	all := p.atLeast[maxWeight]
	n := node{free: all.Xor(toSet(used)), window: p.pack(path, int(b.turn)), slack: b.slack, band: b.band, last: uint64(path[len(path)-1])}
	for _, v := range children {
		n.next = n.next.Xor(core.Single(uint8(v)))
	}
	if int(b.turn) == len(path) {
		n.last = noSwap
	}
	if b.turn > 0 {
		p.left = append(p.left, n)
	} else {
		var buffer [2*maxPoolK + 1]vertex
		start := append(buffer[:0], path[:2*p.k+1]...)
		slices.Reverse(start)
		n.head = p.pack(start, len(start))
		p.right = append(p.right, n)
	}
	return p.drain(batch - 1)
}

// drain searches until neither stack has more than keep nodes.
func (p *pool) drain(keep int) bool {
	for p != nil && max(len(p.right), len(p.left)) > keep {
		var in []node
		if len(p.left) >= batch || len(p.right) <= keep {
			in = p.pop(&p.left)
			kept, complete := p.steps.left(&p.tables, in, room(&p.left))
			p.left, p.complete = p.left[:len(p.left)+kept], complete
		} else {
			in = p.pop(&p.right)
			kept, turns, complete := p.steps.right(&p.tables, in, room(&p.right), &p.turns)
			p.right, p.complete = p.right[:len(p.right)+kept], complete
			kept = p.turn(p.turns[:turns], room(&p.left))
			p.left = p.left[:len(p.left)+kept]
		}
		p.meter.Nodes += int64(len(in))
		if p.complete || !p.meter.Spend(2+len(in)) {
			return false
		}
	}
	return true
}

// pop takes a batch from the top of a stack.
func (p *pool) pop(stack *[]node) []node {
	rest := max(0, len(*stack)-batch)
	in := p.in[:copy(p.in[:], (*stack)[rest:])]
	*stack = (*stack)[:rest]
	return in
}

// room returns the space above a stack for what a batch can leave.
func room(stack *[]node) *[2 * batch]node {
	*stack = slices.Grow(*stack, 2*batch)
	return (*[2 * batch]node)((*stack)[len(*stack):cap(*stack)])
}
