package bp

import (
	"cmp"
	"context"
	"fmt"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/grow"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/precision"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

// reading is a way of taking the distances.
type reading bool

const (
	// asGiven takes them to be right to the last digit.
	asGiven reading = false
	// measured allows for the rounding and the noise that they show.
	measured reading = true
)

// These are shares of the mean distance.
const (
	// leastSlack is the least disagreement that counts as a contradiction.
	leastSlack = 1e-6
	// A last digit below fineDigit may have been cut off rather than rounded.
	fineDigit = 0.01
	// leastDeviation stands in for the error of distances that show none.
	leastDeviation = 1e-8
	// On exact distances, an error of leastFlat is put down to arithmetic, and a
	// position that is off by leastReject is given up.
	leastFlat   = 1e-13
	leastReject = 1e-7
)

// uniformDeviation is the standard deviation within an interval of width 1, as
// after rounding: 1/√12.
const uniformDeviation = 0.28867513459481287

// problem is a graph under one reading of its distances, with the limits that
// follow from that. It never changes: another reading is another problem.
type problem struct {
	ctx context.Context
	// g is the graph that was given, with its anchors joined.
	g, given *graph.Graph
	anchors  anchors
	seq      []int // or nil
	opt      Options
	precision.Data

	// inexact says that the distances are not expected to fit to the last digit.
	inexact bool
	// tolerance is the largest error of a solution: the caller's if there is
	// one, and otherwise derived, which comes from the data.
	tolerance, derived float64
	// goal is the error below which a solution is not refined.
	goal float64
	// slack is how far every distance may be off without lifting a contradiction.
	slack float64
}

// pose returns the problem as it is given.
func pose(ctx context.Context, g *graph.Graph, seq []int, opt Options) (p *problem, err error) {
	p = &problem{ctx: ctx, given: g, anchors: newAnchors(opt), seq: seq, opt: opt}
	if p.g, err = p.anchors.join(g); err != nil {
		return nil, fmt.Errorf("bp: the anchors are too far apart: %w", err)
	}
	data := precision.Of(g)
	data.Intervals = data.Intervals || len(opt.Torsions) > 0
	return p.under(data, asGiven), nil
}

// under returns the problem under a reading of the data.
func (p *problem) under(data precision.Data, r reading) *problem {
	changed, opt := *p, p.opt
	p = &changed
	p.Data, p.derived, p.inexact = data, data.Tight(), false
	if r == measured {
		p.derived = data.Loose()
		p.inexact = data.Unit > 0 || data.Noise > 0 || opt.Tolerance > leastSlack*data.Scale
	}
	p.tolerance = cmp.Or(opt.Tolerance, p.derived)
	p.goal = min(data.Goal(), p.tolerance)
	p.slack = max(leastSlack*data.Scale, opt.Tolerance, data.Unit/2, data.Coarsest/2, data.Interval())
	if data.Unit < fineDigit*data.Scale {
		p.slack = max(p.slack, data.Unit)
	}
	if data.Noise > 0 {
		p.slack = max(p.slack, p.tolerance)
	}
	return p
}

// measure returns p under the reading measured.
func (p *problem) measure() *problem {
	return p.under(p.WithNoise(p.ctx, p.g, p.opt.K), measured)
}

// restrictedTo returns the problem of some of the edges, under the same limits.
func (p *problem) restrictedTo(keep func(graph.Edge) bool) *problem {
	var edges []graph.Edge
	for _, e := range p.g.Edges() {
		if keep(e) {
			edges = append(edges, e)
		}
	}
	part := *p
	part.g, part.opt.Progress = mustGraph(p.g.N(), edges), nil
	return &part
}

// mustGraph returns the graph of edges that come from a valid one.
func mustGraph(n int, edges []graph.Edge) *graph.Graph {
	g, err := graph.New(n, edges)
	if err != nil {
		panic(err)
	}
	return g
}

// deviation returns the standard deviation that errors are expected to have.
func (p *problem) deviation() float64 {
	// A tolerance that says all that is known is taken for this many deviations.
	const deviations = 8
	switch {
	case !p.inexact:
		return leastDeviation * p.Scale
	case p.Noise == 0 && p.Unit == 0:
		return p.tolerance / deviations
	}
	return max(p.Noise, p.Unit*uniformDeviation)
}

// exactLimits returns the errors at which the searches on exact distances take
// their decisions.
func (p *problem) exactLimits() grow.Limits {
	const (
		// One trilateration magnifies rounding up to stepGain times, and a whole
		// structure up to pathGain times.
		stepGain = 8
		pathGain = 1000
		// Errors count as certain at these multiples of the limits.
		sharpMargin = 32
		clearMargin = 100
	)
	flat := max(leastFlat*p.Scale, stepGain*p.Rounding())
	reject := max(leastReject*p.Scale, pathGain*p.Rounding())
	return grow.Limits{Flat: flat, Sharp: sharpMargin * flat, Reject: reject, Clear: clearMargin * reject}
}
