package depth

// backjump drops the latest forks as long as they cannot mend the dead end at p.
// In a re-order, side branches end long before the order does, and trying all
// their reflections in combination would take exponential time. A dropped fork
// leaves the count open, so this starts only once the walk has wasted as many
// steps as there are vertices.
func (w *Walk) backjump(p int32) {
	if w.proving || w.Nodes-int64(w.reached) < int64(len(w.order)) {
		return
	}
	if w.ends == nil {
		w.ends = w.subtreeEnds()
	}
	for len(w.forks) > 0 && w.ends[w.forks[len(w.forks)-1]] < p {
		w.forks, w.unsure = w.forks[:len(w.forks)-1], true
	}
}

// subtreeEnds returns, for each place, the last one that stays connected to it
// when all earlier vertices are removed. It is union-find from the end.
func (w *Walk) subtreeEnds() []int32 {
	ends, top := make([]int32, len(w.order)), make([]int32, len(w.order))
	for p := int32(len(w.order)) - 1; p >= 0; p-- {
		ends[p], top[p] = p, p
		for _, u := range w.g.Neighbors(int(w.order[p])) {
			q := w.pos[u]
			if q < p {
				continue
			}
			for top[q] != q {
				top[q], q = top[top[q]], top[q]
			}
			top[q], ends[p] = p, max(ends[p], ends[q])
		}
	}
	return ends
}
