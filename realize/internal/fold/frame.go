package fold

import (
	"math/rand/v2"

	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/kernel"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

// softFrom is the miss in Å beyond which a bound's cost grows linearly, as a restraint's energy does.
const softFrom = kernel.SoftFrom

// nearZero keeps coinciding points from dividing by zero.
const nearZero = 1e-9

func randomDirection(rng *rand.Rand) vec {
	return vec{X: rng.NormFloat64(), Y: rng.NormFloat64(), Z: rng.NormFloat64()}.Unit()
}

// randomFrame returns a frame at origin with a uniformly random orientation.
func randomFrame(origin vec, rng *rand.Rand) system.Frame {
	return system.FrameOf(origin.Add(randomDirection(rng)), origin.Add(randomDirection(rng)), origin)
}
