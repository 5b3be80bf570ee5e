package assign

import "math"

// How far a peak lies from the shifts of its atoms differs widely between lists.
// Some were moved onto the shifts, and others scatter over the whole tolerance, so
// the deviations are learnt from the peaks. In each dimension, a deviation is the
// sum of one that all peaks of the resonance share (the sample's temperature or pH
// differed from that of the shift list) and of the peak's own scatter.

const (
	// The first guess of both parts, and their least, as shares of the tolerance.
	// Lists that were moved onto the shifts seem exact, but of two shifts within a line
	// width they may have taken the wrong one.
	firstDeviation, leastDeviation = 1.0 / 4, 1.0 / 6
	// tailFreedom is the degrees of freedom of Student's t: overlap displaces
	// some peaks by much more than the rest scatter.
	tailFreedom = 3
	// tailHeight is the density of that distribution at its centre.
	tailHeight = 0.3676
	// unknownMatch is the match of a heavy atom without a shift: the tolerance
	// covers about this share of the range in which it may lie.
	unknownMatch = 0.05
)

// axis is what is known of the deviations in one dimension of a spectrum.
type axis struct {
	tolerance       float64   // ppm; zero if the spectrum lacks the dimension
	shared, scatter float64   // the variances of the two parts
	weight, sum     []float64 // by spin, over its candidates: the weights, and the weighted deviations
}

func square(x float64) float64 { return x * x }

func newAxis(tolerance float64, spins int) axis {
	v := square(firstDeviation * tolerance)
	return axis{tolerance, v, v, make([]float64, spins), make([]float64, spins)}
}

// predict returns the mean and variance of a spin's deviation, as its other peaks
// tell them. The candidate in question has the given weight and deviation.
func (a *axis) predict(spin int32, weight, miss float64) (mean, variance float64) {
	others := max(a.weight[spin]-weight, 0) + a.scatter/a.shared
	return (a.sum[spin] - weight*miss) / others, a.scatter * (1 + 1/others)
}

// learn estimates the deviations in dimension k from the weights of the candidates.
func (a *axis) learn(peaks []peak, k int) {
	each := func(visit func(spin int32, weight, miss float64)) {
		for i := range peaks {
			for j := range peaks[i].candidates {
				if c := &peaks[i].candidates[j]; c.weight > negligible && !math.IsNaN(float64(c.miss[k])) {
					visit(c.spins[k/2], c.weight, float64(c.miss[k]))
				}
			}
		}
	}
	clear(a.weight)
	clear(a.sum)
	each(func(spin int32, weight, miss float64) {
		a.weight[spin] += weight
		a.sum[spin] += weight * miss
	})
	// One step of expectation and maximization for the scale of Student's t.
	squares, total := 1.0, 1.0
	each(func(spin int32, weight, miss float64) {
		mean, variance := a.predict(spin, weight, miss)
		z := (miss - mean) * (miss - mean) / variance
		squares, total = squares+weight*z*(tailFreedom+1)/(tailFreedom+z), total+weight
	})
	shared, spins := a.shared, 1.0
	for spin, w := range a.weight {
		if w >= 1 {
			precision := w + a.scatter/a.shared
			shared, spins = shared+square(a.sum[spin]/precision)+a.scatter/precision, spins+1
		}
	}
	least := square(leastDeviation * a.tolerance)
	a.scatter, a.shared = max(a.scatter*squares/total, least), max(shared/spins, least)
}

// match returns how much likelier a deviation is for a right candidate than for
// one that lies within the tolerance by chance.
func (a *axis) match(spin int32, weight, miss float64) float64 {
	if weight <= negligible {
		weight = 0
	}
	mean, variance := a.predict(spin, weight, miss)
	t := 1 + (miss-mean)*(miss-mean)/(variance*tailFreedom)
	return 2 * a.tolerance * tailHeight / (math.Sqrt(variance) * t * t)
}

// matchPositions sets the match of every candidate, after learning from their
// weights if they have any yet.
func (s *spectrum) matchPositions(learn bool) {
	for k := range s.axes {
		if learn && s.axes[k].tolerance > 0 {
			s.axes[k].learn(s.peaks, k)
		}
	}
	for i := range s.peaks {
		for j := range s.peaks[i].candidates {
			c := &s.peaks[i].candidates[j]
			c.match = 1
			for k := range s.axes {
				switch a := &s.axes[k]; {
				case a.tolerance == 0 || math.IsNaN(float64(c.miss[k/2*2])): // no such dimension, or a side that the input assigns
				case math.IsNaN(float64(c.miss[k])):
					c.match *= unknownMatch
				default:
					c.match *= a.match(c.spins[k/2], c.weight, float64(c.miss[k]))
				}
			}
		}
	}
}
