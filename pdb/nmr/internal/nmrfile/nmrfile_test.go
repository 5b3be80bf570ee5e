package nmrfile

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestCoverAgainstBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	holds := func(a, b Arc) bool {
		return a.Upper-a.Lower == 360 || math.Mod(b.Lower-a.Lower+360, 360)+b.Upper-b.Lower <= a.Upper-a.Lower
	}
	for range 2000 {
		arcs := make([]Arc, 1+rng.IntN(4))
		for i := range arcs {
			lower := float64(rng.IntN(1000) - 500)
			arcs[i] = newArc(lower, lower+float64(rng.IntN(200)))
		}
		got, best := cover(arcs), 360.0
		for _, a := range arcs {
			width := 0.0
			for _, b := range arcs {
				width = max(width, math.Mod(b.Lower-a.Lower+360, 360)+b.Upper-b.Lower)
			}
			if best = min(best, width); !holds(got, a) {
				t.Fatalf("%v does not cover %v", got, arcs)
			}
		}
		if got.Upper-got.Lower != best {
			t.Fatalf("%v covers %v, but %v degrees would do", got, arcs, best)
		}
	}
}
