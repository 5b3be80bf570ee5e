package continuous

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

const (
	// narrow is the width below which an interval is about as stiff as an exact edge.
	narrow = 0.03
	// Many edges are manyEdges for each coordinate.
	manyEdges = 4
	// Medians are taken over up to medianSamples.
	medianSamples = 1000
	// The robust loss of a part that is far from a minimum gives way no sooner than
	// at roughWidth.
	roughWidth = 0.5
)

// instance is the problem in units of its median edge, as are all lengths and
// sums of squares in this package. Searches share it.
type instance struct {
	g     *graph.Graph
	k     int
	unit  float64
	terms []refine.Term // by edge
	// The vertices from free on are anchors.
	free int
	// open holds the bounds of each vertex that were taken out of g, or is nil.
	open     [][]refine.Term
	torsions []refine.Torsion
	twisted  [][]int32 // the torsions of each vertex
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

	yield     float64 // of the robust loss, in a fit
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
	near    []refine.Term
	nothing []bool // stands in for placed, to build a part on its own

	nodes, work     int64
	attempts, polls int
}

func newInstance(g *graph.Graph, opt Options) instance {
	unit := medianEdge(g)
	in := instance{
		g: g, k: opt.K, unit: unit, terms: refine.Terms(g, unit), free: g.N(), exact: true, seed: opt.Seed,
		goal: opt.Goal / unit, enough: opt.Enough / unit, tolerance: opt.Tolerance / unit,
		torsions: slices.Clone(opt.Torsions), twisted: make([][]int32, g.N()),
	}
	stiff := 0
	for _, t := range in.terms {
		if in.exact = in.exact && t.Lower == t.Upper; t.Upper-t.Lower < narrow {
			stiff++
		}
	}
	in.soft = 2*stiff < g.N()
	for i, t := range in.torsions {
		in.torsions[i].Arm /= unit
		for _, v := range t.V {
			in.twisted[v] = append(in.twisted[v], int32(i))
		}
	}
	return in
}

// Embeddable reports whether g is better started from a fit than grown, which gets
// details right and may miss the fold: its edges are many, or few of them exact.
func Embeddable(g *graph.Graph, k int) bool {
	var closed, exact int
	for _, t := range refine.Terms(g, medianEdge(g)) {
		if t.Lower == t.Upper {
			exact++
		}
		if !t.Open() {
			closed++
		}
	}
	return 2*exact < g.N() || closed >= manyEdges*k*g.N()
}

func newSearch(ctx context.Context, g *graph.Graph, opt Options) *search {
	s := splitOpen(newInstance(g, opt), opt).start(ctx, 0)
	s.progress = opt.Progress
	s.hints, s.chirality = findHints(s, func(t refine.Term) float64 { return t.Lower }), findChirality(s)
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
		moves: newMoves(n), chirality: chirality{of: make([][]int32, n)},
		x: make([]float64, n*in.k), placed: make([]bool, n), rank: make([]int32, n),
		arcs: newArcs(in.k), beam: beam{depth: make([]int32, n)}, region: region{index: make([]int32, n)},
		seen: marks{stamp: make([]uint64, n)}, hold: make([]float64, n), nothing: make([]bool, n),
	}
}

// medianEdge returns a typical distance of g, from a sample of its edges. Upper
// bounds alone count only if there is nothing else, since they can be anything.
func medianEdge(g *graph.Graph) float64 {
	var lengths, uppers []float64
	for i := 0; i < g.M(); i += 1 + g.M()/medianSamples {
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

// wide returns the yield for a part that is far from a minimum.
func (s *search) wide() float64 { return min(s.yield, 1/(roughWidth*roughWidth)) }

// adopt takes over points in the graph's units.
func (s *search) adopt(p graph.Points) {
	floats.ScaleTo(s.x, 1/s.unit, p.X)
	s.placeAll()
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
