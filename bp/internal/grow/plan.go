package grow

import (
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/bucket"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/place"
)

const (
	// firmEnough is the conditioning at which a vertex is placed at once.
	firmEnough = 0.15
	// Vertices that wait are ranked by tier, and then by a grade below grades.
	grades     = 16
	freeTier   = 0
	branchTier = 1 * grades
	shakyTier  = 2 * grades
	sureTier   = 3 * grades
	// The first simplex must be liftCaution times as firm, since all else rests on it.
	liftCaution = 3
)

// planner chooses the order: always a vertex that its placed neighbours fix
// firmly, the more of them the better; failing that one that they fix at all,
// then one with two positions, and last a free one. It takes O(n+m) time, plus
// a few trilaterations for each vertex.
type planner struct {
	*layout
	count   []int32 // placed neighbours
	judged  []int32 // count when the vertex was last looked at
	fresh   bucket.Queue
	waiting bucket.Queue
	cursor  int32 // no vertex below it is unplaced
}

// plan orders all vertices. It calls put for each, with its positions in the
// locator, as soon as it has a place in the order and a role.
func (l *layout) plan(put func(v int32, spot place.Spot)) {
	n := l.g.N()
	p := planner{layout: l, count: make([]int32, n), judged: make([]int32, n)}
	for len(l.order) < n && !l.ended {
		v, spot := p.next()
		l.role[v] = p.roleOf(v, spot)
		l.blurred = l.blurred || l.role[v] == flat && spot.Rank < l.span && spot.Miss[0] > l.Sharp
		if r := l.role[v]; r == lift || r == free {
			p.span = min(p.span+1, l.K)
		}
		l.pos[v] = int32(len(l.order))
		l.order = append(l.order, v)
		put(v, spot)
		for _, u := range l.g.Neighbors(int(v)) {
			if l.pos[u] == unplaced {
				p.count[u]++
				p.fresh.Push(u, int(p.count[u]))
			}
		}
		if l.Progress != nil && len(l.order)%progressStep == 0 {
			l.Progress(len(l.order), n)
		}
	}
}

func (p *planner) next() (int32, place.Spot) {
	if len(p.order) < len(p.Start) {
		v := p.Start[len(p.order)]
		return v, p.locate(v, nil)
	}
	for v, ok := p.fresh.Pop(); ok; v, ok = p.fresh.Pop() {
		if p.pos[v] != unplaced || p.judged[v] == p.count[v] {
			continue
		}
		p.judged[v] = p.count[v]
		if int(p.count[v]) < p.span {
			p.waiting.Push(v, freeTier+min(int(p.count[v]), grades-1))
			continue
		}
		spot := p.locate(v, nil)
		priority := p.priority(v, spot)
		if priority == sureTier {
			return v, spot
		}
		p.waiting.Push(v, priority)
	}
	for v, ok := p.waiting.Pop(); ok; v, ok = p.waiting.Pop() {
		if p.pos[v] != unplaced {
			continue
		}
		spot := p.locate(v, nil)
		priority := p.priority(v, spot)
		if priority >= p.waiting.Top() {
			return v, spot
		}
		p.waiting.Push(v, priority)
	}
	for p.pos[p.cursor] != unplaced {
		p.cursor++
	}
	return p.cursor, p.locate(p.cursor, nil)
}

func (p *planner) roleOf(v int32, spot place.Spot) role {
	switch {
	case p.count[v] == 0 && len(p.order) > 0:
		return free
	case spot.Kind == place.Single && spot.Rank < p.K:
		return flat
	case spot.Kind == place.Single:
		return fixed
	case spot.Rank >= p.span && p.span < p.K:
		return lift
	case spot.Kind == place.Sphere:
		return free
	case spot.Miss[1] > p.Clear+place.MissMargin*spot.Miss[0]:
		return fixed
	}
	return branch
}

func (p *planner) priority(v int32, spot place.Spot) int {
	firm := spot.Firm
	switch p.roleOf(v, spot) {
	case free:
		return freeTier + min(int(p.count[v]), grades-1)
	case branch:
		return branchTier + min(int(p.count[v])-p.K, grades-1)
	case lift:
		firm /= liftCaution
	case flat:
		if spot.Rank >= p.span {
			firm = spot.Hold
		}
	}
	switch {
	case firm >= firmEnough:
		return sureTier
	case firm > 0:
		return shakyTier + int(firm/firmEnough*(grades-1))
	}
	return shakyTier
}

// put moves v to the better of the positions just found, or, if it is free, to
// a random one.
func (l *layout) put(v int32) {
	if l.role[v] == free {
		l.locate(v, l.outward(v))
	}
	copy(l.at(v), l.locator.At[0])
}
