package pdb

// place is the position of a residue in its chain.
type place struct {
	chain, segment, insertion string
	seq                       int
}

func (s *site) place() place { return place{s.Chain, s.segment, s.Insertion, s.Seq} }

// conformers records what has been kept of a residue with alternative locations.
type conformers struct {
	// residue and alt are those of its first record that has a location.
	residue, alt string
	kept         map[residueAtom]string // the location of each atom
}

type residueAtom struct{ residue, name string }

// firstConformer keeps, in place, the first location of each atom. Where the
// locations differ in residue, it keeps the first residue. They need not be
// next to each other in the file.
func firstConformer(sites []site) []site {
	places := map[place]*conformers{}
	for i := range sites {
		if s := &sites[i]; s.alt != "" {
			places[s.place()] = nil
		}
	}
	if len(places) == 0 {
		return sites
	}
	kept := sites[:0]
	for rest := sites; len(rest) > 0; {
		at, n := rest[0].place(), 1
		for n < len(rest) && rest[n].place() == at && !rest[n].afterTER {
			n++
		}
		run := rest[:n]
		rest = rest[n:]
		c, alternates := places[at]
		if !alternates {
			kept = append(kept, run...)
			continue
		}
		if c == nil || c.isAnother(run) {
			c = &conformers{kept: map[residueAtom]string{}}
			places[at] = c
		}
		for _, s := range run {
			if c.keeps(&s) {
				kept = append(kept, s)
			}
		}
	}
	return kept
}

// isAnother reports whether records that come back to a place are another
// residue, as in a second chain of the same name: further locations never repeat
// an atom without a location, with the same one, or with the first.
func (c *conformers) isAnother(run []site) bool {
	for i := range run {
		s := &run[i]
		alt, again := c.kept[residueAtom{s.Residue, s.Name}]
		if again && (s.alt == "" || s.alt == alt || alt == "" && s.alt == "A") || s.alt == "" && c.residue != "" && s.Residue != c.residue {
			return true
		}
	}
	return false
}

func (c *conformers) keeps(s *site) bool {
	if s.alt != "" && c.alt == "" {
		c.residue, c.alt = s.Residue, s.alt
	}
	if s.alt != "" && s.alt != c.alt && s.Residue != c.residue {
		return false
	}
	key := residueAtom{s.Residue, s.Name}
	if alt, again := c.kept[key]; again && alt != s.alt {
		return false
	}
	c.kept[key] = s.alt
	return true
}
