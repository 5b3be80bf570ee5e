package fold

import (
	"math/rand/v2"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

// state is one worker's moving copy of a model.
type state struct {
	*model
	weights
	heat  float64 // twice the kinetic energy
	noise uint64  // the state of the thermostat's random numbers

	angles  []float64
	swapped []bool
	pairs   []pair // the model's, with the exchanges of swapped
	moving  []motion
	x       []vec // by site

	force  []vec     // by site
	torque []float64 // by torsion
	near   neighbours
}

// weights scale the parts of the energy. A distance restraint that is missed by
// d Å costs d², which sets the unit of energy and of temperature.
type weights struct {
	separation float64 // restraints that span more residues are off
	repulsion  float64 // per Å² of overlap
	hardness   float64 // makes repulsion grow with the fourth power of deep overlaps
	dihedral   float64 // per rad² outside a dihedral restraint
	preference float64 // per unit of −log probability, of Ramachandran maps and rotamers
	attraction float64 // scales hydrogen bonds and packing
}

func newState(m *model) *state {
	return &state{
		model: m, pairs: slices.Clone(m.pairs), swapped: make([]bool, len(m.swaps)), moving: make([]motion, len(m.bodies)),
		x: make([]vec, len(m.local)), force: make([]vec, len(m.local)), torque: make([]float64, len(m.Mol.Torsions)),
	}
}

// load puts the state at rest in conformer c.
func (s *state) load(c Conformer, rng *rand.Rand) {
	s.noise, s.angles = rng.Uint64(), slices.Clone(c.Angles)
	for k := range s.swapped {
		if s.swapped[k] != c.Swapped[k] {
			s.exchange(k)
		}
	}
	clear(s.moving)
	s.heat = 0
	for k := range s.bodies {
		b, mv := &s.bodies[k], &s.moving[k]
		if b.parent < 0 {
			mv.frame = c.Roots[b.torsion]
		} else {
			s.angles[b.torsion] = geom.Wrap(s.angles[b.torsion])
			hang(&mv.frame, &s.moving[b.parent].frame, &b.rest, s.angles[b.torsion])
		}
		mv.centre = mv.frame.Apply(b.centre)
		s.placeSites(b, &mv.frame)
	}
}

// conformer returns the present conformation, with its energy.
func (s *state) conformer() Conformer {
	s.findNeighbours(0)
	c := Conformer{Energy: s.energy(), Angles: slices.Clone(s.angles), Swapped: slices.Clone(s.swapped)}
	for k := range s.Mol.Chains() {
		c.Roots = append(c.Roots, s.moving[k].frame)
	}
	return c
}

// hang sets f to the frame of a body with the given parent, rest frame and torsion.
func hang(f, parent, rest *system.Frame, angle float64) {
	sin, cos := sincos(angle)
	f.X = parent.Turn(rest.X.Scale(cos).Add(rest.Y.Scale(sin)))
	f.Y = parent.Turn(rest.Y.Scale(cos).Sub(rest.X.Scale(sin)))
	f.Z = parent.Turn(rest.Z)
	f.Origin = parent.Turn(rest.Origin).Add(parent.Origin)
}

func (s *state) placeSites(b *body, f *system.Frame) {
	x := s.x[b.first:b.end]
	for k, p := range s.local[b.first:b.end] {
		x[k] = f.Turn(p).Add(f.Origin)
	}
}

// energy returns the energy, and sets force and torque to minus its gradient by
// the sites and by the torsions that it depends on directly. The time is linear
// in restraints plus neighbours.
func (s *state) energy() float64 {
	clear(s.force)
	clear(s.torque)
	return s.distanceEnergy() + s.dihedralEnergy() + s.preferenceEnergy() + s.contactEnergy()
}

// pull adds the force f to site a, and its reaction to site b.
func pull(force []vec, a, b int32, f vec) {
	force[a], force[b] = force[a].Add(f), force[b].Sub(f)
}
