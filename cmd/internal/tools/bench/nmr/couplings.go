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
	return slices.DeleteFunc(slices.Clone(all), func(d deposition) bool { return !b.wants(d.name) })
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

// couplings folds each set without its dipolar couplings, with all, and with all but
// every fifth. The product does not see those, so they test it from outside.
func (b *bench) couplings() error {
	benchkit.Header("Folding without → with dipolar couplings", "Set", "Couplings", "Status", "Q", "Q of a withheld fifth", "Q when left out, as reported", "RMSD, Å", "Time")
	for _, d := range b.chosen(coupled) {
		set, err := d.read(nmr.Options{})
		if err != nil {
			return err
		}
		kept, withheld := withhold(set.Couplings)
		var runs [3]*outcome
		for k, couplings := range [][]nmr.Coupling{nil, kept, set.Couplings} {
			some := *set
			some.Couplings = couplings
			if runs[k], err = d.calculate(&some, b.options); err != nil {
				return err
			}
		}
		check := func(o *outcome, parts ...[]int) nmr.CouplingReport {
			var trials []nmr.Trial
			for _, frame := range o.Frames {
				for _, part := range parts {
					trials = append(trials, nmr.Trial{Frame: frame, LeftOut: part})
				}
			}
			return nmr.CheckCouplings(set, o.Atoms, o.Frames, trials)
		}
		// Models that have seen no coupling still have tensors, which must do without an eighth too.
		eighths := make([][]int, 8)
		for i := range set.Couplings {
			eighths[i%len(eighths)] = append(eighths[i%len(eighths)], i)
		}
		without, with := runs[0], runs[2]
		before := check(without, eighths...)
		change := func(from, to float64) string { return fmt.Sprintf("%.2f → %.2f", from, to) }
		benchkit.Row(d.name, strconv.Itoa(len(set.Couplings)), with.Status.String(), change(before.Q, with.Couplings.Q),
			change(check(without, withheld).FreeQ, check(runs[1], withheld).FreeQ), change(before.FreeQ, with.Couplings.FreeQ),
			change(without.rmsd, with.rmsd), benchkit.Time(without.time)+" → "+benchkit.Time(with.time))
	}
	return nil
}

// withhold takes out every fifth coupling, with any repeat of it.
func withhold(all []nmr.Coupling) (kept []nmr.Coupling, withheld []int) {
	for i, c := range all {
		if slices.IndexFunc(all, func(d nmr.Coupling) bool { return d.Value == c.Value && slices.Equal(d.Pairs, c.Pairs) })%5 == 0 {
			withheld = append(withheld, i)
		} else {
			kept = append(kept, c)
		}
	}
	return kept, withheld
}
