package realize

import (
	"errors"
	"fmt"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/foldstat"
)

// Comparison tells how far an ensemble lies from a reference structure.
type Comparison struct {
	// RMSD is between the means of the two, over the atoms of Precision.Backbone, in Å.
	RMSD float64
	// Residues counts the residues that it is taken over.
	Residues int
	// Reference is a copy of the reference with every model superposed on the ensemble.
	Reference *pdb.Structure
}

// Compare measures the ensemble against a reference, over those of the ordered
// residues that the reference has (over all if none are ordered). Residues are
// matched by sequence, so the reference may have other chain names and numbers,
// lack some residues, or hold CA atoms only. Neither structure is changed.
func (e *Ensemble) Compare(ref *pdb.Structure) (Comparison, error) {
	if len(e.Frames) == 0 || e.mol == nil {
		return Comparison{}, errors.New("the ensemble has no models to compare")
	}
	if ref == nil || len(ref.Frames) == 0 || slices.ContainsFunc(ref.Frames, func(f graph.Points) bool { return f.K != 3 || f.Len() != len(ref.Atoms) }) {
		return Comparison{}, errors.New("the reference has no coordinates for its atoms")
	}
	wanted := make([]bool, len(e.Atoms))
	for _, v := range foldstat.Backbone(e.mol, e.fitted()) {
		wanted[v] = true
	}
	var ours, theirs []int
	residues := map[int]bool{}
	for w, i := range e.set.Align(ref.Atoms) {
		if i < 0 {
			continue
		}
		if v := e.mol.Find(i, ref.Atoms[w].Name); v >= 0 && wanted[v] {
			ours, theirs, wanted[v], residues[i] = append(ours, v), append(theirs, w), false, true
		}
	}
	if n := len(e.fitted()); len(ours) < 3 || 4*len(residues) < n {
		return Comparison{}, fmt.Errorf("the reference matches only %d of the %d residues to compare; is it the same molecule?", len(residues), n)
	}
	moved := &pdb.Structure{Title: ref.Title, Atoms: ref.Atoms, Notes: ref.Notes}
	for _, f := range ref.Frames {
		moved.Frames = append(moved.Frames, f.Clone())
	}
	mean, target := fit.OntoMean(moved.Frames, theirs), fit.Mean(e.Frames, ours)
	motion := fit.Rotation(mean, target)
	motion.Apply(mean)
	for _, f := range moved.Frames {
		motion.Apply(f)
	}
	return Comparison{fit.RMSD(mean, target), len(residues), moved}, nil
}
