package pdb

import (
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/star"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

const atomSiteHeader = `loop_
_atom_site.group_PDB
_atom_site.id
_atom_site.type_symbol
_atom_site.label_atom_id
_atom_site.label_alt_id
_atom_site.label_comp_id
_atom_site.label_asym_id
_atom_site.label_entity_id
_atom_site.label_seq_id
_atom_site.pdbx_PDB_ins_code
_atom_site.Cartn_x
_atom_site.Cartn_y
_atom_site.Cartn_z
_atom_site.occupancy
_atom_site.B_iso_or_equiv
_atom_site.auth_seq_id
_atom_site.auth_asym_id
_atom_site.pdbx_PDB_model_num`

// WriteCIF writes an mmCIF file with 12 decimals, and a model for each frame.
// Atoms and frames are as for WriteXYZ. Names and numbers have no limits.
func WriteCIF(w io.Writer, title string, atoms []Atom, frames iter.Seq[graph.Points]) error {
	out := cifWriter{Writer: textio.NewWriter(w), atoms: atoms}
	err := eachFrame(atoms, frames, func(number int, p graph.Points) error {
		if number == 1 {
			out.header(oneLine(title), p.Len())
		}
		out.model(number, p)
		return out.Err()
	})
	if err != nil {
		return err
	}
	out.Text("#")
	return out.Flush()
}

type cifWriter struct {
	*textio.Writer
	atoms  []Atom
	serial int
	// entities numbers the polymer of each chain, and each ligand, from 1.
	entities map[entity]int
}

type entity struct {
	chain, insertion, ligand string
	seq                      int
}

func entityOf(a *Atom) entity {
	if a.Ligand {
		return entity{a.Chain, a.Insertion, a.Residue, a.Seq}
	}
	return entity{chain: a.Chain}
}

// asymName returns A to Z, then AA, for n from 1.
func asymName(n int) (name string) {
	for ; n > 0; n = (n - 1) / 26 {
		name = string(rune('A'+(n-1)%26)) + name
	}
	return name
}

func (w *cifWriter) header(title string, n int) {
	const id = "model"
	w.Text("data_" + id + "\n#\n_entry.id " + id + "\n#")
	if title != "" {
		w.Text("_struct.entry_id " + id)
		w.Line(star.AppendValue(append(w.Buf, "_struct.title "...), title))
		w.Text("#")
	}
	w.Text("loop_\n_entity.id\n_entity.type")
	w.entities = map[entity]int{}
	for v := range n {
		if a := named(w.atoms, v); w.entities[entityOf(&a)] == 0 {
			w.entities[entityOf(&a)] = len(w.entities) + 1
			kind := "polymer"
			if a.Ligand {
				kind = "non-polymer"
			}
			w.Line(fmt.Appendf(w.Buf, "%d %s", len(w.entities), kind))
		}
	}
	w.Text("#\nloop_\n_struct_asym.id\n_struct_asym.entity_id")
	for e := range len(w.entities) {
		w.Line(fmt.Appendf(w.Buf, "%s %d", asymName(e+1), e+1))
	}
	w.Text("#\n" + atomSiteHeader)
}

func (w *cifWriter) model(number int, p graph.Points) {
	var (
		last       Atom
		labels     []byte // The columns label_comp_id to pdbx_PDB_ins_code,
		authors    []byte // and those from occupancy on, are the same for a residue.
		inSequence = make([]int, len(w.entities)+1)
	)
	for v := range p.Len() {
		a := named(w.atoms, v)
		if v == 0 || a.Seq != last.Seq || a.Chain != last.Chain || a.Insertion != last.Insertion || a.Residue != last.Residue || a.Ligand != last.Ligand {
			e, position := w.entities[entityOf(&a)], "."
			if inSequence[e]++; !a.Ligand {
				position = strconv.Itoa(inSequence[e])
			}
			labels = fmt.Appendf(appendName(labels[:0], a.Residue), " %s %d %s ", asymName(e), e, position)
			labels = appendName(labels, a.Insertion)
			authors = fmt.Appendf(authors[:0], " 1 0 %d ", a.Seq)
			if a.Chain == "" { // Unlike ?, this says that the chain has no name.
				authors = append(authors, "''"...)
			} else {
				authors = appendName(authors, a.Chain)
			}
			authors = fmt.Appendf(authors, " %d", number)
		}
		last = a
		record := "ATOM "
		if a.Hetero || a.Ligand {
			record = "HETATM "
		}
		w.serial++
		b := append(strconv.AppendInt(append(w.Buf, record...), int64(w.serial), 10), ' ')
		b = appendName(append(append(b, a.Element...), ' '), a.Name) // Open Babel knows Se, but not SE.
		b = append(append(b, " . "...), labels...)
		for _, x := range padded(p, v) {
			b = textio.AppendFixed(append(b, ' '), x, 0, textio.Decimals)
		}
		w.Line(append(b, authors...))
	}
}

func appendName(b []byte, name string) []byte {
	if strings.ContainsFunc(name, func(r rune) bool { return r <= ' ' || r > '~' }) {
		name = oneLine(name)
	}
	return star.AppendValue(b, name)
}
