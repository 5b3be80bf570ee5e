package nmr

import (
	"cmp"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/amino"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/sniff"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr/internal/nmrfile"
)

// builder fits what the files say to one molecule.
type builder struct {
	set *Set
	// source is the file of the sequence, whose numbers have moved by shift.
	source *nmrfile.File
	shift  int
	// byID finds residues by chain and number, and by number with no chain.
	byID              map[nmrfile.ID]int
	chains            []string
	bridged, oxidized []bool
	names             map[nameKey]expansion
	// swaps numbers the stereo pairs met so far; 0 marks one that is assigned.
	swaps  map[stereoKey]int
	stereo map[string][]amino.Stereo
	unused map[[2]string]int
	pairs  int
}

type nameKey struct {
	form      amino.Form
	name      string
	wildcards amino.Wildcards
}

type expansion struct {
	atoms      []string
	unassigned bool
}

func newBuilder() *builder {
	return &builder{
		set: &Set{}, byID: map[nmrfile.ID]int{}, names: map[nameKey]expansion{},
		swaps: map[stereoKey]int{}, stereo: map[string][]amino.Stereo{}, unused: map[[2]string]int{},
	}
}

// input is a file, with how it relates to the molecule.
type input struct {
	*nmrfile.File
	shift     int
	wildcards amino.Wildcards
	// chains maps the file's chain or segment names to the molecule's.
	chains map[string]string
	// misfits counts the restraints that do not fit the sequence.
	misfits     int
	firstMisfit string
	// from and to delimit the file's part of Set.Distances.
	from, to int
}

// refs yields every mention of an atom or residue in the file's restraints.
func (in *input) refs() iter.Seq[nmrfile.Ref] {
	return func(yield func(nmrfile.Ref) bool) {
		all := func(refs []nmrfile.Ref) bool {
			return !slices.ContainsFunc(refs, func(r nmrfile.Ref) bool { return !yield(r) })
		}
		for _, d := range in.Distances {
			for _, c := range d.Choices {
				if !all(c[0]) || !all(c[1]) {
					return
				}
			}
		}
		for _, d := range in.Dihedrals {
			atoms := d.Atoms[:]
			if d.Angle != "" {
				atoms = atoms[:1]
			}
			if !all(atoms) {
				return
			}
		}
	}
}

func (b *builder) newInput(f *nmrfile.File) *input {
	in := &input{File: f, chains: map[string]string{"": ""}}
	if f == b.source {
		in.shift = b.shift
	}
	if f.Format == sniff.XPLOR || f.Format == sniff.Deposited {
		in.wildcards = amino.XPLOR
	}
	uses := map[string]int{}
	for r := range in.refs() {
		uses[r.Chain]++
	}
	for _, link := range f.Links {
		uses[link.Atoms[0].Chain]++
		uses[link.Atoms[1].Chain]++
	}
	bare := uses[""]
	delete(uses, "")
	names := slices.Sorted(maps.Keys(uses))
	known := map[string]string{}
	for id := range b.byID {
		known[id.Chain] = id.Chain
	}
	matched := false
	for _, name := range names {
		if chain := cmp.Or(known[name], known[strings.ToUpper(name)]); chain != "" {
			in.chains[name], matched = chain, true
		}
	}
	// XPLOR's segments seldom have the names of the chains.
	switch {
	case matched || len(names) == 0 || f == b.source:
	case len(b.chains) == 1:
		name := slices.MaxFunc(names, func(x, y string) int { return uses[x] - uses[y] })
		if uses[name] >= bare || len(names) == 1 && b.mostlyFits(in, name) {
			for _, other := range names {
				if strings.EqualFold(other, name) {
					in.chains[other] = b.chains[0]
				}
			}
		}
	case len(names) == len(b.chains):
		for i, name := range names {
			in.chains[name] = b.chains[i]
			b.notef("%s: took segment %s as chain %s", f.Name, textio.Quote(name), b.chains[i])
		}
	case len(names) == 1:
		in.chains[names[0]] = ""
	}
	return in
}

// mostlyFits reports whether the atoms of a segment are those of the sequence.
func (b *builder) mostlyFits(in *input, segment string) bool {
	balance := 0
	for r := range in.refs() {
		if r.Chain == segment {
			r.Chain = ""
			if b.refFits(in, r, 0) {
				balance++
			} else {
				balance -= 9
			}
		}
	}
	return balance >= 0
}

// problem is why a name does not resolve.
type problem uint8

const (
	fits problem = iota
	noChain
	noResidue
	whichChain
	otherResidue
	noAtom
	// The rest are no fault of the file.
	notBuilt
	notProtein
)

