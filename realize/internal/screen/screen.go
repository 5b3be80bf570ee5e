// Package screen finds the restraints of a set that are wrong.
//
// A wrong restraint is outvoted by the right ones and stays violated, unless the
// molecule can give way to it, as a side chain or a tail can. So the search starts
// only if a fold has left violations, and then tests suspects by leaving them out:
// the violated restraints, and the long-range ones that no others vouch for. Those
// that the folds without them come near return, and the test is repeated until
// nothing changes. Dihedrals are tried first, as one wrong dihedral breaks many
// right distances.
package screen

import (
	"context"
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/dynamics"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

const (
	// A trial anneals so many starts, and the best of them are the judges.
	starts, judges = 2 * dynamics.Lanes, dynamics.Lanes
	mostTrials     = 5

	// A restraint that is in use and still missed by more than this, in Å or
	// degrees, is refuted. Bounds that are merely too tight are missed by less.
	refutedDistance, refutedDihedral = 1.0, 30.0
	// Distances are searched only if one is missed by this, in Å.
	grossDistance = 1.5
)

// Aside marks restraints, by their indices in a set.
type Aside struct{ Distances, Dihedrals []bool }

// Empty reports whether no restraint is marked.
func (a Aside) Empty() bool {
	return !slices.Contains(a.Distances, true) && !slices.Contains(a.Dihedrals, true)
}

// Lift returns a copy of set in which the marked restraints bound nothing. They
// still name their atoms, so that the molecule keeps its optional protons.
func (a Aside) Lift(set *nmr.Set) *nmr.Set {
	lifted := *set
	lifted.Distances, lifted.Dihedrals = slices.Clone(set.Distances), slices.Clone(set.Dihedrals)
	for k, out := range a.Distances {
		if d := &lifted.Distances[k]; out {
			d.Lower, d.Upper = 0, math.Inf(1)
		}
	}
	for k, out := range a.Dihedrals {
		if d := &lifted.Dihedrals[k]; out {
			d.Lower, d.Upper = -180, 180
		}
	}
	return &lifted
}

type search struct {
	set       *nmr.Set
	problem   *fold.Problem
	options   fold.Options
	distances []system.Distance
	dihedrals []system.Dihedral
}

// Find returns the wrong restraints of set, given its problem and the refined
// conformers that all restraints gave, sorted by energy. If those leave no
// violation to explain, it anneals nothing. The end of ctx is its only likely error.
func Find(ctx context.Context, set *nmr.Set, p *fold.Problem, folds []fold.Conformer, opt fold.Options) (Aside, error) {
	s := &search{set: set, problem: p, options: opt}
	s.distances, s.dihedrals = resolve(set, p.Mol)
	first := s.measure(folds)
	aside := Aside{beyond(first.distances, refutedDistance), beyond(first.dihedrals, refutedDihedral)}
	// A wrong dihedral may show as no more than a cluster of small violations.
	const fewest, share = 3, 0.004
	if violated := count(beyond(first.distances, nmr.DistanceThreshold)); aside.Empty() && float64(violated) < max(fewest, share*float64(len(s.distances))) {
		return Aside{}, nil
	}
	if len(s.dihedrals) > 0 {
		blamed, err := s.blame(ctx, folds, first)
		if err != nil {
			return Aside{}, err
		}
		if slices.Contains(blamed, true) {
			aside.Dihedrals = blamed
			if folds, err = s.trial(ctx, Aside{Dihedrals: blamed}, folds); err != nil {
				return Aside{}, err
			}
			first = s.measure(folds)
			aside.Distances = beyond(first.distances, refutedDistance)
		}
	}
	if count(aside.Dihedrals)+count(beyond(first.distances, grossDistance)) == 0 {
		return Aside{}, nil
	}
	return s.settle(ctx, aside, folds, first)
}

// trial folds without some restraints, from the best of the given folds and from
// fresh starts, and returns the best, refined and sorted by energy.
func (s *search) trial(ctx context.Context, aside Aside, from []fold.Conformer) ([]fold.Conformer, error) {
	p, err := fold.NewProblem(aside.Lift(s.set))
	if err != nil {
		return nil, err
	}
	s.options.Seed++
	s.options.Models = starts
	folds := p.Sample(ctx, s.options, fold.Plan{From: from[:min(len(from), judges)]})
	s.options.Models = judges
	folds = p.Sample(ctx, s.options, fold.Plan{From: folds, Refine: true})
	return folds, ctx.Err()
}

func beyond(list []miss, limit float64) []bool {
	marks := make([]bool, len(list))
	for k, m := range list {
		marks[k] = m.typical > limit
	}
	return marks
}

func count(marks []bool) (n int) {
	for _, marked := range marks {
		if marked {
			n++
		}
	}
	return n
}
