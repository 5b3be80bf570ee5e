// Package posterior places the points of a fit that their distances leave in doubt: those
// with a mirror image, a hinge to turn about, or a choice of which edge is the outlier.
//
// The rest of the fit tells which places are likely. It shows how close points come, and how
// often a pair at some distance has an edge, so that a missing edge counts as evidence too.
// That is an empirical prior, with nothing in it about molecules or radios. Each group of weak
// points is then annealed by Markov chains, among the firm points as they would lie without
// it. Lengths are in units of a typical edge, and an energy is minus the logarithm of a
// probability.
package posterior

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

const (
	// maxK is the largest dimension, and leastPoints are needed to learn a prior.
	maxK, leastPoints = 3, 30
	// A misplaced point matters the more, the smaller all other errors are. So the weakest
	// are sampled up to the share weakPerNoise over the noise, which outliers raise by
	// weakPerOutlier times their share, and at most weakShare.
	weakPerNoise, weakPerOutlier, weakShare = 0.002, 30, 0.15
	// That is on top of leastWeak points, and mostWeak are all.
	leastWeak, mostWeak = 12, 5000
	// They may look at pointEffort distances each, which only points in a heap come near.
	pointEffort = 5_000_000
)

// Errors describes those of the measurements.
type Errors struct {
	// Sigma is the standard deviation of a term of weight 1. It is above zero.
	Sigma float64
	// Weights holds those of the terms, as if none were set aside.
	Weights []float64
	// Outliers is the chance that a term is one. If it is 0, none can be.
	Outliers float64
}

// Point is what the chains found for one point.
type Point struct {
	V int32
	// Aside lists those of its edges that are outliers at its new place.
	Aside []int32

	mean geom.Vec
	// rows is the covariance.
	rows [maxK]geom.Vec
}

// Spread returns the K×K matrix of the expected squared errors, if the point is put at x.
func (pt Point) Spread(x []float64) (matrix []float64) {
	miss := pt.mean.Sub(vec(x))
	for j := range x {
		row := pt.rows[j].Add(miss.Scale(miss.Array()[j])).Array()
		matrix = append(matrix, row[:len(x)]...)
	}
	return matrix
}

// Place moves the weak points of p to likely places, and returns them. The terms of p are
// the edges of g as single distances, with the weight 0 for outliers. Least squares should
// follow, since all points are left a little off their minimum.
//
// It does nothing to a graph that is too small or in too many dimensions, or that has
// lower bounds of its own for its pairs. If ctx ends, some points stay where they were.
func Place(ctx context.Context, g *graph.Graph, p *refine.Problem, errs Errors, solver *refine.Solver, seed uint64) (points []Point) {
	open := func(t refine.Term) bool { return t.Open() }
	if p.K > maxK || g.N() < leastPoints || slices.ContainsFunc(p.Terms, open) || !(floats.Norm(p.X, 1) < math.Inf(1)) || ctx.Err() != nil {
		return nil
	}
	share := min(weakShare, weakPerNoise*(1+weakPerOutlier*errs.Outliers)/errs.Sigma)
	weak := weakPoints(g, p, min(leastWeak+int(share*float64(p.Free)), mostWeak))
	if weak == nil {
		return nil
	}
	reach := pairRange(p)
	if reach == 0 {
		return nil
	}
	levels := ladder(countPairs(g, p, reach), errs)
	weight := openCavity(ctx, g, p, weak, errs.Weights, solver)
	c := newChain(ctx, newSpace(g, p, reach), solver, seed)
	c.effort = pointEffort * int64(len(weak))
	for _, group := range groups(g, weak) {
		if c.spent() {
			break
		}
		c.enter(group, p.Terms, weight)
		points = append(points, c.settle(c.sample(levels, errs))...)
		for _, v := range group {
			x := c.at[v].Array()
			copy(p.At(v), x[:])
		}
	}
	return points
}
