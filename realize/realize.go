// Package realize is the pipeline as a library. Run takes a distance graph
// through ordering and branch-and-prune to checked coordinates, or fits measured
// distances. Fold takes a sequence and NMR restraints to an ensemble, Assign does
// so from NOESY peaks, and Judge holds any structure against restraints. ReadFile
// reads any input by its content.
package realize

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"time"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/order"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

// MaxParts limits the connected components of a graph that is realized, since
// each takes memory of its own. A vertex without edges is one.
const MaxParts = 500_000

// stoppedEarly is the reason if the context ends between two parts.
const stoppedEarly = "the search was stopped before it came to every part"

// Options adjusts Run.
type Options struct {
	// K is the dimension, at least 1.
	K int
	// Strict demands a CTOP order, and searches for one without limit.
	// Otherwise that search is short, and a weaker kind of order will do.
	Strict bool
	// Model and Rules choose how the order is searched.
	Model order.Model
	Rules order.Rules
	// Method and Tolerance are those of bp.Options. With bp.BuildUp no order is
	// searched, so it excludes Strict.
	Method    bp.Method
	Tolerance float64
	// Atoms, if set, names the vertices. In R^3, the solution with the chirality
	// of natural proteins and nucleic acids is then preferred, and what is known
	// of proteins guides the search on very sparse backbones.
	Atoms []pdb.Atom
	// Seed fixes every random choice.
	Seed uint64
	// Threads limits the goroutines; zero means one for each processor.
	Threads int
	// Progress, if set, is told now and then how far the stage "order" or
	// "realize" has come. A total of zero means that it is not known.
	Progress func(stage string, done, total int)

	// Fit to Torsions are those of bp.Options, for the whole graph. A fit searches
	// no order unless Strict is set. The components that hold anchors are one part.
	Fit, Plain bool
	Sigma      []float64
	Repeats    []int
	Covariance bool
	Anchors    []bp.Anchor
	Torsions   []bp.Torsion
}

// Result is the outcome of Run.
type Result struct {
	// Status is Solved only if Points passed graph.Check within Tolerance. It
	// is Infeasible only if no points can or, under Options.Strict, if there
	// is no CTOP order. Fitted answers Options.Fit.
	Status graph.Status
	// Reason explains a status other than Solved or Fitted. It names no vertices.
	Reason string

	// Order is the sequence of vertices that was found, if any, and Kind its
	// kind. The orders of several parts follow each other, and count as DVOP.
	Order []int
	Kind  order.Kind
	// Search is the outcome of the search for a CTOP order of the whole graph,
	// which tells why Kind is not CTOP.
	Search order.Result
	// Parts lists the connected components, the one with the anchors first and
	// then the largest. Nothing fixes their positions relative to each other.
	Parts [][]int

	// Stage says what placed the points, if there are any. It is
	// bp.StageOrder only if every part was placed along Order, and otherwise
	// the stage of the largest part that was not.
	Stage bp.Stage
	// Points is a solution, and Errors its check against every edge.
	Points graph.Points
	Errors graph.Errors
	// Tolerance is the distance error that was allowed.
	Tolerance float64
	// Noise to Culprit are those of bp.Result, gathered over the parts. A
	// vertex is loose relative to its own part.
	Noise           float64
	Loose, Symmetry []int
	Solutions       *big.Int
	Bound           bp.Bound
	Conflict        []graph.Edge
	Culprit         *bp.Culprit
	// Sampled to Covariance are also those of bp.Result. Covariance turns with the
	// points, and has nil for a vertex whose covariance is not known.
	Sampled    bool
	Fit        *bp.Fit
	MirrorOpen bool
	Covariance [][]float64
	// Natural reports whether Options.Atoms decided the chirality.
	Natural bool

	// Nodes counts the positions that were tried.
	Nodes int64
	// Ordering and Realizing are the times that the two solvers took, each with
	// the check of its answer.
	Ordering, Realizing time.Duration

	g     *graph.Graph
	parts []*part
}

// A part is one connected component on its way through the pipeline.
type part struct {
	vertices []int // ascending; vertex i of g is vertices[i] of the whole
	g        *graph.Graph
	edges    []int // edge i of g is edges[i] of the whole; nil if g is the whole
	anchors  []bp.Anchor
	torsions []bp.Torsion
	order    []int
	solved   *bp.Result
	// points is the solution that was chosen, number chosen of solved.All,
	// as bp placed it.
	points graph.Points
	chosen int
}

