package continuous

import (
	"context"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/noise"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

const (
	// The robust loss gives way at firstWidth, and then at a width that falls by
	// narrowing in up to maxNarrowings rounds, down to about lossWidth deviations.
	firstWidth, narrowing, maxNarrowings, lossWidth = 1.5, 4, 16, 4.5
	// Further starts are made for up to startEffort, and until a minimum has been
	// found sameStarts times. A fit that looks folded gets leastStarts in any case.
	startEffort, sameStarts, leastStarts = 400_000, 3, 4
	// On up to smallGraph vertices, a start is cheap and more often wrong, so they get smallStartEffort.
	smallGraph, smallStartEffort = 300, 1_200_000
	// A fit looks folded if its errors are foldedNoise times those of the cliques.
	foldedNoise = 1.5
	// Only fits within closeShare of each other are worth converging to compare.
	closeShare = 0.05
	// An interval counts as at least leastWidth of the mean width.
	leastWidth = 0.2
	// leastNoise is the error below which distances are exact.
	// Folds and outliers are judged as if errors were at least searchNoise.
	leastNoise, searchNoise = 1e-8, 1e-5
	// grace is the time that finishing may take after the context has ended.
	grace = time.Second
	// Starts go round by scaling, stitching and scaling in a further dimension.
	kindsOfStart = 3
	// On up to tinyGraph vertices those kinds hardly differ, and agree on a wrong minimum
	// too. Random starts follow them, until there have been mostStarts.
	tinyGraph, mostStarts = 16, 100
	// Among them, a lead of leastLead variances counts.
	leastLead = 0.01
)

// FitOptions describes a fit.
type FitOptions struct {
	K int
	// Anchors holds the positions of the last vertices.
	Anchors graph.Points
	// Prior is in the graph's units.
	Prior noise.Prior
	// Robust lets edges be outliers.
	Robust bool
	// Plain asks for the least squares even where other places are more likely.
	Plain bool
	// Local is the size of the errors within cliques, which no fold affects, or 0.
	Local float64
	// Start, if it holds points, is only refined, and no other is tried.
	Start graph.Points
	// Rival, if set, may offer a further start.
	Rival func() graph.Points
	Seed  uint64
}

// Fitted is a best fit. It has no points if the context ended before the first.
type Fitted struct {
	Points graph.Points
	// Model is in multiples of Unit.
	Model *noise.Model
	Unit  float64
	// Spreads holds the expected squared errors of the points that their distances leave
	// in doubt, as K×K matrices in the same unit. Those of the others are nil.
	Spreads [][]float64
	Nodes   int64
}

// fitter is a search for the least weighted squares, rather than for points
// within bounds. Its terms hold the middles of the intervals.
type fitter struct {
	*search
	opt     FitOptions
	problem *refine.Problem
	model   *noise.Model
}

// Fit finds the points that fit the distances of g best. From each of several
// starts it descends under a loss that grows ever more robust, undoes folds, and
// ends with least squares without the outliers. On a large graph that shows no
// fold, one start is all, and the time is about O(m).
func Fit(ctx context.Context, g *graph.Graph, opt FitOptions) (best Fitted) {
	f := newFitter(ctx, g, opt)
	var kept []float64
	few, effort := g.N() <= tinyGraph, int64(startEffort)
	if g.N() <= smallGraph {
		effort = smallStartEffort
	}
	for start, same := 0, 0; same < sameStarts || few && start < mostStarts && best.Model.Sigma > searchNoise; start++ {
		f.model = noise.New(g, f.problem, f.free, f.opt.Prior)
		f.begin(start)
		f.graduate()
		folded := opt.Start.X == nil && f.unfold(start == 0) || f.model.Sigma > max(foldedNoise*opt.Local/f.unit, 2*f.opt.Prior.Floor, searchNoise) && opt.Local > 0
		lead := math.Inf(1)
		if kept != nil {
			lead = f.lead(kept, best.Model)
		}
		if math.Abs(lead) < 1 && !(few && lead > leastLead) {
			same++
		} else if lead > 0 && ctx.Err() == nil {
			same, kept, best.Model = 1, slices.Clone(f.x), f.model
		}
		if ctx.Err() != nil || opt.Start.X != nil || f.clock() > effort && (start+1 >= leastStarts || !folded && lead > -1) {
			break
		}
	}
	if kept == nil {
		return best
	}
	// What was found is worth finishing, even just after the end of ctx.
	var stop context.CancelFunc
	f.ctx, stop = context.WithCancel(context.WithoutCancel(ctx))
	defer stop()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(grace, stop) })()
	if f.model != best.Model {
		copy(f.x, kept)
		f.model = best.Model
		f.model.Weigh()
		f.setWidth(lossWidth * f.sigma())
		f.solver.Prepare(f.ctx, f.problem, refine.HeavyDamping)
	}
	best.Spreads = f.finish(ctx)
	if f.model.Relative && f.free == g.N() {
		floats.Scale(1+f.model.Shrinkage(), f.x)
	}
	if f.keepBounds(); f.ctx.Err() != nil {
		return Fitted{}
	}
	f.best.x = f.x
	return Fitted{Points: f.points(), Model: f.model, Unit: f.unit, Spreads: best.Spreads, Nodes: f.nodes}
}

