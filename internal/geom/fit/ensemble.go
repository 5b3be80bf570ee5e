package fit

import (
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// An ensemble is one or more frames that hold the same points. The functions
// here judge it by a subset of those points, given by their indices.

// Onto moves each frame, whole and in place, so that its subset comes closest
// to target.
func Onto[P ~geom.Points](frames []P, subset []int, target geom.Points) {
	for _, f := range frames {
		Rotation(pick(geom.Points(f), subset), target).Apply(geom.Points(f))
	}
}

// OntoMean moves all frames onto the mean of their subsets, and returns that
// mean. It lies about where the first frame did. This is generalized Procrustes
// analysis (Gower, 1975) without scaling.
func OntoMean[P ~geom.Points](frames []P, subset []int) P {
	const rounds = 2 // onto the first frame, then onto the mean that this gives
	mean := P(pick(geom.Points(frames[0]), subset))
	for range rounds {
		Onto(frames, subset, geom.Points(mean))
		mean = Mean(frames, subset)
	}
	return mean
}

// Mean returns the mean position of each point of the subset, as the frames stand.
func Mean[P ~geom.Points](frames []P, subset []int) P {
	k := geom.Points(frames[0]).K
	mean := geom.Points{K: k, X: make([]float64, k*len(subset))}
	for _, f := range frames {
		for i, x := range pick(geom.Points(f), subset).X {
			mean.X[i] += x / float64(len(frames))
		}
	}
	return P(mean)
}

// RMSF returns the root-mean-square fluctuation of each point of the subset
// about its mean position, as the frames stand.
func RMSF[P ~geom.Points](frames []P, subset []int) []float64 {
	mean, rmsf := geom.Points(Mean(frames, subset)), make([]float64, len(subset))
	for i, v := range subset {
		var sum float64
		for _, f := range frames {
			sum += geom.SquaredDistance(geom.Row(geom.Points(f), v), geom.Row(mean, i))
		}
		rmsf[i] = math.Sqrt(sum / float64(len(frames)))
	}
	return rmsf
}

func pick(p geom.Points, subset []int) geom.Points {
	q := geom.Points{K: p.K, X: make([]float64, 0, p.K*len(subset))}
	for _, v := range subset {
		q.X = append(q.X, geom.Row(p, v)...)
	}
	return q
}
