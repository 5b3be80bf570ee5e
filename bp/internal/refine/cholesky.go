package refine

import (
	"context"
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/place"
)

// cholesky is a sparse factorisation LLᵀ in blocks of k×k, stored by columns.
// Each column starts with its diagonal block.
type cholesky struct {
	k        int
	rank     []int32 // the column of each point
	start    []int32 // column j is start[j]:start[j+1] in rows and blocks
	rows     []int32
	slot     []int32 // the block of each term, or -1 if an end is fixed
	blocks   []float64
	products int64 // the block products of one factorisation
	where    []int32
	permuted []float64
}

func (c *cholesky) block(i int32) []float64 {
	size := c.k * c.k
	return c.blocks[int(i)*size:][:size]
}

// factorize replaces the matrix in blocks by its factor, if it is positive.
func (c *cholesky) factorize(ctx context.Context) bool {
	k := c.k
	for j := range c.rank {
		first, end := c.start[j], c.start[j+1]
		pivot := c.block(first)
		if ctx.Err() != nil || !factorBlock(pivot, k) {
			return false
		}
		for i := int(first+1) * k * k; i < int(end)*k*k; i += k {
			forward(pivot, c.blocks[i:][:k])
		}
		for i := first + 1; i < end; i++ {
			// The rows from i on all occur in the column of row i.
			c.where = c.where[:0]
			at := c.start[c.rows[i]]
			for _, row := range c.rows[i:end] {
				for c.rows[at] != row {
					at++
				}
				c.where = append(c.where, at)
			}
			switch k {
			case 3:
				c.update3(i)
			case 6:
				c.update6(i)
			default:
				c.update(i)
			}
		}
	}
	return true
}

// update subtracts block i+n times the transpose of block i from block where[n].
func (c *cholesky) update(i int32) {
	k, b := c.k, c.block(i)
	for n, at := range c.where {
		a, dst := c.block(i+int32(n)), c.block(at)
		for r := range k {
			row := a[r*k:][:k]
			for s := range k {
				var sum float64
				for t, y := range b[s*k:][:k] {
					sum += row[t] * y
				}
				dst[r*k+s] -= sum
			}
		}
	}
}

func (c *cholesky) update3(i int32) {
	source := c.blocks[int(i)*9:]
	b := *(*[9]float64)(source)
	for n, at := range c.where {
		a, d := (*[9]float64)(source[n*9:]), (*[9]float64)(c.blocks[int(at)*9:])
		x, y, z := a[0], a[1], a[2]
		d[0] -= x*b[0] + y*b[1] + z*b[2]
		d[1] -= x*b[3] + y*b[4] + z*b[5]
		d[2] -= x*b[6] + y*b[7] + z*b[8]
		x, y, z = a[3], a[4], a[5]
		d[3] -= x*b[0] + y*b[1] + z*b[2]
		d[4] -= x*b[3] + y*b[4] + z*b[5]
		d[5] -= x*b[6] + y*b[7] + z*b[8]
		x, y, z = a[6], a[7], a[8]
		d[6] -= x*b[0] + y*b[1] + z*b[2]
		d[7] -= x*b[3] + y*b[4] + z*b[5]
		d[8] -= x*b[6] + y*b[7] + z*b[8]
	}
}

// dot6 returns the product of two rows of a 6×6 block.
func dot6(a, b *[6]float64) float64 {
	return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] + (a[3]*b[3] + a[4]*b[4] + a[5]*b[5])
}

func six(a []float64, row int) *[6]float64 { return (*[6]float64)(a[6*row:]) }

func (c *cholesky) update6(i int32) {
	b := c.block(i)[:36]
	for n, at := range c.where {
		a, d := c.block(i+int32(n)), c.block(at)
		for r := range 6 {
			x, y := six(a, r), six(d, r)
			y[0] -= dot6(x, six(b, 0))
			y[1] -= dot6(x, six(b, 1))
			y[2] -= dot6(x, six(b, 2))
			y[3] -= dot6(x, six(b, 3))
			y[4] -= dot6(x, six(b, 4))
			y[5] -= dot6(x, six(b, 5))
		}
	}
}

