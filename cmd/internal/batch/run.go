package batch

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/atomicfile"
	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/job"
)

// runner is one call of Run.
type runner struct {
	*Plan
	cores    int
	progress func(done, total int)
	// withdraw removes the summary of an earlier call, before it becomes untrue.
	withdraw func()

	mu                   sync.Mutex
	done, total, skipped int
	// stored marks the tasks whose record is known to be current, and unstored
	// holds the reason of each failure that could not be recorded.
	stored   []bool
	unstored map[int]string
	// postponed lists the tasks that were under way when an earlier call died.
	// One of them may have killed it, by its memory, so they come late.
	postponed []int
	late      bool
}

var errPostponed = errors.New("postponed")

// Run does the jobs of the plan's shard that are not finished and, unless that
// is only a part of the batch, writes the summary. A job that fails stops no
// other. When ctx ends, the jobs under way are left unfinished. progress may be
// nil. The summary is also returned if it could not be written.
func (p *Plan) Run(ctx context.Context, progress func(done, total int)) (*Summary, error) {
	if err := p.saveNames(); err != nil {
		return nil, err
	}
	r := &runner{
		Plan: p, cores: runtime.GOMAXPROCS(0), progress: progress, withdraw: sync.OnceFunc(p.removeSummary),
		stored: make([]bool, len(p.tasks)), unstored: map[int]string{},
	}
	for range p.selected() {
		r.total++
	}
	if progress != nil {
		progress(0, r.total)
	}
	r.dispatch(ctx, p.selected())
	r.late = true
	slices.Sort(r.postponed)
	r.dispatch(ctx, func(yield func(int, *task) bool) {
		for _, i := range r.postponed {
			if !yield(i, &p.tasks[i]) {
				return
			}
		}
	})
	s := p.summarize(r.outcome)
	s.Skipped = r.skipped
	if p.opt.Shard.Count > 1 {
		return s, nil
	}
	return s, s.write()
}

// dispatch starts the tasks in order. Each holds one of the workers or, if
// their number is not given, as many cores as it has threads.
func (r *runner) dispatch(ctx context.Context, tasks iter.Seq2[int, *task]) {
	capacity := cmp.Or(r.opt.Workers, r.cores)
	free := semaphore.NewWeighted(int64(capacity))
	var running sync.WaitGroup
	defer running.Wait()
	for i, t := range tasks {
		s, weight := t.jobSettings(), int64(1)
		if r.opt.Workers == 0 {
			weight = int64(min(cmp.Or(s.Threads, r.cores), r.cores))
		}
		if free.Acquire(ctx, weight) != nil {
			return
		}
		running.Go(func() {
			defer free.Release(weight)
			skipped, err := r.attend(ctx, t, s)
			r.count(ctx, i, skipped, err)
		})
	}
}

func (r *runner) count(ctx context.Context, i int, skipped bool, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	switch {
	case err == nil:
		r.stored[i] = true
	case ctx.Err() != nil:
		return
	case errors.Is(err, errPostponed):
		r.postponed = append(r.postponed, i)
		return
	default:
		r.unstored[i] = err.Error()
	}
	if skipped {
		r.skipped++
	}
	if r.done++; r.progress != nil {
		r.progress(r.done, r.total)
	}
}

// attend leaves a current record in the task's folder, or returns why it cannot.
func (r *runner) attend(ctx context.Context, t *task, s job.Settings) (skipped bool, err error) {
	wanted, folder := r.describe(t, s, true), t.folder()
	if wanted.Status == failed && isGlob(t.inputs[0]) {
		r.withdraw()
		return false, errors.New(wanted.Reason) // a pattern gets no folder
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return false, plainError("cannot make the folder "+folder, err)
	}
	defer lockFolder(ctx, folder)()
	if ctx.Err() != nil {
		return false, ctx.Err()
	}
	old := readRecord(folder)
	if !r.opt.Force && inspect(folder, old, wanted).finished() {
		return true, nil
	}
	r.withdraw()
	switch {
	case old == nil:
	case old.Status == interrupted && !r.late:
		return false, errPostponed
	case old.finished() && wanted.Status == failed:
		// An input may be out of reach only for now, which must not cost a result.
		return false, errors.New(wanted.Reason)
	}
	stem, inputs := job.Stem(t.inputs[0]), s.WithFiles(r.paths(t)...)
	if err := clearFolder(folder, stem, inputs); err != nil {
		return false, err
	}
	if wanted.Status != failed {
		if err := r.compute(ctx, t, s, wanted); err != nil {
			// The files of an interrupted job may be whole, but they are no result.
			_ = clearFolder(folder, stem, inputs) // the next run tries again
			return false, err
		}
	}
	if err := wanted.write(folder, wanted.finished()); err != nil {
		_ = clearFolder(folder, stem, inputs) // likewise
		if wanted.Status == failed {
			err = errors.New(wanted.Reason)
		}
		return false, err
	}
	return false, nil
}

