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
	Swapped []L // by stereo pair: 0 or 1
}

// term is a part of the energy.
type term[L kernel.Lanes] interface {
	// renew lists what may contribute until sites have moved by the skin, in Å.
	renew(w *system.Weights, skin float32)
	// add adds the energy to total, and minus its gradient to the state.
	add(w *system.Weights, total *L)
}

// Energy is the list of the terms. The time of each is linear in its restraints or neighbours.
type Energy[L kernel.Lanes] struct {
	State[L]
	terms []term[L]
	// The attractions are weak and smooth, so dynamics need them only in one step of several.
	attractions []term[L]
	distances   *distances[L]
}

// New returns the energy of a model, for conformers in the first lanes of L.
func New[L kernel.Lanes](m *model.Model, kernels *kernel.Set[L], conformers int) *Energy[L] {
	e := &Energy[L]{State: State[L]{
		Model: m, Kernels: kernels,
		Sites: make([]kernel.Site[L], m.Sites), Angles: make([]kernel.Angle[L], len(m.Torsions)+1), Swapped: make([]L, len(m.Swaps)),
	}}
	s := &e.State
	e.distances = newDistances(s)
	e.terms = []term[L]{e.distances, newTorsions(s), newRepulsion(s)}
	for _, t := range append([]system.Term{dihedrals(m.Dihedrals)}, m.Terms...) {
		if p := newPlain(s, t, conformers); p != nil {
			e.terms = append(e.terms, p)
		}
	}
	if m.Fine {
		e.attractions = []term[L]{newPacking(s), newHydrogenBonds(s)}
	}
	return e
}

// Renew lists the restraints and neighbours that may contribute until sites have
// moved by the skin, in Å. Without a skin, the energy is exact where they are now.
func (e *Energy[L]) Renew(w *system.Weights, skin float64) {
	for _, t := range e.terms {
		t.renew(w, float32(skin))
	}
	for _, t := range e.attractions {
		t.renew(w, float32(skin)*attractionSkin)
	}
}

// attractionSkin is the attractions' share of the skin. They fade out, so little is lost at their edge.
const attractionSkin = 0.5

// Add returns the energy, and adds minus its gradient to the forces on the sites,
// and to the torques of the torsions that it depends on directly.
func (e *Energy[L]) Add(w *system.Weights) (total L) {
	for _, t := range e.terms {
		t.add(w, &total)
	}
	if w.Attraction != 0 {
		for _, t := range e.attractions {
			t.add(w, &total)
		}
	}
	return total
}
