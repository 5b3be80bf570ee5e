package grow

import (
	"context"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/place"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

const (
	// freeSamples is the number of positions tried for a free vertex.
	freeSamples = 6
	// maxSuspects limits the places reported as not fitting.
	maxSuspects = 8
	// An error of 1/chanceMargin of the limit may be a random position's near miss.
	chanceMargin = 1000
	// flatMargin times an error is put down to noise, up to 1/flatCeiling of the limit.
	flatMargin, flatCeiling = 4, 16
	// A sample may try sampleSteps positions for each vertex, and any search shortSearch.
	sampleSteps, shortSearch = 8, 64
	// The context is polled, and progress told, after this many positions and vertices.
	pollNodes, progressStep = 256, 4096
	// A free vertex leaves the outward direction by outwardScatter.
	outwardScatter = 0.4
)

// Outcome is the result of one attempt to build a structure.
type Outcome struct {
	// Built says that every vertex fits its neighbours.
	Built  bool
	Points graph.Points
	// Hanging says that only parts which hang on too few distances do not fit.
	Hanging bool
	// Sampled says that some vertex had a continuum of positions to search.
	Sampled bool
	// Suspects are vertices that did not fit, the first of them first.
	Suspects []int32
	// Forced says that a vertex did not fit before any choice was made.
	Forced bool
	Nodes  int64

	searched *layout // its plan
	planned  *layout // its plan, if that holds for Points
}

// Exact builds a structure from distances whose errors are far below
// opt.Reject. If the first position of every vertex fits, as it does in dense
// graphs, that takes one pass in O(n+m) time.
func Exact(ctx context.Context, g *graph.Graph, opt Options) Outcome {
	l := newLayout(ctx, g, graph.NewPoints(g.N(), opt.K), opt)
	out := Outcome{Points: l.x, searched: l}
	choices, anyFree := false, false
	l.plan(func(v int32, spot place.Spot) {
		l.put(v)
		switch {
		case !(spot.Miss[0] <= l.Reject):
			if len(out.Suspects) < maxSuspects {
				out.Suspects = append(out.Suspects, v)
			}
		case out.Suspects == nil:
			choices = choices || l.role[v] >= branch
			// A random position can come close to fitting by chance.
			anyFree = anyFree || l.role[v] == free
			out.Sampled = out.Sampled || anyFree && spot.Miss[0] > l.Reject/chanceMargin
			// Rounding errors grow with the structure. Those of flattening
			// one corner must not count, or they would call for more of it.
			if l.role[v] != flat || spot.Rank >= l.span {
				l.locator.Flat = min(max(l.locator.Flat, flatMargin*spot.Miss[0]), max(l.Flat, l.Reject/flatCeiling))
			}
		}
	})
	switch {
	case l.ended:
	case out.Suspects == nil:
		out.Built, out.planned = true, l
	case choices:
		newTree(l).search(&out)
	default:
		out.Forced = true
	}
	out.Nodes = l.nodes
	return out
}

// search backtracks over the branching vertices, and then samples the free ones.
func (t *tree) search(out *Outcome) {
	w := walker{tree: t, limit: t.Reject, stopAt: t.nodes + t.Budget}
	if w.run(0, int32(len(t.order))).none {
		out.Suspects = append([]int32{t.order[w.failed]}, out.Suspects...)
		return
	}
	w.placeFree = true
	for _, p := range t.freeRoots() {
		out.Sampled = true
		out.Hanging = !w.sample(p) || out.Hanging
	}
	out.Built = !out.Hanging && !t.ended
}

// sample tries a few random positions of the free vertices from p down.
func (w *walker) sample(p int32) bool {
	for range freeSamples {
		w.stopAt = w.nodes + sampleSteps*int64(w.end[p]-p) + shortSearch
		if !w.run(p, w.end[p]).none {
			return true
		}
	}
	return false
}
