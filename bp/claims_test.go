package bp_test

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
)

func TestRoundingToSignificantDigitsIsNeverInfeasible(t *testing.T) {
	for seed := range testenv.Size(150, 3000) {
		r := seeded(seed)
		k, digits, scale := 1+r.IntN(3), 2+seed%5, math.Pow(10, 6*r.Float64()-3)
		truth, share := cloud(r, k+2+r.IntN(8), k, max(k-r.IntN(2), 1), 0), r.Float64()
		g := altered(t, measured(t, truth, func(u, v int) bool { return v-u <= k+1 || r.Float64() < share }), func(_ int, d float64) float64 {
			d, _ = strconv.ParseFloat(strconv.FormatFloat(scale*d, 'g', digits, 64), 64)
			return d
		})
		if res, err := bp.Solve(t.Context(), g, nil, bp.Options{K: k, Threads: 1}); err != nil || res.Status == graph.Infeasible {
			t.Errorf("seed %d, %d digits: %v (%s), %v", seed, digits, res.Status, res.Reason, err)
		}
	}
	solved(t, listed(t, [3]float64{0, 1, 2.37}, [3]float64{1, 2, 21}, [3]float64{0, 2, 23.4}), nil, bp.Options{K: 1}, 0.05)
}

// The last two points are each joined only to some on a line.
func TestRoundedHingeIsNotCountedExactly(t *testing.T) {
	for seed := range 30 {
		r := seeded(seed)
		truth := cloud(r, 6+seed%2, 3, 3, 0)
		for v := range truth.Len() - 2 {
			copy(truth.At(v), []float64{2.5*float64(v) + r.Float64(), 0, 0})
		}
		g := measured(t, truth, func(u, _ int) bool { return u < truth.Len()-2 })
		res := solved(t, roundedTo(t, g, 2+seed%3), nil, bp.Options{K: 3}, 0.02)
		if res.Bound == bp.Exact || !slices.ContainsFunc(res.Loose, func(v int) bool { return v >= truth.Len()-2 }) {
			t.Errorf("seed %d: %v %v solutions, loose %v", seed, res.Bound, res.Solutions, res.Loose)
		}
	}
}

func TestCompleteGraphHasAtMostItsMirrorImage(t *testing.T) {
	for seed := range 400 {
		r := seeded(seed)
		k := 2 + r.IntN(3)
		truth, jitter := cloud(r, 4+r.IntN(8), k, 1+r.IntN(k-1), 0), math.Pow10(-1-r.IntN(8))
		for i := range truth.X {
			truth.X[i] += jitter * r.NormFloat64()
		}
		g := measured(t, truth, everyPair)
		if decimals := r.IntN(24); decimals >= 2 && decimals <= 12 {
			g = roundedTo(t, g, decimals)
		}
		res, err := bp.Solve(t.Context(), g, nil, bp.Options{K: k, Threads: 1})
		if err != nil || res.Status == graph.Solved && (res.Solutions.Int64() > 2 || res.Bound == bp.Infinite || res.Loose != nil) {
			t.Errorf("seed %d, K=%d, jitter %g: %v %v solutions by %s, loose %v, %v", seed, k, jitter, res.Bound, res.Solutions, res.Stage, res.Loose, err)
		}
	}
}

func TestSampledProofSaysSo(t *testing.T) {
	cycle := infeasible(t, listed(t, [3]float64{0, 1, 1}, [3]float64{1, 2, 1}, [3]float64{2, 3, 1}, [3]float64{3, 4, 1}, [3]float64{0, 4, 1}), 1)
	triangle := infeasible(t, listed(t, [3]float64{0, 1, 1}, [3]float64{1, 2, 1}, [3]float64{0, 2, 3}), 2)
	if !cycle.Sampled || !strings.Contains(cycle.Reason, "sampled") || triangle.Sampled || strings.Contains(triangle.Reason, "sampled") {
		t.Errorf("the search says %q, and the inequality %q", cycle.Reason, triangle.Reason)
	}
}
