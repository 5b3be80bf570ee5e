package main

import (
	"fmt"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
)

var oligomers = []deposition{
	{"molecules", "2kyi", "2kyi.pdb.gz", []string{"2kyi.nef.gz"}, 2},
	{"molecules", "2jr2", "2jr2.pdb.gz", []string{"2jr2.nef.gz"}, 2},
	{"molecules", "1y4o", "1y4o.pdb.gz", []string{"1y4o.seq", "1y4o.upl", "1y4o.lol", "1y4o.aco"}, 2},
	{"molecules", "6pvr", "6pvr.cif.gz", []string{"6pvr.cif.gz", "part*.tbl"}, 4},
}

// symmetry folds each oligomer as it is given, and with its symmetry.
func (b *bench) symmetry() error {
	benchkit.Header("Oligomers without and with their symmetry", "Set", "Symmetry", "Status", "Converged", "RMSD, Å", "Precision, Å",
		"Between copies, Å", "Assembly against its turn, Å", "Time")
	for _, d := range b.chosen(oligomers) {
		for _, n := range []int{1, d.symmetry} {
			set, err := d.read(nmr.Options{Symmetry: n})
			if err != nil {
				return err
			}
			o, err := d.calculate(set, b.options)
			if err != nil {
				return err
			}
			copies, assembly := "", ""
			if a := o.Asymmetry; a != nil {
				copies, assembly = fmt.Sprintf("%.3f", a.Copies), fmt.Sprintf("%.3f", a.Assembly)
			}
			benchkit.Row(d.name, fmt.Sprint("C", n), o.Status.String(), fmt.Sprintf("%d of %d", o.Converged, o.Starts), angstroms(o.rmsd),
				angstroms(o.Precision.Backbone), copies, assembly, benchkit.Time(o.time))
		}
	}
	return nil
}
