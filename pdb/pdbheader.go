package pdb

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem"
)

// A name that does not fit is declared as "REMARK 999 CHAIN A STANDS FOR PROA".
const (
	standInRemark, standInVerb = "REMARK 999 ", " STANDS FOR "
	chainKind, residueKind     = "CHAIN", "RESIDUE"
)

// standIn is the short name of a chain or residue.
type standIn struct{ kind, name string }

// Limits of the format's columns.
const (
	chainColumns, residueColumns = 2, 3
	mostInSEQRES, perSEQRES      = 9999, 13
	mostSSBONDs                  = 999
	// The wwPDB keeps the residue names 01 to 99 free for users.
	reservedNames = 99
)

// identity is the symmetry operator of both ends of every link.
const identity = "1555"

// header writes the records before the atoms, in the order that the format sets.
func (w *pdbWriter) header(h Header) error {
	w.record("HEADER    " + w.classification())
	w.title(h.Title)
	if h.Method != "" {
		w.record(fmt.Sprintf("EXPDTA    %.69s", ascii(h.Method)))
	}
	if err := w.nameChains(); err != nil {
		return err
	}
	if err := w.nameResidues(); err != nil {
		return err
	}
	w.sequences()
	w.linkRecords()
	// The unit cube is the format's cell for what is no crystal.
	w.record("CRYST1    1.000    1.000    1.000  90.00  90.00  90.00 P 1           1")
	return w.Err()
}

func (w *pdbWriter) classification() string {
	if w.bare {
		return "COORDINATES"
	}
	return "MOLECULAR MODEL"
}

// ascii returns s on one line, in the only characters that the format allows.
func ascii(s string) string {
	return strings.Map(func(r rune) rune {
		if r > '~' {
			return '?'
		}
		return r
	}, oneLine(s))
}

func (w *pdbWriter) title(title string) {
	title = ascii(title)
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

func (w *pdbWriter) nameChains() error {
	const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"
	var enough bool
	w.chains, enough = w.uniqueNames(func(name string) bool { return fitsColumns(name, chainColumns) }, func(i int) string {
		switch first, last := i/len(letters)-1, string(letters[i%len(letters)]); {
		case first < 0:
			return last
		case first < len(letters):
			return string(letters[first]) + last
		}
		return ""
	})
	if !enough {
		return doesNotFit("PDB has too few chain names; mmCIF has no limit")
	}
	declared := map[string]bool{}
	for i, u := range w.units {
		if name := w.chains[i]; name != u.chain && !declared[name] {
			declared[name] = true
			w.record(standInRemark + chainKind + " " + name + standInVerb + oneLine(u.chain))
		}
	}
	return nil
}

func (w *pdbWriter) nameResidues() error {
	w.shortNames = map[string]string{}
	taken, next := map[string]bool{}, 1
	var long []string
	for _, e := range w.entities {
		for _, name := range e.sequence {
			if !taken[name] && len(name) > residueColumns {
				long = append(long, name)
			}
			taken[name] = true
		}
	}
	for _, name := range long {
		if w.shortNames[name] = standardName(name); len(w.shortNames[name]) <= residueColumns {
			continue
		}
		for taken[fmt.Sprintf("%02d", next)] {
			next++
		}
		if next > reservedNames {
			return doesNotFit("PDB has three characters for the residue name %s; mmCIF has no limit", name)
		}
		w.shortNames[name], next = fmt.Sprintf("%02d", next), next+1
		w.record(standInRemark + residueKind + " " + w.shortNames[name] + standInVerb + oneLine(name))
	}
	return nil
}

// standardName returns the amino acid that a force field's name of four letters
// stands for, such as ALA for NALA and LYS for LYSH, and any other name as it is.
func standardName(name string) string {
	switch {
	case len(name) != 4 || chem.Classify(name) != chem.AminoAcid:
		return name
	case chem.Classify(name[1:]) == chem.AminoAcid:
		return name[1:]
	}
	return name[:3]
}

func (w *pdbWriter) sequences() {
	for i, u := range w.units {
		sequence := w.entities[u.entity].sequence
		if w.bare || u.ligand || len(sequence) > mostInSEQRES {
			continue
		}
		serial := 0
		for names := range slices.Chunk(sequence, perSEQRES) {
			serial++
			line := fmt.Appendf(nil, "SEQRES %3d%2s %4d ", serial, w.chains[i], len(sequence))
			for _, name := range names {
				line = fmt.Appendf(line, " %3s", ascii(w.shortName(name)))
			}
			w.record(string(line))
		}
	}
}

// linkRecords does not check that names fit: the records of the atoms do.
func (w *pdbWriter) linkRecords() {
	var others []link
	serial := 0
	for _, l := range w.links {
		if l.kind != disulfide || serial == mostSSBONDs {
			others = append(others, l)
			continue
		}
		serial++
		line := fmt.Appendf(nil, "SSBOND %3d ", serial)
		for _, v := range l.atoms {
			a := w.written(v)
			line, _ = appendHybrid36(fmt.Appendf(line, "%3s%2s ", a.Residue, a.Chain), a.Seq, 4)
			line = fmt.Appendf(line, "%1s   ", a.Insertion)
		}
		w.record(fmt.Sprintf("%-59s%6s %6s %5.2f", line, identity, identity, l.length))
	}
	for _, l := range others {
		var ends [2][]byte
		for i, v := range l.atoms {
			a := w.written(v)
			ends[i], _ = appendResidue(appendAtomName(nil, &a), &a)
		}
		w.record(fmt.Sprintf("LINK        %-30s%-17s%6s %6s %5.2f", ends[0], ends[1], identity, identity, l.length))
	}
}
