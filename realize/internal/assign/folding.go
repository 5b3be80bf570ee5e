package assign

import (
	"context"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold"
)

// Model is one conformation of the molecule.
type Model struct {
	// Find returns the index of an atom in X, or −1.
	Find func(residue int, name string) int
	X    []geom.Vec
}

// model is a Model that can be annealed again.
type model struct {
	Model
	conformer fold.Conformer
}

// sample folds a set, and returns the models by rising energy.
func (c *course) sample(ctx context.Context, set *nmr.Set, opt fold.Options, plan fold.Plan) ([]model, error) {
	p, err := fold.NewProblem(set)
	if err != nil {
		return nil, err
	}
	opt.Threads = c.Threads
	var models []model
	for _, conformer := range p.Sample(ctx, opt, plan) {
		models = append(models, model{Model{p.Mol.Find, p.Positions(conformer)}, conformer})
	}
	if c.done += opt.Models; c.Progress != nil {
		c.Progress(c.done, c.total)
	}
	return models, nil
}

// foldFree returns conformers that meet the dihedral restraints and know nothing of the peaks.
func (c *course) foldFree(ctx context.Context) ([]model, error) {
	set := *c.set
	set.Distances = nil
	// Histidine has only the protons that restraints name.
	for _, s := range c.spins {
		for _, atoms := range s.atoms {
			if a := atoms[0]; set.Sequence[a.Residue].Name == "HIS" && (a.Name == "HD1" || a.Name == "HE2") {
				set.Distances = append(set.Distances, nmr.Distance{Pairs: [][2]nmr.Atom{{a, {Residue: a.Residue, Name: "CA"}}}, Upper: farAway})
			}
		}
	}
	return c.sample(ctx, &set, fold.Options{Models: 16, Seed: c.Seed}, fold.Plan{Effort: 0.1})
}

// fold returns count conformers for the restraints of a cycle.
func (c *course) fold(ctx context.Context, set *nmr.Set, st stage, parents []model, count int, seed uint64) ([]model, error) {
	plan := fold.Plan{Effort: tune("effort", 1), Refine: st.refine}
	if st.refine {
		plan.Effort = tune("reffort", 0.5)
	}
	for k := 0; k < count-int(st.fresh*float64(count)) && len(parents) > 0; k++ {
		plan.From = append(plan.From, parents[k%len(parents)].conformer)
	}
	return c.sample(ctx, set, fold.Options{Models: count, Seed: seed}, plan)
}

// cisShift is the difference between the CB and CG shifts of a proline, in ppm,
// above which its peptide bond is taken to be cis. It is 4.5 ± 1.4 for trans and
// 9.6 ± 1.6 for cis (Schubert, Labudde, Oschkinat and Schmieder, 2002).
const cisShift = 8.0

// withCisProlines returns the set with the cis prolines that its shifts show, and those that it did not declare.
func withCisProlines(set *nmr.Set) (*nmr.Set, []int) {
	beta, gamma := map[int]float64{}, map[int]float64{}
	for _, s := range set.Shifts {
		switch a := s.Atoms[0]; a.Name {
		case "CB":
			beta[a.Residue] = s.Value
		case "CG":
			gamma[a.Residue] = s.Value
		}
	}
	out := *set
	out.Sequence = slices.Clone(set.Sequence)
	var found []int
	for i, r := range set.Sequence {
		if r.Name == "PRO" && !r.Cis && !r.First && gamma[i] > 0 && beta[i]-gamma[i] > cisShift {
			out.Sequence[i].Cis, found = true, append(found, i)
		}
	}
	return &out, found
}
