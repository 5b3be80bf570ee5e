package bp

import (
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/bodies"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/continuous"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/grow"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/patch"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

const (
	// A reduction that keeps more than mostKept of the vertices is no easier
	// than the graph itself.
	mostKept = 0.33
	// The errors of all its distances bend a body by up to bodyDeviations, which
	// are allowed up to mostBend of the mean distance.
	bodyDeviations = 100
	mostBend       = 0.05
)

func bodiesAreLikely(p *problem, known evidence) bool {
	return known.hanging && noiseIsTolerated(p, known)
}

func bodiesAreUntried(p *problem, known evidence) bool {
	return !known.hanging && noiseIsTolerated(p, known)
}

// assemble is the stage for rigid bodies that hold each other by few distances.
// It searches with each body cut down to its contacts.
func (p *problem) assemble(known evidence) outcome {
	reduced := bodies.Reduce(p.ctx, p.g, p.opt.K, p.core)
	if reduced == nil || float64(reduced.Graph.N()) > mostKept*float64(p.g.N()) {
		return outcome{evidence: known}
	}
	limit := p.exactLimits().Reject
	if p.inexact {
		limit = min(bodyDeviations*p.deviation(), mostBend*p.Scale)
	}
	found := continuous.Solve(p.ctx, reduced.Graph, continuous.Options{
		K: p.opt.K, Goal: min(limit, p.Tight()) / overshoot, Enough: limit, Tolerance: limit, Seed: p.opt.Seed, Threads: p.opt.Threads,
	})
	known.nodes += found.Nodes
	switch {
	case found.Points.X == nil:
		return outcome{evidence: known}
	case p.inexact:
		return p.fit(reduced.Expand(found.Points), known)
	}
	return p.check(reduced.Expand(found.Points), mostDrift*p.Scale, known)
}

// core is a bodies.Core for distances as precise as those of p.
func (p *problem) core(g *graph.Graph, start []int32) (core []int, x graph.Points) {
	if !p.inexact {
		return grow.Core(p.ctx, g, grow.Options{K: p.opt.K, Limits: p.exactLimits(), Start: start, Budget: quickBudget, Seed: p.opt.Seed})
	}
	built := patch.Build(p.ctx, g, patch.Options{K: p.opt.K, Noise: p.deviation(), Scale: p.Scale, Start: start, CoreOnly: true})
	for _, v := range built.Rigid {
		core = append(core, int(v))
	}
	return core, built.Points
}
