// Package dynamics anneals conformers by Langevin dynamics in torsion space.
package dynamics

import (
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/energy"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/kernel"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/model"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

// Start is a conformer with the seed of its thermostat.
type Start struct {
	system.Conformer
	Seed uint32
}

// batch moves conformers together, one to a lane.
type batch[L kernel.Lanes] struct {
	*energy.Energy[L]
	tree  kernel.Tree[L]
	count int
	bases [][]system.Frame // by root and lane
}

// newBatch returns the starts at rest. Spare lanes repeat the last of them, and so
// add nothing to the lists of neighbours.
func newBatch[L kernel.Lanes](m *model.Model, kernels *kernel.Set[L], starts []Start) *batch[L] {
	b := &batch[L]{Energy: energy.New(m, kernels, len(starts)), count: len(starts), bases: make([][]system.Frame, m.Roots)}
	b.tree = kernel.Tree[L]{
		Bodies: m.Bodies, Local: m.Local, Sites: b.Sites, Angles: b.Angles,
		Motions: make([]kernel.Motion[L], len(m.Bodies)+m.Roots), Links: make([]kernel.Link[L], m.Links),
	}
	for l := range kernel.Width[L]() {
		s := &starts[min(l, len(starts)-1)]
		b.tree.Seeds[l], kernel.Each(&b.tree.Pace)[l] = s.Seed, 1
		b.Without[min(l, len(starts)-1)] = s.Without
		for t, angle := range s.Angles {
			if m.Frozen(t) {
				angle = m.Torsions[t].Rest
			}
			kernel.Each(&b.Angles[t].Value)[l] = float32(geom.Wrap(angle))
		}
		for k, swapped := range s.Swapped {
			if swapped {
				kernel.Each(&b.Swapped[k])[l] = 1
			}
		}
		for k, f := range s.Roots {
			f.Origin = f.Apply(m.Pivots[k])
			b.bases[k] = append(b.bases[k], f)
			b.placeBase(k, l)
		}
	}
	kernels.Outward(&b.tree)
	return b
}

func (b *batch[L]) placeBase(root, lane int) {
	from, to := &b.bases[root][lane], &b.tree.Motions[len(b.Bodies)+root].Frame
	to.X.SetLane(lane, from.X)
	to.Y.SetLane(lane, from.Y)
	to.Z.SetLane(lane, from.Z)
	to.Origin.SetLane(lane, from.Origin)
}

// conformers returns the present conformations, with their energies. It leaves
// forces behind, so no step may follow.
func (b *batch[L]) conformers(w *system.Weights) []system.Conformer {
	b.Renew(w, 0)
	total := b.Add(w)
	list := make([]system.Conformer, b.count)
	for l := range list {
		c := system.Conformer{Energy: float64(kernel.Each(&total)[l]), Angles: make([]float64, len(b.Torsions)), Swapped: make([]bool, len(b.Swaps))}
		c.Without = b.Without[l]
		for t := range c.Angles {
			c.Angles[t] = float64(kernel.Each(&b.Angles[t].Value)[l])
		}
		for k := range c.Swapped {
			c.Swapped[k] = kernel.Each(&b.Swapped[k])[l] != 0
		}
		for k, frames := range b.bases {
			f := frames[l]
			f.Origin = f.Apply(b.Pivots[k].Scale(-1))
			c.Roots = append(c.Roots, f)
		}
		list[l] = c
	}
	return list
}

// step advances by one step, in linear time, under the forces that were added
// since the last. Each body keeps the share memory of its velocity, and noise
// makes up the temperature.
func (b *batch[L]) step(temperature, memory float64) {
	t := &b.tree
	for l, heat := range kernel.Each(&t.Heat) {
		pace := adapt(float64(kernel.Each(&t.Pace)[l]), kernel.Each(&t.Heading)[l] < 0)
		// Heat from a collapsing chain, or from steps too long for a stiff spot, is
		// taken out at once: it would feed on itself.
		limit := 1.3 * pace * (temperature + 0.02) * float64(len(b.Bodies))
		kernel.Each(&t.Memory)[l] = float32(memory * math.Sqrt(limit/max(limit, float64(heat))))
		kernel.Each(&t.Noise)[l] = float32(math.Sqrt(pace * temperature * (1 - memory*memory)))
		kernel.Each(&t.Pace)[l] = float32(pace)
	}
	b.Kernels.Inward(t)
	for root, frames := range b.bases {
		for l := range frames {
			b.moveBase(root, l)
		}
	}
	b.Kernels.Outward(t)
}

// adapt returns the next pace of a conformer. Steps that are too long for a
// strained spot overshoot, so that the velocities reverse in each. The pace then
// drops at once, and recovers slowly, as in FIRE (Bitzek and others, 2006).
func adapt(pace float64, reversed bool) float64 {
	const drop, recovery, slowest = 0.7, 1.005, 0.02
	if reversed {
		return max(slowest, drop*pace)
	}
	return min(1, recovery*pace)
}

// moveBase lets a tree's base fly for one step with the momentum that Inward left.
func (b *batch[L]) moveBase(root, lane int) {
	link, f := &b.tree.Links[1+root], &b.bases[root][lane]
	spin, shift := velocity(link, lane)
	link.Velocity.Angular.SetLane(lane, spin)
	link.Velocity.Linear.SetLane(lane, shift.Sub(spin.Cross(f.Origin)))
	f.Move(shift, spin)
	b.placeBase(root, lane)
}

// velocity returns the velocity that has a link's momentum. The inertia is
// positive definite, so elimination needs no pivots.
func velocity[L kernel.Lanes](link *kernel.Link[L], l int) (angular, linear geom.Vec) {
	a, ao, c, co := link.A.Diagonal.Lane(l), link.A.Off.Lane(l), link.C.Diagonal.Lane(l), link.C.Off.Lane(l)
	bx, by, bz := link.BX.Lane(l), link.BY.Lane(l), link.BZ.Lane(l)
	h, p := link.Momentum.Angular.Lane(l), link.Momentum.Linear.Lane(l)
	m := [6][7]float64{ // the upper triangle, and the right side
		{a.X, ao.Z, ao.Y, bx.X, bx.Y, bx.Z, h.X},
		{1: a.Y, ao.X, by.X, by.Y, by.Z, h.Y},
		{2: a.Z, bz.X, bz.Y, bz.Z, h.Z},
		{3: c.X, co.Z, co.Y, p.X},
		{4: c.Y, co.X, p.Y},
		{5: c.Z, p.Z},
	}
	for i := range m {
		m[i][i] = 1 / m[i][i]
		for j := i + 1; j < len(m); j++ {
			factor := m[i][j] * m[i][i]
			for k := j; k < len(m[j]); k++ {
				m[j][k] -= factor * m[i][k]
			}
		}
	}
	var v [6]float64
	for i := len(m) - 1; i >= 0; i-- {
		sum := m[i][6]
		for k := i + 1; k < len(v); k++ {
			sum -= m[i][k] * v[k]
		}
		v[i] = sum * m[i][i]
	}
	return geom.Vec{X: v[0], Y: v[1], Z: v[2]}, geom.Vec{X: v[3], Y: v[4], Z: v[5]}
}
