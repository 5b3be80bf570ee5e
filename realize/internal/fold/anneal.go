package fold

import (
	"context"
	"math"
	"math/rand/v2"
)

// setting is a point of an annealing schedule.
type setting struct {
	// steps lead here from the setting before; everything changes linearly on the way.
	steps       int
	temperature float64
	weights
}

func (a setting) towards(b setting, u float64) setting {
	mix := func(x, y float64) float64 { return x + u*(y-x) }
	// The root of the temperature and the logarithm of the separation change
	// evenly, which spends more steps where they are small.
	root := mix(math.Sqrt(a.temperature), math.Sqrt(b.temperature))
	return setting{0, root * root, weights{
		a.separation * math.Pow(b.separation/a.separation, u), mix(a.repulsion, b.repulsion), mix(a.hardness, b.hardness),
		mix(a.dihedral, b.dihedral), mix(a.preference, b.preference), mix(a.attraction, b.attraction),
	}}
}

// schedule is a course of annealing.
type schedule struct {
	settings []setting
	// Neighbours are listed with a skin of so many Å, and anew after renewal steps.
	renewal int
	skin    float64
	// memory is the share of its velocity that a body keeps in a step.
	memory float64
}

// settleSchedule lets a start give way to its restraints, which join by growing
// separation. It is just long enough for the energy to tell the right chirality.
func settleSchedule(residues int) schedule {
	all := weights{float64(residues + 1), 0.2, 0, 5, 0.2, 0}
	local := all
	local.separation = min(all.separation, 4)
	return schedule{renewal: 10, skin: 1.2, memory: 0.97, settings: []setting{{0, 2, local}, {30, 2, all}, {80, 0.3, all}}}
}

// foldSchedule finds the fold in the coarse model. While it is hot, atoms are soft
// enough to pass through each other. A start with no shape to lose is heated more,
// and its restraints join by growing separation.
func foldSchedule(residues int, effort float64, shapeless bool) schedule {
	const dihedral = 5
	all, n := float64(residues+1), effort*float64(450+4*residues)
	hot, first := 4.0, all
	if shapeless {
		hot, first, n = 7, min(all, 20), n+300 // about the time of the search and of settling
	}
	return schedule{renewal: 14, skin: 1.2, memory: 0.97, settings: []setting{
		{0, hot, weights{first, 0.2, 0, dihedral, 0.2, 0}},
		{int(n * 0.15), hot, weights{all, 0.2, 0, dihedral, 0.2, 0}},
		{int(n * 0.60), 1.1, weights{all, 0.7, 0, dihedral, 0.14, 0}},
		{int(n * 0.20), 0.02, weights{all, 1, 0, dihedral, 0.1, 0}},
		{int(n * 0.05), 0, weights{all, 1, 0, dihedral, 0.1, 0}},
	}}
}

// refineSchedule packs all atoms of a fold, and ends in a minimum.
func refineSchedule(residues int, effort float64) schedule {
	all, n := float64(residues+1), effort*1400
	return schedule{renewal: 20, skin: 0.8, memory: 0.93, settings: []setting{
		{0, 0.9, weights{all, 0.3, 0, 10, 0.2, 1}},
		{int(n * 0.6), 0.18, weights{all, 1, 1, 20, 0.13, 1}},
		{int(n * 0.3), 0.005, weights{all, 1.7, 2, 20, 0.12, 1}},
		{int(n * 0.1), 0, weights{all, 2, 2, 20, 0.1, 1}},
	}}
}

// anneal takes conformer c through a schedule. It fails if ctx ends first.
func (s *state) anneal(ctx context.Context, c Conformer, plan schedule, rng *rand.Rand) (Conformer, bool) {
	const quenchMemory = 0.9
	s.load(c, rng)
	for k, to := range plan.settings[1:] {
		memory := plan.memory
		if to.temperature == 0 {
			memory = quenchMemory
		}
		for done := 0; done < to.steps; done += plan.renewal {
			if ctx.Err() != nil {
				return Conformer{}, false
			}
			now := plan.settings[k].towards(to, min(1, float64(done+plan.renewal)/float64(to.steps)))
			s.weights = now.weights
			if done%(2*plan.renewal) == 0 {
				s.floatStereoPairs()
			}
			s.findNeighbours(plan.skin)
			for range plan.renewal {
				s.energy()
				s.step(now.temperature, memory)
			}
		}
	}
	return s.conformer(), true
}
