package continuous

import (
	"math"
	"slices"
)

// A shape's hand is imposed, with up to handWeight, if its groups agree on it
// and are not flat.
const (
	handWeight     = 0.3
	leastAgreement = 0.4
	leastVolume    = 0.04
)

// hand asks that four points of the region span a signed volume of at least
// least, or, if that is negative, of at most.
type hand struct {
	v             [4]int32
	least, weight float64
}

// collectHands gives each group in the region the hand of its shape, as firmly
// as the shape's groups agree. It must follow enclose.
func (s *search) collectHands() {
	r := &s.region
	r.hands = r.hands[:0]
	for a, v := range r.vertices[:r.Free] {
		for _, i := range s.habits.of[v] {
			g := s.habits.groups[i]
			if slices.ContainsFunc(g.v[:], func(u int32) bool { return !s.placed[u] || int(r.index[u]) < a }) {
				continue
			}
			sh := s.habits.shapes[g.shape]
			agreement := sh.agreement()
			if size := sh.weight / (sh.count + 1); math.Abs(agreement) > leastAgreement && size > leastVolume {
				h := hand{least: math.Copysign(0.6*size, agreement), weight: handWeight * agreement * agreement}
				for j, u := range g.v {
					h.v[j] = r.index[u]
				}
				r.hands = append(r.hands, h)
			}
		}
	}
}

func cross(a, b [3]float64) [3]float64 {
	return [3]float64{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// twist returns the penalty for wrong hands in the first three of k dimensions,
// and adds its gradient to grad.
func (s *search) twist(k int, x, grad []float64) (cost float64) {
	s.work += int64(len(s.region.hands))
	for _, h := range s.region.hands {
		var arm [3][3]float64
		o := x[int(h.v[0])*k:][:3]
		for i, v := range h.v[1:] {
			p := x[int(v)*k:][:3]
			arm[i] = [3]float64{p[0] - o[0], p[1] - o[1], p[2] - o[2]}
		}
		n := cross(arm[1], arm[2])
		r := arm[0][0]*n[0] + arm[0][1]*n[1] + arm[0][2]*n[2] - h.least
		if r*h.least >= 0 {
			continue
		}
		cost += h.weight * r * r
		for i, normal := range [3][3]float64{n, cross(arm[2], arm[0]), cross(arm[0], arm[1])} {
			for j, c := range normal {
				grad[int(h.v[i+1])*k+j] += 2 * h.weight * r * c
				grad[int(h.v[0])*k+j] -= 2 * h.weight * r * c
			}
		}
	}
	return cost
}
