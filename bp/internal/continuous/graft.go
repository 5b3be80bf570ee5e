package continuous

import (
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
)

// maxDonors limits the structures that are kept from earlier attempts.
const maxDonors = 6

// donate keeps the structure for grafts, in place of the oldest.
func (s *search) donate() {
	s.donors = append(s.donors[max(len(s.donors)-maxDonors+1, 0):], slices.Clone(s.x))
}

// graft replaces the first core vertices of the region by those of an earlier
// attempt, superposed at the seam, if they fit each other better there. Attempts
// fail in different places, so each holds good parts for the others.
func (s *search) graft(core int) bool {
	r, k := &s.region, s.k
	donor := graph.Points{K: k, X: s.donors[s.rng.IntN(len(s.donors))]}
	part, own := graph.NewPoints(len(r.vertices), k), graph.Points{K: k, X: r.X}
	for i, v := range r.vertices {
		copy(part.At(i), donor.At(int(v)))
	}
	theirs := r.Problem
	theirs.X = part.X
	var seam []int
	var gain float64
	for _, t := range r.Terms {
		if int(t.U) >= core {
			break
		}
		a, b := r.Residual(t), theirs.Residual(t)
		gain += a*a - 2*b*b
		if int(t.V) >= core {
			seam = append(seam, int(t.U), int(t.V))
		}
	}
	if gain <= 0 || len(seam) == 0 {
		return false
	}
	fit.Isometry(part.Select(seam), own.Select(seam)).Apply(part)
	copy(r.X, part.X[:core*k])
	return true
}
