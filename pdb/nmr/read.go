package nmr

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr/internal/nmrfile"
)

// Source is the content of one file. Its Name appears in messages, and tells
// CYANA's lower limits (.lol) from its upper ones.
type Source struct {
	Name string
	R    io.Reader
}

// Options holds what the files may leave unsaid.
type Options struct {
	// FirstResidue, if not nil, renumbers the sequence to start there. Restraints
	// in the file that holds the sequence move with it; those in other files are
	// taken to use the new numbers.
	FirstResidue *int
	// Peaks says what to do with peak lists.
	Peaks PeakOptions
}

// ReadFiles is like [Read] for files on disk; "-" is standard input.
func ReadFiles(paths []string, opt Options) (*Set, error) {
	sources := make([]Source, len(paths))
	for i, path := range paths {
		t, err := textio.Load(path)
		if err != nil {
			return nil, err
		}
		sources[i] = Source{t.Name, t.Reader()}
	}
	return Read(sources, opt)
}

// Read reads files of any supported formats, in any order, into one Set. At
// least one must give the sequence. Formats are detected by content, and files
// may be compressed. Time and memory are linear in the size of input and Set.
//
// A restraint that cannot be used is left out whole, and accounted for in
// Set.Unused. It is an error if a file is malformed, or if its restraints as a
// whole do not fit the sequence; the error then suggests another numbering if
// there is one that fits.
func Read(sources []Source, opt Options) (*Set, error) {
	if len(sources) == 0 {
		return nil, errors.New("no sequence or restraint files given")
	}
	files := make([]*nmrfile.File, len(sources))
	for i, src := range sources {
		t, err := textio.Decode(src.R, src.Name)
		if err != nil {
			return nil, err
		}
		if files[i], err = nmrfile.Parse(t); err != nil {
			return nil, err
		}
	}
	b := newBuilder()
	if err := b.setSequence(files, opt); err != nil {
		return nil, err
	}
	var inputs []*input
	for _, f := range files {
		b.set.Notes = append(b.set.Notes, f.Notes...)
		inputs = append(inputs, b.newInput(f))
	}
	if err := b.findDisulfides(inputs); err != nil {
		return nil, err
	}
	b.fixAssigned(inputs)
	for _, in := range inputs {
		if err := b.addRestraints(in); err != nil {
			return nil, err
		}
	}
	if err := b.checkNumbering(inputs); err != nil {
		return nil, err
	}
	b.mergeLowerLimits(inputs)
	b.findCisBonds()
	assign, err := b.wantPeaks(inputs, opt.Peaks)
	if err != nil {
		return nil, err
	}
	b.dropIdleSwaps()
	if err := b.addResonances(inputs, opt.Peaks, assign); err != nil {
		return nil, err
	}
	b.summarize(files)
	return b.set, nil
}

// leaveOut accounts for count items that are not used.
func (b *builder) leaveOut(what string, count int, at Origin, detail string) {
	key := [2]string{at.File, what}
	i, seen := b.unused[key]
	if !seen {
		i, b.unused[key] = len(b.set.Unused), len(b.set.Unused)
		b.set.Unused = append(b.set.Unused, Unused{What: what, Origin: at, Detail: detail})
	}
	b.set.Unused[i].Count += count
}

func (b *builder) notef(format string, args ...any) {
	b.set.Notes = append(b.set.Notes, fmt.Sprintf(format, args...))
}

// summarize completes Unused and writes the notes about it.
func (b *builder) summarize(files []*nmrfile.File) {
	for _, f := range files {
		for _, s := range f.Skipped {
			b.leaveOut(s.What, s.Count, Origin{f.Name, s.Line}, "")
		}
		if len(f.Sequence)+len(f.Distances)+len(f.Dihedrals)+len(f.Links)+len(f.Assigned)+len(f.Skipped)+len(f.ShiftLists)+len(f.Spectra) == 0 {
			b.notef("%s: found no sequence or restraints in it", f.Name)
		}
	}
	for _, u := range b.set.Unused {
		if u.Detail == "" {
			b.notef("%s: not used: %s (%d, from line %d)", u.File, u.What, u.Count, u.Line)
		} else {
			b.notef("%s: not used: %s (%d); the first, on line %d: %s", u.File, u.What, u.Count, u.Line, u.Detail)
		}
	}
	type key struct {
		pairs        string
		lower, upper float64
	}
	seen := map[key]bool{}
	for _, d := range b.set.Distances {
		seen[key{pairsKey(d.Pairs), d.Lower, d.Upper}] = true
	}
	if n := len(b.set.Distances) - len(seen); n > 0 && 10*n >= len(seen) {
		b.notef("%d of the %d distance restraints repeat an earlier one; they are kept, and so count twice", n, len(b.set.Distances))
	}
	b.set.Notes = slices.Compact(b.set.Notes)
}
