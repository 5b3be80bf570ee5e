package component

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/star"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// ReadDictionary returns the components of a file of the wwPDB's Chemical Component
// Dictionary or of the CCP4 monomer library. Their geometry is that of the ideal
// coordinates, or else of the model's, or else it is built from the listed bond
// lengths, angles, planes and chiral centres. Components that have none of these,
// like those at the head of an mmCIF entry, are passed over.
func ReadDictionary(frames []*star.Frame, file string) ([]*Component, error) {
	var all []*Component
	for _, frame := range frames {
		atoms := frame.Table("chem_comp_atom")
		var names []string
		for row := range atoms.Rows() {
			if name := atoms.Get(row, atoms.Column("comp_id")); !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
		for _, name := range names {
			e := entry{frame, name}
			c, err := e.component(frames)
			if err != nil {
				return nil, fmt.Errorf("%s:%d: %w", file, atoms.Line(e.rows("chem_comp_atom")[0].index), err)
			}
			if c != nil {
				all = append(all, c)
			}
		}
	}
	return all, nil
}

// entry is the part of a data block that is about one component.
type entry struct {
	frame *star.Frame
	name  string
}

type row struct {
	table *star.Table
	index int
}

// get returns the first of the columns that has a value.
func (r row) get(columns ...string) string {
	for _, column := range columns {
		if value := r.table.Get(r.index, r.table.Column(column)); value != "" {
			return value
		}
	}
	return ""
}

func (e entry) rows(category string) []row {
	var rows []row
	for _, t := range e.frame.All(category) {
		for index := range t.Rows() {
			if r := (row{t, index}); r.get("comp_id", "id") == e.name || t.Column("comp_id", "id") < 0 {
				rows = append(rows, r)
			}
		}
	}
	return rows
}

// component returns nil if the entry has no geometry.
func (e entry) component(frames []*star.Frame) (*Component, error) {
	atoms := e.rows("chem_comp_atom")
	var placed []Placed
	for _, r := range atoms {
		placed = append(placed, Placed{Name: r.get("atom_id"), Element: r.get("type_symbol")})
	}
	c, err := fromAtoms(cmp.Or(e.name, strings.TrimPrefix(e.frame.Block, "comp_")), placed)
	if err != nil {
		return nil, err
	}
	for v, r := range atoms {
		if alias := r.get("alt_atom_id"); alias != "" && c.Find(alias) < 0 {
			c.Atoms[v].Aliases = []string{alias}
		}
	}
	for _, r := range e.rows("chem_comp_bond") {
		u, v := c.Find(r.get("atom_id_1")), c.Find(r.get("atom_id_2"))
		if u < 0 || v < 0 || u == v {
			return nil, fmt.Errorf("the bond on line %d joins no two atoms of %q", r.table.Line(r.index), c.Name)
		}
		if !slices.Contains(c.Atoms[u].Bonded, v) {
			c.join(u, v)
		}
	}
	if found, err := e.place(c, atoms); err != nil || !found {
		return nil, err
	}
	c.finish()
	// The type stands in the block itself, or in the list at the head of a CCP4 file.
	kind, parent := "", ""
	for _, frame := range frames {
		for _, r := range (entry{frame, e.name}).rows("chem_comp") {
			kind, parent = cmp.Or(kind, r.get("type", "group")), cmp.Or(parent, r.get("mon_nstd_parent_comp_id"))
		}
	}
	c.enchain(c.declaredEnds(strings.ToLower(kind), atoms))
	if p := Builtin(parent); p != nil && p.Kind == c.Kind && c.sharesSideChain(p) {
		c.Parent = p.Parent
	}
	return c, c.check()
}

// place sets the positions of the atoms from the best source that is sound.
func (e entry) place(c *Component, atoms []row) (found bool, err error) {
	if len(atoms) == 1 {
		return true, c.check()
	}
	for _, pattern := range []string{"pdbx_model_Cartn_%s_ideal", "model_Cartn_%s", "%s"} {
		complete := true
		for v, r := range atoms {
			var x [3]float64
			for k, axis := range []string{"x", "y", "z"} {
				var ok bool
				x[k], ok = textio.Float(r.get(fmt.Sprintf(pattern, axis)))
				complete = complete && ok
			}
			c.Atoms[v].At = geom.Vec{X: x[0], Y: x[1], Z: x[2]}
		}
		if complete {
			if len(e.rows("chem_comp_bond")) == 0 && !found {
				c.findBonds()
			}
			if found, err = true, c.check(); err == nil {
				return true, nil
			}
		}
	}
	if len(e.rows("chem_comp_angle")) > 0 {
		return true, e.embed(c)
	}
	return found, err
}

// declaredEnds finds Head and Tail from the component's type, and from the atoms
// that are marked as leaving.
func (c *Component) declaredEnds(kind string, atoms []row) ends {
	peptide := strings.Contains(kind, "peptide")
	e := ends{ligand: kind != "" && !peptide && !strings.Contains(kind, "rna") && !strings.Contains(kind, "dna")}
	for _, r := range atoms {
		a := c.Atoms[c.Find(r.get("atom_id"))]
		if r.get("pdbx_leaving_atom_flag") != "Y" || len(a.Bonded) == 0 {
			continue
		}
		switch on := c.Atoms[a.Bonded[0]]; {
		case on.Element == "N" && (e.head == "" || on.Name == "N") && (peptide || on.Name == "N"):
			e.head, e.ligand = on.Name, false
		case c.Acyl(a.Bonded[0]) && (e.tail == "" || on.Name == "C"):
			e.tail, e.ligand = on.Name, false
		}
	}
	// A free amino acid, whatever its type, can be part of a chain.
	if _, alpha := c.path("N", "CA", "C", "OXT"); alpha {
		e.ligand = false
	}
	return e
}

// sharesSideChain reports whether c has all the heavy atoms of p, bonded alike.
func (c *Component) sharesSideChain(p *Component) bool {
	for v, a := range p.Atoms {
		for _, u := range p.Heavy(v) {
			if _, ok := c.path(a.Name, p.Atoms[u].Name); !ok && !p.IsHydrogen(v) {
				return false
			}
		}
	}
	return true
}
