package nmrfile

import (
	"bytes"
	"strings"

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
// those of other programs and the parts that hold none.
func (f *File) readDeposited(t *textio.Text) error {
	for n, line := range t.Lines() {
		switch name, ok := partName(line); {
		case ok && name != "":
			f.Lists = append(f.Lists, List{Name: name, Line: n})
		case ok:
			f.Lists = append(f.Lists, List{Name: f.Lists[0].Name, Line: n})
		case sniff.OpensAMBER(string(line)):
			f.lose("AMBER restraints, which must be given as a file of their own", n)
		case bytes.IndexByte(line, ':') >= 0 && sniff.IsDiscoverLine(strings.Fields(string(line))):
			f.lose("Discover restraints, which are not supported", n)
		}
	}
	if err := f.readXPLOR(t); err != nil {
		return err
	}
	if err := f.readCYANA(t); err != nil {
		return err
	}
	known := make([]bool, len(f.Lists))
	for _, s := range f.Skipped {
		known[f.ListAt(s.Line)] = true
	}
	for _, d := range f.Distances {
		known[f.ListAt(d.Line)] = true
	}
	for _, d := range f.Dihedrals {
		known[f.ListAt(d.Line)] = true
	}
	for _, c := range f.Couplings {
		known[f.ListAt(c.Line)] = true
	}
	for i := 1; i < len(known); i++ {
		if !known[i] {
			f.skip("parts that hold no XPLOR or CYANA restraints", 1, f.Lists[i].Line)
		}
	}
	return nil
}
