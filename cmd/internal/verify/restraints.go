package verify

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/atomicfile"
	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/job"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
	"github.com/ctop-pipeline/ctop-pipeline/realize"
)

// Restraints is the part of a Verdict that only NMR restraints give.
type Restraints struct {
	Distances int `json:"distance_restraints"`
	Dihedrals int `json:"dihedral_restraints"`
	// Unused counts what the files hold and the check left out, and Unchecked the
	// restraints whose atoms the structure lacks.
	Unused    int `json:"unused_restraints"`
	Unchecked int `json:"unchecked_restraints"`
	// The rest is of the best model, which counts from 1.
	BestModel         int `json:"best_model"`
	ViolatedDistances int `json:"violated_distances"`
	ViolatedDihedrals int `json:"violated_dihedrals"`
	InvertedCentres   int `json:"inverted_centres"`
	OpenBonds         int `json:"open_bonds"`
	Clashes           int `json:"clashes"`

	// Couplings is measured, and no part of the verdict.
	Couplings *job.Couplings `json:"couplings,omitempty"`

	Faults []string `json:"faults,omitempty"`
	Files  []string `json:"files,omitempty"`
}

func (c *checker) restraints(answer *job.Coordinates) error {
	set, atoms := c.problem.Restraints, answer.Atoms
	if !slices.ContainsFunc(atoms, named) {
		// Without names, these must be the atoms that "run" writes.
		frames, err := c.problem.Match(answer)
		if err != nil {
			return err
		}
		atoms, answer.Frames = c.problem.Atoms, frames
	}
	if k := answer.Frames[0].K; k != 3 {
		return c.text.Errorf(0, "restraints need coordinates in three dimensions, not %d", k)
	}
	j, err := realize.Judge(set, atoms, answer.Frames)
	if err != nil {
		return c.text.Errorf(0, "%v", err)
	}
	r := j.Violations
	if r.Unchecked == len(set.Distances)+len(set.Dihedrals) {
		return c.text.Errorf(0, "no restraint names atoms of this structure")
	}
	v, best, geometry := c.verdict, r.Models[j.Best], j.Geometry[j.Best]
	v.Valid, v.Checked, v.Reason = j.Valid(), "restraints", j.Reason()
	v.ViolatedShare, v.MaxError, v.Notes = &best.Share, new(min(best.MaxDistance, math.MaxFloat64)), slices.Concat(c.problem.Notes, v.Notes, j.Notes)
	v.Restraints = &Restraints{
		Distances: len(set.Distances), Dihedrals: len(set.Dihedrals), Unchecked: r.Unchecked,
		BestModel: j.Best + 1, ViolatedDistances: best.Distances, ViolatedDihedrals: best.Dihedrals,
		InvertedCentres: geometry.Inverted, OpenBonds: geometry.OpenBonds, Clashes: geometry.Clashes, Faults: j.Faults,
	}
	for _, unused := range set.Unused {
		v.Unused += unused.Count
	}
	couplings := nmr.CheckCouplings(set, atoms, answer.Frames, nil)
	if v.Notes, v.Couplings = append(v.Notes, couplings.Notes...), job.CouplingsOf(couplings); v.Couplings != nil {
		v.Notes = append(v.Notes, fmt.Sprintf("The dipolar couplings are no part of the verdict; the models have %v.", v.Couplings))
	}
	if c.Settings.Out == "" {
		return nil
	}
	return c.writeViolations(r)
}

// writeViolations writes the table that "run" writes, named after the answer.
func (c *checker) writeViolations(r nmr.Report) error {
	path := filepath.Join(c.Settings.Out, job.Stem(c.Answer)+".violations.csv")
	if err := job.Protect(path, append(slices.Clone(c.problem.Files), c.Answer)); err != nil {
		return err
	}
	if info, err := os.Stat(c.Settings.Out); err == nil && !info.IsDir() {
		return fmt.Errorf("%s is a file, but --out names a folder", c.Settings.Out)
	}
	c.verdict.Files = []string{path}
	return atomicfile.Write(path, func(w io.Writer) error { return nmr.WriteViolations(w, c.problem.Restraints, r) })
}

func named(a pdb.Atom) bool { return a.Residue != "" }
