package realize

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"sort"
	"strconv"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
	"github.com/ctop-pipeline/ctop-pipeline/order"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

// ErrNoRigidCutoff is wrapped by the error of RigidCutoff if it finds none.
var ErrNoRigidCutoff = errors.New("no cutoff was found whose distances fix every point")

// CutoffOptions adjusts RigidCutoff.
type CutoffOptions struct {
	// K is the dimension in which the graph must be rigid. It is raised to the
	// number of coordinates in which the points differ.
	K int
	// Least is the first cutoff that is tried. The others follow in steps of its
	// second digit, such as tenths after 6. Zero takes it from the spacing of the points.
	Least float64
	// MaxEdges limits the graphs that are tried; zero means ten million.
	MaxEdges int
}

const (
	// usualCutoffEdges keeps the search within about a gigabyte.
	usualCutoffEdges = 10_000_000
	// rebuiltShare of the cutoff is the largest RMSD that counts as the same points.
	rebuiltShare = 1e-6
)

// RigidCutoff returns the smallest cutoff whose distances are found to fix the
// points, up to a rigid motion and a mirror image. It has been tried: from those
// distances alone, building up gave back the points and proved that there is no
// other solution. A graph that is rigid but cannot be built vertex by vertex is
// passed over. The result does not depend on the clock or on a seed.
func RigidCutoff(ctx context.Context, points graph.Points, opt CutoffOptions) (float64, error) {
	switch {
	case points.K < 1 || points.Len() == 0:
		return 0, errors.New("realize: there are no points")
	case slices.ContainsFunc(points.X, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }):
		return 0, errors.New("realize: a point has a coordinate that is not finite")
	case !(opt.Least >= 0) || math.IsInf(opt.Least, 0) || opt.MaxEdges < 0:
		return 0, errors.New("realize: the least cutoff and the limit of edges must be finite and not negative")
	}
	s := newCutoffSearch(ctx, points, opt)
	// The solver is slow on flexible graphs, so it sees none that the cheaper tests rule out.
	step := 0
	for _, test := range []func(int) bool{s.hasDegrees, s.hasOrder, s.rebuilds} {
		step = firstFrom(step, func(i int) bool { return s.err != nil || s.beyond(i) || test(i) })
	}
	switch {
	case s.err != nil:
		return 0, s.err
	case s.countAt(step).edges > s.maxEdges:
		return 0, fmt.Errorf("%w, up to %g, which passes the limit of %d distances", ErrNoRigidCutoff, s.cutoff(step), s.maxEdges)
	case s.beyond(step):
		return 0, fmt.Errorf("%w in %d dimensions", ErrNoRigidCutoff, s.k)
	}
	return s.cutoff(step), nil
}

// firstFrom returns the least i ≥ from that passes a test which all larger ones
// pass too, by doubling and then bisection. The one that it returns has passed.
func firstFrom(from int, test func(int) bool) int {
	low, high := from, from
	for width := 1; !test(high); width *= 2 {
		low, high = high+1, high+width
	}
	return low + sort.Search(high-low, func(i int) bool { return test(low + i) })
}

// cutoffSearch tests the cutoffs of a grid, by their index.
type cutoffSearch struct {
	ctx         context.Context
	points      graph.Points
	k, maxEdges int
	// Cutoff i is (first+i)·10^exponent. Cutoff last joins all points.
	first, exponent, last int
	counts                map[int]edgeCount
	err                   error
}

type edgeCount struct{ edges, leastDegree int }

func newCutoffSearch(ctx context.Context, points graph.Points, opt CutoffOptions) *cutoffSearch {
	s := &cutoffSearch{ctx: ctx, points: points, maxEdges: opt.MaxEdges, counts: map[int]edgeCount{}}
	if s.maxEdges == 0 {
		s.maxEdges = usualCutoffEdges
	}
	diagonal := 0.0
	for a := range points.K {
		low, high := math.Inf(1), math.Inf(-1)
		for v := range points.Len() {
			low, high = min(low, points.At(v)[a]), max(high, points.At(v)[a])
		}
		if diagonal = math.Hypot(diagonal, high-low); high > low {
			s.k++
		}
	}
	s.k = max(s.k, opt.K, 1)
	least := opt.Least
	if least == 0 {
		least = spacing(points, s.k)
	}
	// The floor keeps the indices within an int, for points that almost coincide.
	least = max(least, diagonal*1e-7)
	s.exponent = int(math.Floor(math.Log10(least))) - 1
	unit := math.Pow10(s.exponent)
	s.first = int(math.Ceil(least/unit - 1e-9))
	s.last = max(int(diagonal/unit)+2-s.first, 0)
	return s
}

