package fold

import (
	"math"
	"math/rand/v2"

	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

func randomDirection(rng *rand.Rand) vec {
	return vec{X: rng.NormFloat64(), Y: rng.NormFloat64(), Z: rng.NormFloat64()}.Unit()
}

// randomFrame returns a frame at origin with a uniformly random orientation.
func randomFrame(origin vec, rng *rand.Rand) system.Frame {
	return system.FrameOf(origin.Add(randomDirection(rng)), origin.Add(randomDirection(rng)), origin)
}

// sincos is math.Sincos for |a| ≤ π, to 1e-9 and without branches.
func sincos(a float64) (sin, cos float64) {
	a /= 4
	q := a * a
	qq := q * q
	sin = a * (1 - q*(1.0/6) + qq*(1.0/120-q*(1.0/5040)+qq*(1.0/362880-q*(1.0/39916800))))
	cos = 1 - q*0.5 + qq*(1.0/24-q*(1.0/720)+qq*(1.0/40320-q*(1.0/3628800)))
	sin, cos = 2*sin*cos, cos*cos-sin*sin
	return 2 * sin * cos, cos*cos - sin*sin
}

// wrapOnce brings an angle within a turn of [−π, π] into that range.
func wrapOnce(a float64) float64 {
	switch {
	case a > math.Pi:
		return a - 2*math.Pi
	case a < -math.Pi:
		return a + 2*math.Pi
	}
	return a
}
