package nmrfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/star"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

func isWater(residue string) bool { return chem.Classify(residue) == chem.Water }

// cifLinks reads struct_conn. Its hydrogen bonds and salt bridges describe a
// conformation, and are passed over.
func (f *File) cifLinks(t *star.Table) {
	for i := range t.Rows() {
		get := func(names ...string) string { return t.Get(i, t.Column(names...)) }
		if kind := strings.ToLower(get("conn_type_id")); kind != "disulf" && kind != "metalc" && !strings.HasPrefix(kind, "covale") {
			continue
		}
		link := Link{Line: t.Line(i)}
		link.Length, _ = number(get("pdbx_dist_value"))
		var operators [2]string
		for k, p := range []string{"ptnr1_", "ptnr2_"} {
			id, _ := residueID(cmp.Or(get(p+"auth_asym_id"), get(p+"label_asym_id")), cmp.Or(get(p+"auth_seq_id"), get(p+"label_seq_id")))
			id.Insertion = get("pdbx_" + p + "PDB_ins_code")
			link.Atoms[k], operators[k] = Ref{ID: id, Residue: get(p+"label_comp_id", p+"auth_comp_id"), Name: get(p+"label_atom_id", p+"auth_atom_id")}, get(p+"symmetry")
		}
		f.addLink(link, operators)
	}
}

// cifUnobserved returns the residues of pdbx_poly_seq_scheme that have no atoms.
func cifUnobserved(t *star.Table) (list []Residue) {
	chain, seq, insertion := t.Column("pdb_strand_id"), t.Column("pdb_seq_num"), t.Column("pdb_ins_code")
	name, observed := t.Column("mon_id"), t.Column("pdb_mon_id", "auth_mon_id")
	for i := range t.Rows() {
		if n, ok := integer(t.Get(i, seq)); ok && observed >= 0 && t.Get(i, observed) == "" {
			list = append(list, Residue{ID: ID{t.Get(i, chain), n, t.Get(i, insertion)}, Name: t.Get(i, name), Line: t.Line(i)})
		}
	}
	return list
}

// record80 is a line of a PDB file.
type record80 string

// field returns the columns from..to, which count from 1.
func (l record80) field(from, to int) string {
	return strings.TrimSpace(string(l[min(from-1, len(l)):min(to, len(l))]))
}

// atom reads the fields that ATOM and LINK records share, from the column of the
// atom's name.
func (l record80) atom(at int) Ref {
	id, _ := residueID(l.field(at+9, at+9), l.field(at+10, at+14))
	return Ref{ID: id, Residue: l.field(at+5, at+8), Name: l.field(at, at+3)}
}

// pdbRecords reads LINK, SSBOND and CONECT, and returns the residues that
// REMARK 465 lists as not observed.
func (f *File) pdbRecords(t *textio.Text) (unobserved []Residue) {
	serials := map[string]record80{}
	for n, line := range t.Lines() {
		l := record80(line)
		link, operators := Link{Line: n}, [2]string{l.field(60, 65), l.field(67, 72)}
		switch l.field(1, 6) {
		case "ATOM", "HETATM":
			if _, seen := serials[l.field(7, 11)]; !seen {
				serials[l.field(7, 11)] = l
			}
			continue
		case "REMARK":
			if id, ok := residueID(l.field(20, 20), l.field(22, 27)); ok && l.field(8, 10) == "465" && l.field(16, 18) != "" && l.field(28, 70) == "" {
				unobserved = append(unobserved, Residue{ID: id, Name: l.field(16, 18), Line: n})
			}
			continue
		case "CONECT":
			f.conect(l, n, serials)
			continue
		case "LINK", "LINKR":
			link.Atoms = [2]Ref{l.atom(13), l.atom(43)}
		case "SSBOND":
			for k, at := range []int{16, 30} {
				id, _ := residueID(l.field(at, at), l.field(at+2, at+6))
				link.Atoms[k] = Ref{ID: id, Name: "SG"}
			}
		default:
			continue
		}
		link.Length, _ = number(l.field(74, 78))
		// Old files have their code and a line number where the length now is.
		if !strings.Contains(l.field(74, 78), ".") {
			link.Length = 0
		}
		f.addLink(link, operators)
	}
	return unobserved
}

// conect takes the bonds between residues. The columns past 31 once held hydrogen bonds.
func (f *File) conect(l record80, line int, serials map[string]record80) {
	from, ok := serials[l.field(7, 11)]
	for at := 12; ok && at < 32; at += 5 {
		if to, ok := serials[l.field(at, at+4)]; ok && l.field(at, at+4) != "" && from.atom(13).ID != to.atom(13).ID {
			f.addLink(Link{Atoms: [2]Ref{from.atom(13), to.atom(13)}, Line: line, Secondary: true}, [2]string{})
		}
	}
}

// ParseLinks reads pairs of atoms such as "A:1:N,A:14:C". The chain is optional.
// Each link has its place in the list as its line.
func ParseLinks(list string) ([]Link, error) {
	var atoms []Ref
	for _, text := range strings.FieldsFunc(list, func(c rune) bool { return c == ',' || c == ' ' }) {
		parts := strings.Split(text, ":")
		if len(parts) == 2 {
			parts = append([]string{""}, parts...)
		}
		if len(parts) != 3 || parts[2] == "" {
			return nil, fmt.Errorf("%s is no atom of a link; write chain:residue:name, as in A:1:N,A:14:C", textio.Quote(text))
		}
		id, ok := residueID(parts[0], parts[1])
		if !ok {
			return nil, fmt.Errorf("%s in the link's atom %s is no residue number", textio.Quote(parts[1]), textio.Quote(text))
		}
		atoms = append(atoms, Ref{ID: id, Name: parts[2]})
	}
	if len(atoms)%2 != 0 {
		return nil, errors.New("a link needs two atoms, as in A:1:N,A:14:C")
	}
	var links []Link
	for pair := range slices.Chunk(atoms, 2) {
		links = append(links, Link{Atoms: [2]Ref(pair), Line: len(links) + 1})
	}
	return links, nil
}
