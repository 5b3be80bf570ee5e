package batch

import (
	"fmt"
	"iter"
	"strconv"
	"strings"
)

// Shard is part Index of Count, counted from 1. The zero value is the whole.
type Shard struct{ Index, Count int }

// ParseShard reads "I/N".
func ParseShard(text string) (Shard, error) {
	i, n, _ := strings.Cut(text, "/")
	index, err1 := strconv.Atoi(strings.TrimSpace(i))
	count, err2 := strconv.Atoi(strings.TrimSpace(n))
	if err1 != nil || err2 != nil || index < 1 || index > count {
		return Shard{}, fmt.Errorf("invalid shard %q: needs I/N with I from 1 to N, such as 1/3, 2/3 and 3/3", text)
	}
	return Shard{index, count}, nil
}

// String returns "I/N", or "" for the whole.
func (s Shard) String() string {
	if s.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

// holds deals the jobs out in turn. Each round starts one shard further on, so
// that a sweep over Count values does not give one shard all the costly ones.
func (s Shard) holds(job int) bool {
	return s.Count == 0 || (job+job/s.Count)%s.Count == s.Index-1
}

// selected yields the tasks of the plan's shard with their places in the plan.
func (p *Plan) selected() iter.Seq2[int, *task] {
	return func(yield func(int, *task) bool) {
		for i := range p.tasks {
			if p.opt.Shard.holds(i) && !yield(i, &p.tasks[i]) {
				return
			}
		}
	}
}
