package realize

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/foldstat"
)

// Comparison tells how far an ensemble lies from a reference structure.
type Comparison struct {
	// RMSD is between the means of the two, over the atoms of Precision.Backbone, in Å.
	RMSD float64
	// Residues counts the residues that it is taken over.
	Residues int
	// ReferenceRMSD is like RMSD over the ReferenceResidues that the reference's own
	// models agree on, or over all that it has if it is a single model. It shows a
	// part that the reference defines and the ensemble has misplaced or left loose.
	ReferenceRMSD     float64
	ReferenceResidues int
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
	backbone := e.match(ref)
	ordered := make([]bool, len(e.mol.Residues))
	for _, i := range e.fitted() {
		ordered[i] = true
	}
	own := slices.DeleteFunc(slices.Clone(backbone), func(m matched) bool { return !ordered[m.residue] })
	ours, theirs := matchedAtoms(own)
	if n := len(e.fitted()); len(ours) < 3 || 4*len(own) < n {
		return Comparison{}, fmt.Errorf("the reference matches only %d of the %d residues to compare; is it the same molecule?", len(own), n)
	}
	moved := &pdb.Structure{Title: ref.Title, Atoms: ref.Atoms, Notes: ref.Notes, Frames: cloneFrames(ref.Frames)}
	c := Comparison{Residues: len(own), Reference: moved}

	core := referenceCore(moved.Frames, backbone)
	ourCore, theirCore := matchedAtoms(core)
	mean, target := fit.OntoMean(moved.Frames, theirCore), fit.OntoMean(cloneFrames(e.Frames), ourCore)
	fit.Rotation(mean, target).Apply(mean)
	c.ReferenceRMSD, c.ReferenceResidues = fit.RMSD(mean, target), len(core)

	mean, target = fit.OntoMean(moved.Frames, theirs), fit.Mean(e.Frames, ours)
	motion := fit.Rotation(mean, target)
	motion.Apply(mean)
	for _, f := range moved.Frames {
		motion.Apply(f)
	}
	c.RMSD = fit.RMSD(mean, target)
	return c, nil
}

func cloneFrames(frames []graph.Points) []graph.Points {
	clones := make([]graph.Points, len(frames))
	for k, f := range frames {
		clones[k] = f.Clone()
	}
	return clones
}

// matched holds the backbone atoms of one residue, in the ensemble and in a reference.
type matched struct {
	residue      int
	ours, theirs []int
}

func matchedAtoms(residues []matched) (ours, theirs []int) {
	for _, m := range residues {
		ours, theirs = append(ours, m.ours...), append(theirs, m.theirs...)
	}
	return ours, theirs
}

// match returns the residues of the polymer of which the reference has backbone atoms.
func (e *Ensemble) match(ref *pdb.Structure) []matched {
	backbone := foldstat.Backbone(e.mol, foldstat.Polymer(e.mol))
	named := make([]nmr.Atom, len(backbone))
	for k, v := range backbone {
		named[k] = nmr.Atom{Residue: e.mol.ResidueOf[v], Name: e.Atoms[v].Name}
	}
	var residues []matched
	for k, w := range e.set.Locate(ref.Atoms, named) {
		if w < 0 {
			continue
		}
		if n := len(residues); n == 0 || residues[n-1].residue != named[k].Residue {
			residues = append(residues, matched{residue: named[k].Residue})
		}
		last := &residues[len(residues)-1]
		last.ours, last.theirs = append(last.ours, backbone[k]), append(last.theirs, w)
	}
	return residues
}

// referenceCore drops the loosest residues of a reference until none spreads by more
// than 1.5 Å, or half are gone. It needs no torsions, which a trace of CA atoms
// lacks. It moves the frames.
func referenceCore(frames []graph.Points, residues []matched) []matched {
	const limit, fewest = 1.5, 3 // Å; residues
	core := slices.Clone(residues)
	for len(frames) > 1 && len(core) > max(len(residues)/2, fewest) {
		_, atoms := matchedAtoms(core)
		fit.OntoMean(frames, atoms)
		byAtom, spread := fit.RMSF(frames, atoms), make([]float64, len(core))
		for k, m := range core {
			spread[k], byAtom = floats.Norm(byAtom[:len(m.theirs)], 2)/math.Sqrt(float64(len(m.theirs))), byAtom[len(m.theirs):]
		}
		loosest := floats.MaxIdx(spread)
		if spread[loosest] <= limit {
			break
		}
		core = slices.Delete(core, loosest, loosest+1)
	}
	return core
}
