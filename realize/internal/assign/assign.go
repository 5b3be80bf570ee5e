// Package assign turns unassigned NOESY peaks into distance restraints, in cycles
// of assignment and folding after CANDID (Herrmann, Güntert and Wüthrich, J. Mol.
// Biol. 319, 209, 2002).
//
// Every pair of hydrogen shifts near a peak is a candidate for it. A candidate's
// weight is the chance that it is right, from its position, from the network of the
// other peaks and from the models of the cycle before. Each cycle starts again from
// all peaks, so no mistake is final. Two independent runs go through the early
// cycles, and the later ones pool their models.
package assign

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
)

// Options adjusts Run.
type Options struct {
	Seed    uint64
	Threads int
	// Keep takes the assignments that the peaks come with as right.
	Keep bool
	// Progress, if set, is told after each folding how many conformers are done.
	Progress func(done, total int)
}

// stage is the plan of one cycle.
type stage struct {
	// A candidate fits a model if it is within allowance Å of its bound.
	allowance float64
	// trust is the power to which the network's odds count.
	trust float64
	// margin is how many standard deviations a bound lies above its estimate.
	margin float64
	// A peak gives a restraint if its candidates are together this sure. Those with
	// less than share of the best one's weight are left out.
	sure, share float64
	// Long-range restraints with more than this doubt are combined in pairs.
	combine float64
	// relax is the factor by which a bound may widen to meet the models; zero leaves all as they are.
	relax float64
	// fresh is the share of the conformers that start anew, and not from the last models.
	fresh float64
	// refine packs all atoms.
	refine bool
}

// separate lists the cycles of each independent run, pooled those that follow on
// the models of all runs, and last the assignment that is handed back.
var (
	separate = []stage{
		{trust: 1, sure: tune("sure1", 0.8), share: 0.2, combine: tune("comb1", 0.05), fresh: 1},
		{allowance: 2.0, trust: 1, margin: tune("m2", 1.5), sure: tune("sure", 0.8), share: 0.2, combine: tune("comb2", 0.05), fresh: 0.5},
		{allowance: 1.2, trust: tune("trust", 0.8), margin: tune("m3", 1.5), sure: tune("sure", 0.8), share: 0.2, combine: 1, fresh: 0.25},
		{allowance: 0.8, trust: tune("trust", 0.8), margin: tune("m3", 1.5), sure: tune("sure", 0.8), share: 0.2, combine: 1, fresh: 0},
	}
	pooled = []stage{
		{allowance: 0.6, trust: tune("trust", 0.8), margin: tune("m", 1.5), sure: tune("sure", 0.8), share: 0.2, combine: 1, refine: true},
		{allowance: 0.4, trust: tune("trust", 0.8), margin: tune("m", 1.5), sure: tune("sure", 0.8), share: 0.2, combine: 1, relax: 1.25, refine: true},
	}
	last = stage{allowance: tune("allow", 0.3), trust: tune("trust", 0.8), margin: tune("m", 1.5), sure: tune("sure", 0.8), share: tune("share", 0.2), combine: 1, relax: tune("relax", 1.25)}
)

var (
	runs       = int(tune("runs", 2))
	conformers = int(tune("conf", 8)) // of each run in each cycle
)

// Run assigns the peaks of a set. If ctx ends first, the result is that of the
// cycles that were finished.
func Run(ctx context.Context, set *nmr.Set, opt Options) (*Result, error) {
	if len(set.Spectra) == 0 {
		return nil, errors.New("there are no NOESY peaks")
	}
	res := &Result{}
	set, res.Cis = withCisProlines(set)
	d, err := newData(set, opt.Keep)
	if err != nil {
		return nil, err
	}
	res.data = d
	c := &course{Options: opt, Result: res, total: conformers * runs * (1 + len(separate) + len(pooled))}
	first, err := c.start(ctx)
	if err != nil {
		return nil, err
	}
	var all []model
	r := first
	for k := 0; k < runs && ctx.Err() == nil; k++ {
		r = first.clone()
		var models []model
		for n, st := range separate {
			if models, err = c.cycle(ctx, r, st, models, Cycle{Run: k + 1, Number: n + 1}); err != nil {
				return nil, err
			}
			if n == 0 {
				res.first = append(res.first, models)
			}
		}
		all, res.independent = append(all, models...), append(res.independent, models)
	}
	for n, st := range pooled {
		if all, err = c.cycle(ctx, r, st, all, Cycle{Number: len(separate) + n + 1}); err != nil {
			return nil, err
		}
	}
	res.Complete = ctx.Err() == nil
	list, e := r.assign(last, all)
	res.finish(r, list, e)
	return res, nil
}

