package grow

import (
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/family"
)

// tree is the elimination tree of an order. The subtree of a vertex is what
// stays connected to it when all earlier vertices are removed, so a choice at
// the vertex affects its subtree and nothing else. The order is rearranged so
// that each subtree is a run of it; all indices are positions in that order.
type tree struct {
	*layout
	parent []int32 // -1 at a root
	end    []int32 // the subtree of p is p..end[p]-1
	// The earlier vertices that a subtree is joined to are its rim. Only the
	// first rimLimit of each are kept.
	rims     []int32
	rimSize  []int32
	rimLimit int
}

// newTree takes O((n+m)K) time.
func newTree(l *layout) *tree {
	n := len(l.order)
	t := &tree{layout: l, parent: make([]int32, n), end: make([]int32, n), rimLimit: 2*l.K + 2}
	t.arrange(l.parents())
	t.rims, t.rimSize = make([]int32, n*t.rimLimit), make([]int32, n)
	for p := int32(n - 1); p >= 0; p-- {
		for _, u := range l.g.Neighbors(int(l.order[p])) {
			t.addToRim(p, l.pos[u])
		}
		if up := t.parent[p]; up >= 0 {
			for _, q := range t.rim(p) {
				t.addToRim(up, q)
			}
		}
	}
	return t
}

// parents returns the parent of each position, by union-find from the end.
func (l *layout) parents() []int32 {
	parent, top := make([]int32, len(l.order)), make([]int32, len(l.order))
	for p := int32(len(l.order) - 1); p >= 0; p-- {
		parent[p], top[p] = -1, p
		for _, u := range l.g.Neighbors(int(l.order[p])) {
			q := l.pos[u]
			if q < p {
				continue
			}
			for top[q] != q {
				top[q] = top[top[q]]
				q = top[q]
			}
			if q != p {
				parent[q], top[q] = p, p
			}
		}
	}
	return parent
}

// arrange puts the order into preorder.
func (t *tree) arrange(parent []int32) {
	size := make([]int32, len(parent))
	for p := len(parent) - 1; p >= 0; p-- {
		if size[p]++; parent[p] >= 0 {
			size[parent[p]] += size[p]
		}
	}
	old := slices.Clone(t.order)
	next := make([]int32, len(parent)) // where the next child goes
	var nextRoot int32
	for p, v := range old {
		slot, up := &nextRoot, int32(-1)
		if parent[p] >= 0 {
			slot, up = &next[parent[p]], t.pos[old[parent[p]]]
		}
		q := *slot
		*slot += size[p]
		next[p] = q + 1
		t.order[q], t.pos[v], t.parent[q], t.end[q] = v, q, up, q+size[p]
	}
}

func (t *tree) rim(p int32) []int32 { return t.rims[int(p)*t.rimLimit:][:t.rimSize[p]] }

func (t *tree) addToRim(p, q int32) {
	if q >= p {
		return
	}
	i, found := slices.BinarySearch(t.rim(p), q)
	if found || i == t.rimLimit {
		return
	}
	t.rimSize[p] = min(t.rimSize[p]+1, int32(t.rimLimit))
	rim := t.rim(p)
	copy(rim[i+1:], rim[i:])
	rim[i] = q
}

// hinge returns the vertices of the rim of p.
func (t *tree) hinge(p int32) []int32 {
	vertices := slices.Clone(t.rim(p))
	for i, q := range vertices {
		vertices[i] = t.order[q]
	}
	return vertices
}

// symmetric reports whether the rim of p lies in a hyperplane, so that its
// subtree can be reflected as a whole.
func (t *tree) symmetric(p int32) bool {
	size := int(t.rimSize[p])
	return size <= t.K || size < t.rimLimit && family.OffPlane(t.x, t.hinge(p), t.Flat/flatMargin) < 0
}

// freeRoots lists the positions of the free vertices that have none above them.
func (t *tree) freeRoots() []int32 {
	var roots []int32
	for p := int32(0); int(p) < len(t.order); p++ {
		if t.role[t.order[p]] == free {
			roots = append(roots, p)
			p = t.end[p] - 1
		}
	}
	return roots
}