// compute runs a job and puts its result, or its failure, into rec.
func (r *runner) compute(ctx context.Context, t *task, s job.Settings, rec *record) error {
	// This record stays if the process dies, and marks the folder's files as ours.
	rec.Status, rec.Reason = interrupted, "the job was started, but has not finished"
	if err := rec.write(s.Out, false); err != nil {
		return err
	}
	result, err := job.Run(ctx, job.Job{
		Inputs: r.paths(t), Settings: s, OrderOnly: t.orderOnly, Durable: true, AlwaysPage: true, FoldThreads: r.share(t, s),
	})
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		rec.Status, rec.Reason = failed, err.Error()
		return nil
	}
	result.Inputs, result.Settings = rec.Inputs, rec.Settings
	for i, path := range result.Files {
		info, err := os.Stat(path)
		if err != nil {
			return plainError(path, err)
		}
		result.Files[i], rec.Sizes = filepath.Base(path), append(rec.Sizes, info.Size())
	}
	rec.Result = *result
	return nil
}

// share returns the threads for a fold, whose result does not depend on them:
// unless the user has set a number, it also gets the cores that no job is left for.
func (r *runner) share(t *task, s job.Settings) int {
	if t.threadsGiven {
		return s.Threads
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	return max(1, r.cores/min(cmp.Or(r.opt.Workers, r.cores), r.total-r.done))
}

// outcome returns the record of a task once all have ended.
func (r *runner) outcome(i int, t *task) *record {
	if r.stored[i] {
		if rec := readRecord(t.folder()); rec != nil {
			rec.Name = t.name
			return rec
		}
	}
	rec := r.current(t)
	if why, ok := r.unstored[i]; ok {
		rec = r.describe(t, t.jobSettings(), false)
		rec.Status, rec.Reason = failed, why
	}
	return rec
}

// Survey returns the state of each job of the plan's shard before a run: only a
// job whose input cannot be read has failed. It writes nothing.
func (p *Plan) Survey() *Summary {
	s := p.summarize(func(_ int, t *task) *record {
		rec := p.current(t)
		if rec.Status == failed && !rec.unreadable {
			rec.Status, rec.Reason = pending, "it failed last time: "+rec.Reason
		}
		return rec
	})
	s.dry, s.Skipped = true, s.Counts.finished()
	return s
}

// Merge writes the summary of what the shards have left. It runs no job.
func (p *Plan) Merge() (*Summary, error) {
	s := p.summarize(func(_ int, t *task) *record { return p.current(t) })
	s.Skipped = s.Counts.finished()
	return s, s.write()
}

// removeSummary also removes the halves of summaries that killed calls have left.
func (p *Plan) removeSummary() {
	// What cannot be removed cannot be replaced either, which is then reported.
	for _, name := range []string{csvFile, jsonFile, indexFile} {
		_ = os.Remove(filepath.Join(p.Out, name))
	}
	items, _ := os.ReadDir(p.Out)
	for _, item := range items {
		if !atomicfile.IsPartial(item.Name()) {
			continue
		}
		// A new one may be that of another shard.
		if info, err := item.Info(); err == nil && time.Since(info.ModTime()) > time.Minute {
			_ = os.Remove(filepath.Join(p.Out, item.Name()))
		}
	}
}