// solve sets x to the solution of LLᵀx = b.
func (c *cholesky) solve(x, b []float64) {
	k := c.k
	c.permuted = resize(c.permuted, len(b))
	part := func(j int32) []float64 { return c.permuted[int(j)*k:][:k] }
	for v, j := range c.rank {
		copy(part(j), b[v*k:])
	}
	for j := range int32(len(c.rank)) {
		y := part(j)
		forward(c.block(c.start[j]), y)
		c.push(j, y)
	}
	for j := int32(len(c.rank)) - 1; j >= 0; j-- {
		y := part(j)
		c.pull(j, y)
		backward(c.block(c.start[j]), y)
	}
	for v, j := range c.rank {
		copy(x[v*k:], part(j))
	}
}

// below returns the rows and blocks of column j under its diagonal.
func (c *cholesky) below(j int32) (rows []int32, blocks []float64) {
	return c.rows[c.start[j]+1 : c.start[j+1]], c.blocks[int(c.start[j]+1)*c.k*c.k:]
}

// push subtracts column j times y from the later parts of the solution.
func (c *cholesky) push(j int32, y []float64) {
	k := c.k
	rows, blocks := c.below(j)
	for n, row := range rows {
		switch z, b := c.permuted[int(row)*k:][:k], blocks[n*k*k:]; k {
		case 3:
			b, y0, y1, y2 := b[:9], y[0], y[1], y[2]
			z[0] -= b[0]*y0 + b[1]*y1 + b[2]*y2
			z[1] -= b[3]*y0 + b[4]*y1 + b[5]*y2
			z[2] -= b[6]*y0 + b[7]*y1 + b[8]*y2
		case 6:
			b, y := b[:36], six(y, 0)
			z[0] -= dot6(six(b, 0), y)
			z[1] -= dot6(six(b, 1), y)
			z[2] -= dot6(six(b, 2), y)
			z[3] -= dot6(six(b, 3), y)
			z[4] -= dot6(six(b, 4), y)
			z[5] -= dot6(six(b, 5), y)
		default:
			for r := range z {
				z[r] -= place.Dot(y, b[r*k:])
			}
		}
	}
}

// pull subtracts from y the transpose of column j times the later parts of the solution.
func (c *cholesky) pull(j int32, y []float64) {
	k := c.k
	rows, blocks := c.below(j)
	for n, row := range rows {
		switch z, b := c.permuted[int(row)*k:][:k], blocks[n*k*k:]; k {
		case 3:
			b, z0, z1, z2 := b[:9], z[0], z[1], z[2]
			y[0] -= b[0]*z0 + b[3]*z1 + b[6]*z2
			y[1] -= b[1]*z0 + b[4]*z1 + b[7]*z2
			y[2] -= b[2]*z0 + b[5]*z1 + b[8]*z2
		case 6:
			b, z0, z1, z2, z3, z4, z5 := (*[36]float64)(b), z[0], z[1], z[2], z[3], z[4], z[5]
			for s, y := 0, six(y, 0); s < 6; s++ {
				y[s] -= b[s]*z0 + b[s+6]*z1 + b[s+12]*z2 + (b[s+18]*z3 + b[s+24]*z4 + b[s+30]*z5)
			}
		default:
			for r, x := range z {
				for s, l := range b[r*k:][:k] {
					y[s] -= l * x
				}
			}
		}
	}
}

// factorBlock puts the Cholesky factor of a k×k block in its lower triangle,
// with the diagonal inverted. It fails if the block is not positive.
func factorBlock(a []float64, k int) bool {
	for i := range k {
		row := a[i*k:][:i+1]
		for j := range row {
			sum := row[j]
			for t, l := range a[j*k:][:j] {
				sum -= row[t] * l
			}
			switch {
			case j < i:
				row[j] = sum * a[j*k+j]
			case sum > 0:
				row[j] = 1 / math.Sqrt(sum)
			default:
				return false
			}
		}
	}
	return true
}

// forward replaces y by L⁻¹y, for L from factorBlock.
func forward(l, y []float64) {
	k := len(y)
	for i, sum := range y {
		for j, c := range l[i*k:][:i] {
			sum -= c * y[j]
		}
		y[i] = sum * l[i*k+i]
	}
}

// backward replaces y by L⁻ᵀy.
func backward(l, y []float64) {
	k := len(y)
	for i := k - 1; i >= 0; i-- {
		y[i] *= l[i*k+i]
		for j, c := range l[i*k:][:i] {
			y[j] -= c * y[i]
		}
	}
}
