package nth

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestRanksAreThoseOfASort(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		n, at := 1+rng.IntN(30), rng.Float64()
		values, rank := make([]float64, n), rng.IntN(n)
		for i := range values {
			values[i] = float64(rng.IntN(12))
		}
		sorted := slices.Sorted(slices.Values(values))
		got := [3]float64{Largest(slices.Clone(values), rank), Quantile(slices.Clone(values), at), Median(values)}
		if got != [3]float64{sorted[n-1-rank], sorted[int(at*float64(n))], sorted[n/2]} {
			t.Fatalf("%v for the rank %d, the share %g and the middle of %v", got, rank, at, sorted)
		}
	}
}
