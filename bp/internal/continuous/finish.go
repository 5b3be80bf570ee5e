package continuous

import (
	"context"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/posterior"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/lbfgs"
)

const (
	// Outliers are chosen anew up to maxScreenings times, until fewer than the
	// share settledShare of the edges change sides. A descent between takes up to screenSteps.
	maxScreenings, settledShare, screenSteps = 5, 1e-3, 20
	// With sureScreening distances to spare, a first screening that finds none is final.
	sureScreening = 1000
	// Intervals with errors of wideNoise blur the prior too much to place weak points by it.
	wideNoise = 0.05
	// The last descent ends after lastSteps, or at a gain of gainPerCoordinate variances for each
	// coordinate. That is held from lowGain to highGain, since bending a large whole costs little.
	lastSteps, gainPerCoordinate, lowGain, highGain = 250, 5e-4, 1.5, 10
	// newtonSteps finish a fit with errors below fineNoise, which is ill-conditioned
	// for a descent. Exact distances are kept to lastError.
	newtonSteps, fineNoise, lastError = 30, 1e-3, 1e-11
	// If no outlier has been seen, unseenOutliers are expected.
	unseenOutliers = 0.5
	// Bounds are aimed at from boundInset within, for up to boundSteps at each pull.
	boundInset, boundSteps = 1e-7, 500
)

// pulls are the weights of the intervals' middles against their bounds, in turn.
var pulls = []float64{0.03, 0.001, 0}

// fine ends a descent where further gains mean nothing beside the noise.
func (f *fitter) fine() lbfgs.Settings {
	gain := min(max(gainPerCoordinate*float64(len(f.x)), lowGain), highGain)
	return lbfgs.Settings{Steps: lastSteps, Stall: min(gain/float64(f.g.M()), sameCost), Goal: lastError * lastError, MaxMove: rough.MaxMove}
}

// leastSquares takes up to so many steps toward them.
func (f *fitter) leastSquares(steps int) {
	set := f.fine()
	set.Steps = steps
	if f.solver.Converge(f.ctx, f.problem, set); f.model.Sigma < fineNoise {
		f.solver.Newton(f.ctx, f.problem, lastError, newtonSteps)
	}
}

// finish sets the outliers aside, chooses the places of the weak points while ctx lasts,
// and finds the least squares from there. It returns Fitted.Spreads.
func (f *fitter) finish(ctx context.Context) (spreads [][]float64) {
	m, screened := f.model, f.problem.Yield > 0
	if m.Estimate(); screened {
		m.Screen(searchNoise)
	}
	var weak []posterior.Point
	if !f.opt.Plain && f.opt.Start.X == nil && (f.exact || m.Sigma < wideNoise) {
		if m.Outliers() > 0 {
			f.leastSquares(screenSteps)
		}
		weak = f.placeWeak(ctx, screened)
	}
	screened = screened && (m.Outliers() > 0 || m.Redundancy() < sureScreening)
	for round := 0; screened && round < maxScreenings && f.ctx.Err() == nil; round++ {
		f.leastSquares(screenSteps)
		screened = float64(m.Screen(searchNoise)) > settledShare*float64(f.g.M())
	}
	f.leastSquares(lastSteps)
	if weak != nil {
		spreads = make([][]float64, f.g.N())
	}
	for _, pt := range weak {
		spreads[pt.V] = pt.Spread(f.at(pt.V))
	}
	return spreads
}

// placeWeak moves the points that their distances leave in doubt to their likeliest places,
// which decide on the outliers among their edges.
func (f *fitter) placeWeak(ctx context.Context, robust bool) []posterior.Point {
	m := f.model
	errs := posterior.Errors{Sigma: f.sigma(), Weights: m.Weights()}
	if robust {
		errs.Outliers = (float64(m.Outliers()) + unseenOutliers) / float64(f.g.M()+1)
	}
	points := posterior.Place(ctx, f.g, f.problem, errs, &f.solver, f.seed)
	for _, pt := range points {
		for _, edge := range f.g.Incident(int(pt.V)) {
			m.Blame(edge, slices.Contains(pt.Aside, edge))
		}
	}
	if points != nil {
		m.Weigh()
	}
	return points
}

// keepBounds moves the structure from the middles of the intervals to the nearest
// that keeps their bounds. What is set aside and yet within bounds is no outlier.
func (f *fitter) keepBounds() {
	if f.exact {
		return
	}
	p := *f.problem
	p.Terms = append(refine.Terms(f.g, f.unit), f.terms...)
	for i := range f.terms {
		if f.model.Aside[i] = f.model.Aside[i] && p.Residual(p.Terms[i]) != 0; f.model.Aside[i] {
			p.Terms[i].Weight = 0
		}
		// Aiming just inside ends the descent with the bounds kept, and not nearly so.
		t := &p.Terms[i]
		inset := min(boundInset, (t.Upper-t.Lower)/2)
		t.Lower, t.Upper = t.Lower+inset, t.Upper-inset
	}
	for _, pull := range pulls {
		for i, t := range f.terms {
			p.Terms[len(f.terms)+i].Weight = pull * t.Weight
		}
		f.solver.Descend(f.ctx, &p, refine.Squeeze{}, lbfgs.Settings{Steps: boundSteps, Stall: sameCost * narrowing, Goal: leastNoise * leastNoise})
	}
}