// residue finds the residue of ref, with offset added to its number.
func (b *builder) residue(in *input, ref nmrfile.Ref, offset int) (int, problem) {
	id := ref.ID
	id.Seq += in.shift + offset
	var ok bool
	if id.Chain, ok = in.chains[id.Chain]; !ok {
		return 0, noChain
	}
	i, ok := b.byID[id]
	switch {
	case !ok:
		return 0, noResidue
	case i == several:
		return 0, whichChain
	case i == leftOut:
		return 0, notProtein
	case ref.Residue == "" || ref.Residue == b.set.Sequence[i].Name:
	case standard(ref.Residue) != b.set.Sequence[i].Name:
		return i, otherResidue
	}
	return i, fits
}

// expand finds the atoms that ref stands for in residue i.
func (b *builder) expand(in *input, i int, ref nmrfile.Ref) (expansion, problem) {
	name := ref.Name
	key := nameKey{b.form(i), name, in.wildcards}
	e, seen := b.names[key]
	if !seen {
		e.atoms, e.unassigned = key.form.Expand(name, in.wildcards)
		b.names[key] = e
	}
	if len(e.atoms) > 0 {
		return e, fits
	}
	switch key.form.Name + " " + strings.ToUpper(name) {
	case "ASP HD2", "GLU HE2", "CYS HG", "CYS HG1", "MET SE":
		return e, notBuilt
	}
	// Some files write HB for QB. Without the residue's name to vouch for it,
	// that is more likely a sign of wrong numbering.
	if ref.Residue != "" && len(name) > 1 && (name[0] == 'H' || name[0] == 'h') {
		return b.expand(in, i, nmrfile.Ref{Name: name + "#"})
	}
	return e, noAtom
}

// lookUp finds the residue of ref, and then its atoms there.
func (b *builder) lookUp(in *input, ref nmrfile.Ref) (int, expansion, problem) {
	i, p := b.residue(in, ref, 0)
	if p != fits {
		return i, expansion{}, p
	}
	e, p := b.expand(in, i, ref)
	return i, e, p
}

// refFits reports whether ref agrees with the sequence, given an offset.
func (b *builder) refFits(in *input, ref nmrfile.Ref, offset int) bool {
	i, p := b.residue(in, ref, offset)
	if p == fits && ref.Name != "" {
		_, p = b.expand(in, i, ref)
	}
	return p == fits || p >= notBuilt
}

// failure is a name that does not resolve. Its zero value is success.
type failure struct {
	problem
	ref     nmrfile.Ref
	residue int
}

// group resolves one side of a restraint. As in XPLOR, a name that matches
// nothing is harmless beside one of the same residue that does.
func (b *builder) group(in *input, refs []nmrfile.Ref) ([]Atom, failure) {
	var atoms []Atom
	var missing []failure
	for _, ref := range refs {
		i, e, p := b.lookUp(in, ref)
		if p != fits {
			missing = append(missing, failure{p, ref, i})
		}
		for _, name := range e.atoms {
			atoms = append(atoms, Atom{i, name, b.swapOf(i, name, ref.Stereo, e)})
		}
	}
	for _, f := range missing {
		excused := f.ref.Ranged && len(atoms) > 0 ||
			f.problem == noAtom && slices.ContainsFunc(atoms, func(a Atom) bool { return a.Residue == f.residue })
		if !excused {
			return nil, f
		}
	}
	return atoms, failure{}
}

// reject accounts for a restraint with a name that does not resolve.
func (b *builder) reject(in *input, line int, f failure) {
	at := Origin{in.Name, line}
	number := fmt.Sprint(f.ref.Seq+in.shift, f.ref.Insertion)
	if f.ref.Seq == 0 && f.ref.Insertion != "" {
		number = textio.Quote(f.ref.Insertion)
	}
	var detail string
	switch sequence := b.set.Sequence; f.problem {
	case noChain:
		detail = fmt.Sprintf("the sequence has no chain %s", textio.Quote(f.ref.Chain))
	case noResidue:
		detail = fmt.Sprintf("there is no residue %s in the sequence, which runs from %s to %s", number, sequence[0], sequence[len(sequence)-1])
	case whichChain:
		detail = fmt.Sprintf("several chains have a residue %s, and the restraint does not say which (first_residue=N in a FASTA header numbers a chain apart)", number)
	case otherResidue:
		detail = fmt.Sprintf("residue %s is %s in the sequence, not %s", number, sequence[f.residue].Name, textio.Quote(f.ref.Residue))
	case noAtom:
		detail = fmt.Sprintf("%s has no atom %s", sequence[f.residue], textio.Quote(f.ref.Name))
	case notBuilt:
		b.leaveOut("restraints on atoms that the residue lacks in its standard state", 1, at, fmt.Sprintf("%s %s", sequence[f.residue], f.ref.Name))
		return
	default:
		b.leaveOut("restraints on residues that are no amino acids", 1, at, "")
		return
	}
	if in.misfits++; in.misfits == 1 {
		in.firstMisfit = fmt.Sprintf("%s: %s", at, detail)
	}
	b.leaveOut("restraints that do not fit the sequence", 1, at, detail)
}
