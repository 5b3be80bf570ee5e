package exhaust

import "math/bits"

//go:generate go run -tags generate ./gen -out step_amd64.s

// steps is the inner loop of a pool, in Go or in assembly. Both visit the same
// nodes in the same sequence.
type steps struct {
	left  func(t *tables, in []node, out *[2 * batch]node) (kept int, complete bool)
	right func(t *tables, in []node, out *[2 * batch]node, turns *[batch]node) (kept, turning int, complete bool)
}

var plain = steps{(*tables).stepLeft, (*tables).stepRight}

// nonzero returns 1 if x is not zero, without a branch.
func nonzero(x uint64) uint { return uint((x | -x) >> 63) }

// clamp returns the lesser of x ≥ 0 and 255, without a branch.
func clamp(x int32) uint8 { return uint8(x | (255-x)>>31) }

// branch takes the first child off a node. It writes what remains of the node to
// out[j], and the child, with its children of any weight, after that if the node
// has more to try. It returns the place of the child.
func (t *tables) branch(from *node, out *[2 * batch]node, j uint) uint {
	lo, hi := from.next.Lo, from.next.Hi
	inHigh := uint64(nonzero(lo)) - 1
	bit := set{Lo: lo & -lo, Hi: hi & -hi & inHigh}
	v := uint8(bits.TrailingZeros64(bit.Lo|bit.Hi|1<<63)) | uint8(inHigh&64)
	to := &out[j%(2*batch)]
	*to = *from
	to.next = set{Lo: lo ^ bit.Lo, Hi: hi ^ bit.Hi}
	j += nonzero(to.next.Lo | to.next.Hi)

	oldest := uint(8*t.k) % 64
	reach := bit.And(t.adj[uint8(from.window>>oldest)])
	swap := uint64(nonzero(reach.Lo|reach.Hi)) & ((from.last - uint64(v)) >> 63)
	window := (from.window|swap*pending)<<8 | uint64(v)
	free := from.free.Xor(bit)
	next := free.And(t.allowed[uint8(window>>oldest)])
	for shift := uint(0); shift < oldest; shift += 8 {
		next = next.And(t.adj[uint8(window>>shift)])
	}
	to = &out[j%(2*batch)]
	to.free, to.next, to.window, to.head = free, next, window, from.head
	to.slack, to.band, to.last = from.slack+t.weight[v], from.band, uint64(v)
	return j
}

// stepLeft tries one child of each node. It writes the nodes and children that
// have more to try, and returns their number, and whether a child is an order.
func (t *tables) stepLeft(in []node, out *[2 * batch]node) (kept int, complete bool) {
	j := uint(0)
	for i := range in {
		j = t.branch(&in[i], out, j)
		child := &out[j%(2*batch)]
		complete = complete || child.free.Empty()
		child.next = child.next.And(t.atLeast[clamp(child.slack)]).And(t.below[clamp(child.band-child.slack)])
		j += nonzero(child.next.Lo | child.next.Hi)
	}
	return int(j), complete
}

// stepRight is stepLeft before the turn. It also lists the children that can turn.
func (t *tables) stepRight(in []node, out *[2 * batch]node, turns *[batch]node) (kept, turning int, complete bool) {
	j, m := uint(0), uint(0)
	for i := range in {
		j = t.branch(&in[i], out, j)
		child := &out[j%(2*batch)]
		complete = complete || child.free.Empty()
		child.next, child.band = child.next.And(t.atLeast[clamp(child.slack)]), max(child.band, child.slack)
		j += nonzero(child.next.Lo | child.next.Hi)

		band, to := 2*child.slack-t.total, &turns[m%batch]
		to.free, to.window, to.band = child.free, child.head, band
		m += 1 - nonzero(child.window&t.marks|uint64(uint32(band-child.band)>>31))
	}
	return int(j), int(m), complete
}

// turn writes the nodes that can go on leftwards, and returns their number.
func (t *tables) turn(in []node, out *[2 * batch]node) int {
	j, oldest := uint(0), uint(8*t.k)%64
	for i := range in {
		from, to := &in[i], &out[j%(2*batch)]
		next := from.free.And(t.allowed[uint8(from.window>>oldest)]).And(t.atLeast[clamp(from.band)]).And(t.below[0])
		for shift := uint(0); shift < oldest; shift += 8 {
			next = next.And(t.adj[uint8(from.window>>shift)])
		}
		to.free, to.next, to.window, to.slack, to.band, to.last = from.free, next, from.window, from.band, from.band, noSwap
		j += nonzero(next.Lo | next.Hi)
	}
	return int(j)
}
