// Package dock fits a part of a structure to the rest, when too few distances
// join them to place it vertex by vertex.
package dock

import (
	"context"
	"iter"
	"math"
	"math/rand/v2"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/place"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
)

const (
	// maxContacts limits the vertices that stand for a rigid body.
	maxContacts = 24
	rigidTries  = 400
	bendTries   = 40
	// maxWork limits the work on one part, in refine's units.
	maxWork = 2_000_000
	steps   = 80
)

// Docker moves parts of one structure.
type Docker struct {
	ctx    context.Context
	g      *graph.Graph
	x      graph.Points
	goal   float64
	random *rand.Rand
	solver refine.Solver
	spare  *int64
}

// New returns a Docker that changes x, until errors are at most goal. It
// takes its work off spare, and makes only one try for each part once that is
// spent.
func New(ctx context.Context, g *graph.Graph, x graph.Points, goal float64, seed uint64, spare *int64) *Docker {
	return &Docker{ctx: ctx, g: g, x: x, goal: goal, spare: spare, random: rand.New(rand.NewPCG(seed, 0x646f))}
}

// Fits reports whether all edges of the given vertices are within limit.
func (d *Docker) Fits(part []int, limit float64) bool {
	for _, v := range part {
		for _, edge := range d.g.Incident(v) {
			if d.x.Violation(d.g.Edges()[edge]) > limit {
				return false
			}
		}
	}
	return true
}

// tries yields up to count numbers, while there is work to spare.
func (d *Docker) tries(count int) iter.Seq[int] {
	return func(yield func(int) bool) {
		start := d.solver.Work
		defer func() { *d.spare -= d.solver.Work - start }()
		for try := 0; try < count && d.ctx.Err() == nil && yield(try); try++ {
			if d.solver.Work-start > min(maxWork, *d.spare) {
				return
			}
		}
	}
}

// problem frees the given vertices, and holds the edges that keep accepts.
func (d *Docker) problem(free []int, keep func(u int) bool) *refine.Problem {
	p := &refine.Problem{K: d.x.K, X: d.x.Select(free).X, Free: len(free)}
	index := make(map[int]int32, len(free))
	for i, v := range free {
		index[v] = int32(i)
	}
	for i, v := range free {
		for a, u := range d.g.Neighbors(v) {
			if !keep(int(u)) {
				continue
			}
			j, known := index[int(u)]
			if !known {
				j = int32(len(index))
				index[int(u)], p.X = j, append(p.X, d.x.At(int(u))...)
			}
			if e := d.g.Edges()[d.g.Incident(v)[a]]; int(j) > i {
				p.Terms = append(p.Terms, refine.Term{U: int32(i), V: j, Lower: e.Lower, Upper: e.Upper, Weight: 1})
			}
		}
	}
	return p
}

// Rigid puts part where shape, which holds its points, or the mirror image of
// shape fits the edges to the rest best. It reports whether they fit.
func (d *Docker) Rigid(part []int, shape graph.Points) bool {
	inside := make(map[int]bool, len(part))
	for _, v := range part {
		inside[v] = true
	}
	var contacts, rows []int
	for i, v := range part {
		for _, u := range d.g.Neighbors(v) {
			if !inside[int(u)] && len(contacts) < maxContacts {
				contacts, rows = append(contacts, v), append(rows, i)
				break
			}
		}
	}
	body := shape.Select(rows)
	p := d.problem(contacts, func(u int) bool { return !inside[u] })
	for i := range contacts {
		for j := range i {
			length := place.Distance(body.At(i), body.At(j))
			p.Terms = append(p.Terms, refine.Term{U: int32(j), V: int32(i), Lower: length, Upper: length, Weight: 1})
		}
	}
	moving := graph.Points{K: p.K, X: p.X[:p.Free*p.K]}
	best, least := moving.Clone(), math.Inf(1)
	for range d.tries(rigidTries) {
		d.toss(p, body)
		if miss := d.solver.Newton(d.ctx, p, d.goal/100, steps); miss < least {
			best, least = moving.Clone(), miss
		}
		if least <= d.goal {
			break
		}
	}
	moved := shape.Clone()
	fit.Isometry(body, best).Apply(moved)
	for i, v := range part {
		copy(d.x.At(v), moved.At(i))
	}
	return least <= d.goal
}

// toss starts the free points of p as body in a random orientation, near the
// fixed ones.
func (d *Docker) toss(p *refine.Problem, body graph.Points) {
	k := p.K
	axes, shift := make([]float64, k*k), fit.Centroid(graph.Points{K: k, X: p.X[p.Free*k:]})
	for a := range k {
		axis := axes[a*k:][:k]
		for j := range axis {
			axis[j] = d.random.NormFloat64()
		}
		place.Orthonormalize(axis, axes[:a*k])
		shift[a] += d.random.NormFloat64()*p.Terms[0].Upper/2 - place.Dot(axis, fit.Centroid(body))
	}
	for i := range p.Free {
		for a := range k {
			p.X[i*k+a] = shift[a] + place.Dot(axes[a*k:][:k], body.At(i))
		}
	}
}

// Bend moves the vertices of part one by one, by least squares from where they
// are and then from random starts. It reports whether their edges fit.
func (d *Docker) Bend(part []int) bool {
	p := d.problem(part, func(int) bool { return true })
	x := p.X[:p.Free*p.K]
	least := math.Inf(1)
	for try := range d.tries(bendTries) {
		for i := range x {
			// Even the first start is shaken, since it may lie in a hyperplane.
			x[i] += d.random.NormFloat64() * p.Terms[0].Upper * min(0.001+0.2*float64(try), 1)
		}
		if miss := d.solver.Newton(d.ctx, p, d.goal/100, steps); miss < least {
			least = miss
			for i, v := range part {
				copy(d.x.At(v), x[i*p.K:])
			}
		}
		if least <= d.goal {
			break
		}
	}
	return least <= d.goal
}
