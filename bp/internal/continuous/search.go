package continuous

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

// narrow is the width below which an interval is about as stiff as an exact edge.
const narrow = 0.03

// instance is the problem in units of its median edge, as are all lengths and
// sums of squares in this package. Searches share it.
type instance struct {
	g     *graph.Graph
	k     int
	unit  float64
	terms []refine.Term // by edge
	// exact says that no edge is an interval, and soft that few are narrow. Then
	// the sum of squares is well conditioned, and Newton steps do not pay.
	exact, soft bool
	hints       hints
	seed        uint64

	goal, enough, tolerance float64
}

// search is one thread's sequence of attempts.
type search struct {
	instance
	record
	ctx      context.Context
	rng      *rand.Rand
	progress func(done, total int)

	// The structure: count vertices are placed, in the order of their ranks.
	x      []float64
	placed []bool
	rank   []int32
	count  int

	style     style
	bias      bias
	repel     float64 // the weight of the hints in a region
	chirality chirality
	moves     []move

	arcs    *arcs
	beam    beam
	region  region
	solver  refine.Solver
	queue   heap
	seen    marks
	hold    []float64
	path    []int32
	nothing []bool // stands in for placed, to build a part on its own

	nodes, work     int64
	attempts, polls int
}

func newSearch(ctx context.Context, g *graph.Graph, opt Options) *search {
	unit := medianEdge(g)
	in := instance{
		g: g, k: opt.K, unit: unit, terms: make([]refine.Term, g.M()), exact: true, seed: opt.Seed,
		goal: opt.Goal / unit, enough: opt.Enough / unit, tolerance: opt.Tolerance / unit,
	}
	stiff := 0
	for i, e := range g.Edges() {
		in.terms[i] = refine.Term{U: int32(e.U), V: int32(e.V), Lower: e.Lower / unit, Upper: e.Upper / unit, Weight: 1}
		in.exact = in.exact && e.Exact()
		if e.Upper-e.Lower < narrow*unit {
			stiff++
		}
	}
	in.soft = 2*stiff < g.N()
	s := in.start(ctx, 0)
	s.hints, s.chirality, s.progress = findHints(s), findChirality(s), opt.Progress
	return s
}

// fork returns a search of the same instance with other random choices.
func (s *search) fork(stream int) *search {
	other := s.start(s.ctx, stream)
	other.chirality, other.attempts, other.limit = s.chirality, s.attempts+stream, s.limit
	other.chirality.shapes = slices.Clone(s.chirality.shapes)
	return other
}

func (in instance) start(ctx context.Context, stream int) *search {
	n := in.g.N()
	return &search{
		instance: in, record: newRecord(in.g.M()), ctx: ctx, rng: rand.New(rand.NewPCG(in.seed, uint64(stream))),
		moves: newMoves(n),
		x:     make([]float64, n*in.k), placed: make([]bool, n), rank: make([]int32, n),
		arcs: newArcs(in.k), beam: beam{depth: make([]int32, n)}, region: region{index: make([]int32, n)},
		seen: marks{stamp: make([]uint64, n)}, hold: make([]float64, n), nothing: make([]bool, n),
	}
}

// medianEdge returns a typical distance of g, from a sample of its edges. Upper
// bounds alone count only if there is nothing else, since they can be anything.
func medianEdge(g *graph.Graph) float64 {
	var lengths, uppers []float64
	for i := 0; i < g.M(); i += 1 + g.M()/1000 {
		if e := g.Edges()[i]; e.Lower > 0 {
			lengths = append(lengths, min(e.Upper, 2*e.Lower))
		} else if e.Upper > 0 {
			uppers = append(uppers, e.Upper)
		}
	}
	for _, list := range [][]float64{lengths, uppers} {
		if slices.Sort(list); len(list) > 0 {
			return list[len(list)/2]
		}
	}
	return 1
}

func (s *search) at(v int32) []float64 { return s.x[int(v)*s.k:][:s.k] }

// term returns the bounds on the i-th edge of v.
func (s *search) term(v int32, i int) *refine.Term { return &s.terms[s.g.Incident(int(v))[i]] }

func (s *search) whole() *refine.Problem {
	return &refine.Problem{K: s.k, X: s.x, Free: s.g.N(), Terms: s.terms}
}

// placeAll declares that x holds a position for every vertex.
func (s *search) placeAll() {
	s.count = s.g.N()
	for v := range s.placed {
		s.placed[v] = true
	}
}

// clock returns the work so far, in units of about 20 ns.
func (s *search) clock() int64 { return s.work + s.solver.Work }

// cancelled looks at the context now and then, for loops with cheap rounds.
func (s *search) cancelled() bool {
	if s.polls++; s.polls&0xff != 0 {
		return false
	}
	if s.ctx.Err() == nil {
		return false
	}
	s.polls--
	return true
}

// scatter returns a log-normal number.
func (s *search) scatter(median, sigma float64) float64 {
	return median * math.Exp(sigma*s.rng.NormFloat64())
}
