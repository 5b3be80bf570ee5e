package lbfgs

import (
	"context"
	"math"
	"testing"
)

func rosenbrock(x, grad []float64) (sum float64) {
	clear(grad)
	for i := range len(x) - 1 {
		a, b := x[i+1]-x[i]*x[i], 1-x[i]
		sum += 100*a*a + b*b
		grad[i] -= 400*a*x[i] + 2*b
		grad[i+1] += 200 * a
	}
	return sum
}

func TestFindsTheMinimumWithReusedBuffers(t *testing.T) {
	var m Minimizer
	for _, n := range []int{2, 30, 5} {
		x := make([]float64, n)
		value := m.Minimize(t.Context(), rosenbrock, x, Settings{Steps: 2000, Goal: 1e-18})
		if value > 1e-18 || math.Abs(x[n-1]-1) > 1e-6 {
			t.Errorf("%d variables: value %g at %v", n, value, x)
		}
	}
}

func TestLimits(t *testing.T) {
	var m Minimizer
	x := []float64{-3, 4}
	m.Minimize(t.Context(), rosenbrock, x, Settings{Steps: 2, MaxMove: 0.01})
	if moved := max(math.Abs(x[0]+3), math.Abs(x[1]-4)); moved == 0 || moved > 0.02+1e-12 {
		t.Errorf("two steps of at most 0.01 moved by %g", moved)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	x = []float64{-3, 4}
	if m.Minimize(ctx, rosenbrock, x, Settings{Steps: 100}); x[0] != -3 {
		t.Errorf("moved to %v after the context ended", x)
	}
}
