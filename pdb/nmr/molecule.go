package nmr

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/amino"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/sniff"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr/internal/nmrfile"
)

// Values in the builder's indices that are no index into the sequence.
const (
	leftOut = -1 // the file lists the residue, but it is no amino acid
	several = -2 // more than one chain has the number
)

// maxSulfurDistance is the largest upper bound between two SG atoms, in Å,
// that declares a disulfide. Cysteines around a metal are 3.5 Å or more apart.
const maxSulfurDistance = 3.0

// setSequence takes the sequence from the file whose format says most about it.
func (b *builder) setSequence(files []*nmrfile.File, opt Options) error {
	for _, f := range files {
		if len(f.Sequence) > 0 && (b.source == nil || f.Rank < b.source.Rank) {
			b.source = f
		}
	}
	if b.source == nil {
		return fmt.Errorf("%s: no sequence is given; add a FASTA or CYANA .seq file to the inputs", files[0].Name)
	}
	if n := opt.FirstResidue; n != nil {
		if *n <= -1e8 || *n >= 1e8 {
			return fmt.Errorf("the number of the first residue, %d, is out of range", *n)
		}
		first := slices.IndexFunc(b.source.Sequence, func(r nmrfile.Residue) bool { return standard(r.Name) != "" })
		b.shift = *n - b.source.Sequence[max(first, 0)].Seq
	}
	list := b.source.Sequence
	for start, end := 0, 1; start < len(list); start, end = end, end+1 {
		for end < len(list) && !list[end].First {
			end++
		}
		if err := b.addChain(list[start:end]); err != nil {
			return err
		}
	}
	if len(b.set.Sequence) == 0 {
		return b.unsupported(list[0])
	}
	for _, f := range files {
		if err := b.compareSequence(f); err != nil {
			return err
		}
	}
	return nil
}

// standard is amino.Standard, with selenomethionine taken as methionine.
func standard(name string) string {
	if strings.EqualFold(name, "MSE") {
		return "MET"
	}
	return amino.Standard(name)
}

func (b *builder) unsupported(r nmrfile.Residue) error {
	return fmt.Errorf("%s: residue %d%s is %s, which is not supported: only the 20 standard amino acids can be built; put the nearest of them in its place",
		Origin{b.source.Name, r.Line}, r.Seq, r.Insertion, textio.Quote(r.Name))
}

// addChain adds a run of bonded residues. Caps, ions and molecules that are no
// peptides are left out; any other unknown residue is an error.
func (b *builder) addChain(chain []nmrfile.Residue) error {
	isAmino := func(r nmrfile.Residue) bool { return standard(r.Name) != "" }
	from, to := slices.IndexFunc(chain, isAmino), len(chain)
	for to > 0 && !isAmino(chain[to-1]) {
		to--
	}
	for i, r := range chain {
		at := Origin{b.source.Name, r.Line}
		index := len(b.set.Sequence)
		r.Seq += b.shift
		if r.Chain == "" {
			r.Chain = "A"
		}
		switch {
		case isAmino(r):
			b.set.Sequence = append(b.set.Sequence, Residue{
				Chain: r.Chain, Seq: r.Seq, Insertion: r.Insertion, Name: standard(r.Name), First: i == from, Cis: r.Cis && i != from,
			})
			b.bridged, b.oxidized = append(b.bridged, false), append(b.oxidized, r.Oxidized)
			if i == from && !slices.Contains(b.chains, r.Chain) {
				b.chains = append(b.chains, r.Chain)
			}
			if amino.Standard(r.Name) == "" {
				b.notef("%s: selenomethionine is built as methionine", b.source.Name)
			}
		// A ligand is often listed as the end of a chain, but numbered apart.
		case from < 0 || (i < from || i >= to) && isCapOrIon(r.Name) || i >= to && chain[to].Seq > chain[to-1].Seq+1:
			index = leftOut
			b.leaveOut("residues that are no amino acids", 1, at, textio.Quote(r.Name))
		default:
			return b.unsupported(chain[i])
		}
		if _, twice := b.byID[r.ID]; twice {
			return fmt.Errorf("%s: chain %s has residue number %d%s twice", at, textio.Quote(r.Chain), chain[i].Seq, r.Insertion)
		}
		b.byID[r.ID] = index
		r.Chain = ""
		// An amino acid has the better claim to a bare number than a ligand.
		if other, twice := b.byID[r.ID]; !twice || other == leftOut {
			b.byID[r.ID] = index
		} else if index != leftOut {
			b.byID[r.ID] = several
		}
	}
	return nil
}

func isCapOrIon(name string) bool {
	switch strings.ToUpper(strings.TrimRight(name, "0123456789+-")) {
	case "ACE", "NH", "NME", "NMA", "FOR", "ZN", "CA", "MG", "MN", "FE", "CU", "CD", "CO", "NI", "NA", "CL", "ION", "HOH", "TNSR", "ANI":
		return true
	}
	return false
}

