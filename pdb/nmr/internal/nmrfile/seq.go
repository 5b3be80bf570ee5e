package nmrfile

import (
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/amino"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/sniff"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// readSeq reads a CYANA sequence: names, each with an optional number after it.
// Other programs put the number first; the first word tells which.
func (f *File) readSeq(t *textio.Text) error {
	var started, numberFirst, linker bool
	next, last := 1, -1 // last is the residue that a number would follow
	for n, line := range t.Lines() {
		w := words(line)
		if len(w) > 0 && strings.EqualFold(w[0], "link") {
			if err := f.seqLink(t, n, w); err != nil {
				return err
			}
			continue
		}
		for _, word := range w {
			seq, isNumber := integer(word)
			if !started {
				started, numberFirst = true, isNumber
			}
			switch {
			case isNumber && numberFirst:
				next = seq
			case isNumber:
				if last >= 0 {
					f.Sequence[last].Seq = seq
				}
				next, last = seq+1, -1
			case !sniff.IsName(word):
				return t.Errorf(n, "%s is neither a residue's name nor its number", textio.Quote(word))
			case sniff.IsLinker(word):
				next, last, linker = next+1, -1, len(f.Sequence) > 0
			default:
				upper := strings.ToUpper(word)
				last = len(f.Sequence)
				f.Sequence = append(f.Sequence, Residue{
					ID: ID{Chain: ChainName(0), Seq: next}, Name: word, First: linker || last == 0, Line: n,
					Cis:      upper == "CPR" || len(upper) > 3 && upper[0] == 'C' && amino.Standard(upper[1:]) != "",
					Oxidized: strings.HasSuffix(upper, "CYSS") || upper == "CYX",
				})
				next, linker = next+1, false
			}
		}
		if err := f.checkSize(t, n); err != nil {
			return err
		}
	}
	f.splitAtJumps()
	return nil
}

// A jump in the numbers of a .seq file starts a new chain if it leaves out at
// least chainJump numbers, between pieces of at least shortestChain residues.
// Less than that is more likely a tag or a deleted loop.
const chainJump, shortestChain = 20, 4

// splitAtJumps starts new chains where the numbers jump, and says so.
func (f *File) splitAtJumps() {
	list, chain, start := f.Sequence, 0, 0
	for i := 1; i < len(list); i++ {
		r, before := &list[i], list[i-1]
		if !r.First && r.Seq != before.Seq+1 && r.Seq != before.Seq && (before.Seq != -1 || r.Seq != 1) && sniff.IsResidue(r.Name) && sniff.IsResidue(before.Name) {
			end := i + 1
			for end < len(list) && end-i < shortestChain && !list[end].First && list[end].Seq == list[end-1].Seq+1 {
				end++
			}
			if r.First = (r.Seq < before.Seq || r.Seq > before.Seq+chainJump) && min(i-start, end-i) >= shortestChain; r.First {
				f.notef(r.Line, "the numbers jump from %d to %d, so a new chain starts there; a link between the two residues would join them", before.Seq, r.Seq)
			} else {
				f.notef(r.Line, "the numbers jump from %d to %d, but the two residues are bonded; a linker (PL LL LP) between them would part the chains", before.Seq, r.Seq)
			}
		}
		if r.First {
			chain, start = chain+1, i
		}
		r.Chain = ChainName(chain)
	}
}

// seqLink reads "link SG 3 SG 40".
func (f *File) seqLink(t *textio.Text, line int, w []string) error {
	if len(w) == 5 {
		a, okA := integer(w[2])
		b, okB := integer(w[4])
		if okA && okB {
			f.Links = append(f.Links, Link{Atoms: [2]Ref{{ID: ID{Seq: a}, Name: w[1]}, {ID: ID{Seq: b}, Name: w[3]}}, Line: line})
			return f.checkSize(t, line)
		}
	}
	return t.Errorf(line, "a link needs two atoms, each with its residue number, as in: link SG 3 SG 40")
}
