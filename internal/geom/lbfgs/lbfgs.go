// Package lbfgs minimises smooth functions of many variables by the
// limited-memory BFGS method. It is made for callers that run thousands of
// short minimisations: it keeps its buffers, and starts no goroutines.
package lbfgs

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	memory = 6
	// window is the number of steps over which Settings.Stall is measured.
	window = 10
	// armijo is the share of the predicted fall that a step must achieve.
	armijo   = 1e-4
	maxTrial = 25
)

// Func returns the value at x, and overwrites grad with the gradient.
type Func func(x, grad []float64) float64

// Settings says when Minimize stops.
type Settings struct {
	// Steps is the largest number of steps.
	Steps int
	// Goal is a value that is low enough.
	Goal float64
	// Stall is the share by which the value must fall in ten steps.
	Stall float64
	// MaxMove, if positive, limits the change of any variable in one step.
	MaxMove float64
	// Precondition, if set, multiplies a vector by an estimate of the inverse
	// Hessian, in place.
	Precondition func([]float64)
}

// Minimizer holds the buffers. The zero value is ready for use.
type Minimizer struct {
	// Evaluations counts the calls of all functions so far.
	Evaluations int64

	buffer           []float64
	s, y             [memory][]float64
	rho              [memory]float64
	grad, dir        []float64
	trial, trialGrad []float64
	pairs, next      int
	gamma            float64
}

// Minimize moves x downhill until the settings or ctx stop it, and returns the
// value there. Besides f, a step takes O(len(x)) time.
func (m *Minimizer) Minimize(ctx context.Context, f Func, x []float64, set Settings) float64 {
	m.reset(len(x))
	m.Evaluations++
	value := f(x, m.grad)
	earlier := value
	for step := 1; step <= set.Steps && value > set.Goal && ctx.Err() == nil; step++ {
		lower, ok := m.search(f, x, value, set)
		if !ok {
			if m.pairs == 0 {
				break
			}
			m.pairs = 0
			continue
		}
		m.accept(x)
		value = lower
		if step%window == 0 {
			if earlier-value <= set.Stall*math.Abs(earlier) {
				break
			}
			earlier = value
		}
	}
	return value
}

func (m *Minimizer) reset(n int) {
	if need := (2*memory + 4) * n; cap(m.buffer) < need {
		m.buffer = make([]float64, need+need/4)
	}
	rest := m.buffer
	take := func() []float64 {
		v := rest[:n:n]
		rest = rest[n:]
		return v
	}
	for i := range memory {
		m.s[i], m.y[i] = take(), take()
	}
	m.grad, m.dir, m.trial, m.trialGrad = take(), take(), take(), take()
	m.pairs, m.next, m.gamma = 0, 0, 0.1
}

// direction sets dir to the quasi-Newton step, by the two-loop recursion.
func (m *Minimizer) direction(precondition func([]float64)) {
	var alpha [memory]float64
	floats.ScaleTo(m.dir, -1, m.grad)
	for age := 1; age <= m.pairs; age++ {
		i := (m.next - age + memory) % memory
		alpha[i] = m.rho[i] * floats.Dot(m.s[i], m.dir)
		floats.AddScaled(m.dir, -alpha[i], m.y[i])
	}
	if precondition != nil {
		precondition(m.dir)
	} else {
		floats.Scale(m.gamma, m.dir)
	}
	for age := m.pairs; age >= 1; age-- {
		i := (m.next - age + memory) % memory
		floats.AddScaled(m.dir, alpha[i]-m.rho[i]*floats.Dot(m.y[i], m.dir), m.s[i])
	}
}

// search backtracks along the next direction, and leaves its find in trial.
func (m *Minimizer) search(f Func, x []float64, value float64, set Settings) (float64, bool) {
	m.direction(set.Precondition)
	slope := floats.Dot(m.dir, m.grad)
	if !(slope < 0) {
		return value, false
	}
	t := 1.0
	if set.MaxMove > 0 {
		for _, move := range m.dir {
			if t*math.Abs(move) > set.MaxMove {
				t = set.MaxMove / math.Abs(move)
			}
		}
	}
	for range maxTrial {
		floats.AddScaledTo(m.trial, x, t, m.dir)
		m.Evaluations++
		v := f(m.trial, m.trialGrad)
		if v < value && v <= value+armijo*t*slope {
			return v, true
		}
		shrink := -slope * t / (2 * (v - value - slope*t)) // the parabola's minimum
		if !(shrink > 0.1) {
			shrink = 0.1
		}
		t *= min(shrink, 0.5)
	}
	return value, false
}

// accept moves x to trial, and remembers the curvature along the step.
func (m *Minimizer) accept(x []float64) {
	s, y := m.s[m.next], m.y[m.next]
	floats.SubTo(s, m.trial, x)
	floats.SubTo(y, m.trialGrad, m.grad)
	copy(x, m.trial)
	m.grad, m.trialGrad = m.trialGrad, m.grad
	if sy, yy := floats.Dot(s, y), floats.Dot(y, y); sy > 1e-12*yy && yy > 0 {
		m.rho[m.next], m.gamma = 1/sy, sy/yy
		m.next = (m.next + 1) % memory
		m.pairs = min(m.pairs+1, memory)
	} else {
		// The oldest pair has been overwritten, and the step was too timid.
		m.pairs = min(m.pairs, memory-1)
		m.gamma *= 2
	}
}
