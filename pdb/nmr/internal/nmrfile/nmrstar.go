package nmrfile

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/star"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// starIndex is NMR-STAR's own name for a residue: the molecule in the assembly,
// and the position in it.
type starIndex struct{ molecule, position string }

// starSequence reads the sequence from the assembly's list of residues, or else
// from its entities, and numbers it as the author did.
func (r *starReader) starSequence() error {
	r.byIndex = map[starIndex]int{}
	chains := map[string]string{}
	for _, t := range r.tables("Entity_assembly") {
		for i := range t.Rows() {
			entity := t.Get(i, t.Column("Entity_ID"))
			r.molecules[entity] = append(r.molecules[entity], t.Get(i, t.Column("ID")))
			chains[t.Get(i, t.Column("ID"))] = cmp.Or(t.Get(i, t.Column("PDB_chain_ID")), t.Get(i, t.Column("Asym_ID")))
		}
	}
	var indices []starIndex
	var authors []string
	add := func(index starIndex, author string, line int) (ID, error) {
		n, ok := integer(index.position)
		if !ok {
			return ID{}, r.text.Errorf(line, "the residue's index %s is no whole number", textio.Quote(index.position))
		}
		if chains[index.molecule] == "" {
			m, _ := integer(index.molecule)
			chains[index.molecule] = ChainName(max(m-1, 0))
		}
		r.byIndex[index] = len(indices)
		indices, authors = append(indices, index), append(authors, author)
		return ID{Chain: chains[index.molecule], Seq: n}, nil
	}
	read := r.entityResidues
	if t := r.tables("Chem_comp_assembly"); len(t) > 0 && t[0].Rows() > 0 {
		read = r.assemblyResidues
	}
	if err := read(add); err != nil {
		return err
	}
	// The links of cyclic chains must follow their residues to the new numbers.
	places := map[ID]int{}
	for i, res := range r.Sequence {
		places[res.ID] = i
	}
	r.renumber(indices, authors)
	for i := range r.Links {
		for k, end := range r.Links[i].Atoms {
			r.Links[i].Atoms[k].ID = r.Sequence[places[end.ID]].ID
		}
	}
	if err := r.starModel(); err != nil {
		return err
	}
	r.nameResidues()
	return nil
}

// indexer registers the next residue, and returns its name by the file's index.
type indexer func(index starIndex, author string, line int) (ID, error)

func (r *starReader) assemblyResidues(add indexer) error {
	t := r.tables("Chem_comp_assembly")[0]
	molecule, position, name := t.Column("Entity_assembly_ID"), t.Column("Comp_index_ID", "Seq_ID"), t.Column("Comp_ID")
	chain, author := t.Column("Auth_asym_ID"), t.Column("Auth_seq_ID")
	link := r.linker(t, t.Column("Sequence_linking"), t.Column("Cis_residue"), t.Column("Auth_variant_ID"))
	for i := range t.Rows() {
		id, err := add(starIndex{cmp.Or(t.Get(i, molecule), "1"), t.Get(i, position)}, t.Get(i, author), t.Line(i))
		if err != nil {
			return err
		}
		id.Chain = cmp.Or(t.Get(i, chain), id.Chain)
		if err := link(i, Residue{ID: id, Name: t.Get(i, name)}); err != nil {
			return err
		}
		if i > 0 && t.Get(i, molecule) != t.Get(i-1, molecule) {
			r.Sequence[i].First = true
		}
	}
	return nil
}

func (r *starReader) entityResidues(add indexer) error {
	entities := map[string]*star.Table{}
	var molecules [][2]string // id in the assembly, id of the entity
	for _, f := range r.frames {
		t := cmp.Or(f.Table("Entity_comp_index"), f.Table("Entity_poly_seq"))
		if t.Rows() > 0 {
			id := cmp.Or(f.Value("Entity.ID"), t.Get(0, t.Column("Entity_ID")), strconv.Itoa(len(molecules)+1))
			entities[id], molecules = t, append(molecules, [2]string{id, id})
		}
	}
	// The assembly may hold an entity several times.
	if tables := r.tables("Entity_assembly"); len(tables) > 0 && tables[0].Column("Entity_ID") >= 0 {
		t := tables[0]
		molecules = nil
		for i := range t.Rows() {
			molecules = append(molecules, [2]string{t.Get(i, t.Column("ID")), t.Get(i, t.Column("Entity_ID"))})
		}
	}
	for _, m := range molecules {
		t := entities[m[1]]
		position, name, author := t.Column("ID", "Comp_index_ID", "Num"), t.Column("Comp_ID", "Mon_ID"), t.Column("Auth_seq_ID")
		for i := range t.Rows() {
			id, err := add(starIndex{m[0], t.Get(i, position)}, t.Get(i, author), t.Line(i))
			if err != nil {
				return err
			}
			r.Sequence = append(r.Sequence, Residue{ID: id, Name: t.Get(i, name), First: i == 0, Line: t.Line(i)})
			if err := r.checkSize(r.text, t.Line(i)); err != nil {
				return err
			}
		}
	}
	return nil
}

