package grow

import (
	"context"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/family"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/place"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

const (
	// maxSurveys limits the starts from which the largest rigid part is sought,
	// and maxBraces the parts that are joined to it.
	maxSurveys = 4
	maxBraces  = 8
	// leastBody is the fewest vertices that are worth a survey as a body.
	leastBody = 12
)

// Survey finds the other solutions of g, given the solution in from.Points. A
// solution counts if its errors are within opt.Reject, and is ruled out only by
// errors beyond opt.Clear; anything between, or a search beyond opt.Budget,
// leaves the family incomplete.
func Survey(ctx context.Context, g *graph.Graph, from Outcome, opt Options) family.Family {
	var best family.Family
	l, first, braces, flexible := from.planned, opt.Start, 0, false
	for attempt := 0; attempt < maxSurveys; attempt++ {
		if l == nil {
			l = newLayout(ctx, g, from.Points, opt)
			l.plan(func(int32, place.Spot) {})
		}
		l.Options, opt.Budget = opt, opt.Budget/2
		found, elsewhere := l.survey()
		flexible = flexible || found.Flexible
		if attempt > 0 && braces < maxBraces {
			if braced := brace(g, from.Points, best.Loose, found.Loose, opt.Clear); braced != nil {
				g, l, opt.Start, attempt, braces = braced, nil, first, -1, braces+1
				continue
			}
		}
		if best.Count == nil || found.Complete || len(found.Loose) < len(best.Loose) {
			best, first = found, opt.Start
		}
		if found.Complete || len(elsewhere) <= g.N()-len(best.Loose) && (attempt > 0 || len(elsewhere) < leastBody) {
			break
		}
		// Another rigid part may hang on this one.
		hub := slices.MaxFunc(elsewhere, func(u, v int32) int { return g.Degree(int(u)) - g.Degree(int(v)) })
		if attempt > 0 {
			hub = elsewhere[l.random.IntN(len(elsewhere))]
		}
		opt.Start, l = CliqueAt(g, min(opt.K, 2), hub), nil
	}
	// A brace assumes general position, which is no proof.
	best.Complete, best.Flexible = best.Complete && braces == 0, flexible && !best.Complete
	return best
}

// Core builds g as far as it goes vertex by vertex, and returns the largest part
// of that which is rigid, in ascending order, with points for all vertices.
func Core(ctx context.Context, g *graph.Graph, opt Options) (core []int, x graph.Points) {
	out := Exact(ctx, g, opt)
	if !out.Built && !out.Hanging {
		return nil, out.Points
	}
	found, _ := out.searched.survey()
	for v := range g.N() {
		if _, loose := slices.BinarySearch(found.Loose, v); !loose {
			core = append(core, v)
		}
	}
	return core, out.Points
}

// Unsurveyed returns the family of p and its mirror image, with every vertex
// loose.
func Unsurveyed(p graph.Points, flat float64) family.Family {
	all := make([]int32, p.Len())
	for v := range all {
		all[v] = int32(v)
	}
	found := family.Reflections{Base: p, Chiral: family.OffPlane(p, all, flat)}.Family()
	found.Loose = family.Others(p.Len(), nil)
	return found
}

// survey returns the family, and the largest subtree that it left unexamined.
func (l *layout) survey() (found family.Family, elsewhere []int32) {
	if l.ended {
		return Unsurveyed(l.x, l.Clear), nil
	}
	reflections := family.Reflections{Base: l.x, Order: l.order, Chiral: l.chiral()}
	if slices.Max(l.role) < branch {
		found = reflections.Family()
		found.Complete = !l.blurred
		return found, nil
	}
	c := newCensus(l)
	c.take()
	reflections.Cuts = c.cuts
	reflections.Hinge = func(cut family.Cut) []int32 { return c.hinge(cut.From) }
	found = reflections.Family()
	found.Complete, found.Flexible = !c.undecided && !l.blurred, c.flexible
	found.Loose = family.Others(len(l.order), c.largestRigid())
	if found.Complete && len(c.extra) > 0 {
		found.Count = c.total(reflections.Chiral >= 0)
		found.All = c.every(reflections.Chiral >= 0)
	}
	return found, c.elsewhere
}

// chiral returns the vertex that gives the structure its last dimension, or -1.
func (l *layout) chiral() int {
	lifts := 0
	for _, v := range l.order {
		switch l.role[v] {
		case lift:
			if lifts++; lifts == l.K {
				return int(v)
			}
		case fixed, branch, free:
			return family.OffPlane(l.x, l.order, l.Clear)
		}
	}
	return -1
}

// census examines every choice that was made on the way to a solution.
type census struct {
	walker // works on a copy of the solution
	base   graph.Points

	cuts      []family.Cut
	extra     map[int32]tally // the solutions through the other position, where no reflection gives them
	unfixed   []bool          // by position: the subtree may lie elsewhere, other than by a reflection
	undecided bool
	flexible  bool
	elsewhere []int32
}

func newCensus(l *layout) *census {
	c := &census{base: l.x, extra: map[int32]tally{}, unfixed: make([]bool, len(l.order))}
	l.x = l.x.Clone()
	c.walker = walker{tree: newTree(l), limit: l.Clear, counting: true}
	return c
}

func (c *census) take() {
	deadline := c.nodes + c.Budget
	for p := int32(0); int(p) < len(c.order); p++ {
		switch r := c.role[c.order[p]]; {
		case r == free:
			c.leave(p)
			c.flexible = c.flexible || c.flexes(p)
			p = c.end[p] - 1
		case r != branch:
		case c.symmetric(p):
			c.cuts = append(c.cuts, family.Cut{From: p, To: c.end[p]})
		default:
			// Once the budget is spent, short searches still settle most choices.
			c.stopAt = c.nodes + max((deadline-c.nodes)/2, shortSearch)
			c.probe(p)
		}
	}
}

// leave gives up on the subtree of p.
func (c *census) leave(p int32) {
	c.unfixed[p], c.undecided = true, true
	if subtree := c.order[p:c.end[p]]; len(subtree) > len(c.elsewhere) {
		c.elsewhere = subtree
	}
}

// probe searches the subtree of p with its vertex in the other position.
func (c *census) probe(p int32) {
	v := c.order[p]
	spot := c.locate(v, nil)
	other := 1 - c.nearer(v)
	if spot.Kind != place.Pair || spot.Miss[other] > c.limit {
		return
	}
	copy(c.at(v), c.locator.At[other])
	c.reached, c.worst, c.unproven = p+1, spot.Miss[other], false
	found := c.run(p+1, c.end[p])
	for _, u := range c.order[p:c.reached] {
		copy(c.at(u), c.base.At(int(u)))
	}
	switch {
	case c.exhausted(), !found.none && (c.unproven || c.worst > c.Reject):
		c.leave(p)
	case !found.none:
		c.unfixed[p], c.extra[p] = true, found
	}
}

// nearer returns which of the two positions just found is v's in the solution.
func (c *census) nearer(v int32) int {
	x := c.base.At(int(v))
	if place.Distance(x, c.locator.At[1]) < place.Distance(x, c.locator.At[0]) {
		return 1
	}
	return 0
}

// flexes reports whether the subtree of the free vertex at p is sure to move
// continuously: it can turn about its rim, or it has too few distances to hold
// it, as a body or point by point, and none of them is stretched taut.
func (c *census) flexes(p int32) bool {
	size := int(c.end[p] - p)
	if int(c.rimSize[p]) < c.K || size == 1 {
		return true
	}
	bars, inner, taut := 0, 0, false
	for _, v := range c.order[p:c.end[p]] {
		for _, u := range c.g.Neighbors(int(v)) {
			switch {
			case c.pos[u] < p && c.role[v] == flat:
				return false
			case c.pos[u] < p:
				bars++
			case c.pos[u] < c.pos[v]:
				inner++
			}
		}
		taut = taut || c.role[v] == flat
	}
	return size >= c.K && bars < c.K*(c.K+1)/2 || !taut && bars+inner < c.K*size
}

// largestRigid returns the vertices of the largest part that is the same in
// all solutions. Each cut starts a new part, which includes its hinge.
func (c *census) largestRigid() []int32 {
	const none = -1
	part := make([]int32, len(c.order)) // the position at which it starts
	size := make([]int32, len(c.order))
	cuts, best := c.cuts, int32(0)
	for p := range int32(len(part)) {
		if up := c.parent[p]; up >= 0 {
			part[p] = part[up]
		}
		if c.unfixed[p] {
			part[p] = none
		}
		if len(cuts) > 0 && cuts[0].From == p {
			if cuts = cuts[1:]; part[p] != none {
				part[p], size[p] = p, c.rimSize[p]
			}
		}
		if start := part[p]; start != none {
			if size[start]++; size[start] > size[best] {
				best = start
			}
		}
	}
	rigid := c.hinge(best)
	for p, start := range part {
		if start == best {
			rigid = append(rigid, c.order[p])
		}
	}
	return rigid
}