// course is the state of one call of Run.
type course struct {
	Options
	*Result
	done, total int
}

// start measures the free chain, and weighs the candidates without a structure.
func (c *course) start(ctx context.Context) (*run, error) {
	free, err := c.foldFree(ctx)
	if err != nil {
		return nil, err
	}
	c.measureFree(free)
	return c.firstRun(), nil
}

func (d *data) measureFree(free []model) {
	d.freeChains = d.newEnsemble(free)
	d.freeChains.partners = make([][]int, d.freeChains.views) // free chains do not meet
	d.free = d.freeChains.distances()
	const contact, edge = 4.5, 0.3 // Å
	for k := range d.pairs {
		if p := &d.pairs[k]; p.separation < longRange {
			p.covalent = share(d.free.of(int32(k)), contact, edge)
		}
	}
}

func (d *data) firstRun() *run {
	r := d.newRun()
	for s := range r.spectra {
		r.spectra[s].calibrateByMedian()
	}
	r.fitFree()
	r.weigh(8, 1)
	return r
}

// fitFree sets how well each candidate fits the free chain.
func (r *run) fitFree() {
	const allowance, edge = 0.3, 0.4 // Å
	for p := range r.allPeaks() {
		for k := range p.candidates {
			if c := &p.candidates[k]; r.pairs[c.pair].separation < longRange {
				c.local = share(r.free.of(c.pair), p.upper+allowance, edge)
			}
		}
	}
}

// fitModels sets how much likelier each candidate is for its distances in the
// models: the share of them in which it meets its bound, over that share without them.
func (r *run) fitModels(t table, allowance float64) {
	edge := 0.15 + allowance/4
	gain := tune("gain", 8)
	for p := range r.allPeaks() {
		for k := range p.candidates {
			c := &p.candidates[k]
			c.fit = share(t.of(c.pair), p.upper+allowance, edge) / (c.local + (1-c.local)/gain)
			if p.given {
				c.fit += negligible
			}
		}
	}
}

// assign weighs the candidates against the models, if any, and returns the restraints.
func (r *run) assign(st stage, models []model) ([]*restraint, *ensemble) {
	if len(models) == 0 {
		return r.restraints(separate[0]), nil
	}
	e := r.newEnsemble(models)
	t := e.distances()
	for range 2 {
		r.fitModels(t, st.allowance)
		r.weigh(1, st.trust)
		for s := range r.spectra {
			r.spectra[s].calibrate(t, len(r.spins), st.margin)
		}
	}
	list := r.restraints(st)
	if st.relax > 0 {
		list = relax(list, t, st.relax)
	}
	return list, e
}

// cycle assigns the peaks with the help of the models, and returns better ones.
// Once ctx has ended, it returns the same.
func (c *course) cycle(ctx context.Context, r *run, st stage, models []model, record Cycle) ([]model, error) {
	if ctx.Err() != nil {
		return models, nil
	}
	rng := rand.New(rand.NewPCG(c.Seed, uint64(record.Run<<8+record.Number)))
	list, e := r.assign(st, models)
	record.count(list)
	count := conformers
	if record.Run == 0 {
		count *= runs
	}
	next, err := c.fold(ctx, r.restrain(combine(list, st.combine, rng), e), st, models, count, rng.Uint64())
	if err != nil || ctx.Err() != nil {
		return models, err
	}
	// The worst conformers are often trapped in a wrong fold.
	next = slices.Clip(next[:len(next)-len(next)/4])
	record.Spread = c.spread(next, c.structured())
	c.Cycles = append(c.Cycles, record)
	debug(r, list, next, record)
	return next, nil
}

var debug = func(*run, []*restraint, []model, Cycle) {}
