package place

import "math"

const (
	// maxSteps limits the Gauss–Newton steps; one or two are usual.
	maxSteps = 8
	// lastDigit is the relative error that no step can improve on.
	lastDigit = 1e-15
	// damping keeps the normal equations regular along a direction that no
	// reference sees.
	damping = 1e-13
	// A step of under smallStep of the error is not worth taking.
	smallStep = 1e-2
)

// fit improves the first dim coordinates of y by Gauss–Newton steps against
// all references, and returns the largest distance error that remains.
func (l *Locator) fit(y []float64, dim int) float64 {
	cost, miss := l.linearize(y, dim)
	for step := 0; step < maxSteps && factor(l.normal, dim); step++ {
		if step == 0 && len(l.weight) > 0 {
			l.spread = inverseTrace(l.normal, l.trial[:dim])
		}
		if dim == 0 || miss <= lastDigit*l.radius {
			break
		}
		solve(l.normal, l.step[:dim])
		copy(l.trial, y)
		for j, s := range l.step[:dim] {
			l.trial[j] += s
		}
		moved := math.Sqrt(Dot(l.step[:dim], l.step))
		trialCost, trialMiss := l.linearize(l.trial, dim)
		if !(trialCost < cost) {
			break
		}
		copy(y, l.trial)
		cost, miss = trialCost, trialMiss
		// The next step would be about moved²/radius long.
		if moved*moved <= smallStep*miss*l.radius {
			break
		}
	}
	return miss
}

// linearize sets up the normal equations at y, and returns the weighted sum of the
// squared distance errors and the largest one.
func (l *Locator) linearize(y []float64, dim int) (cost, miss float64) {
	if l.k == 3 && dim == 3 {
		return l.linearize3(y)
	}
	normal, rhs, u := l.normal[:dim*dim], l.step[:dim], l.scratch[:l.k]
	clear(normal)
	clear(rhs)
	for i, d := range l.dist {
		var length2 float64
		for j, c := range l.local[i*l.k:][:l.k] {
			u[j] = y[j] - c
			length2 += u[j] * u[j]
		}
		length := math.Sqrt(length2)
		r, weight := d-length, l.weightOf(i)
		cost += weight * r * r
		if a := math.Abs(r); !(a <= miss) {
			miss = a
		}
		if length == 0 {
			continue
		}
		inverse := 1 / length
		for a := range rhs {
			w := u[a] * inverse * weight
			rhs[a] += w * r
			w *= inverse
			row := normal[a*dim:][:a+1]
			for b := range row {
				row[b] += w * u[b]
			}
		}
	}
	return cost, miss
}

// linearize3 is linearize for all three coordinates of R³.
func (l *Locator) linearize3(y []float64) (cost, miss float64) {
	var xx, yx, yy, zx, zy, zz, bx, by, bz float64
	for i, d := range l.dist {
		c := l.local[i*3:][:3]
		ux, uy, uz := y[0]-c[0], y[1]-c[1], y[2]-c[2]
		length, weight := math.Sqrt(ux*ux+uy*uy+uz*uz), l.weightOf(i)
		r := d - length
		cost += weight * r * r
		if a := math.Abs(r); !(a <= miss) {
			miss = a
		}
		if length == 0 {
			continue
		}
		inverse := 1 / length
		wx, wy, wz := ux*inverse*weight, uy*inverse*weight, uz*inverse*weight
		bx, by, bz = bx+wx*r, by+wy*r, bz+wz*r
		wx, wy, wz = wx*inverse, wy*inverse, wz*inverse
		xx, yx, yy, zx, zy, zz = xx+wx*ux, yx+wy*ux, yy+wy*uy, zx+wz*ux, zy+wz*uy, zz+wz*uz
	}
	n := l.normal[:9]
	n[0], n[3], n[4], n[6], n[7], n[8] = xx, yx, yy, zx, zy, zz
	l.step[0], l.step[1], l.step[2] = bx, by, bz
	return cost, miss
}

func (l *Locator) weightOf(i int) float64 {
	if i < len(l.weight) {
		return l.weight[i]
	}
	return 1
}

// factor replaces the lower triangle of the n×n matrix a by its Cholesky
// factor L. It fails if a is not positive.
func factor(a []float64, n int) bool {
	for i := range n {
		row := a[i*n:][:i+1]
		for j := range i {
			row[j] = (row[j] - Dot(row[:j], a[j*n:])) / a[j*n+j]
		}
		pivot := row[i] + damping - Dot(row[:i], row)
		if !(pivot > 0) {
			return false
		}
		row[i] = math.Sqrt(pivot)
	}
	return true
}

// forward overwrites b with the solution of Lx = b.
func forward(a, b []float64) {
	for i, n := 0, len(b); i < n; i++ {
		b[i] = (b[i] - Dot(b[:i], a[i*n:])) / a[i*n+i]
	}
}

// solve overwrites b with the solution of LLᵀx = b.
func solve(a, b []float64) {
	forward(a, b)
	for n, i := len(b), len(b)-1; i >= 0; i-- {
		for j := i + 1; j < n; j++ {
			b[i] -= a[j*n+i] * b[j]
		}
		b[i] /= a[i*n+i]
	}
}

// inverseTrace returns the trace of the inverse of LLᵀ, and overwrites column.
func inverseTrace(a, column []float64) (trace float64) {
	for i := range column {
		clear(column)
		column[i] = 1
		forward(a, column)
		trace += Dot(column, column)
	}
	return trace
}
