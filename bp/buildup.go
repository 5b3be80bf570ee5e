package bp

import (
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/family"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/grow"
)

// quickBudget limits the positions of a short search. About a million take a
// second.
const quickBudget = 20_000

// buildUp is the stage that places exact distances in an order of its own,
// each vertex fitted to all its placed neighbours: geometric build-up (Dong and
// Wu, 2002), with backtracking where they leave a choice.
func (p *problem) buildUp(known evidence) outcome {
	opt := grow.Options{
		K: p.opt.K, Limits: p.exactLimits(), Start: grow.DenseStart(p.g, p.opt.K),
		Budget: quickBudget + 2*int64(p.g.N()), Seed: p.opt.Seed, Progress: p.opt.Progress,
	}
	built := grow.Exact(p.ctx, p.g, opt)
	known.nodes += built.Nodes
	// The start of the sequence may lead everywhere where the densest spot does not.
	if opt.Start = p.firstClique(); opt.Start != nil && (built.Sampled || !built.Built && !built.Forced) {
		other := grow.Exact(p.ctx, p.g, opt)
		known.nodes += other.Nodes
		if other.Built && (!other.Sampled || !built.Built) {
			built = other
		}
	}
	drift := opt.Clear
	if !built.Built {
		known.suspects, known.hanging, drift = built.Suspects, built.Hanging, p.goal
	}
	out := p.check(built.Points, drift, known)
	if found := out.solution; found != nil {
		found.family = func() family.Family { return found.survey(built) }
	}
	return out
}

// firstClique returns the first K vertices of the sequence, if they are a clique.
func (p *problem) firstClique() []int32 {
	var first []int32
	for v := range min(p.opt.K, p.g.N()) {
		if p.seq != nil {
			v = p.seq[v]
		}
		if slices.ContainsFunc(first, func(u int32) bool { return !p.g.Adjacent(int(u), v) }) {
			return nil
		}
		first = append(first, int32(v))
	}
	return first
}
