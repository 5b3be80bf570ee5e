package fallback

import (
	"container/heap"
	"slices"
)

// Greedy returns a DVOP order if it finds one. Otherwise the order still lists
// every vertex, and weak holds those with too few neighbours before them. The
// order is nil if the meter runs out.
//
// Once the first K vertices are chosen, no later choice can spoil a DVOP order.
// So Greedy tries a few starts: at the best connected vertex, and wherever the
// last try got stuck.
func (p Problem) Greedy() (order, weak []int32) {
	if p.Graph.N == 0 {
		return []int32{}, nil
	}
	starts := p.byDegree()
	slices.Reverse(starts)
	hopeless := p.Graph.Degree(starts[len(starts)-1]) < p.Graph.K
	tried := map[int32]bool{}
	tries := max(4, min(64, 200_000/(p.Graph.M()+1)))
	for i := 0; i < min(len(starts), 1000) && tries > 0; i++ {
		if tried[starts[i]] {
			continue
		}
		tried[starts[i]] = true
		clique := p.clique(starts[i])
		if clique == nil {
			continue
		}
		o, w := p.greedyFrom(clique)
		if o == nil || len(w) == 0 || hopeless {
			return o, w
		}
		if tries--; order == nil || len(w) < len(weak) {
			order, weak = o, w
			starts = slices.Insert(starts, i+1, w[0])
		}
	}
	if order == nil {
		return p.greedyFrom(starts[:1])
	}
	return order, weak
}

// greedyFrom lists next, again and again, the vertex best held by those before.
func (p Problem) greedyFrom(start []int32) (order, weak []int32) {
	g, k := p.Graph, p.Graph.K
	held, exact := make([]int32, g.N), make([]int32, g.N)
	listed := make([]bool, g.N)
	var q queue
	for scan := int32(0); len(order) < g.N; {
		var v int32
		switch {
		case len(order) < len(start):
			v = start[len(order)]
		case len(q) > 0:
			v = heap.Pop(&q).(entry).vertex
		default:
			v, scan = scan, scan+1
		}
		if listed[v] {
			continue
		}
		if int(held[v]) < min(k, len(order)) {
			weak = append(weak, v)
		}
		listed[v], order = true, append(order, v)
		for _, u := range g.Neighbors(v) {
			gain := p.Exact != nil && int(exact[u]) <= k && p.Exact.Adjacent(u, v)
			if gain {
				exact[u]++
			}
			if held[u]++; !listed[u] && (gain || int(held[u]) <= 2*k) {
				heap.Push(&q, entry{min(held[u], int32(k)), exact[u], held[u], u})
			}
		}
		if !p.Meter.Spend(g.Degree(v) + 20*k) {
			return nil, nil
		}
	}
	return order, weak
}

// entry ranks a vertex by having enough listed neighbours, then by those at
// exact distances, then by all.
type entry struct{ enough, exact, held, vertex int32 }

type queue []entry

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(e any)   { *q = append(*q, e.(entry)) }

func (q queue) Less(i, j int) bool {
	switch a, b := q[i], q[j]; {
	case a.enough != b.enough:
		return a.enough > b.enough
	case a.exact != b.exact:
		return a.exact > b.exact
	case a.held != b.held:
		return a.held > b.held
	default:
		return a.vertex < b.vertex
	}
}

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
