package pdb

import (
	"github.com/ctop-pipeline/ctop-pipeline/internal/chem"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/star"
)

func isComponent(f *star.Frame) bool { return f.Table("chem_comp_atom").Rows() > 0 }

// readComponent reads the components of a dictionary, the wwPDB's or CCP4's, as
// ligands. Each is a model.
func readComponent(d *document, blocks []*star.Frame) error {
	for _, block := range blocks {
		if err := d.begin(0, false); err != nil {
			return err
		}
		if !d.wanted {
			continue
		}
		t := block.Table("chem_comp_atom")
		xyz, ok := completeCoordinates(t)
		if !ok {
			return d.text.Errorf(t.Start, "the component has no coordinates for all its atoms")
		}
		residue, name, element := t.Column("comp_id"), t.Column("atom_id"), t.Column("type_symbol")
		for row := range t.Rows() {
			s := site{role: outsidePolymer, Atom: Atom{
				Name: t.Get(row, name), Element: chem.Symbol(t.Get(row, element)), Residue: t.Get(row, residue), Chain: "A", Seq: 1, Hetero: true,
			}}
			var err error
			if s.pos, err = d.position(t.Line(row), t.Get(row, xyz[0]), t.Get(row, xyz[1]), t.Get(row, xyz[2])); err != nil {
				return err
			}
			if err := d.add(&s, t.Line(row)); err != nil {
				return err
			}
		}
	}
	return nil
}

// completeCoordinates returns the columns of the ideal coordinates or, if some
// atom lacks them, of the model's.
func completeCoordinates(t *star.Table) (columns [3]int, ok bool) {
	for _, affixes := range [][2]string{{"pdbx_model_Cartn_", "_ideal"}, {"model_Cartn_", ""}, {"", ""}} {
		ok = true
		for i := range columns {
			columns[i] = t.Column(affixes[0] + "xyz"[i:i+1] + affixes[1])
			for row := 0; ok && row < t.Rows(); row++ {
				ok = t.Get(row, columns[i]) != ""
			}
		}
		if ok {
			break
		}
	}
	return columns, ok
}
