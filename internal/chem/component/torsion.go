package component

import (
	"slices"
	"strings"
)

// backboneTorsions lists the atoms of the angles that have a name. A sign marks an
// atom of the residue before or after.
var backboneTorsions = map[Kind]map[string]string{
	AminoAcid: {"PHI": "-C N CA C", "PSI": "N CA C +N", "OMEGA": "-CA -C N CA"},
	Nucleotide: {
		"ALPHA": "-O3' P O5' C5'", "BETA": "P O5' C5' C4'", "GAMMA": "O5' C5' C4' C3'", "DELTA": "C5' C4' C3' O3'",
		"EPSILON": "C4' C3' O3' +P", "ZETA": "C3' O3' +P +O5'",
		"NU0": "C4' O4' C1' C2'", "NU1": "O4' C1' C2' C3'", "NU2": "C1' C2' C3' C4'", "NU3": "C2' C3' C4' O4'", "NU4": "C3' C4' O4' C1'",
	},
}

// Torsion returns the four atoms of an angle, and for each the residue that it lies
// in: −1, 0 or 1 from this one. Amino acids have PHI, PSI, OMEGA (of the peptide
// bond that leads to them) and CHI1 onwards; nucleotides have ALPHA to ZETA, CHI
// and NU0 to NU4.
func (f *Form) Torsion(angle string) (atoms [4]string, steps [4]int, ok bool) {
	if list, named := backboneTorsions[f.Kind][angle]; named {
		var own []string
		for k, name := range strings.Fields(list) {
			atoms[k] = strings.TrimLeft(name, "+-")
			if steps[k] = strings.Count(name, "+") - strings.Count(name, "-"); steps[k] == 0 {
				own = append(own, name)
			}
		}
		_, ok = f.path(own...)
		return atoms, steps, ok
	}
	var path []int
	switch n := strings.TrimPrefix(angle, "CHI"); {
	case f.Kind == Nucleotide && angle == "CHI":
		path = f.glycosidicPath()
	case f.Kind == AminoAcid && n == "21" && (f.Parent == "ILE" || f.Parent == "THR"): // the bond from CB to branch 1
		return f.Torsion("CHI2")
	case f.Kind == AminoAcid && n != angle && len(n) == 1 && '1' <= n[0] && n[0] <= '9':
		path = f.sidePath()
		path = path[min(int(n[0]-'1'), len(path)):]
	}
	if len(path) < 4 {
		return atoms, steps, false
	}
	return [4]string(f.names(path[:4])), steps, true
}

// sidePath returns the atoms that define the side-chain angles: from N along the
// first branch, up to the first bond of a planar ring or the hydrogen of a hydroxyl.
func (c *Component) sidePath() []int {
	path, _ := c.path("N", "CA", "CB")
	for n := len(path); n > 0; n = len(path) {
		last := c.Atoms[path[n-1]]
		if ring := c.Ring(path[n-2], path[n-1]); ring != nil && c.Flat(path[n-1]) {
			break
		}
		k := slices.IndexFunc(last.Bonded, func(u int) bool {
			return !slices.Contains(path, u) && c.Atoms[u].Name != c.Tail &&
				(!c.IsHydrogen(u) || len(last.Bonded) == 2 && c.Atoms[u].Presence == Always)
		})
		if k < 0 {
			break
		}
		path = append(path, last.Bonded[k])
	}
	return path
}

// glycosidicPath returns O4', C1', the base's atom on it, and the neighbour of
// that which defines χ: C4 of a purine, C2 of a pyrimidine.
func (c *Component) glycosidicPath() []int {
	path, ok := c.path("C2'", "C1'", "O4'")
	if !ok {
		return nil
	}
	base := slices.DeleteFunc(c.Heavy(path[1]), func(u int) bool { return slices.Contains(path, u) })
	if len(base) == 0 {
		return nil
	}
	beyond := slices.DeleteFunc(c.Heavy(base[0]), func(u int) bool { return u == path[1] })
	if len(beyond) == 0 {
		return nil
	}
	k := slices.IndexFunc(beyond, func(u int) bool { return c.Atoms[u].Name == "C4" || c.Atoms[u].Name == "C2" })
	return []int{path[2], path[1], base[0], beyond[max(k, 0)]}
}
