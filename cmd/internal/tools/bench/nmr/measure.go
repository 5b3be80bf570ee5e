package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
	"github.com/ctop-pipeline/ctop-pipeline/realize"
)

// outcome is one calculation, measured.
type outcome struct {
	*realize.Ensemble
	set  *nmr.Set
	time time.Duration
	// mean is the ensemble's mean backbone over the well-ordered residues of
	// SETS.tsv, and rmsd its distance from the reference's.
	mean graph.Points
	rmsd float64
}

func calculate(e entry, opt realize.FoldOptions) (*outcome, error) {
	set, ref, err := e.load()
	if err != nil {
		return nil, err
	}
	return foldSet(e, set, ref, opt)
}

func foldSet(e entry, set *nmr.Set, ref *pdb.Structure, opt realize.FoldOptions) (*outcome, error) {
	start := time.Now()
	ensemble, err := realize.Fold(context.Background(), set, opt)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", e["set"], err)
	}
	o := &outcome{Ensemble: ensemble, set: set, time: time.Since(start)}
	o.mean, o.rmsd, err = e.compare(set, &pdb.Structure{Atoms: o.Atoms, Frames: o.Frames}, ref)
	return o, err
}

// compare returns the mean backbone of s over the well-ordered residues, and its
// distance from the reference's.
func (e entry) compare(set *nmr.Set, s, ref *pdb.Structure) (backbone graph.Points, distance float64, err error) {
	ordered, err := e.ordered()
	if err != nil {
		return backbone, 0, err
	}
	var ours, theirs []int
	residueOf := set.Align(s.Atoms)
	for w, i := range set.Align(ref.Atoms) {
		a := ref.Atoms[w]
		if i < 0 || !ordered(a.Seq) || !slices.Contains([]string{"N", "CA", "C"}, a.Name) {
			continue
		}
		first := slices.Index(residueOf, i)
		ours, theirs = append(ours, first+named(s.Atoms[first:], a.Name)), append(theirs, w)
	}
	backbone = mean(s.Frames, ours)
	return backbone, rmsd(backbone, mean(ref.Frames, theirs)), nil
}

func named(atoms []pdb.Atom, name string) int {
	return slices.IndexFunc(atoms, func(a pdb.Atom) bool { return a.Name == name })
}

// mean returns the mean of some atoms, with each frame superposed on the first.
func mean(frames []graph.Points, atoms []int) graph.Points {
	moved := make([]graph.Points, len(frames))
	for i, f := range frames {
		moved[i] = f.Clone()
	}
	fit.Onto(moved, atoms, frames[0].Select(atoms))
	return fit.Mean(moved, atoms)
}

func rmsd(a, b graph.Points) float64 {
	a = a.Clone()
	fit.Rotation(a, b).Apply(a)
	return fit.RMSD(a, b)
}

// covalentError returns the most by which any model misses one of the exact
// distances that fix bonds and angles.
func (o *outcome) covalentError() (float64, error) {
	// Without their bounds, the restraints still choose the same atoms.
	loose := &nmr.Set{Sequence: o.set.Sequence, Disulfides: o.set.Disulfides, Swaps: o.set.Swaps}
	for _, d := range o.set.Distances {
		loose.Distances = append(loose.Distances, nmr.Distance{Pairs: d.Pairs, Upper: math.Inf(1)})
	}
	g, _, err := realize.RestraintGraph(loose)
	if err != nil {
		return 0, err
	}
	worst := 0.0
	for _, e := range g.Edges() {
		if e.Exact() {
			for _, f := range o.Frames {
				worst = max(worst, f.Violation(e))
			}
		}
	}
	return worst, nil
}

// dResidues counts the D-amino acids in all models.
func (o *outcome) dResidues() int {
	count := 0
	for v, a := range o.Atoms {
		if a.Name != "N" || a.Residue == "GLY" {
			continue
		}
		centre := []int{v + named(o.Atoms[v:], "CA"), v, v + named(o.Atoms[v:], "C"), v + named(o.Atoms[v:], "CB")}
		for _, f := range o.Frames {
			// The improper torsion CA-N-C-CB of an L-amino acid is about +34°.
			if x := geom.Vecs(f.Select(centre)); geom.Dihedral(x[0], x[1], x[2], x[3]) < 0 {
				count++
			}
		}
	}
	return count
}
