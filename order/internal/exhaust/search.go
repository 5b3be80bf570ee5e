package exhaust

import (
	"slices"
	"sync/atomic"

	"github.com/ctop-pipeline/ctop-pipeline/order/internal/core"
)

// Job is one search of a plan, which any number of goroutines may share. Each
// walks the top of the tree, and takes the subtrees below by ticket.
type Job struct {
	*Plan
	tickets atomic.Int64 // handed out
	done    atomic.Int64 // subtrees finished, less their number once that is known
	counted atomic.Bool
}

// NewJob returns a search that has not begun.
func (p *Plan) NewJob() *Job {
	j := &Job{Plan: p}
	j.done.Store(1 << 62)
	return j
}

// Work searches subtrees until none is left or the meter runs out. It returns
// an order if it finds one. Exhausted is true for the one caller that finishes
// the last subtree, and means that no subtree held an order.
func (j *Job) Work(meter *core.Meter) (order []int32, exhausted bool) {
	return j.work(meter, newPool(j.Plan, meter))
}

func (j *Job) work(meter *core.Meter, pool *pool) (order []int32, exhausted bool) {
	s := newSearch(j.Plan, meter, func(o []int32) bool {
		order = o
		return false
	})
	s.job, s.pool, s.ticket = j, pool, j.tickets.Add(1)
	if !s.grow(0, bounds{}) {
		return order, false
	}
	if j.counted.CompareAndSwap(false, true) {
		s.finished -= s.passed + 1<<62
	}
	return nil, s.finished != 0 && j.done.Add(s.finished) == 0
}

// Each visits every order once, in a slice of its own, until visit returns
// false or the meter runs out. It reports whether it got to the end.
func (p *Plan) Each(meter *core.Meter, visit func(order []int32) bool) bool {
	all, weights := *p, p.Weights()
	all.keepSwaps = true
	return newSearch(&all, meter, func(order []int32) bool {
		// The search finds an order unless its reverse has a heavier run.
		var sum, low, high int32
		for _, v := range order {
			sum += weights[v]
			low, high = min(low, sum), max(high, sum)
		}
		if high == p.total-low {
			return visit(order)
		}
		mirror := slices.Clone(order)
		slices.Reverse(mirror)
		return visit(order) && visit(mirror)
	}).grow(0, bounds{})
}

// search is one goroutine's walk of the tree. Its methods return false to stop.
type search struct {
	*Plan
	meter *core.Meter
	visit func(order []int32) bool
	pool  *pool // nil to search by recursion alone

	job                      *Job // nil to search every subtree
	ticket, passed, finished int64

	run  []vertex // from the start to the right end
	path []vertex // from the right end to the left
	used []uint64
	open []vertex // the children of the nodes on the way down
}

func newSearch(p *Plan, meter *core.Meter, visit func([]int32) bool) *search {
	return &search{
		Plan: p, meter: meter, visit: visit,
		run: make([]vertex, p.n), path: make([]vertex, p.n), used: make([]uint64, p.words),
	}
}

// subtree searches below a node at the depth where the tree is split, if it is
// this goroutine's.
func (s *search) subtree(depth int, b bounds) bool {
	if s.passed++; s.passed != s.ticket {
		return true
	}
	job := s.job
	s.job = nil
	ok := s.grow(depth, b) && s.pool.drain(0)
	if !ok && s.pool.found() { // the pool keeps no paths, so go there again
		s.pool = nil
		s.grow(depth, b)
	}
	s.job, s.ticket = job, job.tickets.Add(1)
	s.finished++
	return ok
}

// grow searches below the partial order of that many vertices.
func (s *search) grow(depth int, b bounds) bool {
	line := s.run
	if b.turn > 0 {
		line = s.path
	}
	switch {
	case depth == s.split && s.job != nil:
		return s.subtree(depth, b)
	case depth == s.n && (b.turn > 0 || !s.keepSwaps): // only a list must wait for the turn
		order := make([]int32, s.n)
		for i, v := range line {
			order[s.n-1-i] = s.original[v]
		}
		return s.meter.Spend(s.n/4) && s.visit(order)
	case b.turn == 0:
		if left, ok := s.turned(s.path, s.run[:depth], b); ok && !s.grow(depth, left) {
			return false
		}
	}
	from := len(s.open)
	s.open = s.children(s.open, line[:depth], s.used, b)
	next := s.open[from:]
	ok := s.meter.Spend(2 + s.words*(s.k+2)/8)
	if ok && s.job == nil && len(next) > 0 && s.pool.takes(depth, b) {
		ok, next = s.pool.push(line[:depth], s.used, next, b), nil
	}
	for i := 0; ok && i < len(next); i++ {
		v := next[i]
		line[depth] = v
		flip(s.used, v)
		s.meter.Nodes++
		ok = s.grow(depth+1, b.add(s.weight[v]))
		flip(s.used, v)
	}
	s.open = s.open[:from]
	return ok
}
