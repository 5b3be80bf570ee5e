package nmr_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
)

// fasta is MET 1, ALA 2, GLY 3, LEU 4, PHE 5, CYS 6, VAL 7, PRO 8, ASN 9, ILE 10, CYS 11, THR 12.
const fasta = ">test\nMAGLFCVPNICT\n"

// sources takes pairs of name and content.
func sources(files ...string) []nmr.Source {
	var list []nmr.Source
	for f := range slices.Chunk(files, 2) {
		list = append(list, nmr.Source{Name: f[0], R: strings.NewReader(f[1])})
	}
	return list
}

func read(t *testing.T, files ...string) *nmr.Set {
	t.Helper()
	set, err := nmr.Read(sources(files...), nmr.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return set
}

// dump writes a line for each restraint. An atom that may swap has a tilde, or
// a question mark if its pair is unassigned.
func dump(set *nmr.Set) string {
	name := func(a nmr.Atom) string {
		r := set.Sequence[a.Residue]
		s := fmt.Sprint(r.Seq) + r.Insertion + "." + a.Name
		if r.Chain != "A" {
			s = r.Chain + s
		}
		if a.Swap > 0 && set.Swaps[a.Swap-1].Unassigned {
			return s + "?"
		} else if a.Swap > 0 {
			return s + "~"
		}
		return s
	}
	var lines []string
	for _, d := range set.Distances {
		var line string
		for _, p := range d.Pairs {
			line += name(p[0]) + "-" + name(p[1]) + " "
		}
		lines = append(lines, line+fmt.Sprintf("%.4g %.4g", d.Lower, d.Upper))
	}
	for _, d := range set.Dihedrals {
		a := d.Atoms
		lines = append(lines, fmt.Sprintf("%s %s %s %s %.5g %.5g", name(a[0]), name(a[1]), name(a[2]), name(a[3]), d.Lower, d.Upper))
	}
	for _, c := range set.Couplings {
		var line string
		for _, p := range c.Pairs {
			line += name(p[0]) + "-" + name(p[1]) + " "
		}
		lines = append(lines, line+fmt.Sprintf("%.5g in %.5g..%.5g by %s", c.Value, c.Lower, c.Upper, c.Medium))
	}
	return strings.Join(lines, "\n")
}

// links writes the disulfides and the other links.
func links(set *nmr.Set) string {
	var list []string
	for _, p := range set.Disulfides {
		list = append(list, fmt.Sprintf("%d=%d", set.Sequence[p[0]].Seq, set.Sequence[p[1]].Seq))
	}
	for _, l := range set.Links {
		x, y := l.Atoms[0], l.Atoms[1]
		list = append(list, fmt.Sprintf("%d.%s-%d.%s", set.Sequence[x.Residue].Seq, x.Name, set.Sequence[y.Residue].Seq, y.Name))
	}
	return strings.Join(list, " ")
}

// readCase is a file, its restraints as dump writes them, and parts of its notes.
type readCase struct {
	name, text, want string
	notes            []string
}

func runCases(t *testing.T, file string, cases []readCase) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			set := read(t, "seq", fasta, file, c.text)
			if got := dump(set); got != c.want {
				t.Errorf("got\n%s\nwant\n%s", got, c.want)
			}
			wantNotes(t, set, c.notes...)
		})
	}
}

// wantNotes checks that the notes hold all parts, and that there are none without parts.
func wantNotes(t *testing.T, set *nmr.Set, parts ...string) {
	t.Helper()
	notes := strings.Join(set.Notes, "\n")
	if len(parts) == 0 && notes != "" {
		t.Errorf("unexpected notes: %s", notes)
	}
	for _, part := range parts {
		if !strings.Contains(notes, part) {
			t.Errorf("the notes lack %q:\n%s", part, notes)
		}
	}
}

// sequence writes the residues with a bar before each chain and c before cis.
func sequence(set *nmr.Set) string {
	var s string
	for _, r := range set.Sequence {
		if r.First {
			s += "|" + r.Chain
		}
		s += " "
		if r.Cis {
			s += "c"
		}
		s += fmt.Sprint(r.Name, r.Seq, r.Insertion)
	}
	return s
}

// loop writes a saveframe with one loop.
func loop(category, columns, rows string) string {
	s := "save_" + category + "\n_" + category + "_list.Sf_category x\nloop_\n"
	for c := range strings.FieldsSeq(columns) {
		s += "_" + category + "." + c + "\n"
	}
	return s + rows + "\nstop_\nsave_\n"
}

// atomColumns repeats columns with the suffixes _1 to _n.
func atomColumns(columns string, n int) string {
	var s string
	for i := 1; i <= n; i++ {
		for c := range strings.FieldsSeq(columns) {
			s += fmt.Sprintf(" %s_%d", c, i)
		}
	}
	return s + " "
}
