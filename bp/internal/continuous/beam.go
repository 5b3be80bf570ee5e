package continuous

import (
	"cmp"
	"slices"
)

// hopelessLag is how far a score may lie behind the best of its level.
const hopelessLag = 0.3

// beam holds one level of the branch-and-prune tree.
type beam struct {
	// rows holds the coordinates of the surviving partial structures, best
	// first, and scores their scores.
	rows, next []float64
	scores     []float64
	// branches are their extensions by one vertex, at the positions in points.
	branches []branch
	points   []float64
	depth    []int32 // the place of each vertex in the path
	needed   []int32
}

// explore runs branch-and-prune along a path of unplaced vertices, level by
// level. With intervals no error rules a branch out for certain, so it prunes all
// but the width best of each level. The best leaf is left at the start of rows.
func (s *search) explore(path []int32, width int) {
	b, k, size := &s.beam, s.k, len(path)*s.k
	b.rows, b.scores = append(b.rows[:0], make([]float64, size)...), append(b.scores[:0], 0)
	for depth, v := range path {
		if s.ctx.Err() != nil {
			break
		}
		s.findNeeded(v, path[:depth])
		b.points, b.branches = b.points[:0], b.branches[:0]
		for parent, score := range b.scores {
			for _, u := range b.needed {
				copy(s.at(u), b.rows[parent*size+int(b.depth[u])*k:])
			}
			children := s.expand(v)
			for i := range children {
				children[i].parent = parent
				children[i].score += score
			}
		}
		slices.SortFunc(b.branches, func(x, y branch) int { return cmp.Compare(x.score, y.score) })
		b.next, b.scores = b.next[:0], b.scores[:0]
		for i, child := range b.branches[:min(width, len(b.branches))] {
			if child.score > b.branches[0].score+hopelessLag {
				break
			}
			b.next = append(b.next, b.rows[child.parent*size:][:size]...)
			copy(b.next[i*size+depth*k:][:k], b.points[child.at:])
			b.scores = append(b.scores, child.score)
		}
		b.rows, b.next = b.next, b.rows
		s.placed[v], b.depth[v] = true, int32(depth)
	}
	for _, v := range path {
		s.placed[v] = false
	}
}

// findNeeded lists the vertices of path on which the branches of v depend.
func (s *search) findNeeded(v int32, path []int32) {
	b := &s.beam
	if b.needed = b.needed[:0]; s.open != nil {
		b.needed = append(b.needed, path...)
		return
	}
	need := func(u int32) {
		if d := int(b.depth[u]); d < len(path) && path[d] == u {
			b.needed = append(b.needed, u)
		}
	}
	for _, u := range s.g.Neighbors(int(v)) {
		need(u)
	}
	for _, u := range s.hints.of[v] {
		need(u)
	}
	for _, i := range s.twisted[v] {
		for _, u := range s.torsions[i].V {
			need(u)
		}
	}
}

// rebuild places the given vertices anew, with the others held still.
func (s *search) rebuild(set []int32, width int) {
	for _, v := range set {
		s.placed[v] = false
	}
	s.path = s.sequence(s.path[:0], set)
	s.explore(s.path, width)
	for i, v := range s.path {
		copy(s.at(v), s.beam.rows[i*s.k:])
	}
	for _, v := range set {
		s.placed[v] = true
	}
}
