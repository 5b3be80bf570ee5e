package posterior

import "math"

const (
	// Annealing starts as if errors were hottest, or leastHeat times what they are. They then
	// fall by about the factor cooling, in up to mostLevels steps.
	hottest, leastHeat, cooling, mostLevels = 0.2, 1.5, 1.8, 8
	// The prior is blurred by blurShare of the errors, and by leastBlur in any case.
	blurShare, leastBlur = 0.6, 0.005
	// An outlier is anywhere within a range of outlierSpan, and costs leastOutlier or more.
	outlierSpan, leastOutlier = 2, 3
)

// level is the posterior as it would be if errors had some size.
type level struct {
	*prior
	// deviation is that of a term of weight 1, and stiffness is 1/(2·deviation²).
	deviation, stiffness float64
	// outlier is the energy of an edge that is taken for one.
	outlier float64
}

// ladder returns the levels from the hottest down to the true errors.
func ladder(counts *pairs, errs Errors) []level {
	heat := max(hottest/errs.Sigma, leastHeat)
	last := min(math.Round(math.Log(heat)/math.Log(cooling)), mostLevels)
	levels := make([]level, int(last)+1)
	for i := range levels {
		sigma := errs.Sigma * math.Pow(heat, 1-float64(i)/last)
		odds := (1 - errs.Outliers) / errs.Outliers * outlierSpan / (math.Sqrt(2*math.Pi) * sigma)
		levels[i] = level{counts.prior(max(blurShare*sigma, leastBlur)), sigma, 1 / (2 * sigma * sigma), max(math.Log(odds), leastOutlier)}
	}
	return levels
}