// Run finds coordinates in R^K that keep the distances of g. The end of ctx
// gives the status Unknown; an error means that the problem is not well posed.
func Run(ctx context.Context, g *graph.Graph, opt Options) (*Result, error) {
	switch {
	case g == nil:
		return nil, errors.New("realize: no graph")
	case opt.K < 1:
		return nil, fmt.Errorf("realize: the dimension must be at least 1, not %d", opt.K)
	case g.N() == 0:
		return nil, errors.New("realize: the graph has no vertices")
	case !g.Weighted() && g.M() > 0:
		return nil, errors.New("realize: the graph has no distances")
	case opt.Strict && opt.Method == bp.BuildUp:
		return nil, errors.New("realize: building up searches no order, so it cannot be strict about one")
	case opt.Atoms != nil && len(opt.Atoms) != g.N():
		return nil, fmt.Errorf("realize: %d atoms are named for %d vertices", len(opt.Atoms), g.N())
	}
	if err := opt.checkMeasured(g); err != nil {
		return nil, err
	}
	r := &Result{g: g}
	start := time.Now()
	joined, err := r.split(ctx, opt.Anchors)
	if err != nil {
		return nil, err
	} else if len(r.parts) < len(r.Parts) {
		r.Status, r.Reason = graph.Unknown, stoppedEarly
		return r, nil
	}
	if err := r.shareOut(opt); err != nil {
		return nil, err
	}
	if opt.Strict || opt.Method != bp.BuildUp && !opt.Fit && !joined {
		ordered, err := r.findOrders(ctx, opt)
		if err != nil {
			return nil, err
		}
		if r.Ordering = time.Since(start); !ordered {
			return r, nil
		}
	}
	if err := r.solve(ctx, opt); err != nil {
		return nil, err
	}
	return r, nil
}

// split finds the parts, and reports whether one is held together by anchors alone.
// It leaves r.parts incomplete if ctx ends.
func (r *Result) split(ctx context.Context, anchors []bp.Anchor) (joined bool, err error) {
	if r.g.N() > MaxParts {
		if count := r.g.CountComponents(); count > MaxParts {
			return false, fmt.Errorf("the %d vertices fall into %d parts that no distance joins, and the limit is %d", r.g.N(), count, MaxParts)
		}
	}
	r.Parts = r.g.Components()
	slices.SortStableFunc(r.Parts, func(a, b []int) int { return len(b) - len(a) })
	r.Parts, joined = joinAnchored(r.Parts, anchors)
	for _, vertices := range r.Parts {
		p := &part{vertices: vertices, g: r.g}
		switch {
		case len(r.Parts) == 1:
		case ctx.Err() != nil:
			return joined, nil
		case len(vertices) > 1 || len(r.parts) == 0 || len(r.parts[len(r.parts)-1].vertices) > 1:
			p.g = r.g.Induced(vertices)
		default:
			p.g = r.parts[len(r.parts)-1].g
		}
		r.parts = append(r.parts, p)
	}
	return joined, nil
}

// repeats reports whether part i is a lone vertex after another, so that what was
// found for that one holds for it too.
func (r *Result) repeats(i int) bool {
	return i > 0 && r.parts[i].g == r.parts[i-1].g && r.parts[i-1].anchors == nil
}

