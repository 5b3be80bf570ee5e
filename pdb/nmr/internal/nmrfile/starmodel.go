package nmrfile

import (
	"cmp"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// starModel gives the residues their atoms in the first model of the coordinates
// that a file from the BMRB's restraints grid carries.
func (r *starReader) starModel() error {
	tables := r.tables("Atom_site")
	if len(tables) == 0 || len(r.Sequence) == 0 {
		return nil
	}
	t := tables[0]
	model, molecule, position := t.Column("Model_ID"), t.Column("Label_entity_assembly_ID"), t.Column("Label_comp_index_ID")
	name, element, residue := t.Column("Label_atom_ID"), t.Column("Type_symbol"), t.Column("PDB_residue_name", "Auth_comp_ID")
	xyz := []int{t.Column("Cartn_x"), t.Column("Cartn_y"), t.Column("Cartn_z")}
	for i := 0; i < t.Rows() && t.Get(i, model) == t.Get(0, model); i++ {
		v, err := r.values(t, i, xyz...)
		if err != nil {
			return err
		}
		k, known := r.byIndex[starIndex{cmp.Or(t.Get(i, molecule), "1"), t.Get(i, position)}]
		if !known || t.Get(i, name) == "" || t.Get(i, xyz[0]) == "" || t.Get(i, xyz[1]) == "" || t.Get(i, xyz[2]) == "" {
			continue
		}
		res := &r.Sequence[k]
		res.Name = cmp.Or(res.Name, t.Get(i, residue))
		symbol := cmp.Or(chem.Symbol(t.Get(i, element)), chem.Guess(t.Get(i, name), res.Name))
		res.Sites = append(res.Sites, Site{t.Get(i, name), symbol, geom.Vec{X: v[0], Y: v[1], Z: v[2]}})
	}
	return nil
}

// nameResidues names the residues that the sequence leaves blank: as restraints
// do, or else after the only component that is described but in no sequence.
func (r *starReader) nameResidues() {
	if !slices.ContainsFunc(r.Sequence, func(res Residue) bool { return res.Name == "" }) {
		return
	}
	names, listed := r.saidInLists("PDB_residue_name"), map[string]bool{}
	for i := range r.Sequence {
		if res := &r.Sequence[i]; res.Name == "" && names[i] != "?" {
			res.Name = names[i]
		}
		listed[r.Sequence[i].Name] = true
	}
	var unused []string
	for _, f := range r.frames {
		if f.Table("Chem_comp") == nil {
			continue
		}
		name := f.Value("Chem_comp.PDB_code")
		if name == "" && hasPrefixFold(f.Name, "chem_comp_") {
			name = f.Name[len("chem_comp_"):]
		}
		if name != "" && !listed[name] {
			unused = append(unused, name)
		}
	}
	for i := range r.Sequence {
		if res := &r.Sequence[i]; res.Name == "" && len(unused) == 1 {
			res.Name = unused[0]
			r.notef(res.Line, "took residue %d, which has no name, as %s, the one component that the file describes and does not place", res.Seq, res.Name)
		}
	}
}
