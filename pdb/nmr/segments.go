package nmr

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/sniff"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr/internal/names"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr/internal/nmrfile"
)

// newInput finds out how a file's names relate to the molecule.
func (b *builder) newInput(f *nmrfile.File) *input {
	in := &input{File: f, chains: map[string]string{"": ""}}
	if f == b.source {
		in.shift = b.shift
	}
	switch f.Format {
	case sniff.XPLOR, sniff.Deposited:
		in.wildcards = names.XPLOR
	case sniff.NEF, sniff.NMRSTAR:
	default:
		in.wildcards = names.Plain
	}
	if f.IsStructure() || f.Format == sniff.AMBER {
		in.shift, in.residues = 0, b.inStructure
		return in
	}
	b.mapSegments(in)
	for ref := range refs(f) {
		switch name := strings.ToUpper(ref.Name); name {
		case "HO2'", "HO'2":
			in.hydroxyl = false
			return in
		case "H2''":
			i, p := b.residue(in, ref, 0)
			in.hydroxyl = in.hydroxyl || in.wildcards == names.XPLOR && p == fits && b.tables[i].IsRibose()
		}
	}
	if in.hydroxyl {
		b.notef("%s: took H2'' of ribose as the hydrogen on C2', and so H2' as that of the hydroxyl group", f.Name)
	}
	return in
}

// mapSegments fills in.chains. XPLOR's segments seldom have the names of the chains.
func (b *builder) mapSegments(in *input) {
	uses := map[string][]nmrfile.Ref{}
	for r := range refs(in.File) {
		uses[r.Chain] = append(uses[r.Chain], r)
	}
	for _, link := range in.Links {
		for _, r := range link.Atoms {
			uses[r.Chain] = append(uses[r.Chain], r)
		}
	}
	bare := len(uses[""])
	delete(uses, "")
	known := map[string]string{}
	for id := range b.byID {
		known[id.Chain] = id.Chain
	}
	var open []string
	for _, name := range slices.Sorted(maps.Keys(uses)) {
		if chain := cmp.Or(known[name], known[strings.ToUpper(name)]); chain != "" {
			in.chains[name] = chain
		} else if in.File != b.source && b.namesLigands(in, uses[name]) {
			in.chains[name] = ""
		} else {
			open = append(open, name)
		}
	}
	named := slices.ContainsFunc(b.chains, func(chain string) bool { return slices.Contains(slices.Collect(maps.Values(in.chains)), chain) })
	switch {
	case named || len(open) == 0 || in.File == b.source:
	case len(b.chains) == 1:
		name := slices.MaxFunc(open, func(x, y string) int { return len(uses[x]) - len(uses[y]) })
		if len(uses[name]) >= bare || len(open) == 1 && b.fitShare(in, uses[name], "") >= mostlyFits {
			for _, other := range open {
				if strings.EqualFold(other, name) {
					in.chains[other] = b.chains[0]
				}
			}
		}
	case len(open) <= len(b.chains):
		free := slices.Clone(b.chains)
		for _, name := range open {
			// Among chains that fit equally, the first is taken.
			best, share := 0, 0.0
			for k, chain := range free[:min(len(free), maxTriedChains)] {
				if s := b.fitShare(in, uses[name], chain); s > share {
					best, share = k, s
				}
			}
			// A lone segment, or one that fits no chain as well, spans the chains.
			if len(open) == 1 || b.fitShare(in, uses[name], "") > share {
				in.chains[name] = ""
				continue
			}
			in.chains[name] = free[best]
			b.notef("%s: took segment %s as chain %s", in.Name, textio.Quote(name), free[best])
			free = slices.Delete(free, best, best+1)
		}
	}
}

const (
	// mostlyFits is the share of a segment's atoms that must be the sequence's.
	mostlyFits = 0.9
	// maxTriedChains bounds the chains that a segment is tried on.
	maxTriedChains = 30
)

// fitShare returns the share of the names that fit a chain, or for "" any chain.
func (b *builder) fitShare(in *input, refs []nmrfile.Ref, chain string) float64 {
	view, fitting := *in, 0
	view.chains = map[string]string{refs[0].Chain: chain}
	for _, r := range refs {
		if b.refFits(&view, r, 0) {
			fitting++
		}
	}
	return float64(fitting) / float64(len(refs))
}

// namesLigands reports whether the names all fit ligands by their numbers alone.
func (b *builder) namesLigands(in *input, refs []nmrfile.Ref) bool {
	return !slices.ContainsFunc(refs, func(r nmrfile.Ref) bool {
		r.Chain = ""
		i, _, p := b.lookUp(in, r)
		return p != fits || !b.set.Sequence[i].Ligand
	})
}
