// Package dipolar is the energy of residual dipolar couplings.
//
// Two nuclei that a vector d joins have the coupling Strength·(d·S·d)/|d|⁵, where S is
// the traceless alignment tensor of the medium. The couplings are linear in S, so
// each conformer fits its own tensors by least squares as it moves (Losonczi, Andrec,
// Fischer and Prestegard, 1999), and needs no guess of their size or orientation.
// Couplings that a conformer cannot explain shrink its tensor, and with it their
// forces; and the loss is Cauchy's, so that a wrong value pulls less the more it is missed.
package dipolar

import (
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

// Term is the system.Term of the couplings.
type Term struct {
	// Atoms holds those that the pairs refer to.
	Atoms []int
	// Media holds the kinds of coupling that share a tensor. The first kind of each is
	// taken as it is, and tells how the others are scaled.
	Media [][]Kind
	// Weight scales the energy.
	Weight float64
}

// Kind holds couplings that a file gives in the same way.
type Kind struct {
	// Factors are those that may lead from the physical couplings to the values, the likeliest first.
	Factors []float64
	// Size is that of its physical couplings, relative to those of the first kind.
	Size      float64
	Couplings []Coupling
}

// Coupling is the sum over some pairs of nuclei.
type Coupling struct {
	// Pairs holds indices into Term.Atoms.
	Pairs    [][2]int
	Strength float64
	// Below and Above are how far the file allows it to lie from Value.
	Value, Below, Above float64
	// Mobile marks a coupling of a side chain, which is often an average over rotamers.
	Mobile bool
	// Part, from 1, says which conformers leave it out: see system.Conformer.
	Part int
}

const (
	// modelError is the share of the RMS coupling by which a good model misses, and
	// mobileError the same for a mobile coupling.
	modelError, mobileError = 0.2, 0.6
	// rangeError is a further standard error, as a share of the range to one side.
	rangeError = 0.25
	// outlier is the number of standard errors at which the force is greatest, and
	// weight the energy of a small miss per squared standard error. Both were chosen by
	// cross-validation: harder terms fit the couplings better and predict them no better.
	outlier, weight = 1.25, 0.3
)

// refitSteps is the number of steps between two fits of the tensors, in which a molecule hardly turns.
const refitSteps = 20

// Needs implements system.Term.
func (t *Term) Needs(bool) (atoms, torsions []int) { return t.Atoms, nil }

// Start implements system.Term.
func (t *Term) Start(bool) system.Evaluator {
	var media []*medium
	step := 0
	return func(_ *system.Weights, v *system.View) (total float64) {
		if step == 0 {
			for _, kinds := range t.Media {
				if m := newMedium(kinds, v.Without); m != nil {
					media = append(media, m)
				}
			}
		}
		for _, m := range media {
			if step%refitSteps == 0 {
				m.fit(v.At)
			}
			total += m.energy(t.Weight, v.At, v.Force)
		}
		step++
		return total
	}
}

// medium is the state of one medium in one conformer.
type medium struct {
	kinds  []kind
	tensor tensor
	fitted bool
}

type kind struct {
	factors []float64
	factor  float64
	rows    []row
	sums    equations // as of the last fit
}

// row is a coupling with its weights, 1/σ², for a miss to either side.
type row struct {
	pairs                         [][2]int
	strength, value, below, above float64
}

// newMedium returns a medium without the couplings of one part, of which it reads
// nothing. It is nil if the rest cannot test a tensor.
func newMedium(kinds []Kind, without int) *medium {
	const few = 10 // couplings, whose RMS says little about their size
	m, count, first := &medium{}, 0, 0.0
	for _, k := range kinds {
		var used []Coupling
		squares := 0.0
		for _, c := range k.Couplings {
			if c.Part != without {
				used, squares = append(used, c), squares+c.Value*c.Value
			}
		}
		size := math.Sqrt(squares / float64(len(used)))
		if len(m.kinds) == 0 {
			first = size / k.Size
		} else if len(used) < few {
			size = max(size, first*k.Size)
		}
		if !(size > 0) {
			continue
		}
		next := kind{factors: k.Factors, factor: k.Factors[0]}
		for _, c := range used {
			share := modelError
			if c.Mobile {
				share = mobileError
			}
			precision := func(allowed float64) float64 {
				sigma := math.Hypot(share*size, rangeError*allowed)
				return 1 / (sigma * sigma)
			}
			next.rows = append(next.rows, row{pairs: c.Pairs, strength: c.Strength, value: c.Value, below: precision(c.Below), above: precision(c.Above)})
		}
		m.kinds, count = append(m.kinds, next), count+len(used)
	}
	if count <= elements {
		return nil
	}
	return m
}

// energy returns the energy under the present tensor, and adds its forces.
func (m *medium) energy(share float64, x, force []geom.Vec) float64 {
	// The logarithms of the loss are summed as a product, which is much quicker.
	const large = 1e100
	total, product := 0.0, 1.0
	for _, k := range m.kinds {
		for i := range k.rows {
			r := &k.rows[i]
			value, gradient := m.tensor.coupling(x[r.pairs[0][0]].Sub(x[r.pairs[0][1]]))
			for _, p := range r.pairs[1:] {
				more, _ := m.tensor.coupling(x[p[0]].Sub(x[p[1]]))
				value += more
			}
			scale := k.factor * r.strength
			miss, w := scale*value-r.value, r.above
			if miss < 0 {
				w = r.below
			}
			loss := 1 + w*miss*miss/(outlier*outlier)
			if product *= loss; product > large {
				total, product = total+math.Log(product), 1
			}
			slope := 2 * share * weight * w * miss * scale / loss
			for n, p := range r.pairs {
				if n > 0 {
					_, gradient = m.tensor.coupling(x[p[0]].Sub(x[p[1]]))
				}
				pull := gradient.Scale(slope)
				force[p[0]], force[p[1]] = force[p[0]].Sub(pull), force[p[1]].Add(pull)
			}
		}
	}
	return share * weight * outlier * outlier * (total + math.Log(product))
}
