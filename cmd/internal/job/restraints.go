package job

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
	"github.com/ctop-pipeline/ctop-pipeline/realize"
)

// RestraintSettings says what restraint files leave unsaid.
type RestraintSettings struct {
	Link, SkipList, Symmetry string
	// KeepAll turns the search for wrong restraints off.
	KeepAll bool
}

func (s *Settings) restraintDefinitions() []definition {
	return []definition{
		{"link", checked("LIST", &s.Link, checkLinks), "restraints: a further bond, such as A:1:N,A:14:C"},
		{"skip-list", path("LIST", &s.SkipList), "restraints: leave out the lists of these names"},
		{"keep-all", boolean(&s.KeepAll), "restraints: fold with all, even those that prove wrong"},
		{"symmetry", checked("Cn", &s.Symmetry, nmr.ParseSymmetry), "restraints: n equal chains around an axis, such as C2"},
	}
}

// checkLinks catches a mistyped link before any file is read.
func checkLinks(list string) (atoms []string, err error) {
	atoms = strings.FieldsFunc(list, func(c rune) bool { return c == ',' || c == ' ' })
	if i := slices.IndexFunc(atoms, func(a string) bool { return strings.Count(a, ":") < 1 || strings.Count(a, ":") > 2 }); i >= 0 {
		return nil, fmt.Errorf("%s is no atom; write chain:residue:name, as in A:1:N,A:14:C", textio.Quote(atoms[i]))
	} else if len(atoms)%2 != 0 {
		return nil, fmt.Errorf("needs two atoms for each link, as in A:1:N,A:14:C, but has %d", len(atoms))
	}
	return atoms, nil
}

// takeRestraints makes a problem of restraint files, with any structure that
// gives their molecule.
func (p *Problem) takeRestraints(inputs []*realize.Input, selection pdb.Selection, s Settings) (err error) {
	var sources []nmr.Source
	for _, in := range inputs {
		sources = append(sources, in.Restraints)
	}
	structure := slices.IndexFunc(inputs, func(in *realize.Input) bool { return in.Kind == realize.StructureInput })
	if !slices.ContainsFunc(inputs, func(in *realize.Input) bool { return in.Kind == realize.RestraintsInput }) {
		return errSeveral(inputs[0])
	}
	opt := nmr.Options{FirstResidue: s.FirstResidue, Links: s.Link, SkipLists: s.SkipList, Structure: &selection, Peaks: s.options()}
	if opt.Symmetry, err = nmr.ParseSymmetry(s.Symmetry); err != nil {
		return err
	}
	if p.Restraints, err = nmr.Read(sources, opt); err != nil {
		return err
	}
	p.Notes = slices.Concat(listsUsed(p.Restraints), p.Restraints.Notes)
	if structure < 0 {
		p.Notes = append(p.Notes, unusedSelection(s)...)
		return nil
	}
	p.Notes = append(p.Notes, inputs[structure].Name+" describes the molecule; its conformation is not used.")
	if flags := givenFlags(s, "atoms", "ligands", "cutoff"); flags != "" {
		p.Notes = append(p.Notes, "Restraints are folded with all their atoms, without "+flags+".")
	}
	return nil
}

func errSeveral(in *realize.Input) error {
	return fmt.Errorf("%s holds %v, and only a molecule and its restraints can come in several files; "+
		"give a structure to compare with as --reference, and use \"ctop-pipeline batch\" for several jobs", in.Name, in.Kind)
}

// listsUsed names the lists of the files that hold several.
func listsUsed(set *nmr.Set) (notes []string) {
	for start, end := 0, 0; start < len(set.Lists); start = end {
		var used []string
		for ; end < len(set.Lists) && set.Lists[end].File == set.Lists[start].File; end++ {
			l := set.Lists[end]
			var counts []string
			for k, n := range []int{l.Distances, l.Dihedrals, l.Couplings} {
				if noun := [...]string{"distance", "dihedral", "coupling"}[k]; n == 1 {
					counts = append(counts, "1 "+noun)
				} else if n > 0 {
					counts = append(counts, fmt.Sprintf("%d %ss", n, noun))
				}
			}
			if counts != nil {
				used = append(used, l.Name+" ("+strings.Join(counts, ", ")+")")
			}
		}
		if end-start > 1 && used != nil {
			notes = append(notes, set.Lists[start].File+": lists used: "+strings.Join(used, ", "))
		}
	}
	return notes
}
