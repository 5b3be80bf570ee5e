package refine

import (
	"context"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/place"
)

const (
	// prepareWork is the work of Prepare for each term.
	prepareWork = 15
	// Clusters get the share clusterDamping of the points' damping, and clusterRidge
	// holds the whole in place.
	clusterDamping, clusterRidge = 0.1, 1e-6
	// Each level counts with levelShare, since both take back the same errors.
	levelShare = 0.7
	// Clusters have at least leastCluster points. They are of no use below
	// fewPoints, or above manyTerms for each point, and too costly above maxMotions.
	leastCluster, fewPoints, manyTerms, maxMotions = 16, 200, 40, 10
	// The clusters' factor may take factorFlops and hold factorSize numbers, for each term.
	factorFlops, factorSize = 400, 5
	// If it would be larger, they grow by clusterGrowth.
	clusterGrowth = 4
)

// Terms under strain also resist sideways moves, and without that damping, what
// hangs loosely would be thrown far. These shares suit small and large residuals.
const (
	LightDamping = 0.03
	HeavyDamping = 0.35
)

// Preconditioner estimates the inverse Hessian of a Problem as the sum of two
// levels: each point moving alone, and small clusters moving as rigid bodies.
// Bending the whole then takes no more steps than moving one point. This is an
// additive two-level method with a coarse space of aggregates.
type Preconditioner struct {
	k      int
	points []float64 // a k×k block for each free point
	// cluster is nil if there is only one level.
	cluster []int32
	offset  []float64 // of each point from the first of its cluster
	factor  cholesky
	motion  []float64
}

// Motions returns the number of independent rigid motions of R^k.
func Motions(k int) int { return k * (k + 1) / 2 }

// AddLoad adds to load the force and torque of a force at the given offset.
func AddLoad(load, offset, force []float64) {
	next := len(force)
	for a, f := range force {
		load[a] += f
		for b := range a {
			load[next] += f*offset[b] - force[b]*offset[a]
			next++
		}
	}
}

// addMove adds to move that of the point at the given offset under a small
// rigid motion. It is the transpose of AddLoad.
func addMove(move, offset, motion []float64) {
	next := len(move)
	for a := range move {
		move[a] += motion[a]
		for b := range a {
			move[a] += motion[next] * offset[b]
			move[b] -= motion[next] * offset[a]
			next++
		}
	}
}

// addOuter adds w·abᵀ to a block.
func addOuter(block []float64, w float64, a, b []float64) {
	for i, x := range a {
		row := block[i*len(b):][:len(b)]
		for j, y := range b {
			row[j] += w * x * y
		}
	}
}

// Compliances returns, for each free point, the inverse of the K×K matrix with
// which the terms hold it while all others stand still. The share damping of its
// mean stiffness is added in every direction.
func (p *Problem) Compliances(damping float64) []float64 {
	k := p.K
	blocks, u, own := make([]float64, len(p.X)*k), make([]float64, k), make([]float64, k*k)
	for i := range p.Terms {
		t := &p.Terms[i]
		w := p.Stiffness(t, p.Direction(u, t))
		a, b := blocks[int(t.U)*k*k:][:k*k], blocks[int(t.V)*k*k:][:k*k]
		for r, x := range u {
			for c, y := range u[:r+1] {
				a[r*k+c] += w * x * y
				b[r*k+c] += w * x * y
			}
		}
	}
	for block := range slices.Chunk(blocks[:p.Free*k*k], k*k) {
		copy(own, block)
		// Weights are about 1, so a point that nothing holds is damped as if by one term.
		mean := 1.0
		for j := range k {
			mean += own[j*k+j]
		}
		for j := range k {
			own[j*k+j] += damping * mean / float64(k)
		}
		factorBlock(own, k)
		clear(block)
		for j := range k {
			row := block[j*k:][:k]
			row[j] = 1
			forward(own, row)
			backward(own, row)
		}
	}
	return blocks[:p.Free*k*k]
}

// Prepare fits m to p as its points lie now.
func (m *Preconditioner) Prepare(ctx context.Context, p *Problem, damping float64) {
	m.k, m.points, m.cluster = p.K, p.Compliances(damping), nil
	if p.Free < fewPoints || len(p.Terms) > manyTerms*p.Free || Motions(p.K) > maxMotions {
		return
	}
	for size := leastCluster; size < p.Free && ctx.Err() == nil; size *= clusterGrowth {
		if m.aggregate(p, size); m.assemble(ctx, p, clusterDamping*damping) {
			return
		}
	}
	m.cluster = nil
}

