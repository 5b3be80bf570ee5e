package nmrfile

import (
	"bytes"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/sniff"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// partName returns the name of the depositor's file from a heading such as
// "# Restraints file 2: noe.upl", which starts each part of a newer .mr file.
func partName(line []byte) (string, bool) {
	rest, ok := bytes.CutPrefix(bytes.TrimSpace(line), []byte(sniff.PartHeading))
	if !ok {
		return "", false
	}
	_, name, _ := bytes.Cut(rest, []byte(":"))
	return string(bytes.TrimSpace(name)), true
}

// readDeposited reads the XPLOR and CYANA restraints of a .mr file, and counts
// the parts that hold neither.
func (f *File) readDeposited(t *textio.Text) error {
	if err := f.readXPLOR(t); err != nil {
		return err
	}
	if err := f.readCYANA(t); err != nil {
		return err
	}
	known := f.skippedLines
	for _, d := range f.Distances {
		known = append(known, d.Line)
	}
	for _, d := range f.Dihedrals {
		known = append(known, d.Line)
	}
	slices.Sort(known)
	start := 0
	finish := func(end int) {
		if i, _ := slices.BinarySearch(known, start); start > 0 && (i == len(known) || known[i] >= end) {
			f.skip("parts that hold no XPLOR or CYANA restraints", 1, start)
		}
	}
	for n, line := range t.Lines() {
		if _, ok := partName(line); ok {
			finish(n)
			start = n
		}
	}
	finish(len(t.Data) + 1)
	return nil
}
