package fallback

import (
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/order/internal/core"
)

// searchLimit bounds the windows that one search for a vertex looks at.
const searchLimit = 1000

// Reorder returns a re-order of a graph with more than K vertices, or nil.
//
// The last K entries of a re-order are a clique, its window. Repeating the oldest
// turns the window, so any member can be exchanged for a vertex adjacent to all,
// and every exchange can be undone. Reorder grows a tree of windows that holds
// every vertex, and walks around it.
func (p Problem) Reorder() []int32 {
	if p.Graph = p.Graph.Strip(p.Meter); p.Graph == nil {
		return nil
	}
	vertices := p.byDegree()
	if p.Graph.Degree(vertices[0]) < p.Graph.K {
		return nil
	}
	// From a sparse corner the tree is most like a path, but it may be a dead end.
	for _, start := range []int32{vertices[0], vertices[len(vertices)-1]} {
		clique := p.clique(start)
		if clique == nil {
			return nil
		}
		if t := newTree(p, clique[:p.Graph.K]); t.span() {
			return t.walk()
		}
	}
	return nil
}

// windows is a forest of windows, each one exchange away from its parent. A
// vertex keeps its slot for as long as it stays.
type windows struct {
	k       int
	members []int32
	parent  []int32
	slot    []int32 // that the exchange filled
}

func (w *windows) at(i int32) []int32 { return w.members[int(i)*w.k:][:w.k] }

func (w *windows) add(members []int32, parent, slot int32) int32 {
	w.members, w.parent, w.slot = append(w.members, members...), append(w.parent, parent), append(w.slot, slot)
	return int32(len(w.parent) - 1)
}

// tree is the windows of a re-order.
type tree struct {
	Problem
	windows
	home    []int32 // of each vertex, the window that it entered first, or -1
	open    []int32 // of each vertex, its neighbours without a home
	waiting []int32
	queued  []bool
	missing int
	budget  int // for searches, to keep failure linear in time

	common, trial []int32
}

func newTree(p Problem, root []int32) *tree {
	g := p.Graph
	t := &tree{
		Problem: p, windows: windows{k: g.K}, missing: g.N, budget: 2_000_000 + 30*g.M(),
		home: make([]int32, g.N), open: make([]int32, g.N), queued: make([]bool, g.N),
	}
	for v := range int32(g.N) {
		t.home[v], t.open[v] = -1, int32(g.Degree(v))
	}
	t.add(root, -1, int32(g.K-1))
	for _, v := range root {
		t.settle(v, 0)
	}
	return t
}

func (t *tree) settle(v, window int32) {
	if t.home[v] < 0 {
		t.home[v] = window
		t.missing--
		for _, u := range t.Graph.Neighbors(v) {
			t.open[u]--
			t.consider(u)
		}
	}
}

// consider queues v to be fetched if enough of its neighbours are in the tree.
func (t *tree) consider(v int32) {
	if t.home[v] < 0 && !t.queued[v] && t.Graph.Degree(v)-int(t.open[v]) >= t.k {
		t.waiting, t.queued[v] = append(t.waiting, v), true
	}
}

// exchanged returns the window with v in the slot, valid until the next call.
func (t *tree) exchanged(window []int32, slot, v int32) []int32 {
	t.trial = append(t.trial[:0], window...)
	t.trial[slot] = v
	return t.trial
}

func (t *tree) exchange(from, slot, v int32) int32 {
	to := t.add(t.exchanged(t.at(from), slot, v), from, slot)
	t.settle(v, to)
	return to
}

// span grows the tree until it holds every vertex, and reports whether it does.
func (t *tree) span() bool {
	t.descend(0)
	for picky := t.Avoid != nil; ; {
		before := t.missing
		for v := range int32(t.Graph.N) {
			t.consider(v)
		}
		for len(t.waiting) > 0 && t.budget >= 0 && !t.Meter.Stopped() {
			v := t.waiting[0]
			if t.waiting, t.queued[v] = t.waiting[1:], false; t.home[v] < 0 {
				t.fetch(v, picky)
			}
		}
		t.budget -= t.Graph.N
		if t.missing == 0 || t.budget < 0 || t.Meter.Stopped() || t.missing == before && !picky {
			break
		}
		picky = picky && t.missing < before
	}
	return t.missing == 0
}