// solve realizes every part. One that stays unknown does not stop the rest,
// since another may yet prove the whole infeasible.
func (r *Result) solve(ctx context.Context, opt Options) error {
	if r.Status = graph.Solved; opt.Fit {
		r.Status = graph.Fitted
	}
	placed := 0
	for i, p := range r.parts {
		if r.repeats(i) {
			p.solved = r.parts[i-1].solved
			continue
		}
		// The solver does not look at ctx within a part of a few vertices.
		if i > 0 && ctx.Err() != nil {
			r.Status, r.Reason = graph.Unknown, cmp.Or(r.Reason, stoppedEarly)
			break
		}
		o := bp.Options{
			K: opt.K, Method: opt.Method, Tolerance: opt.Tolerance, Seed: opt.Seed, Threads: opt.Threads,
			Fit: opt.Fit, Plain: opt.Plain, Sigma: ownEdges(p, opt.Sigma), Repeats: ownEdges(p, opt.Repeats), Covariance: opt.Covariance,
			Anchors: p.anchors, Torsions: p.torsions, Hints: p.hints(opt),
		}
		if before := placed; opt.Progress != nil {
			o.Progress = func(done, _ int) { opt.Progress("realize", before+done, r.g.N()) }
		}
		start := time.Now()
		solved, err := bp.Solve(ctx, p.g, p.order, o)
		if err != nil {
			return err
		}
		p.solved = &solved
		r.Realizing += time.Since(start)
		placed += len(p.vertices)
		r.Nodes += p.solved.Nodes
		r.Tolerance, r.Noise = max(r.Tolerance, p.solved.Tolerance), max(r.Noise, p.solved.Noise)
		if s := p.solved.Status; s == graph.Infeasible || s == graph.Unknown && r.placed() {
			r.fail(p)
		}
		if r.Status == graph.Infeasible {
			break
		}
	}
	if !r.placed() {
		return nil
	}
	r.gather()
	r.assemble(ctx, opt)
	if p := r.parts[0]; len(r.parts) == 1 && p.chosen == 0 {
		r.Errors = p.solved.Errors // its checked points, at most with one axis negated
		return nil
	}
	errs, err := r.check(r.Points)
	if err != nil {
		r.Status, r.Reason, r.Stage, r.Points, r.Solutions = graph.Unknown, err.Error(), "", graph.Points{}, nil
		return nil
	}
	r.Errors = errs
	return nil
}

// fail makes the verdict on one part that on the whole.
func (r *Result) fail(p *part) {
	r.Status, r.Reason, r.Conflict, r.Culprit = p.solved.Status, p.solved.Reason, nil, nil
	r.Sampled = p.solved.Sampled
	for _, e := range p.solved.Conflict {
		r.Conflict = append(r.Conflict, p.wholeEdge(e))
	}
	if c := p.solved.Culprit; c != nil {
		r.Culprit = &bp.Culprit{Edge: p.wholeEdge(c.Edge), Fitted: c.Fitted}
	}
}

// gather joins what is known of the parts' solutions.
func (r *Result) gather() {
	r.Stage, r.Solutions, r.Bound = bp.StageOrder, countSolutions(r.parts), r.parts[0].solved.Bound
	if len(r.parts) > 1 {
		r.Bound = bp.Infinite
	}
	for _, p := range r.parts {
		if r.Stage == bp.StageOrder {
			r.Stage = p.solved.Stage
		}
		r.Loose = append(r.Loose, p.whole(p.solved.Loose)...)
		r.Symmetry = append(r.Symmetry, p.whole(p.solved.Symmetry)...)
	}
	slices.Sort(r.Loose)
	if r.MirrorOpen = r.parts[0].solved.MirrorOpen; r.Status == graph.Fitted {
		r.gatherFits()
	}
}

// countSolutions multiplies by halves: part by part would take quadratic time.
func countSolutions(parts []*part) *big.Int {
	if len(parts) == 1 {
		return new(big.Int).Set(parts[0].solved.Solutions)
	}
	count := countSolutions(parts[:len(parts)/2])
	return count.Mul(count, countSolutions(parts[len(parts)/2:]))
}

// check is the last gate for coordinates. Beyond the tolerance it allows only
// for the rounding that a rigid motion brings. A fit has no tolerance.
func (r *Result) check(p graph.Points) (graph.Errors, error) {
	errs, err := graph.Check(r.g, p)
	if err != nil || errs.Max <= r.Tolerance || r.Status == graph.Fitted {
		return errs, err
	}
	extent := 0.0
	for _, x := range p.X {
		extent = max(extent, math.Abs(x))
	}
	if rounding := 0x1p-48 * float64(p.K) * extent; errs.Max <= r.Tolerance+rounding && !math.IsInf(rounding, 0) {
		return errs, nil
	}
	return errs, fmt.Errorf("the coordinates miss a distance by %.3g, and the tolerance is %.3g", errs.Max, r.Tolerance)
}

// whole turns vertices of the part into those of the whole graph.
func (p *part) whole(local []int) []int {
	vertices := make([]int, len(local))
	for i, v := range local {
		vertices[i] = p.vertices[v]
	}
	return vertices
}

func (p *part) wholeEdge(e graph.Edge) graph.Edge {
	e.U, e.V = p.vertices[e.U], p.vertices[e.V]
	return e
}

// store copies the part's points into those of the whole graph.
func (p *part) store(whole, local graph.Points) {
	for i, v := range p.vertices {
		copy(whole.At(v), local.At(i))
	}
}
