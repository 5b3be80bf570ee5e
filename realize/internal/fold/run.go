package fold

import (
	"cmp"
	"context"
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/protein"
)

// Options adjusts Run.
type Options struct {
	// Models is the number of conformers wanted.
	Models int
	Seed   uint64
	// Threads limits the goroutines; zero means one for each processor.
	Threads int
	// Progress, if set, is called after each annealing, never concurrently.
	// The total grows when more starts are needed.
	Progress func(done, total int)
	// RandomStarts replaces branch-and-prune by random torsions.
	RandomStarts bool
}

// Result holds the conformers of a Run.
type Result struct {
	// Conformers are sorted by energy. Unless the run was cut short, they are more
	// than Options.Models.
	Conformers []Conformer
	// Starts counts the independent starts of the first round, and Converged those
	// that ended near its lowest energy. Good is like Converged for all rounds.
	Starts, Converged, Good int
	// Complete is false if the context ended the run. Refined is false if it did
	// so before any all-atom refinement: the conformers then lack it.
	Complete, Refined bool
}

// The random streams. Each conformer has its own, so threads do not matter.
const (
	treeStream = iota << 32
	foldStream
	refineStream
	trialStream
)

// Run anneals starts in rounds until enough of them agree in energy, and refines
// the best with all atoms. The result depends on the seed, but not on the threads.
func (p *Problem) Run(ctx context.Context, opt Options) Result {
	const fewestRefined, fewestStarts, laterRounds = 6, 10, 3
	wanted := max(opt.Models+(opt.Models+4)/5, fewestRefined)
	r := newRunner(ctx, p, opt)
	if ctx.Err() != nil {
		return Result{}
	}
	r.total = wanted
	folds := r.fold(ctx, nil, nil, max(wanted+wanted/12, fewestStarts), 1)
	res := Result{Starts: len(folds), Converged: converged(folds)}
	// Large proteins, and folds that few starts find, repay slower cooling.
	const usualShare, usualSize, mostEffort = 0.7, 100, 3
	hardness := usualShare * float64(res.Starts) / float64(max(res.Converged, 1))
	effort := min(max(1, hardness*hardness, float64(len(p.Mol.Residues))/usualSize), mostEffort)
	for range laterRounds {
		found := converged(folds)
		if found >= max(opt.Models, fewestRefined) || ctx.Err() != nil {
			break
		}
		folds = r.fold(ctx, folds, folds[:max(found, 3)], min(wanted, 3*(wanted-found)/2), 0.5+effort)
	}
	res.Conformers, res.Good = folds, converged(folds)
	if ctx.Err() != nil {
		return res
	}
	plan := refineSchedule(len(p.Mol.Residues), effort)
	refined := r.each(ctx, newModel(p, true), wanted, func(s *state, k int) (Conformer, bool) {
		c, ok := s.anneal(ctx, folds[k], plan, rand.New(rand.NewPCG(opt.Seed, refineStream+uint64(k))))
		if ok {
			// The soft repulsion of annealing prices a deep overlap too low for ranking.
			const clashCost = 3
			p.confine(c)
			c.Energy += clashCost * float64(len(p.Mol.Clashes(p.Positions(c), protein.SevereOverlap)))
		}
		return c, ok
	})
	if len(refined) > 0 {
		sortByEnergy(refined)
		res.Conformers, res.Refined, res.Complete = refined, true, len(refined) == wanted
	}
	return res
}

func sortByEnergy(list []Conformer) {
	slices.SortStableFunc(list, func(a, b Conformer) int { return cmp.Compare(a.Energy, b.Energy) })
}

// nearLowest reports whether an annealed start has about the lowest energy seen.
// A wrong fold costs several times as much as the right one.
func nearLowest(energy, lowest float64) bool { return energy <= 1.4*lowest+5 }

// converged counts the annealed starts, sorted by energy, that come near the first.
func converged(folds []Conformer) int {
	n := 0
	for n < len(folds) && nearLowest(folds[n].Energy, folds[0].Energy) {
		n++
	}
	return n
}

// runner spreads the annealings of one Run over threads.
type runner struct {
	Options
	tree   *tree
	coarse *model

	mu          sync.Mutex
	done, total int
}

func newRunner(ctx context.Context, p *Problem, opt Options) *runner {
	r := &runner{Options: opt, tree: newTree(ctx, p, rand.New(rand.NewPCG(opt.Seed, treeStream)))}
	if ctx.Err() == nil {
		r.coarse = newModel(p, false)
	}
	return r
}

// start returns a start that owes nothing to the others. Distances cannot tell a
// sketch from its mirror image, so branch-and-prune follows each, with L-amino
// acids, and the one that then settles to the lower energy wins.
func (r *runner) start(ctx context.Context, s *state, rng *rand.Rand) (best Conformer, ok bool) {
	if r.RandomStarts {
		return r.tree.randomStart(rng), true
	}
	guide := r.tree.sketch(ctx, rng)
	for image := range 2 {
		c, ok := r.tree.search(ctx, guide, rng)
		if ok {
			c, ok = s.anneal(ctx, c, settleSchedule(len(guide)), rng)
		}
		if !ok {
			return c, false
		}
		if image == 0 || c.Energy < best.Energy {
			best = c
		}
		for i := range guide {
			guide[i].Z = -guide[i].Z
		}
	}
	return best, true
}

// fold anneals count more starts in the coarse model, and sorts them in among
// folds. If there are parents, every other start is one of them: the heat leaves
// little of it but its topology, which is what fresh starts get wrong.
func (r *runner) fold(ctx context.Context, folds, parents []Conformer, count int, effort float64) []Conformer {
	r.total += count
	residues := len(r.coarse.Mol.Residues)
	folds = append(folds, r.each(ctx, r.coarse, count, func(s *state, k int) (Conformer, bool) {
		rng := rand.New(rand.NewPCG(r.Seed, foldStream+uint64(len(folds)+k)))
		if len(parents) > 0 && k%2 == 1 {
			return s.anneal(ctx, parents[k/2%len(parents)], foldSchedule(residues, effort, false), rng)
		}
		c, ok := r.start(ctx, s, rng)
		if !ok {
			return c, false
		}
		return s.anneal(ctx, c, foldSchedule(residues, effort, r.RandomStarts), rng)
	})...)
	sortByEnergy(folds)
	return folds
}

// each runs count tasks on all threads, and returns in their order the conformers of those that finish.
func (r *runner) each(ctx context.Context, m *model, count int, task func(s *state, k int) (Conformer, bool)) []Conformer {
	results := make([]Conformer, count)
	var next atomic.Int64
	var wg sync.WaitGroup
	threads := r.Threads
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	for range min(threads, count) {
		wg.Go(func() {
			s := newState(m)
			for k := int(next.Add(1)) - 1; k < count && ctx.Err() == nil; k = int(next.Add(1)) - 1 {
				if c, ok := task(s, k); ok {
					results[k] = c
					r.report()
				}
			}
		})
	}
	wg.Wait()
	return slices.DeleteFunc(results, func(c Conformer) bool { return c.Angles == nil })
}

func (r *runner) report() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.done++; r.Progress != nil {
		r.Progress(r.done, r.total)
	}
}