// descend adds new vertices depth first below a window. It takes those with the
// fewest new neighbours first, which leaves few behind.
func (t *tree) descend(top int32) {
	for at := top; at >= top; {
		window, oldest := t.at(at), (t.slot[at]+1)%int32(t.k)
		var work int
		t.common, work = t.Graph.Common(t.common[:0], window)
		if !t.Meter.Spend(work) {
			return
		}
		best, most := int32(-1), 0
		for _, v := range t.common {
			if t.home[v] >= 0 {
				continue
			}
			exact := t.exactTo(v, window)
			if (best < 0 || exact > most || exact == most && t.open[v] < t.open[best]) && !t.avoids(t.exchanged(window, oldest, v)) {
				best, most = v, exact
			}
		}
		if best >= 0 {
			at = t.exchange(at, oldest, best)
		} else {
			at = t.parent[at]
		}
	}
}

// fetch searches for exchanges that lead from the homes of v's neighbours to v,
// trying first the windows with the most members adjacent to it.
func (t *tree) fetch(v int32, picky bool) {
	g := t.Graph
	found := windows{k: t.k}
	levels := make([][]int32, t.k+1)
	seen := map[uint64]bool{}
	offer := func(window []int32, parent, slot int32) {
		var hash uint64
		level := 0
		for _, u := range window {
			r := core.Rand(u)
			if hash += r.Uint64(); g.Adjacent(u, v) {
				level++
			}
		}
		if t.budget -= t.k; !seen[hash] {
			seen[hash] = true
			levels[level] = append(levels[level], found.add(window, parent, slot))
		}
	}
	for _, u := range g.Neighbors(v) {
		if home := t.home[u]; home >= 0 {
			offer(t.at(home), -1, home) // a root's slot is its place in the tree
		}
	}
	for range searchLimit {
		level := t.k
		for level >= 0 && len(levels[level]) == 0 {
			level--
		}
		if level < 0 || t.budget < 0 || !t.Meter.Spend(10*t.k*len(t.common)+g.Degree(v)) {
			return
		}
		at := levels[level][0]
		levels[level] = levels[level][1:]
		if picky && t.avoids(found.at(at)) {
			continue
		}
		if level == t.k && t.graft(&found, at, v, picky) {
			return
		}
		t.common, _ = g.Common(t.common[:0], found.at(at))
		for _, u := range t.common {
			for slot := int32(0); int(slot) < t.k && u != v; slot++ {
				offer(t.exchanged(found.at(at), slot, u), at, slot)
			}
		}
	}
}

// graft copies the exchanges that lead to a window into the tree, and goes on
// from there with v, unless every window with v is to be avoided.
func (t *tree) graft(found *windows, last, v int32, picky bool) bool {
	slot := int32(0)
	for picky && t.avoids(t.exchanged(found.at(last), slot, v)) {
		if slot++; int(slot) == t.k {
			return false
		}
	}
	var steps []int32
	for ; found.parent[last] >= 0; last = found.parent[last] {
		steps = append(steps, last)
	}
	at := found.slot[last]
	for _, step := range slices.Backward(steps) {
		at = t.exchange(at, found.slot[step], found.at(step)[found.slot[step]])
	}
	t.descend(t.exchange(at, slot, v))
	return true
}

// walk returns the entries of a walk around the tree that stops in the deepest
// branch, which it leaves for last.
func (t *tree) walk() []int32 {
	size := int32(len(t.parent))
	height, tallest := make([]int32, size), make([]int32, size)
	for i := size - 1; i > 0; i-- {
		if p := t.parent[i]; height[i]+1 > height[p] {
			height[p], tallest[p] = height[i]+1, i
		}
	}
	child, sibling := slices.Clone(tallest), make([]int32, size) // 0, the root, stands for none
	for i := int32(1); i < size; i++ {
		if p := t.parent[i]; i != tallest[p] {
			child[p], sibling[i] = i, child[p]
		}
	}
	entries, end := slices.Clone(t.at(0)), t.k
	step := func(from, to, slot int32) {
		for len(entries)%t.k != int(slot) {
			entries = append(entries, t.at(from)[len(entries)%t.k])
		}
		entries = append(entries, t.at(to)[slot])
	}
	for at := int32(0); at > 0 || child[at] > 0; {
		if next := child[at]; next > 0 {
			child[at] = sibling[next]
			step(at, next, t.slot[next])
			at, end = next, len(entries)
		} else {
			step(at, t.parent[at], t.slot[at])
			at = t.parent[at]
		}
	}
	return entries[:end]
}
