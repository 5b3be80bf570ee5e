package nmrfile

import (
	"bytes"
	"strings"
	"unicode"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/amino"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/sniff"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// record is one entry of a FASTA file.
type record struct {
	chains   []string
	first    int
	line     int
	residues []Residue
}

// readFASTA reads each record as a chain.
func (f *File) readFASTA(t *textio.Text) error {
	r, chains := record{first: 1}, 0
	finish := func() error {
		if len(r.residues) == 0 && r.line > 0 {
			return t.Errorf(r.line, "no sequence follows this header")
		}
		if len(r.residues) > 0 && r.chains == nil {
			r.chains = []string{chainName(chains)}
		}
		for _, chain := range r.chains {
			chains++
			for i, res := range r.residues {
				res.ID, res.First = ID{Chain: chain, Seq: r.first + i}, i == 0
				f.Sequence = append(f.Sequence, res)
			}
			if err := f.checkSize(t, r.line); err != nil {
				return err
			}
		}
		return nil
	}
	for n, line := range t.Lines() {
		var err error
		switch line = bytes.TrimSpace(line); {
		case len(line) == 0 || line[0] == ';' || line[0] == '#':
		case line[0] == '>':
			if err = finish(); err == nil {
				r, err = fastaHeader(t, n, string(line[1:]))
			}
		default:
			r.residues, err = appendLetters(r.residues, t, n, string(line))
		}
		if err != nil {
			return err
		}
	}
	return finish()
}

// fastaHeader reads first_residue=N and chain=C, and the chains of a header
// from the PDB: "1ABC_1|Chains A, B[auth C]|...".
func fastaHeader(t *textio.Text, line int, header string) (record, error) {
	r := record{first: 1, line: line}
	if parts := strings.Split(header, "|"); len(parts) > 1 {
		if word, list, _ := strings.Cut(parts[1], " "); word == "Chain" || word == "Chains" {
			for chain := range strings.SplitSeq(list, ",") {
				if _, author, found := strings.Cut(chain, "[auth"); found {
					chain = author
				}
				if chain = strings.Trim(chain, " ]"); chain != "" {
					r.chains = append(r.chains, chain)
				}
			}
		}
	}
	for word := range strings.FieldsSeq(header) {
		switch key, value, _ := strings.Cut(word, "="); {
		case strings.EqualFold(key, "first_residue"):
			var ok bool
			if r.first, ok = integer(value); !ok {
				return r, t.Errorf(line, "first_residue is %s, which is no whole number", textio.Quote(value))
			}
		case strings.EqualFold(key, "chain") && value != "":
			r.chains = []string{value}
		}
	}
	return r, nil
}

// appendLetters appends the residues of one-letter codes, without numbers.
// Letters of no standard amino acid stay as they are, for the caller to refuse.
func appendLetters(list []Residue, t *textio.Text, line int, text string) ([]Residue, error) {
	for _, c := range strings.TrimSuffix(text, "*") {
		switch {
		case unicode.IsSpace(c) || unicode.IsDigit(c): // sequences pasted with their ruler
		case !isLetter(c):
			return nil, t.Errorf(line, "%s is no one-letter code of an amino acid", textio.Quote(string(c)))
		case len(list) == MaxResidues:
			return nil, t.Errorf(line, "the sequence has more than the limit of %d residues", MaxResidues)
		case amino.FromLetter(c) == "":
			list = append(list, Residue{Name: string(c), Line: line})
		default:
			list = append(list, Residue{Name: amino.FromLetter(c), Line: line})
		}
	}
	return list, nil
}

// readSeq reads a CYANA sequence: names, each with an optional number after it.
// Other programs put the number first; the first word tells which.
func (f *File) readSeq(t *textio.Text) error {
	var started, numberFirst, linker bool
	next, chain, last := 1, 0, -1 // last is the residue that a number would follow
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
			case !isLetter(rune(word[0])):
				return t.Errorf(n, "%s is neither a residue's name nor its number", textio.Quote(word))
			case sniff.IsLinker(word):
				next, last, linker = next+1, -1, len(f.Sequence) > 0
			default:
				if linker {
					chain++
				}
				upper := strings.ToUpper(word)
				last = len(f.Sequence)
				f.Sequence = append(f.Sequence, Residue{
					ID: ID{Chain: chainName(chain), Seq: next}, Name: word, First: linker || last == 0, Line: n,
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
	return nil
}

// seqLink reads "link SG 3 SG 40".
func (f *File) seqLink(t *textio.Text, line int, w []string) error {
	if len(w) == 5 {
		a, okA := integer(w[2])
		b, okB := integer(w[4])
		if okA && okB {
			f.Links = append(f.Links, Link{[2]Ref{{ID: ID{Seq: a}, Name: w[1]}, {ID: ID{Seq: b}, Name: w[3]}}, line})
			return f.checkSize(t, line)
		}
	}
	return t.Errorf(line, "a link needs two atoms, each with its residue number, as in: link SG 3 SG 40")
}
