package pdb

import (
	"cmp"
	"fmt"
	"io"
	"iter"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// A chain whose name does not fit is declared as "REMARK 999 CHAIN A STANDS FOR PROA".
const (
	chainRemark     = "REMARK 999 CHAIN "
	chainRemarkVerb = " STANDS FOR "
)

// WritePDB writes a PDB file, with a model for each frame if there are several.
// Atoms and frames are as for WriteXYZ.
//
// Serial and residue numbers that overflow are written in hybrid-36. A chain
// name of two characters takes columns 21 and 22; a longer one gets a stand-in
// and a remark, from which Read restores it. Residue names are cut to three
// characters. Longer atom names than four characters, and coordinates outside
// -999.999 to 9999.999, do not fit.
func WritePDB(w io.Writer, title string, atoms []Atom, frames iter.Seq[graph.Points]) error {
	out := pdbWriter{Writer: textio.NewWriter(w), atoms: atoms}
	out.title(title)
	if err := out.nameChains(); err != nil {
		return err
	}
	// The first frame waits until it is known whether it needs a MODEL record.
	var first graph.Points
	several := false
	err := eachFrame(atoms, frames, func(number int, p graph.Points) error {
		if number == 1 {
			first = p.Clone()
			return nil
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
	atoms []Atom
	// standIns holds the short name of each chain that needs one.
	standIns map[string]string
}

func (w *pdbWriter) record(text string) { w.Line(textio.AppendLeft(w.Buf, text, 80)) }

func (w *pdbWriter) title(title string) {
	// The format allows only ASCII.
	title = strings.Map(func(r rune) rune {
		if r > '~' {
			return '?'
		}
		return r
	}, oneLine(title))
	for n := 1; title != "" && n < 100; n++ {
		end := min(len(title), 69)
		if space := strings.LastIndexByte(title[:end], ' '); end < len(title) && space > 0 {
			end = space
		}
		if n == 1 {
			w.record("TITLE     " + title[:end])
		} else {
			w.record(fmt.Sprintf("TITLE   %2d %s", n, title[:end]))
		}
		title = strings.TrimLeft(title[end:], " ")
	}
}

// fitsColumns reports whether s is printable ASCII of at most width characters.
func fitsColumns(s string, width int) bool {
	for i := range len(s) {
		if s[i] < ' ' || s[i] > '~' {
			return false
		}
	}
	return len(s) <= width
}

func (w *pdbWriter) nameChains() error {
	const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"
	taken := map[string]bool{}
	var long []string
	for i, a := range w.atoms {
		if (i == 0 || a.Chain != w.atoms[i-1].Chain) && !taken[a.Chain] {
			if taken[a.Chain] = true; !fitsColumns(a.Chain, 2) {
				long = append(long, a.Chain)
			}
		}
	}
	w.standIns = map[string]string{}
	for i := 0; len(long) > 0; i++ {
		name := string(letters[i%len(letters)])
		if first := i/len(letters) - 1; first >= len(letters) {
			return doesNotFit("PDB has too few chain names; mmCIF has no limit")
		} else if first >= 0 {
			name = string(letters[first]) + name
		}
		if !taken[name] {
			w.record(chainRemark + name + chainRemarkVerb + oneLine(long[0]))
			w.standIns[long[0]], long = name, long[1:]
		}
	}
	return nil
}

func (w *pdbWriter) model(number int, p graph.Points) error {
	w.record(fmt.Sprintf("MODEL %8d", number))
	err := w.frame(p)
	w.record("ENDMDL")
	return err
}

func (w *pdbWriter) frame(p graph.Points) error {
	serial := 0
	next := named(w.atoms, 0)
	for v := range p.Len() {
		a := next
		serial++
		if err := w.atom(serial, &a, padded(p, v)); err != nil {
			return err
		}
		last := v+1 == p.Len()
		if !last {
			next = named(w.atoms, v+1)
		}
		if !a.Ligand && (last || next.Ligand || next.Chain != a.Chain) {
			serial++
			start := len(w.Buf)
			b, _ := appendHybrid36(append(w.Buf, "TER   "...), serial, 5)
			b, _ = w.appendResidue(append(b, "      "...), &a)
			w.Line(textio.AppendRight(b, "", start+80-len(b)))
		}
	}
	return w.Err()
}

func (w *pdbWriter) atom(serial int, a *Atom, pos [3]float64) error {
	if !fitsColumns(a.Name, 4) {
		return doesNotFit("PDB has four ASCII characters for the atom name %s; mmCIF has no limit", textio.Quote(a.Name))
	}
	start, record := len(w.Buf), "ATOM  "
	if a.Hetero || a.Ligand {
		record = "HETATM"
	}
	b, _ := appendHybrid36(append(w.Buf, record...), serial, 5) // It holds 87 million.
	b = append(b, ' ')
	// The element's symbol ends in column 14.
	if len(a.Name) < 4 && len(a.Element) == 1 && !isDigit(a.Name[0]) {
		b = append(b, ' ')
	}
	b, ok := w.appendResidue(textio.AppendLeft(b, a.Name, start+17-len(b)), a)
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
	if len(a.Chain) > 1 && fitsColumns(a.Chain, 4) {
		segment = a.Chain
	}
	b = textio.AppendLeft(append(b, "  1.00  0.00      "...), segment, 4)
	w.Line(append(textio.AppendRight(b, strings.ToUpper(a.Element), 2), "  "...))
	return nil
}

// appendResidue appends columns 18 to 27, and reports whether they fit.
func (w *pdbWriter) appendResidue(b []byte, a *Atom) ([]byte, bool) {
	name := a.Residue[:min(3, len(a.Residue))]
	b = textio.AppendRight(textio.AppendRight(b, name, 3), cmp.Or(w.standIns[a.Chain], a.Chain), 2)
	b, ok := appendHybrid36(b, a.Seq, 4)
	return textio.AppendLeft(b, a.Insertion, 1), ok && fitsColumns(name, 3) && fitsColumns(a.Insertion, 1)
}