// compareSequence refuses a second sequence that differs from the first by more
// than its ends, where tags often come and go. That of a TALOS table may have
// gaps, and its rows name their residues anyway.
func (b *builder) compareSequence(f *nmrfile.File) error {
	if f == b.source || f.Format == sniff.TALOS {
		return nil
	}
	other := slices.DeleteFunc(slices.Clone(f.Sequence), func(r nmrfile.Residue) bool { return standard(r.Name) == "" })
	var ours, theirs strings.Builder
	for _, r := range b.set.Sequence {
		ours.WriteString(r.Name + " ")
	}
	for _, r := range other {
		theirs.WriteString(standard(r.Name) + " ")
	}
	switch x, y := ours.String(), theirs.String(); {
	case x == y || y == "":
	case strings.Contains(x, y) || strings.Contains(y, x):
		b.notef("%s: its sequence has %d residues, but that of %s, with %d, is used", f.Name, len(other), b.source.Name, len(b.set.Sequence))
	default:
		i := 0
		for standard(other[i].Name) == b.set.Sequence[i].Name {
			i++
		}
		return fmt.Errorf("%s: the sequence has %s where %s has %s; give one sequence, with all chains in one file",
			Origin{f.Name, other[i].Line}, standard(other[i].Name), b.source.Name, b.set.Sequence[i])
	}
	return nil
}

// form returns residue i as the amino package describes it.
func (b *builder) form(i int) amino.Form {
	f := b.set.form(i)
	f.Bridged = b.bridged[i]
	return f
}

// form returns the name and the termini of residue i.
func (s *Set) form(i int) amino.Form {
	r := s.Sequence[i]
	return amino.Form{Name: r.Name, First: r.First, Last: i+1 == len(s.Sequence) || s.Sequence[i+1].First}
}

// findDisulfides takes the bonds that the files declare, then those that short
// restraints between sulfurs imply, and then the last two oxidized cysteines.
func (b *builder) findDisulfides(inputs []*input) error {
	bridge := func(i, j int) bool {
		pair := [2]int{min(i, j), max(i, j)}
		if b.bridged[i] || b.bridged[j] {
			return slices.Contains(b.set.Disulfides, pair)
		}
		b.bridged[i], b.bridged[j], b.set.Disulfides = true, true, append(b.set.Disulfides, pair)
		return true
	}
	for _, in := range inputs {
		for _, link := range in.Links {
			at := Origin{in.Name, link.Line}
			i, j, ok := b.sulfurs(in, link.Atoms[0], link.Atoms[1])
			if !ok {
				b.leaveOut("covalent links that are no disulfides between cysteines of the sequence", 1, at, "")
			} else if !bridge(i, j) {
				return fmt.Errorf("%s: %s or %s is in another disulfide already", at, b.set.Sequence[i], b.set.Sequence[j])
			}
		}
	}
	for _, in := range inputs {
		for _, d := range in.Distances {
			if c := d.Choices[0]; len(d.Choices) == 1 && len(c[0]) == 1 && len(c[1]) == 1 && d.Upper <= maxSulfurDistance {
				if i, j, ok := b.sulfurs(in, c[0][0], c[1][0]); ok && !b.bridged[i] && bridge(i, j) {
					b.notef("%s: took this restraint as a disulfide between %s and %s", Origin{in.Name, d.Line}, b.set.Sequence[i], b.set.Sequence[j])
				}
			}
		}
	}
	var open []int
	for i, oxidized := range b.oxidized {
		if oxidized && !b.bridged[i] {
			open = append(open, i)
		}
	}
	if len(open) == 2 && b.source.Format == sniff.CYANASequence {
		bridge(open[0], open[1])
		b.notef("%s: took the oxidized cysteines %s and %s as a disulfide", b.source.Name, b.set.Sequence[open[0]], b.set.Sequence[open[1]])
	} else if len(open) > 0 {
		b.notef("%s: no link or SG-SG restraint gives a partner to %d of the cysteines without HG, the first %s; they are built as free thiols",
			b.source.Name, len(open), b.set.Sequence[open[0]])
	}
	return nil
}

// sulfurs returns the residues of x and y if they are the SG of two cysteines.
func (b *builder) sulfurs(in *input, x, y nmrfile.Ref) (i, j int, ok bool) {
	if !strings.EqualFold(x.Name, "SG") || !strings.EqualFold(y.Name, "SG") {
		return 0, 0, false
	}
	i, p := b.residue(in, x, 0)
	j, q := b.residue(in, y, 0)
	return i, j, p == fits && q == fits && i != j && b.set.Sequence[i].Name == "CYS" && b.set.Sequence[j].Name == "CYS"
}

// findCisBonds marks the peptide bonds whose restraint allows only cis.
func (b *builder) findCisBonds() {
	for _, d := range b.set.Dihedrals {
		a := d.Atoms
		if a[1].Name == "N" {
			slices.Reverse(a[:])
		}
		r := &b.set.Sequence[a[2].Residue]
		if a[1].Name != "C" || a[2].Name != "N" || a[2].Residue != a[1].Residue+1 || a[3].Name != "CA" || r.First || r.Cis {
			continue
		}
		centre, half := (d.Lower+d.Upper)/2, (d.Upper-d.Lower)/2
		switch a[0].Name {
		case "O": // O-C-N-CA is half a turn from omega.
			centre += 180
		case "CA":
		default:
			continue
		}
		if math.Abs(math.Remainder(centre, 360))+half <= 90 {
			r.Cis = true
			b.notef("%s: took this restraint as a cis peptide bond before %s", d.Origin, *r)
		}
	}
}
