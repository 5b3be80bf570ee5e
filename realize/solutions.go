package realize

import (
	"iter"
	"math/big"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
)

// mostWheels bounds the parts that All varies, and with them its recursion. The
// next would first turn after 2^64 solutions.
const mostWheels = 64

// All yields as many solutions as Solutions counts, starting with Points. Each
// is checked against every edge; one that fails comes with an error, and is the
// last. Each is valid until the next is asked for, and must not be changed.
func (r *Result) All() iter.Seq2[graph.Points, error] {
	return func(yield func(graph.Points, error) bool) {
		if !r.placed() {
			return
		}
		var varying []*part
		for _, p := range r.parts {
			if len(varying) < mostWheels && p.solved.Solutions.Cmp(big.NewInt(1)) > 0 {
				varying = append(varying, p)
			}
		}
		points := r.Points.Clone()
		// visit turns the parts like the wheels of a counter, the largest fastest.
		var visit func(parts []*part) bool
		visit = func(parts []*part) bool {
			if len(parts) == 0 {
				_, err := r.check(points)
				return yield(points, err) && err == nil
			}
			p, rest := parts[len(parts)-1], parts[:len(parts)-1]
			for local := range p.solutions(r.Points.Select(p.vertices)) {
				p.store(points, local)
				if !visit(rest) {
					return false
				}
			}
			return true
		}
		visit(varying)
	}
}

// solutions yields first, which is the chosen solution as it now stands, and
// then the others, moved in the same way.
func (p *part) solutions(first graph.Points) iter.Seq[graph.Points] {
	return func(yield func(graph.Points) bool) {
		if !yield(first) {
			return
		}
		motion := fit.Isometry(p.points, first)
		moved := first.Clone()
		i := -1
		for points := range p.solved.All() {
			if i++; i == p.chosen {
				continue
			}
			copy(moved.X, points.X)
			motion.Apply(moved)
			if !yield(moved) {
				return
			}
		}
	}
}