// aggregate joins the free points along terms into clusters of about size,
// doubling them in each pass so that they stay compact.
func (m *Preconditioner) aggregate(p *Problem, size int) {
	up := slices.Repeat([]int32{-1}, p.Free) // the parent, or at a root minus the size
	root := func(v int32) int32 {
		for up[v] >= 0 {
			v = up[v]
		}
		return v
	}
	for limit := int32(2); int(limit) <= size; limit *= 2 {
		for i := range p.Terms {
			if t := &p.Terms[i]; int(max(t.U, t.V)) < p.Free {
				a, b := root(t.U), root(t.V)
				if up[a] > up[b] {
					a, b = b, a
				}
				if a != b && -up[b] < limit && -up[a] < limit+limit/2 {
					up[a], up[b] = up[a]+up[b], a
				}
			}
		}
	}
	m.cluster, m.offset = make([]int32, p.Free), resize(m.offset, p.Free*p.K)
	var count int32
	for v := range m.cluster {
		if up[v] < 0 {
			m.cluster[v] = count
			count++
		}
	}
	for v := range int32(p.Free) {
		r := root(v)
		m.cluster[v] = m.cluster[r]
		for j, x := range p.At(v) {
			m.offset[int(v)*p.K+j] = x - p.At(r)[j]
		}
	}
	m.motion = resize(m.motion, int(count)*Motions(p.K))
}

// assemble factorizes the stiffness of the clusters, if that is cheap enough.
func (m *Preconditioner) assemble(ctx context.Context, p *Problem, damping float64) bool {
	f, r := &m.factor, Motions(p.K)
	count, terms := len(m.motion)/r, int64(len(p.Terms))
	clusterOf := func(v int32) int32 {
		if int(v) < p.Free {
			return m.cluster[v]
		}
		return int32(count)
	}
	var pairs []Term
	touching := map[[2]int32]bool{}
	for i := range p.Terms {
		a, b := clusterOf(p.Terms[i].U), clusterOf(p.Terms[i].V)
		if a, b = min(a, b), max(a, b); a != b && !touching[[2]int32{a, b}] {
			touching[[2]int32{a, b}], pairs = true, append(pairs, Term{U: a, V: b})
		}
	}
	if !f.analyse(ctx, count, r, pairs, factorSize*terms/int64(r*r), factorFlops*terms/int64(r*r*r)) {
		return false
	}
	clear(f.blocks)
	u, loads := make([]float64, p.K), [2][]float64{make([]float64, r), make([]float64, r)}
	for i := range p.Terms {
		t := &p.Terms[i]
		if clusterOf(t.U) == clusterOf(t.V) {
			continue
		}
		w, ranks := p.Stiffness(t, p.Direction(u, t)), [2]int32{-1, -1}
		for end, v := range [2]int32{t.U, t.V} {
			if int(v) < p.Free {
				ranks[end] = f.rank[m.cluster[v]]
				clear(loads[end])
				AddLoad(loads[end], m.offset[int(v)*p.K:], u)
				block := f.block(f.start[ranks[end]])
				addOuter(block, w, loads[end], loads[end])
				for j := range r {
					block[j*r+j] += damping * t.Weight
				}
			}
		}
		low := 0
		if ranks[1] < ranks[0] {
			low = 1
		}
		if ranks[low] >= 0 {
			block := f.block(f.find(ranks[1-low], ranks[low]))
			addOuter(block, -w, loads[1-low], loads[low])
			for j := range p.K {
				block[j*r+j] -= damping * t.Weight
			}
		}
	}
	for _, first := range f.start[:count] {
		for j, block := 0, f.block(first); j < r; j++ {
			block[j*r+j] += clusterRidge * (1 + block[0])
		}
	}
	return f.factorize(ctx)
}

// Apply multiplies g by the estimate.
func (m *Preconditioner) Apply(g []float64) {
	k, r := m.k, Motions(m.k)
	if m.cluster != nil {
		clear(m.motion)
		for v, c := range m.cluster {
			AddLoad(m.motion[int(c)*r:], m.offset[v*k:], g[v*k:][:k])
		}
		m.factor.solve(m.motion, m.motion)
	}
	move := make([]float64, k)
	for v := range len(g) / k {
		force := g[v*k:][:k]
		for j := range move {
			move[j] = place.Dot(force, m.points[(v*k+j)*k:])
		}
		if m.cluster != nil {
			addMove(move, m.offset[v*k:], m.motion[int(m.cluster[v])*r:])
		}
		for j, x := range move {
			force[j] = x * levelShare / 2 // the Hessian is twice the stiffness
		}
	}
}
