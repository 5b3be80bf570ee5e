package bp

import (
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/chain"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/depth"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/family"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

// Rounding errors grow along an order, by much where it is nearly planar.
const (
	// They may reach someDrift, and at worst mostDrift, of the mean distance.
	someDrift = 1e-5
	mostDrift = 1e-3
	// Errors of up to pruneMargin times a limit may lie on the right branch.
	pruneMargin = 10
)

// openChain is a chain that a longer search may finish.
type openChain struct {
	*chain.Chain
	byNumber bool  // it follows 0..n-1, and not the caller's sequence
	counted  int64 // its nodes so far
}

func mayFollow(p *problem, _ evidence) bool { return p.opt.Method != BuildUp }

func hasOpenChain(_ *problem, known evidence) bool { return known.open != nil }

// sweep is the stage that solves the graph as a chain along the sequence, or
// else along its numbering, if no search is long.
func (p *problem) sweep(known evidence) outcome {
	c := openChain{Chain: chain.New(p.g, p.seq, p.opt.K, p.Rounding()), byNumber: p.seq == nil}
	if c.Chain == nil && p.seq != nil {
		c = openChain{Chain: chain.New(p.g, nil, p.opt.K, p.Rounding()), byNumber: true}
	}
	if c.Chain == nil {
		return outcome{evidence: known}
	}
	if c.Sweep(p.ctx, p.opt.Progress) == chain.Failed {
		return c.failed(known)
	}
	return p.searchChain(c, chain.QuickBits, p.goal, known)
}

// finishChain is the stage that takes on the edges that span many reflections.
func (p *problem) finishChain(known evidence) outcome {
	return p.searchChain(*known.open, chain.MaxBits, mostDrift*p.Scale, known)
}

// failed returns the edge for which c found no way, as evidence.
func (c openChain) failed(known evidence) outcome {
	if e, ok := c.Unsolved(); ok {
		known.unsolved = []graph.Edge{e}
	}
	known.open = nil
	return outcome{evidence: known}
}

// searchChain solves the edges of c that span up to bits reflections.
func (p *problem) searchChain(c openChain, bits int, drift float64, known evidence) outcome {
	state := c.Finish(p.ctx, chain.Search{Bits: bits, Threads: p.opt.Threads})
	known.nodes += c.Nodes() - c.counted
	c.counted, known.open = c.Nodes(), &c
	switch state {
	case chain.Failed:
		return c.failed(known)
	case chain.Open:
		return outcome{evidence: known}
	}
	x := c.Points()
	if bits == chain.MaxBits {
		x = x.Clone() // it may be refined
	}
	out := p.check(x, drift, known)
	if found := out.solution; found != nil {
		survey := found.family
		found.byNumber = c.byNumber
		found.family = func() family.Family {
			all := c.Family(x)
			// Special distances, as on a lattice, have more solutions than
			// reflections give.
			if !all.Complete && bits == chain.QuickBits {
				if other := survey(); other.Complete || other.Count.Cmp(all.Count) > 0 {
					return other
				}
			}
			return all
		}
	}
	return out
}

// depthFirst is the stage of classic branch-and-prune along the sequence
// (Liberti, Lavor and Maculan, 2008), with ever more room for drift.
func (p *problem) depthFirst(known evidence) outcome {
	for _, limit := range []float64{p.exactLimits().Reject, someDrift * p.Scale, mostDrift * p.Scale} {
		out := p.descend(limit, known, func(x graph.Points, known evidence) outcome { return p.check(x, pruneMargin*limit, known) })
		if out.solution != nil {
			return out
		}
		known = out.evidence
	}
	return outcome{evidence: known}
}

// depthFirstInexact is depthFirst for rounded or noisy distances.
func (p *problem) depthFirstInexact(known evidence) outcome {
	return p.descend(pruneMargin*p.tolerance, known, p.fit)
}

// descend searches depth first, prunes errors above limit, and has the first
// leaf judged.
func (p *problem) descend(limit float64, known evidence, judge func(graph.Points, evidence) outcome) outcome {
	order, listed := make([]int32, 0, p.g.N()), make([]bool, p.g.N())
	for i := range max(len(p.seq), p.g.N()) {
		v := i
		if p.seq != nil {
			v = p.seq[i]
		}
		if !listed[v] {
			order, listed[v] = append(order, int32(v)), true
		}
	}
	leaf := depth.Search(p.ctx, p.g, order, p.opt.K, p.exactLimits().Flat, limit)
	if known.nodes += leaf.Nodes; !leaf.Found {
		known.suspects = []int32{leaf.Failed}
		return outcome{evidence: known}
	}
	out := judge(leaf.Points, known)
	if out.solution != nil {
		out.solution.byNumber = p.seq == nil
	}
	return out
}
