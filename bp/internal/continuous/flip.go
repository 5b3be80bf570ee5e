package continuous

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/place"
)

// flip reflects the first core vertices of the region in the hyperplane that
// disturbs their edges to the others least. The reflection changes a squared
// distance by four times the product of the heights of its ends.
func (s *search) flip(core int) {
	r, k := &s.region, s.k
	mirror := place.Mirror{Point: make([]float64, k), Normal: make([]float64, k)}
	var ends []int32
	for _, t := range r.Terms {
		if int(t.U) < core && int(t.V) >= core && !math.IsInf(t.Upper, 1) {
			ends = append(ends, t.V)
		}
	}
	if len(ends) == 0 {
		return
	}
	for _, v := range ends {
		floats.AddScaled(mirror.Point, 1/float64(len(ends)), r.X[int(v)*k:][:k])
	}
	moments, offset := mat.NewSymDense(k, nil), mat.NewVecDense(k, mirror.Normal)
	for _, v := range ends {
		floats.SubTo(mirror.Normal, r.X[int(v)*k:][:k], mirror.Point)
		moments.SymRankOne(moments, s.rng.ExpFloat64(), offset)
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(moments, true) {
		return
	}
	var axes mat.Dense
	eigen.VectorsTo(&axes)
	mat.Col(mirror.Normal, 0, &axes)
	for i := range core {
		mirror.Reflect(r.X[i*k:][:k])
	}
}
