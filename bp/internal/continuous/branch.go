package continuous

import (
	"cmp"
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/place"
)

const (
	// drift is the sum of squared violations beyond which a vertex's score grows
	// only slowly, since refinement may yet close the loop that it ends.
	drift = 0.02
	// sameSpot is the distance below which two branches are one.
	sameSpot = 1e-5
	// An interval holds a vertex at least by leastHold of an exact edge. It loses half
	// of the rest at the width halfHold. Ties are broken by up to holdNoise.
	leastHold, halfHold, holdNoise = 0.3, 0.1, 0.2
	// These are the work of queueing a vertex, expanding one, and each of its shells.
	queueWork, expandWork, shellWork = 4, 50, 30
)

// bias weighs what decides between branches that fit about equally well: chance,
// the hints, the chirality, and the positions so far.
type bias struct {
	noise, spread, chiral, stay float64
	// merge is the distance within which only the better branch is kept, so that
	// near twins do not crowd a beam.
	merge float64
}

// branch is one position of a vertex.
type branch struct {
	at     int     // its offset in beam.points
	parent int     // the partial structure that it extends
	score  float64 // the violations and the bias, summed along its path
}

// sequence returns the unplaced vertices of set in an order in which each is
// held as firmly as possible by those placed before it.
func (s *search) sequence(dst, set []int32) []int32 {
	s.queue = s.queue[:0]
	s.seen.clear()
	for _, v := range set {
		s.seen.add(v)
		s.hold[v] = holdNoise * s.rng.Float64()
		for i, u := range s.g.Neighbors(int(v)) {
			if s.placed[u] {
				s.hold[v] += s.firmness(v, i)
			}
		}
		s.queue.push(v, -s.hold[v])
	}
	for len(s.queue) > 0 && !s.cancelled() {
		v := s.queue.pop().v
		if !s.seen.has(v) {
			continue
		}
		s.seen.remove(v)
		dst = append(dst, v)
		s.work += queueWork * int64(s.g.Degree(int(v)))
		for i, u := range s.g.Neighbors(int(v)) {
			if s.seen.has(u) {
				s.hold[u] += s.firmness(v, i)
				s.queue.push(u, -s.hold[u])
			}
		}
	}
	return dst
}

// firmness rates the i-th edge of v: 1 if it is exact, and less the wider it is.
func (s *search) firmness(v int32, i int) float64 {
	t := s.term(v, i)
	return leastHold + (1-leastHold)/(1+(t.Upper-t.Lower)/halfHold)
}

// gather hands the shells of the placed neighbours of v to arcs.
func (s *search) gather(v int32) {
	a := s.arcs
	a.shells = a.shells[:0]
	for i, u := range s.g.Neighbors(int(v)) {
		if term := s.term(v, i); s.placed[u] {
			a.shells = append(a.shells, shell{s.at(u), term.Lower, term.Upper})
		}
	}
}

// expand pushes the branches of v on the stacks and returns them, best first.
func (s *search) expand(v int32) []branch {
	t, a := &s.beam, s.arcs
	s.gather(v)
	s.nodes++
	s.work += int64(expandWork + shellWork*len(a.shells))
	at, first := len(t.points), len(t.branches)
	t.points = a.positions(t.points, s.rng)
	for ; at < len(t.points); at += s.k {
		x := t.points[at:][:s.k]
		score := drift*math.Log1p((a.cost(x)+s.twist(v, x)+s.clash(v, x))/drift) + s.bias.noise*s.rng.Float64()
		if s.bias.spread > 0 {
			score += s.bias.spread * s.crowding(v, x)
		}
		if s.bias.chiral > 0 {
			score += s.bias.chiral * s.chiralPenalty(v, x)
		}
		if s.bias.stay > 0 {
			score += s.bias.stay * s.departure(v, x)
		}
		t.branches = append(t.branches, branch{at: at, score: score})
	}
	list := t.branches[first:]
	slices.SortFunc(list, func(a, b branch) int { return cmp.Compare(a.score, b.score) })
	if len(list) == 2 && place.Distance(t.points[list[0].at:][:s.k], t.points[list[1].at:]) < max(s.bias.merge, sameSpot) {
		t.branches = t.branches[:first+1]
	}
	return t.branches[first:]
}
