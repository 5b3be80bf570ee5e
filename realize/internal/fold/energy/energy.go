// Package energy sums the terms of a model's energy, and their forces, for a batch
// of conformers.
package energy

import (
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/kernel"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/model"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

// State is what the terms read, and add their forces and torques to.
type State[L kernel.Lanes] struct {
	*model.Model
	Kernels *kernel.Set[L]
	Sites   []kernel.Site[L]
	Angles  []kernel.Angle[L]
	Swapped []L   // by stereo pair: 0 or 1
	Without []int // by conformer: see system.Conformer
}

// term is a part of the energy.
type term[L kernel.Lanes] interface {
	// renew lists what may contribute until sites have moved by the skin, in Å.
	renew(w *system.Weights, skin float32)
	// add adds the energy to total, and minus its gradient to the state.
	add(w *system.Weights, total *L)
}

// Weak, smooth terms give their impulse for several steps at once (Tuckerman,
// Berne and Martyna, 1992).
const (
	attractionStride = 4
	preferenceStride = 2
)

// Energy is the list of the terms. The time of each is linear in its restraints or neighbours.
type Energy[L kernel.Lanes] struct {
	State[L]
	terms     []term[L]
	distances *distances[L]
	steps     int
}

// New returns the energy of a model, for conformers in the first lanes of L.
func New[L kernel.Lanes](m *model.Model, kernels *kernel.Set[L], conformers int) *Energy[L] {
	e := &Energy[L]{State: State[L]{
		Model: m, Kernels: kernels,
		Sites: make([]kernel.Site[L], m.Sites), Angles: make([]kernel.Angle[L], len(m.Torsions)+1), Swapped: make([]L, len(m.Swaps)),
		Without: make([]int, conformers),
	}}
	s := &e.State
	e.distances = newDistances(s)
	e.terms = []term[L]{e.distances, newRepulsion(s), newTorsions(s)}
	if m.Fine {
		e.terms = append(e.terms, newPacking(s), newHydrogenBonds(s))
	}
	for _, t := range append([]system.Term{dihedrals(m.Dihedrals)}, m.Terms...) {
		if p := newPlain(s, t, conformers); p != nil {
			e.terms = append(e.terms, p)
		}
	}
	return e
}

// Renew lists the restraints and neighbours that may contribute until sites have
// moved by the skin, in Å. Without a skin, the energy is exact where they are now.
func (e *Energy[L]) Renew(w *system.Weights, skin float64) {
	for _, t := range e.terms {
		t.renew(w, float32(skin))
	}
}

// Add returns the energy, and adds minus its gradient to the forces on the sites,
// and to the torques of the torsions that it depends on directly.
func (e *Energy[L]) Add(w *system.Weights) (total L) {
	for _, t := range e.terms {
		t.add(w, &total)
	}
	return total
}

// Push adds the forces and torques for the next step of dynamics.
func (e *Energy[L]) Push(w system.Weights) {
	due := func(stride, phase int) float64 {
		if e.steps%stride == phase {
			return float64(stride)
		}
		return 0
	}
	w.Attraction *= due(attractionStride, 0)
	w.Preference *= due(preferenceStride, 1)
	e.steps++
	e.Add(&w)
}