func newFitter(ctx context.Context, g *graph.Graph, opt FitOptions) *fitter {
	f := &fitter{search: newInstance(g, Options{K: opt.K, Seed: opt.Seed}).start(ctx, 0), opt: opt}
	f.free, f.problem = g.N()-opt.Anchors.Len(), f.whole()
	prior := &f.opt.Prior
	prior.Stated, prior.Floor = prior.Stated/f.unit, max(prior.Floor/f.unit, leastNoise)
	var widths, count float64
	for i := range f.terms {
		if t := &f.terms[i]; !t.Open() && t.Lower < t.Upper {
			widths, count = widths+t.Upper-t.Lower, count+1
		}
	}
	byWidth := count > 0 && prior.Stated == 0
	if byWidth {
		prior.Shape, prior.Constant = slices.Repeat([]float64{1}, g.M()), true
	}
	for i := range f.terms {
		if t := &f.terms[i]; !t.Open() {
			if byWidth {
				prior.Shape[i] = math.Hypot((t.Upper-t.Lower)*count/widths, leastWidth)
			}
			t.Lower = (t.Lower + t.Upper) / 2
			t.Upper = t.Lower
		}
	}
	return f
}

// begin makes the start of the given number. The kinds fail in different ways.
func (f *fitter) begin(start int) {
	given := f.opt.Start
	if start == 1 && f.opt.Rival != nil {
		given = f.opt.Rival()
	}
	switch {
	case given.X != nil:
		f.adopt(given)
	case start == 0:
		f.embed()
	case start >= kindsOfStart && f.g.N() <= tinyGraph:
		for i := range f.x {
			f.x[i] = f.rng.NormFloat64()
		}
		f.placeAll()
	case start%kindsOfStart == 1 && f.g.N() > patchSize*f.k*f.k:
		f.stitch()
	case start%kindsOfStart == 0:
		f.embed()
	default:
		f.embedLifted()
	}
}

// graduate descends under a robust loss that narrows to the size of the errors,
// so that no edge is given up before the others have had their say. This is
// graduated non-convexity (Blake and Zisserman).
func (f *fitter) graduate() {
	p, m := f.problem, f.model
	p.Free = f.g.N()
	width := firstWidth
	f.setWidth(width)
	f.solver.Prepare(f.ctx, p, refine.HeavyDamping)
	f.solver.Converge(f.ctx, p, rough)
	if p.Free = f.free; f.free < f.g.N() {
		width = max(width, lossWidth*f.anchor())
		f.setWidth(width)
		f.solver.Prepare(f.ctx, p, refine.HeavyDamping)
		f.solver.Converge(f.ctx, p, rough)
	}
	for round := 0; round < maxNarrowings && f.ctx.Err() == nil; round++ {
		reweighed := m.Estimate()
		if !reweighed && (p.Yield == 0 || width < 2*lossWidth*f.sigma()) {
			break
		}
		width = max(min(width/narrowing, 2*p.Worst()), lossWidth*f.sigma())
		if f.setWidth(width); reweighed {
			f.solver.Update(f.ctx, p, refine.HeavyDamping)
		}
		f.solver.Converge(f.ctx, p, rough)
	}
	f.setWidth(lossWidth * f.sigma())
}

func (f *fitter) sigma() float64 { return max(f.model.Sigma, searchNoise) }

// setWidth makes the loss give way at that residual, if outliers are allowed and
// other edges could outvote them.
func (f *fitter) setWidth(width float64) {
	if f.problem.Yield = 0; f.opt.Robust && f.model.Redundancy() > 1 {
		f.problem.Yield = 1 / (width * width)
	}
	f.yield = f.problem.Yield
}

// anchor brings the structure into the anchors' frame and them onto their places.
// It returns the furthest that one had to move.
func (f *fitter) anchor() (jump float64) {
	all, x := make([]int32, f.g.N()), graph.Points{K: f.k, X: slices.Clone(f.x)}
	for v := range all {
		all[v] = int32(v)
	}
	first := f.free * f.k
	for i, c := range f.opt.Anchors.X {
		f.x[first+i] = c / f.unit
	}
	f.superpose(x, all, func(v int) bool { return v >= f.free })
	copy(f.x[:first], x.X)
	for i, c := range f.x[first:] {
		jump = max(jump, math.Abs(c-x.X[first+i]))
	}
	return jump
}

// lead returns by how many variances the structure fits better than another one.
func (f *fitter) lead(other []float64, model *noise.Model) float64 {
	sigma := min(f.sigma(), max(model.Sigma, searchNoise))
	p := *f.problem
	p.Yield *= f.sigma() * f.sigma() / (sigma * sigma)
	loss := func() float64 {
		cost, _ := p.Measure()
		for v := range int32(f.free) {
			cost += f.crowded(v) / 2
		}
		return cost / (sigma * sigma)
	}
	x := f.x
	p.X, f.x = other, other
	theirs := loss()
	if p.X, f.x = x, x; math.Abs(theirs-loss()) < closeShare*theirs {
		f.solver.Converge(f.ctx, f.problem, f.fine())
	}
	return theirs - loss()
}
