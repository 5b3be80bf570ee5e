// Package exhaust decides whether a graph has an order by complete search.
//
// Nearly all partial orders spend the well-connected vertices first, and fail
// late. The search skips them by an extremal argument. Give the vertices any
// weights, with a sum W ≥ 0. Of all the final stretches of all orders, call the
// heaviest the run, and its weight h; of several, take the longest. What is left
// of an order without a stretch at one end is a stretch at the other, so every
// stretch at an end weighs from W-h to h. The search therefore grows the run
// rightwards, with its sum in [0, 2h-W], turns, and grows the rest leftwards,
// with the whole in [W-h, h). With high weights on the vertices that few paths
// use, that is a tiny share of all partial orders.
//
// Two neighbours in an order can often change places, and on the same side of
// the turn that leaves the run as heavy and as long. So the search also skips
// the orders in which such a swap would place the lighter vertex sooner.
package exhaust

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/order/internal/core"
)

// MaxVertices is the size of the largest graph. Fitting the weights takes time
// and memory in proportion to its square.
const MaxVertices = 2048

// Weights are integers up to maxWeight either way, of which scale make a standard
// deviation.
const (
	scale     = 32
	maxWeight = 254
)

// vertex is a place in Plan.original: the higher, the lighter.
type vertex = uint16

// Plan is a graph with weights, renumbered from the heaviest vertex down.
type Plan struct {
	// Size estimates the number of nodes of the search.
	Size float64

	n, k, words int
	original    []int32
	rows        []uint64 // the adjacency matrix
	weight      []int32
	total       int32
	keepSwaps   bool // whether to visit the orders that a swap would improve

	split int // the depth at which goroutines share out subtrees
}

// newPlan rounds weights, given in standard deviations, to integers
// whose sum is as near to theirs as it can be without being negative.
func newPlan(g *core.Graph, weights []float64) *Plan {
	p := &Plan{n: g.N, k: g.K, words: (g.N + 63) / 64, original: make([]int32, g.N), weight: make([]int32, g.N), split: 1}
	rounded, carry := make([]int32, g.N), 0.0
	for v, w := range weights {
		p.original[v] = int32(v)
		carry += max(1-maxWeight, min(maxWeight-1, scale*w))
		rounded[v] = int32(math.Round(carry))
		carry -= float64(rounded[v])
		p.total += rounded[v]
	}
	for v := 0; p.total < 0; v = (v + 1) % g.N {
		if rounded[v] < maxWeight {
			rounded[v]++
			p.total++
		}
	}
	slices.SortStableFunc(p.original, func(u, v int32) int { return cmp.Compare(rounded[v], rounded[u]) })
	place := make([]int, g.N)
	for i, v := range p.original {
		place[v], p.weight[i] = i, rounded[v]
	}
	p.rows = make([]uint64, g.N*p.words)
	for i, v := range p.original {
		for _, u := range g.Neighbors(v) {
			p.rows[i*p.words+place[u]/64] |= 1 << (place[u] % 64)
		}
	}
	return p
}

// Weights returns the weight of each vertex of the graph. Of two that weigh the
// same, the later counts as lighter.
func (p *Plan) Weights() []int32 {
	weights := make([]int32, p.n)
	for i, v := range p.original {
		weights[v] = p.weight[i]
	}
	return weights
}

func (p *Plan) adjacent(u, v vertex) bool {
	return p.rows[int(u)*p.words+int(v/64)]>>(v%64)&1 != 0
}

// bounds is where a partial order stands between the limits on its weight.
type bounds struct {
	// slack is the weight above its floor. Going right, band is the most that it
	// has been; going left, it must stay below band.
	slack, band int32
	turn        int32 // the length of the run once it is complete, and 0 before
}

func (b bounds) add(weight int32) bounds {
	b.slack += weight
	b.band = max(b.band, b.slack)
	return b
}

// children appends the vertices that can follow path, which lists the run from
// its start or, after the turn, the partial order from its right end.
func (p *Plan) children(dst []vertex, path []vertex, used []uint64, b bounds) []vertex {
	window := path[max(0, len(path)-p.k):]
	first := len(path) - p.k - 1 // of the pair whose swap the next vertex decides
	veto := p.swapPending(path, first, int(b.turn))
	for w, taken := range used {
		set := ^taken
		if w == p.words-1 {
			set &= math.MaxUint64 >> (64*p.words - p.n)
		}
		for _, u := range window {
			set &= p.rows[int(u)*p.words+w]
		}
		if veto {
			set &^= p.rows[int(path[first])*p.words+w]
		}
		for ; set != 0; set &= set - 1 {
			v := 64*w + bits.TrailingZeros64(set)
			slack := b.slack + p.weight[v]
			if slack < 0 {
				return dst
			}
			if b.turn == 0 || slack < b.band {
				dst = append(dst, vertex(v))
			}
		}
	}
	return dst
}

// swapPending reports whether path[i] and path[i+1] should change places, and
// can as far as the vertices before them go. They then can if path[i] is adjacent
// to the vertex K+1 after it, or there is none.
func (p *Plan) swapPending(path []vertex, i, turn int) bool {
	switch {
	case i < 0 || i+1 == turn || p.keepSwaps:
		return false
	case (path[i] < path[i+1]) == (i < turn): // the run was placed the other way round
		return false
	case i < p.k:
		return turn > 0 // before the turn, what precedes the run is not known
	}
	return p.adjacent(path[i-p.k], path[i+1])
}

// turned reports whether run can be complete, and returns the bounds for going
// left. It then writes run backwards into path.
func (p *Plan) turned(path, run []vertex, b bounds) (bounds, bool) {
	band, length := 2*b.slack-p.total, len(run)
	if length == 0 || band < b.band {
		return b, false
	}
	for i, v := range run {
		path[length-1-i] = v
	}
	for i := 0; i < p.k && i+p.k+1 < length; i++ {
		if p.swapPending(path, i, length) && p.adjacent(path[i], path[i+p.k+1]) {
			return b, false
		}
	}
	return bounds{band, band, int32(length)}, true
}

func flip(set []uint64, v vertex) { set[v/64] ^= 1 << (v % 64) }
