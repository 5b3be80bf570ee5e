package sniff

import "strings"

// The dialects of STAR, which differ in their tags.
var (
	// CIF is mmCIF, and any STAR file of no other dialect.
	CIF = define(Format{Name: "mmCIF", Family: Structure, weigh: weighSTAR})
	// NEF is the NMR Exchange Format. It may carry tags of NMR-STAR as well.
	NEF = define(Format{Name: "NEF", Family: NMR,
		weigh: dialect(3*detail, "_nef_sequence.", "_nef_nmr_meta_data.", "_nef_distance_restraint.", "_nef_dihedral_restraint.", "_nef_chemical_shift.", "_nef_peak.")})
	// NMRSTAR is version 3 of the BMRB's format.
	NMRSTAR = define(Format{Name: "NMR-STAR 3", Family: NMR,
		weigh: dialect(2*detail, ".Sf_category", "_Gen_dist_constraint.", "_Torsion_angle_constraint.", "_Atom_chem_shift.")})
	// NMRSTAR2 is its predecessor.
	NMRSTAR2 = define(Format{Name: "NMR-STAR version 2", Family: NMR,
		weigh: dialect(detail, "_Saveframe_category", "_Chem_shift_value")})
)

// tagBytes is how far from the first block tags are looked for.
const tagBytes = 64 << 10

// dialect weighs a STAR file that has one of the tags, by extra more than CIF.
func dialect(extra weight, tags ...string) func(*head) weight {
	return func(h *head) weight {
		if i := h.starBlock(); i >= 0 && containsAny(clip(h.lines[i].onward, tagBytes), tags...) {
			return declaredAt(i) + extra
		}
		return 0
	}
}

func weighSTAR(h *head) weight {
	if i := h.starBlock(); i >= 0 {
		return declaredAt(i)
	}
	return 0
}

// starBlock returns the index of the line that opens a block or loop, or -1 if
// there is none before the first atom.
func (h *head) starBlock() int {
	for i, l := range h.lines {
		switch word := l.words[0]; {
		case strings.EqualFold(word, "loop_"):
			return i
		case hasPrefixFold(word, "data_") || hasPrefixFold(word, "save_"):
			if containsAny(clip(l.onward, tagBytes), "\n_", " _", "\t_") {
				return i
			}
			return -1 // Without tags, this is the name of a vertex or a column.
		case isPDBRecord(l):
			return -1
		}
	}
	return -1
}
