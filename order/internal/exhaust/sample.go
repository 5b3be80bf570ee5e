package exhaust

import (
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/order/internal/core"
)

// walker is a node of the search tree in a sample of one of its levels.
type walker struct {
	bounds
	parent int32 // its place in the level above
	vertex vertex
	stands float32 // for how many nodes of its level, in units of level.unit
}

// level is a sample of the nodes at one depth.
type level struct {
	walkers []walker
	unit    float64
	size    float64 // the estimated number of nodes
}

// sampler follows a bounded number of random nodes down the search tree, by
// sequential importance resampling.
type sampler struct {
	meter  *core.Meter
	rng    core.Rand
	levels []level

	steps            []walker // the children of a level
	paths, nextPaths []vertex // of each walker of the last level
	used, nextUsed   []uint64
	open, turnedPath []vertex
}

// maxSize is beyond any search, and keeps the estimates finite.
const maxSize = 1e200

// measure samples the tree with that many walkers on each level, and sets the
// size of the plan and where to split it.
func (s *sampler) measure(p *Plan, width int) {
	s.paths, s.nextPaths = resized(s.paths, (width+1)*p.n), resized(s.nextPaths, (width+1)*p.n)
	s.used, s.nextUsed = resized(s.used, (width+1)*p.words), resized(s.nextUsed, (width+1)*p.words)
	s.turnedPath = resized(s.turnedPath, p.n)
	clear(s.used[:p.words])
	s.levels = append(s.levels[:0], level{walkers: []walker{{stands: 1}}, unit: 1, size: 1})
	p.Size = 1
	s.meter.Spend(p.n * (10 + p.words)) // for making the plan
	widest := 0
	for depth := 0; depth < p.n && p.Size < maxSize; depth++ {
		s.expand(p, depth)
		if len(s.steps) == 0 || !s.meter.Spend(2*len(s.steps)+len(s.levels[depth].walkers)*(8+2*p.words)) {
			break
		}
		s.advance(p, depth, width)
		size := s.levels[depth+1].size
		if p.Size += size; size > s.levels[widest].size {
			widest = depth + 1
		}
	}
	// Subtrees should be many, but each large enough to fill a pool.
	const subtrees = 100_000
	for p.split = 1; p.split < widest && s.levels[p.split].size < min(p.Size/subtrees, subtrees); {
		p.split++
	}
}

func resized[T any](s []T, length int) []T { return slices.Grow(s[:0], length)[:length] }

// expand lists the children of the walkers of a level.
func (s *sampler) expand(p *Plan, depth int) {
	s.steps = s.steps[:0]
	for i, w := range s.levels[depth].walkers {
		path, used := s.paths[i*p.n:][:depth], s.used[i*p.words:][:p.words]
		add := func(path []vertex, b bounds) {
			s.open = p.children(s.open[:0], path, used, b)
			for _, v := range s.open {
				s.steps = append(s.steps, walker{b.add(p.weight[v]), int32(i), v, w.stands})
			}
		}
		if add(path, w.bounds); w.turn == 0 {
			if left, ok := p.turned(s.turnedPath, path, w.bounds); ok {
				add(s.turnedPath[:depth], left)
			}
		}
	}
}

// promise guesses the relative size of the subtree of a node. Most of the tree
// lies below the few nodes with much room. A poor guess adds noise, but no bias.
func (b bounds) promise() float32 {
	room := 0.7 * float32(b.slack)
	if b.turn > 0 {
		room = 0.4*float32(b.slack) + 0.15*float32(b.band)
	}
	x := 1 + room/scale
	return x * x * x
}

// advance draws at most width of the steps, by their promise, as the next level.
func (s *sampler) advance(p *Plan, depth, width int) {
	var mass, count float64
	for _, st := range s.steps {
		mass, count = mass+float64(st.stands*st.promise()), count+float64(st.stands)
	}
	unit, stride := s.levels[depth].unit, mass/float64(width)
	s.levels = slices.Grow(s.levels, 1)[:depth+2]
	next := &s.levels[depth+1]
	next.walkers, next.unit, next.size = next.walkers[:0], unit*stride, unit*count
	due := s.rng.Float()
	for _, st := range s.steps {
		promise := st.promise()
		draws := 0
		for due -= float64(st.stands*promise) / stride; due < 0; due++ {
			draws++
		}
		if draws == 0 {
			continue
		}
		st.stands = float32(draws) / promise
		at, from := len(next.walkers), int(st.parent)
		path, used := s.nextPaths[at*p.n:][:depth+1], s.nextUsed[at*p.words:][:p.words]
		copy(path, s.paths[from*p.n:][:depth])
		copy(used, s.used[from*p.words:])
		if int(st.turn) == depth {
			slices.Reverse(path[:depth])
		}
		path[depth] = st.vertex
		flip(used, st.vertex)
		next.walkers = append(next.walkers, st)
	}
	s.paths, s.nextPaths, s.used, s.nextUsed = s.nextPaths, s.paths, s.nextUsed, s.used
}