// renumber gives each molecule the first numbering that is consistent: the
// author's in the sequence, the author's in the restraints, that of the PDB
// entry, or else the index.
func (r *starReader) renumber(indices []starIndex, authors []string) {
	sources := [][]string{authors, r.saidInLists("Auth_seq_ID"), r.saidInLists("PDB_residue_no")}
	for start, end := 0, 0; start < len(indices); start = end {
		for end < len(indices) && indices[end].molecule == indices[start].molecule {
			end++
		}
		for k, codes := range sources {
			if applyNumbers(r.Sequence[start:end], codes[start:end], k == 0) {
				break
			}
		}
	}
	// Two molecules under one chain name must not share residue numbers.
	seen, taken := map[ID]bool{}, map[string]bool{}
	for _, res := range r.Sequence {
		taken[res.Chain] = true
	}
	for start, end, free := 0, 0, 0; start < len(indices); start = end {
		for end < len(indices) && indices[end].molecule == indices[start].molecule {
			end++
		}
		molecule := r.Sequence[start:end]
		if slices.ContainsFunc(molecule, func(res Residue) bool { return seen[res.ID] }) {
			for taken[ChainName(free)] {
				free++
			}
			taken[ChainName(free)] = true
			for i := range molecule {
				molecule[i].Chain = ChainName(free)
			}
		}
		for _, res := range molecule {
			seen[res.ID] = true
		}
	}
}

// saidInLists returns for each residue what the restraints say in a column:
// "" if nothing, and "?" if they disagree.
func (r *starReader) saidInLists(column string) []string {
	codes := make([]string, len(r.Sequence))
	for _, t := range slices.Concat(r.tables("Gen_dist_constraint"), r.tables("Torsion_angle_constraint")) {
		for _, suffix := range []string{"_1", "_2"} {
			index, c := indexColumns(t, suffix), t.Column(column+suffix)
			for i := range t.Rows() {
				k, ok := r.byIndex[index(i)]
				switch code := t.Get(i, c); {
				case !ok || code == "":
				case codes[k] == "":
					codes[k] = code
				case codes[k] != code:
					codes[k] = "?"
				}
			}
		}
	}
	return codes
}

// applyNumbers numbers residues by codes, counting on where a code is missing.
// It reports false and does nothing if the numbers would repeat or, unless they
// are declared as the sequence's, fall.
func applyNumbers(residues []Residue, codes []string, declared bool) bool {
	first := slices.IndexFunc(codes, func(s string) bool { return s != "" })
	if first < 0 {
		return false
	}
	ids, seen := make([]ID, len(residues)), map[ID]bool{}
	start, _ := residueID("", codes[first])
	next := start.Seq - first
	for i, code := range codes {
		id, ok := ID{Chain: residues[i].Chain, Seq: next}, true
		if code != "" {
			id, ok = residueID(id.Chain, code)
		}
		if !ok || seen[id] || !declared && id.Seq < next-1 {
			return false
		}
		ids[i], seen[id], next = id, true, id.Seq+1
	}
	for i, id := range ids {
		residues[i].ID = id
	}
	return true
}

func indexColumns(t *star.Table, suffix string) func(row int) starIndex {
	molecule, position, seq := t.Column("Entity_assembly_ID"+suffix), t.Column("Comp_index_ID"+suffix), t.Column("Seq_ID"+suffix)
	return func(i int) starIndex {
		return starIndex{cmp.Or(t.Get(i, molecule), "1"), cmp.Or(t.Get(i, position), t.Get(i, seq))}
	}
}

// indexed returns the residue with an index, or an ID that fits none.
func (r *starReader) indexed(at starIndex) ID {
	if k, known := r.byIndex[at]; known {
		return r.Sequence[k].ID
	}
	return ID{Insertion: "index " + at.position + " of molecule " + at.molecule}
}

// starAtom returns a reader of the atom whose columns end in suffix. It goes by
// the index where the file has a sequence, and else by the author's numbers.
func (r *starReader) starAtom(t *star.Table, suffix string) func(row int) Ref {
	index := indexColumns(t, suffix)
	column := func(name string) int { return t.Column(name + suffix) }
	residue, name := column("Comp_ID"), column("Atom_ID")
	chain, seq, authorResidue := column("Auth_asym_ID"), column("Auth_seq_ID"), column("Auth_comp_ID")
	authorID, authorName := column("Auth_atom_ID"), column("Auth_atom_name")
	return func(i int) Ref {
		author := cmp.Or(t.Get(i, authorName), t.Get(i, authorID))
		ref := Ref{Residue: cmp.Or(t.Get(i, residue), t.Get(i, authorResidue)), Name: cmp.Or(t.Get(i, name), author)}
		// The BMRB's converter at times takes XPLOR's name for the hydrogen on C2' of
		// ribose for that of the hydroxyl group.
		if ref.Name == "HO2'" && author == "H2''" {
			if ref.Name = "H2'"; !r.mended {
				r.notef(t.Line(i), "took HO2' as H2' wherever the authors wrote H2'', the hydrogen on C2' of ribose")
			}
			r.mended = true
		}
		// A translation from NEF keeps x and y in the author's name only.
		if len(author) > 2 && strings.ContainsAny(author[2:], "xyXY") {
			ref.Stereo = Unassigned
		}
		switch at := index(i); {
		case len(r.Sequence) > 0 && at.position != "":
			ref.ID = r.indexed(at)
		case t.Get(i, seq) != "":
			ref.ID, _ = residueID(t.Get(i, chain), t.Get(i, seq))
		default:
			m, _ := integer(at.molecule)
			ref.ID, _ = residueID(ChainName(max(m-1, 0)), at.position)
		}
		return ref
	}
}
