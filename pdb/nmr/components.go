package nmr

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/component"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr/internal/names"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr/internal/nmrfile"
)

// Component returns the template of residue i, for the packages of this module
// that build molecules. It is nil if there is none. A copy of a Set keeps the
// templates that its files supplied.
func (s *Set) Component(i int) *component.Component { return s.component(s.Sequence[i].Name) }

// component returns the template of the residues of a name, or nil.
func (s *Set) component(name string) *component.Component {
	if c := s.components[name]; c != nil {
		return c
	}
	return component.Builtin(name)
}

func isIon(name string) bool {
	c := component.Builtin(name)
	return c != nil && c.Kind == component.Ion
}

// findComponents finds a description for each kind of residue that is not
// standard: in a dictionary, else built in, else from its coordinates.
func (b *builder) findComponents(files []*nmrfile.File, list []entry) error {
	described := map[string]*component.Component{}
	for _, f := range files {
		if f.Dictionary == nil || f.IsStructure() {
			continue
		}
		all, err := component.ReadDictionary(f.Dictionary, f.Name)
		if err != nil {
			return err
		}
		for _, c := range all {
			described[strings.ToUpper(c.Name)] = c
		}
	}
	// fullest holds the residue of each name that has most atoms.
	fullest := map[string]*entry{}
	var order []string
	for i := range list {
		e := &list[i]
		if other := fullest[e.Name]; other == nil {
			fullest[e.Name], order = e, append(order, e.Name)
		} else if len(e.Sites) > len(other.Sites) {
			fullest[e.Name] = e
		}
	}
	b.set.components = map[string]*component.Component{}
	for _, name := range order {
		e, builtin := fullest[name], component.Builtin(name)
		switch {
		case builtin != nil && names.Family(name) != "" && name != "MSE":
		case described[name] != nil:
			b.set.components[name] = described[name]
		case len(e.Sites) == 0 || name == "" || builtin != nil && covers(builtin, e.Sites):
		default:
			c, err := component.Perceive(name, placed(e.Sites), placed(neighbouring(e, list)))
			if err != nil {
				return fmt.Errorf("%s: residue %d%s: %w (a dictionary .cif among the inputs would replace these coordinates)", b.coordinates().Name, e.Seq, e.Insertion, err)
			}
			b.set.components[name] = c
			b.notef("%s: took the bonds and geometry of %s from its coordinates; a dictionary .cif among the inputs would replace them", b.coordinates().Name, name)
		}
	}
	return nil
}

// coordinates returns the file that the sites of the residues are from.
func (b *builder) coordinates() *nmrfile.File {
	if b.structure != nil {
		return b.structure
	}
	return b.source
}

// covers reports whether c has all heavy atoms of a residue, and so is no other
// compound of the same name. An ion may call its atom anything.
func covers(c *component.Component, sites []nmrfile.Site) bool {
	return c.Kind == component.Ion && len(sites) == 1 || !slices.ContainsFunc(sites, func(s nmrfile.Site) bool {
		name := strings.NewReplacer("*", "'", "O1P", "OP1", "O2P", "OP2", "OXT", "O").Replace(s.Name)
		return !isHydrogen(s.Element) && !slices.ContainsFunc(c.Atoms, func(a component.Atom) bool {
			return a.Name == name || a.Name == s.Name || slices.Contains(a.Aliases, s.Name)
		})
	})
}

func isHydrogen(element string) bool { return element == "H" || element == "D" }

func placed(sites []nmrfile.Site) []component.Placed {
	list := make([]component.Placed, len(sites))
	for i, s := range sites {
		list[i] = component.Placed{Name: strings.ReplaceAll(s.Name, "*", "'"), Element: s.Element, At: s.At}
	}
	return list
}

// neighbouring returns the atoms of other residues that are bonded to e.
func neighbouring(e *entry, list []entry) (sites []nmrfile.Site) {
	for i := range list {
		for _, s := range list[i].Sites {
			if &list[i] != e && slices.ContainsFunc(e.Sites, func(own nmrfile.Site) bool { return bonded(own, s, geom.Distance(own.At, s.At)) }) {
				sites = append(sites, s)
			}
		}
	}
	return sites
}

// Molecule returns the residues and all links, disulfides included, in the terms of
// the packages of this module that build molecules.
func (s *Set) Molecule() (residues []component.Residue, links []component.Link) {
	for i, r := range s.Sequence {
		residues = append(residues, component.Residue{Component: s.Component(i), First: r.First || i == 0, Cis: r.Cis})
		if r.Oxidized {
			residues[i].Lacks = []string{"HG"}
		}
	}
	for _, p := range s.Disulfides {
		links = append(links, component.Link{{Residue: p[0], Atom: "SG"}, {Residue: p[1], Atom: "SG"}})
	}
	for _, l := range s.Links {
		var link component.Link
		for k, a := range l.Atoms {
			link[k] = component.End{Residue: a.Residue, Atom: a.Name}
			if l.Replaces[k] != "" && a.Residue >= 0 && a.Residue < len(residues) {
				residues[a.Residue].Lacks = append(residues[a.Residue].Lacks, l.Replaces[k])
			}
		}
		links = append(links, link)
	}
	return residues, links
}

// describe returns the form of each residue of s, and the table of its atoms' names.
func (s *Set) describe() ([]*component.Form, []*names.Table, error) {
	residues, links := s.Molecule()
	whole := slices.Clone(residues)
	for i := range whole {
		whole[i].Lacks = nil
	}
	free, err := component.Forms(whole, nil)
	if err != nil {
		return nil, nil, err
	}
	forms, err := component.Forms(residues, links)
	if err != nil {
		return nil, nil, err
	}
	tables, known := make([]*names.Table, len(forms)), map[[2]*component.Form]*names.Table{}
	for i, form := range forms {
		key := [2]*component.Form{form, free[i]}
		if known[key] == nil {
			known[key] = names.NewTable(residues[i].Component, form, free[i])
		}
		tables[i] = known[key]
	}
	return forms, tables, nil
}

// describe brings the forms of the residues up to date with the links.
func (b *builder) describe() (err error) {
	if b.forms, b.tables, err = b.set.describe(); err != nil {
		return fmt.Errorf("%s: %w", b.source.Name, err)
	}
	return nil
}
