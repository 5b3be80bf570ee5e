package bp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/clique"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/family"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/precision"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

// Solve realizes the connected graph g in R^K. The sequence seq lists every
// vertex, perhaps with repeats, or is nil. If each vertex in it is adjacent to
// the K before it, Solve follows it; any other is only a hint, except to
// DepthFirst.
//
// Exact, rounded and noisy distances take about O(m) time where most vertices
// have more than K placed neighbours, and exponential time at worst. Every
// search is bounded, and the end of ctx gives Unknown. An error means that the
// arguments are invalid.
func Solve(ctx context.Context, g *graph.Graph, seq []int, opt Options) (Result, error) {
	if err := validate(g, seq, opt); err != nil {
		return Result{}, err
	}
	if len(seq) == 0 {
		seq = nil
	}
	p := newProblem(ctx, g, seq, opt, precision.Of(g), asGiven)
	if g.N() == 0 {
		empty := &solution{problem: p, points: graph.NewPoints(0, opt.K)}
		empty.family = func() family.Family { return empty.surveyAround(nil) }
		return empty.result(StageBuildUp), nil
	}
	if opt.Fit {
		return p.bestFit(), nil
	}
	var res Result
	switch out, name, last := p.plan().run(p); {
	case out.solution != nil:
		res = out.solution.result(name)
		res.Nodes = out.nodes
	case out.proof != nil:
		res = last.infeasible(out)
	default:
		res = last.unknown(out.evidence)
	}
	return res, nil
}

// DefaultTolerance returns the largest distance error that Solve accepts for g
// in R^k if Options.Tolerance is zero. Distances that fit to the last digit are
// held to less. It takes O(m) time and some milliseconds, and is zero if g is
// nil or k is below 1.
func DefaultTolerance(g *graph.Graph, k int) float64 {
	if g == nil || k < 1 {
		return 0
	}
	return precision.Of(g).WithNoise(context.Background(), g, k).Loose()
}

func validate(g *graph.Graph, seq []int, opt Options) error {
	switch {
	case g == nil:
		return errors.New("bp: the graph is nil")
	case opt.K < 1:
		return fmt.Errorf("bp: the dimension is %d, and must be at least 1", opt.K)
	case !g.Weighted():
		return errors.New("bp: the graph has no distances")
	case !(opt.Tolerance >= 0) || math.IsInf(opt.Tolerance, 0):
		return fmt.Errorf("bp: the tolerance is %g, and must be finite and not negative", opt.Tolerance)
	case opt.Method < Auto || opt.Method > BuildUp:
		return fmt.Errorf("bp: there is no method %d", opt.Method)
	case opt.Threads < 0:
		return fmt.Errorf("bp: the number of threads is %d, and must not be negative", opt.Threads)
	case len(seq) == 0:
		return nil
	}
	listed, missing := make([]bool, g.N()), g.N()
	for _, v := range seq {
		if v < 0 || v >= g.N() {
			return fmt.Errorf("bp: the sequence has vertex %d, outside 0..%d", v, g.N()-1)
		}
		if !listed[v] {
			listed[v] = true
			missing--
		}
	}
	if missing > 0 {
		return fmt.Errorf("bp: the sequence lacks %d of the %d vertices", missing, g.N())
	}
	return nil
}

// result is the verdict on a solution that the named stage found.
func (s *solution) result(name Stage) Result {
	all := s.family()
	res := Result{
		Status: graph.Solved, Stage: name, Points: s.points, Errors: s.errors, Tolerance: s.tolerance, Noise: s.Noise,
		Loose: all.Loose, Symmetry: all.Symmetry, Solutions: all.Count, all: all.All,
	}
	if s.byNumber {
		res.Stage = StageNumbering
	}
	switch {
	case all.Flexible:
		res.Bound = Infinite
	case all.Complete:
		res.Bound = Exact
	}
	return res
}

// infeasible is the verdict on an outcome with a proof.
func (p *problem) infeasible(out outcome) Result {
	res := Result{Status: graph.Infeasible, Tolerance: p.tolerance, Noise: p.Noise, Conflict: out.proof.conflict, Nodes: out.nodes}
	if p.Intervals {
		res.Reason = fmt.Sprintf("%s, even if each bound is off by %.2g", out.proof.reason, p.slack)
		return res
	}
	res.Reason = fmt.Sprintf("%s, even if each distance is off by %.2g", out.proof.reason, p.slack)
	clique.NewSampler(p.g, p.opt.K).Rank(res.Conflict, p.slack)
	res.Culprit = p.blame(res.Conflict)
	return res
}

// unknown is the verdict when there is neither a solution nor a proof.
func (p *problem) unknown(known evidence) Result {
	res := Result{Tolerance: p.tolerance, Noise: p.Noise, Nodes: known.nodes}
	switch {
	case p.ctx.Err() != nil:
		res.Reason = "the search was stopped before it found a solution"
		if !p.Intervals {
			return res // a stage that was cut short leaves arbitrary points
		}
	case p.Intervals:
		res.Reason = fmt.Sprintf("no solution within %.2g was found in the intervals, and no proof that there is none", p.tolerance)
	default:
		res.Reason = fmt.Sprintf("no solution within %.2g was found, and no proof that there is none", p.tolerance)
	}
	if known.best.X != nil {
		res.Conflict = p.worstEdges(known, maxSuspects)
		if !p.inexact && known.unsolved != nil && !slices.Contains(res.Conflict, known.unsolved[0]) {
			res.Conflict = slices.Concat(known.unsolved, res.Conflict)
		}
		if !p.Intervals {
			res.Culprit = p.blame(res.Conflict)
		}
		res.Reason += fmt.Sprintf("; the best attempt is off by %.2g", known.bestErrors.Max)
	}
	if p.Noise > p.tolerance {
		res.Reason += fmt.Sprintf("; the distances disagree by about %.2g throughout", p.Noise)
	}
	return res
}
