package main

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
	"github.com/ctop-pipeline/ctop-pipeline/realize"
)

// deposition is a set of restraints with its structure, in a folder of the data.
type deposition struct {
	folder, name, reference string
	// files holds patterns.
	files    []string
	symmetry int
}

var coupled = []deposition{
	{"nmr", "1d3z", "1D3Z.pdb", []string{"1d3z.fasta", "1D3Z.mr"}, 0},
	{"nmr", "2kzn", "2kzn.pdb", []string{"2kzn.nef"}, 0},
	{"peaks", "2la6", "2la6.cif.gz", []string{"2la6_full.nef.gz"}, 0},
	{"peaks", "2lci", "2lci.cif.gz", []string{"2lci_full.nef.gz"}, 0},
	{"peaks", "2ltl", "2ltl.cif.gz", []string{"2ltl_full.nef.gz"}, 0},
	{"peaks", "2m5o", "2m5o.cif.gz", []string{"2m5o_full.nef.gz"}, 0},
	{"molecules", "2l7d", "2l7d.cif.gz", []string{"2l7d.cif.gz", "2l7d.str.gz"}, 0},
}

// chosen returns the depositions that -sets names.
func (b *bench) chosen(all []deposition) []deposition {
	return slices.DeleteFunc(slices.Clone(all), func(d deposition) bool { return b.only != nil && !slices.Contains(b.only, d.name) })
}

func (d deposition) read(opt nmr.Options) (*nmr.Set, error) {
	var paths []string
	for _, pattern := range d.files {
		found, err := filepath.Glob(benchkit.Data(d.folder, d.name, pattern))
		if len(found) == 0 || err != nil {
			return nil, fmt.Errorf("the data have no %s/%s/%s", d.folder, d.name, pattern)
		}
		paths = append(paths, found...)
	}
	return nmr.ReadFiles(paths, opt)
}

// calculate folds a set. Its RMSD is over the residues that the ensemble has as ordered.
func (d deposition) calculate(set *nmr.Set, opt realize.FoldOptions) (*outcome, error) {
	reference, err := pdb.ReadFile(benchkit.Data(d.folder, d.name, d.reference), pdb.Selection{AllModels: true})
	if err != nil {
		return nil, err
	}
	start := time.Now()
	e, err := realize.Fold(context.Background(), set, opt)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", d.name, err)
	}
	o := &outcome{Ensemble: e, set: set, time: time.Since(start)}
	c, err := e.Compare(reference)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", d.name, err)
	}
	o.rmsd = c.RMSD
	return o, nil
}

// couplings folds each set with its dipolar couplings and without.
func (b *bench) couplings() error {
	benchkit.Header("Folding without and with dipolar couplings", "Set", "Couplings", "Media", "Status", "Left-out Q, without", "Left-out Q, with", "Q, with",
		"RMSD without, Å", "RMSD with, Å", "Time without", "Time with")
	for _, d := range b.chosen(coupled) {
		set, err := d.read(nmr.Options{})
		if err != nil {
			return err
		}
		bare := *set
		bare.Couplings = nil
		without, err := d.calculate(&bare, b.options)
		if err != nil {
			return err
		}
		with, err := d.calculate(set, b.options)
		if err != nil {
			return err
		}
		// These models have seen no coupling; their tensors too must do without an eighth.
		const parts = 8
		var trials []nmr.Trial
		for _, frame := range without.Frames {
			for part := range parts {
				t := nmr.Trial{Frame: frame}
				for i := part; i < len(set.Couplings); i += parts {
					t.LeftOut = append(t.LeftOut, i)
				}
				trials = append(trials, t)
			}
		}
		before, after := nmr.CheckCouplings(set, without.Atoms, without.Frames, trials), with.Couplings
		q := func(x float64) string { return fmt.Sprintf("%.3f", x) }
		benchkit.Row(d.name, strconv.Itoa(len(set.Couplings)), strconv.Itoa(len(after.Media)), with.Status.String(), q(before.FreeQ), q(after.FreeQ), q(after.Q),
			angstroms(without.rmsd), angstroms(with.rmsd), benchkit.Time(without.time), benchkit.Time(with.time))
	}
	return nil
}
