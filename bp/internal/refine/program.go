package refine

import "github.com/ctop-pipeline/ctop-pipeline/bp/internal/lanes"

// Program returns Apply for many vectors at once, but for a constant factor. It
// reads the cells from in on, writes those from out on, and needs as many as it returns
// from scratch on.
func (m *Preconditioner) Program(in, out, scratch int) (p *lanes.Program, cells int) {
	k, r, f := m.k, Motions(m.k), &m.factor
	p = lanes.NewProgram(len(m.points)/k+2*len(m.motion), 3*len(m.points)+2*len(f.blocks))
	// lever returns what a unit force along one axis of a point loads its cluster with.
	force, load := make([]float64, k), make([]float64, r)
	lever := func(v, axis int) []float64 {
		clear(force)
		force[axis] = 1
		setLoad(load, m.offset[v*k:], force)
		return load
	}
	if m.cluster != nil {
		loads := make([][]lanes.Entry, len(m.motion))
		for i := range len(m.cluster) * k {
			for j, arm := range lever(i/k, i%k) {
				if at := int(f.rank[m.cluster[i/k]])*r + j; arm != 0 {
					loads[at] = append(loads[at], lanes.Entry{From: int32(in + i), Weight: float32(arm)})
				}
			}
		}
		f.substitute(p, loads, scratch)
		cells = len(m.motion)
	}
	for i := range len(m.points) / k {
		v := i / k
		for j, c := range m.points[i*k:][:k] {
			p.Add(in+v*k+j, c)
		}
		if m.cluster != nil {
			for j, arm := range lever(v, i%k) {
				if arm != 0 {
					p.Add(scratch+int(f.rank[m.cluster[v]])*r+j, arm)
				}
			}
		}
		p.Store(out + i)
	}
	return p, cells
}

// substitute adds solve to p. The right-hand sides are the given sums, and the
// solution goes into the cells from first on, both in the order of the columns.
func (c *cholesky) substitute(p *lanes.Program, sums [][]lanes.Entry, first int) {
	k := c.k
	type placed struct{ block, column int32 }
	rows := make([][]placed, len(c.rank))
	for j := range int32(len(c.rank)) {
		for i := c.start[j]; i < c.start[j+1]; i++ {
			rows[c.rows[i]] = append(rows[c.rows[i]], placed{i, j})
		}
	}
	inverse := func(at int) float64 { return c.block(c.start[at/k])[at%k*(k+1)] }
	for at, sum := range sums {
		scale := inverse(at)
		for _, e := range sum {
			p.Add(int(e.From), scale*float64(e.Weight))
		}
		for _, b := range rows[at/k] {
			for s, l := range c.block(b.block)[at%k*k:][:k] {
				if from := int(b.column)*k + s; from < at {
					p.Add(first+from, -scale*l)
				}
			}
		}
		p.Store(first + at)
	}
	for at := len(sums) - 1; at >= 0; at-- {
		scale, column := inverse(at), at%k
		p.Add(first+at, scale)
		for i := c.start[at/k+1] - 1; i >= c.start[at/k]; i-- {
			for r, block := 0, c.block(i); r < k; r++ {
				if from := int(c.rows[i])*k + r; from > at {
					p.Add(first+from, -scale*block[r*k+column])
				}
			}
		}
		p.Store(first + at)
	}
}
