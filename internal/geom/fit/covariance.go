package fit

import "gonum.org/v1/gonum/mat"

// TurnCovariance changes the K×K covariance of a point, given row by row, into
// that of the point after the motion.
func (m Motion) TurnCovariance(c []float64) {
	covariance := mat.NewDense(len(m.from), len(m.from), c)
	var half mat.Dense
	half.Mul(m.turn, covariance)
	covariance.Mul(&half, m.turn.T())
}
