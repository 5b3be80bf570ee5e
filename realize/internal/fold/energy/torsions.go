package energy

import (
	"cmp"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/kernel"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

// torsions is the term of all that depends on the angles alone.
type torsions[L kernel.Lanes] struct {
	kernels      *kernel.Set[L]
	arcs, flexes kernel.Arcs[L]
	preferences  kernel.Preferences[L]
}

func newTorsions[L kernel.Lanes](s *State[L]) *torsions[L] {
	const wall = 12 // the fourth power stops a stiff torsion well inside its play
	return &torsions[L]{
		kernels:     s.Kernels,
		arcs:        kernel.Arcs[L]{Arcs: s.Arcs, Angles: s.Angles},
		flexes:      kernel.Arcs[L]{Wall: wall, Arcs: s.Flexes, Angles: s.Angles},
		preferences: kernel.Preferences[L]{Preferences: s.Lookups, Tables: s.Tables, Angles: s.Angles},
	}
}

func (*torsions[L]) renew(*system.Weights, float32) {}

func (t *torsions[L]) add(w *system.Weights, total *L) {
	t.arcs.Energy, t.arcs.Weight = *total, float32(w.Dihedral)
	t.kernels.Confine(&t.arcs)
	t.flexes.Energy, t.flexes.Weight = t.arcs.Energy, float32(w.Stiffness)
	t.kernels.Confine(&t.flexes)
	if *total = t.flexes.Energy; w.Preference == 0 {
		return
	}
	t.preferences.Energy, t.preferences.Weight = *total, float32(w.Preference)
	t.kernels.Prefer(&t.preferences)
	*total = t.preferences.Energy
}

// dihedrals is the system.Term of the restraints on four atoms that are no torsion.
type dihedrals []system.Dihedral

func (list dihedrals) Needs(bool) (atoms, torsions []int) {
	for _, d := range list {
		atoms = append(atoms, d.Atoms[:]...)
	}
	return atoms, nil
}

func (list dihedrals) Start(bool) system.Evaluator {
	return func(w *system.Weights, v *system.View) (total float64) {
		for k, d := range list {
			total += dihedral(d.Arc, w.Dihedral*cmp.Or(d.Weight, 1), (*[4]geom.Vec)(v.At[4*k:]), (*[4]geom.Vec)(v.Force[4*k:]))
		}
		return total
	}
}

// dihedral returns the energy of four atoms, and sets their forces.
func dihedral(arc system.Arc, weight float64, x, force *[4]geom.Vec) float64 {
	miss := arc.Excess(geom.Dihedral(x[0], x[1], x[2], x[3]))
	if miss == 0 {
		return 0
	}
	u, v, w := x[1].Sub(x[0]), x[2].Sub(x[1]), x[3].Sub(x[2])
	m, n, length := u.Cross(v), v.Cross(w), v.Norm()
	// With three atoms nearly in line, the angle means nothing and its gradient explodes.
	const collinear = 0.1
	if min(m.Dot(m), n.Dot(n)) > collinear {
		slope := 2 * weight * miss
		first, last := m.Scale(slope*length/m.Dot(m)), n.Scale(-slope*length/n.Dot(n))
		across := first.Scale(u.Dot(v)).Sub(last.Scale(w.Dot(v))).Scale(1 / (length * length))
		*force = [4]geom.Vec{first, first.Add(across).Scale(-1), across.Sub(last), last}
	}
	return weight * miss * miss
}