// spacing returns a cutoff that no rigid graph is below: the distance from some
// point to its (k+1)-th neighbour. It is 1 if all those that it looks at are zero.
func spacing(points graph.Points, k int) float64 {
	const samples = 8
	n, widest := points.Len(), 0.0
	squares := make([]float64, n)
	for v := 0; v < n; v += 1 + n/samples {
		for u := range squares {
			squares[u] = geom.SquaredDistance(points.At(u), points.At(v))
		}
		slices.Sort(squares)
		widest = max(widest, squares[min(k+1, n-1)])
	}
	if widest == 0 || math.IsInf(widest, 0) {
		return 1
	}
	return math.Sqrt(widest)
}

// cutoff returns the very number that its digits give when they are typed.
func (s *cutoffSearch) cutoff(i int) float64 {
	x, _ := strconv.ParseFloat(fmt.Sprintf("%de%d", s.first+i, s.exponent), 64) // At worst it is infinite.
	return x
}

// beyond reports whether a cutoff is past the end of the search.
func (s *cutoffSearch) beyond(i int) bool { return i > s.last || s.countAt(i).edges > s.maxEdges }

// countAt stops counting at the limit of edges.
func (s *cutoffSearch) countAt(i int) edgeCount {
	c, known := s.counts[i]
	if known {
		return c
	}
	cells, degree := geom.NewCellList(s.points, s.cutoff(i)), make([]int, s.points.Len())
	var near []int32
	for u := 0; u < len(degree) && c.edges <= s.maxEdges && s.err == nil; u++ {
		near, s.err = cells.Later(near[:0], u), s.ctx.Err()
		c.edges, degree[u] = c.edges+len(near), degree[u]+len(near)
		for _, v := range near {
			degree[v]++
		}
	}
	c.leastDegree = slices.Min(degree)
	s.counts[i] = c
	return c
}

// hasDegrees is Hendrickson's (1992) condition, vertex by vertex: one with only K
// neighbours can be reflected in them.
func (s *cutoffSearch) hasDegrees(i int) bool {
	return s.countAt(i).leastDegree >= min(s.k+1, s.points.Len()-1)
}

// graphAt returns nil after an error.
func (s *cutoffSearch) graphAt(i int) (g *graph.Graph) {
	if s.err == nil {
		g, s.err = pdb.DistanceGraph(s.ctx, s.points, s.cutoff(i))
	}
	return g
}

// hasOrder reports whether each vertex can follow K of its neighbours.
func (s *cutoffSearch) hasOrder(i int) bool {
	g := s.graphAt(i)
	if g == nil {
		return false
	}
	found, err := order.Relax(s.ctx, g, order.Options{K: s.k})
	s.err = errors.Join(err, s.ctx.Err())
	return found.Status == graph.Solved
}

// rebuilds reports whether the distances have one solution, which is the points.
func (s *cutoffSearch) rebuilds(i int) bool {
	g := s.graphAt(i)
	if g == nil {
		return false
	}
	r, err := bp.Solve(s.ctx, g, nil, bp.Options{K: s.k, Method: bp.BuildUp, Seed: 1, Threads: 1})
	if s.err = errors.Join(err, s.ctx.Err()); r.Status != graph.Solved || r.Bound != bp.Exact || len(r.Loose) > 0 || r.Solutions.Cmp(big.NewInt(2)) > 0 {
		return false
	}
	k := max(s.k, s.points.K)
	built, source := widen(r.Points, k), widen(s.points, k)
	fit.Isometry(built, source).Apply(built)
	return fit.RMSD(built, source) <= rebuiltShare*s.cutoff(i)
}
