package pdb

import (
	"fmt"
	"io"
	"iter"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// WritePDB is [Header.WritePDB] with a title alone.
func WritePDB(w io.Writer, title string, atoms []Atom, frames iter.Seq[graph.Points]) error {
	return Header{Title: title}.WritePDB(w, atoms, frames)
}

// WritePDB writes a PDB file, with a model for each frame if there are several.
// Atoms and frames are as for WriteXYZ.
//
// Serial and residue numbers that overflow are written in hybrid-36. A chain
// name of two characters takes columns 21 and 22. A longer one, one that several
// polymers share, and a long residue name get a stand-in and a remark, from which
// Read restores them; a force field's name for a standard residue becomes the
// standard one. Longer atom names than four characters, and coordinates outside
// -999.999 to 9999.999, do not fit.
func (h Header) WritePDB(w io.Writer, atoms []Atom, frames iter.Seq[graph.Points]) error {
	out := pdbWriter{Writer: textio.NewWriter(w)}
	// The first frame waits until it is known whether it needs a MODEL record.
	var first graph.Points
	several := false
	err := eachFrame(atoms, frames, func(number int, p graph.Points) error {
		if number == 1 {
			first = p.Clone()
			out.outline = newOutline(h, atoms, first)
			return out.header(h)
		}
		if several = true; number == 2 {
			if err := out.model(1, first); err != nil {
				return err
			}
		}
		return out.model(number, p)
	})
	if err == nil && !several {
		err = out.frame(first)
	}
	if err != nil {
		return err
	}
	out.record("END")
	return out.Flush()
}

type pdbWriter struct {
	*textio.Writer
	*outline
	// chains holds the name of each unit, and shortNames that of each residue
	// whose own is too long.
	chains     []string
	shortNames map[string]string
}

func (w *pdbWriter) record(text string) { w.Line(textio.AppendLeft(w.Buf, text, 80)) }

// fitsColumns reports whether s is printable ASCII of at most width characters.
func fitsColumns(s string, width int) bool {
	for i := range len(s) {
		if s[i] < ' ' || s[i] > '~' {
			return false
		}
	}
	return len(s) <= width
}

func (w *pdbWriter) model(number int, p graph.Points) error {
	w.record(fmt.Sprintf("MODEL %8d", number))
	err := w.frame(p)
	w.record("ENDMDL")
	return err
}

// written returns atom v with the names that the file gives its chain and residue.
func (w *pdbWriter) written(v int32) Atom {
	a := w.atom(v)
	a.Chain, a.Residue = w.chains[w.monomers[w.monomerOf[v]].unit], w.shortName(a.Residue)
	return a
}

func (w *pdbWriter) shortName(residue string) string {
	if len(residue) <= residueColumns {
		return residue
	}
	return w.shortNames[residue]
}

func (w *pdbWriter) frame(p graph.Points) error {
	serial := 0
	next := w.written(0)
	for v := range int32(p.Len()) {
		a := next
		serial++
		if err := w.atomRecord(serial, &a, w.units[w.monomers[w.monomerOf[v]].unit].chain, padded(p, int(v))); err != nil {
			return err
		}
		last := int(v)+1 == p.Len()
		if !last {
			next = w.written(v + 1)
		}
		if !a.Ligand && (last || next.Ligand || next.Chain != a.Chain || next.Piece != a.Piece) {
			serial++
			start := len(w.Buf)
			b, _ := appendHybrid36(append(w.Buf, "TER   "...), serial, 5)
			b, _ = appendResidue(append(b, "      "...), &a)
			w.Line(textio.AppendRight(b, "", start+80-len(b)))
		}
	}
	return w.Err()
}

// atomRecord also puts a chain's own name, if it is long, in the segment's columns.
func (w *pdbWriter) atomRecord(serial int, a *Atom, chain string, pos [3]float64) error {
	if !fitsColumns(a.Name, 4) {
		return doesNotFit("PDB has four ASCII characters for the atom name %s; mmCIF has no limit", textio.Quote(a.Name))
	}
	start, record := len(w.Buf), "ATOM  "
	if a.Hetero || a.Ligand {
		record = "HETATM"
	}
	b, _ := appendHybrid36(append(w.Buf, record...), serial, 5) // It holds 87 million.
	b, ok := appendResidue(appendAtomName(append(b, ' '), a), a)
	if !ok {
		return doesNotFit("PDB has no room for the residue %s; mmCIF has no limit", textio.Quote(a.residueString()))
	}
	b = append(b, "   "...)
	for _, x := range pos {
		b = textio.AppendFixed(b, x, 8, 3)
	}
	if len(b) != start+54 {
		return doesNotFit("PDB holds coordinates from -999.999 to 9999.999, not (%.6g, %.6g, %.6g); mmCIF and XYZ have no limit", pos[0], pos[1], pos[2])
	}
	segment := ""
	if len(chain) > 1 && fitsColumns(chain, 4) {
		segment = chain
	}
	b = textio.AppendLeft(append(b, "  1.00  0.00      "...), segment, 4)
	w.Line(append(textio.AppendRight(b, strings.ToUpper(a.Element), 2), "  "...))
	return nil
}

// appendAtomName appends columns 13 to 17. The element's symbol ends in column 14.
func appendAtomName(b []byte, a *Atom) []byte {
	if len(a.Name) < 4 && len(a.Element) == 1 && !isDigit(a.Name[0]) {
		return textio.AppendLeft(append(b, ' '), a.Name, 4)
	}
	return textio.AppendLeft(b, a.Name, 5)
}

// appendResidue appends columns 18 to 27, and reports whether they fit.
func appendResidue(b []byte, a *Atom) ([]byte, bool) {
	b = textio.AppendRight(textio.AppendRight(b, a.Residue, residueColumns), a.Chain, chainColumns)
	b, ok := appendHybrid36(b, a.Seq, 4)
	return textio.AppendLeft(b, a.Insertion, 1), ok && fitsColumns(a.Residue, residueColumns) && fitsColumns(a.Insertion, 1)
}
