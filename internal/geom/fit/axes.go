package fit

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// PrincipalAxes returns the K orthonormal directions in which p spreads about
// centre, from the widest to the thinnest: the eigenvectors of its scatter
// matrix (Pearson, 1901). Each point counts with its weight, or once if weights
// is nil. The result is nil if the decomposition fails.
func PrincipalAxes(p geom.Points, centre, weights []float64) [][]float64 {
	scatter, offset := mat.NewSymDense(p.K, nil), mat.NewVecDense(p.K, nil)
	for v := range geom.Count(p) {
		weight := 1.0
		if weights != nil {
			weight = weights[v]
		}
		floats.SubTo(offset.RawVector().Data, geom.Row(p, v), centre)
		scatter.SymRankOne(scatter, weight, offset)
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(scatter, true) {
		return nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	axes := make([][]float64, p.K)
	for i := range axes {
		axes[i] = mat.Col(nil, p.K-1-i, &vectors)
	}
	return axes
}
