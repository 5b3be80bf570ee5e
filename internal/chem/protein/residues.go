package protein

import "strings"

// row places one atom from three earlier ones, a-b-c: it is bonded to c, with
// the angle b-c-atom and the dihedral a-b-c-atom, in Å and degrees. A leading
// "-" names an atom of the residue before. If turn is set, the dihedral is added
// to the residue's torsion of that kind. Where a is itself bonded to c, the
// dihedral fixes the chirality of the centre c, and with it IUPAC's stereo names.
type row struct {
	name, c, b, a         string
	bond, angle, dihedral float64
	turn                  Kind
}

// Bond lengths to hydrogen, at the positions of the nuclei.
const (
	bondCH = 1.09
	bondNH = 1.01
	bondOH = 0.96
	bondSH = 1.34
)

// template collects the rows of one residue. Lengths and angles between heavy
// atoms are the usual small-molecule averages of crystallographic refinement.
type template struct {
	heavy, hydrogens []row
	closures         [][2]string // bonds that close rings
}

func (t *template) add(name, path string, bond, angle, dihedral float64, turn Kind) {
	p := strings.Fields(path)
	r := row{name, p[2], p[1], p[0], bond, angle, dihedral, turn}
	if name[0] == 'H' {
		t.hydrogens = append(t.hydrogens, r)
	} else {
		t.heavy = append(t.heavy, r)
	}
}

// atom adds an atom that is rigid with the three of its path "a b c".
func (t *template) atom(name, path string, bond, angle, dihedral float64) {
	t.add(name, path, bond, angle, dihedral, 0)
}

// rotor adds the atom that defines a torsion.
func (t *template) rotor(name, path string, bond, angle float64, turn Kind) {
	t.add(name, path, bond, angle, 0, turn)
}

// methylene adds the hydrogens 2 and 3; the path is "next previous carbon".
func (t *template) methylene(stem, path string) {
	t.atom(stem+"2", path, bondCH, 109, 121.5)
	t.atom(stem+"3", path, bondCH, 109, -121.5)
}

// methyl adds three staggered hydrogens.
func (t *template) methyl(stem, path string, bond float64) {
	t.atom(stem+"1", path, bond, 109.5, 60)
	t.atom(stem+"2", path, bond, 109.5, 180)
	t.atom(stem+"3", path, bond, 109.5, -60)
}

// amino adds a planar NH2, whose hydrogen 1 has the given dihedral.
func (t *template) amino(stem, path string, first float64) {
	t.atom(stem+"1", path, bondNH, 120, first)
	t.atom(stem+"2", path, bondNH, 120, first+180)
}

// planar adds the hydrogen of a trigonal centre; the path is "next previous centre".
func (t *template) planar(name, path string, bond, angle float64) {
	t.atom(name, path, bond, angle, 180)
}

// newTemplate returns the atoms of a residue, which may be the first or last
// of its chain, or a cysteine in a disulfide.
func newTemplate(r Residue, first, last, bridged bool) *template {
	t := &template{}
	t.backbone(r, first)
	t.sideChain(r, bridged)
	if last {
		t.add("OXT", "N CA C", 1.249, 118.1, 0, Psi)
	}
	return t
}

func (t *template) backbone(r Residue, first bool) {
	name := r.Name
	peptide, atC, atN, nCA, caC, tau := 1.329, 116.4, 121.7, 1.458, 1.525, 111.0
	switch name {
	case "GLY":
		atN, nCA, caC, tau = 121.2, 1.451, 1.516, 113.0
	case "PRO":
		peptide, atC, atN, nCA, tau = 1.341, 118.2, 120.2, 1.466, 112.2
	case "ILE", "VAL":
		tau = 109.8
	}
	if r.Cis && !first {
		atC, atN = 119, 126.5 // the two CA push each other apart
	}
	omega, phi := Omega, Phi
	if first {
		omega, phi = 0, 0
	}
	t.rotor("N", "-N -CA -C", peptide, atC, Psi)
	t.rotor("CA", "-CA -C N", nCA, atN, omega)
	t.rotor("C", "-C N CA", caC, tau, phi)
	t.add("O", "N CA C", 1.231, 120.6, 180, Psi)
	switch {
	case first && name == "PRO":
		t.atom("H2", "CD CA N", bondNH, 109.5, 120)
		t.atom("H3", "CD CA N", bondNH, 109.5, -120)
	case first:
		t.methyl("H", "C CA N", bondNH)
	case name != "PRO":
		t.planar("H", "CA -C N", bondNH, 180.2-atN/2)
	}
	switch name {
	case "GLY":
		t.methylene("HA", "C N CA")
		return
	case "PRO":
		t.atom("CB", "C N CA", 1.530, 103.2, -119.2)
		t.atom("HA", "C N CA", bondCH, 110, 121)
		return
	case "ILE", "THR", "VAL":
		t.atom("CB", "C N CA", 1.540, 111.4, -123.6)
	case "ALA":
		t.atom("CB", "C N CA", 1.521, 110.4, -122.7)
	default:
		t.atom("CB", "C N CA", 1.530, 110.5, -122.5)
	}
	t.atom("HA", "C N CA", bondCH, 108.2, 118.5)
}

// gamma adds the one heavy atom on CB, and CB's two hydrogens.
func (t *template) gamma(name string, bond, angle float64) {
	t.rotor(name, "N CA CB", bond, angle, Chi1)
	t.methylene("HB", name+" CA CB")
}

// delta adds CG as a methylene, and the heavy atom after it.
func (t *template) delta(name string, bond, angle float64) {
	t.gamma("CG", 1.520, 114.1)
	t.rotor(name, "CA CB CG", bond, angle, Chi2)
	t.methylene("HG", name+" CB CG")
}

func (t *template) sideChain(r Residue, bridged bool) {
	switch r.Name {
	case "ALA":
		t.methyl("HB", "N CA CB", bondCH)
	case "SER":
		t.gamma("OG", 1.417, 111.1)
		t.rotor("HG", "CA CB OG", bondOH, 109, Hydroxyl)
	case "CYS":
		t.gamma("SG", 1.808, 114.0)
		if !bridged {
			t.rotor("HG", "CA CB SG", bondSH, 97, Hydroxyl)
		}
	case "PRO":
		t.proline()
	case "VAL", "THR", "ILE", "LEU":
		t.branched(r.Name)
	case "ASP", "ASN", "GLU", "GLN":
		t.carbonyl(r)
	case "MET", "LYS", "ARG":
		t.long(r.Name)
	case "PHE", "TYR":
		t.phenyl(r.Name)
	case "HIS":
		t.histidine(r)
	case "TRP":
		t.tryptophan()
	}
}

// proline has a rigid ring with a mild Cγ-endo pucker.
func (t *template) proline() {
	t.atom("CG", "N CA CB", 1.500, 104.5, 22)
	t.atom("CD", "CB CA N", 1.473, 112.0, -5)
	t.closures = append(t.closures, [2]string{"CG", "CD"})
	for _, m := range [][2]string{{"HB", "CG CA CB"}, {"HG", "CD CB CG"}, {"HD", "N CG CD"}} {
		t.atom(m[0]+"2", m[1], bondCH, 110.8, 119.3)
		t.atom(m[0]+"3", m[1], bondCH, 110.8, -119.3)
	}
}

func (t *template) branched(name string) {
	switch name {
	case "VAL":
		t.rotor("CG1", "N CA CB", 1.521, 110.5, Chi1)
		t.atom("CG2", "CG1 CA CB", 1.521, 110.5, 123)
		t.atom("HB", "CG1 CA CB", bondCH, 108.3, -118.5)
		t.methyl("HG1", "CA CB CG1", bondCH)
	case "THR":
		t.rotor("OG1", "N CA CB", 1.433, 109.6, Chi1)
		t.atom("CG2", "OG1 CA CB", 1.521, 111.0, -120.7)
		t.atom("HB", "OG1 CA CB", bondCH, 108.5, 119.6)
		t.rotor("HG1", "CA CB OG1", bondOH, 109, Hydroxyl)
	case "ILE":
		t.rotor("CG1", "N CA CB", 1.530, 110.4, Chi1)
		t.atom("CG2", "CG1 CA CB", 1.521, 110.5, -123)
		t.rotor("CD1", "CA CB CG1", 1.513, 113.8, Chi2)
		t.atom("HB", "CG1 CA CB", bondCH, 108.3, 118.5)
		t.methylene("HG1", "CD1 CB CG1")
		t.methyl("HD1", "CB CG1 CD1", bondCH)
	case "LEU":
		t.gamma("CG", 1.530, 116.3)
		t.rotor("CD1", "CA CB CG", 1.521, 110.7, Chi2)
		t.atom("CD2", "CD1 CB CG", 1.521, 110.7, 123)
		t.atom("HG", "CD1 CB CG", bondCH, 108.2, -118.5)
		t.methyl("HD1", "CB CG CD1", bondCH)
		t.methyl("HD2", "CB CG CD2", bondCH)
		return
	}
	t.methyl("HG2", "CA CB CG2", bondCH)
}

// carbonyl adds the acids and their amides.
func (t *template) carbonyl(r Residue) {
	path, bond, place, turn := "CA CB CG", " CB CG", "D", Chi2
	if r.Name[0] == 'A' {
		t.gamma("CG", 1.516, 112.6)
	} else {
		t.delta("CD", 1.516, 112.6)
		path, bond, place, turn = "CB CG CD", " CG CD", "E", Chi3
	}
	first := "O" + place + "1"
	if r.Name[2] == 'N' {
		t.rotor(first, path, 1.231, 120.8, turn)
		t.atom("N"+place+"2", first+bond, 1.328, 116.4, 180)
		t.amino("H"+place+"2", bond+" N"+place+"2", 0)
		return
	}
	t.rotor(first, path, 1.249, 118.4, turn)
	t.atom("O"+place+"2", first+bond, 1.249, 118.4, 180)
}

func (t *template) long(name string) {
	if name == "MET" {
		t.delta("SD", 1.803, 112.7)
		t.rotor("CE", "CB CG SD", 1.791, 100.9, Chi3)
		t.methyl("HE", "CG SD CE", bondCH)
		return
	}
	t.delta("CD", 1.520, 111.3)
	if name == "LYS" {
		t.rotor("CE", "CB CG CD", 1.520, 111.3, Chi3)
		t.rotor("NZ", "CG CD CE", 1.489, 111.9, Chi4)
		t.methylene("HD", "CE CG CD")
		t.methylene("HE", "NZ CD CE")
		t.methyl("HZ", "CD CE NZ", bondNH)
		return
	}
	t.rotor("NE", "CB CG CD", 1.460, 112.0, Chi3)
	t.rotor("CZ", "CG CD NE", 1.329, 124.2, Chi4)
	t.atom("NH1", "CD NE CZ", 1.326, 120.5, 0)
	t.atom("NH2", "CD NE CZ", 1.326, 119.7, 180)
	t.methylene("HD", "NE CG CD")
	t.planar("HE", "CZ CD NE", bondNH, 117.9)
	t.amino("HH1", "NE CZ NH1", 0)
	t.amino("HH2", "NE CZ NH2", 0)
}

func (t *template) phenyl(name string) {
	t.gamma("CG", 1.507, 113.8)
	t.rotor("CD1", "CA CB CG", 1.387, 120.8, Chi2)
	t.atom("CD2", "CD1 CB CG", 1.387, 120.8, 180)
	t.atom("CE1", "CB CG CD1", 1.385, 121.0, 180)
	t.atom("CE2", "CB CG CD2", 1.385, 121.0, 180)
	t.atom("CZ", "CG CD1 CE1", 1.380, 119.9, 0)
	t.closures = append(t.closures, [2]string{"CZ", "CE2"})
	t.planar("HD1", "CE1 CG CD1", bondCH, 119.5)
	t.planar("HD2", "CE2 CG CD2", bondCH, 119.5)
	t.planar("HE1", "CZ CD1 CE1", bondCH, 120)
	t.planar("HE2", "CZ CD2 CE2", bondCH, 120)
	if name == "PHE" {
		t.planar("HZ", "CE2 CE1 CZ", bondCH, 120.1)
		return
	}
	t.atom("OH", "CE2 CE1 CZ", 1.376, 120.1, 180)
	t.rotor("HH", "CE1 CZ OH", bondOH, 110, Hydroxyl)
}

// histidine carries HE2, the commoner tautomer, unless only HD1 is asked for.
func (t *template) histidine(r Residue) {
	t.gamma("CG", 1.497, 113.8)
	t.rotor("ND1", "CA CB CG", 1.378, 122.7, Chi2)
	t.atom("CD2", "ND1 CB CG", 1.356, 131.2, 180)
	t.atom("CE1", "CB CG ND1", 1.321, 109.2, 180)
	t.atom("NE2", "CB CG CD2", 1.374, 107.2, 180)
	t.closures = append(t.closures, [2]string{"CE1", "NE2"})
	if r.has("HD1") {
		t.planar("HD1", "CE1 CG ND1", bondNH, 125.4)
	}
	t.planar("HD2", "NE2 CG CD2", bondCH, 126.4)
	t.planar("HE1", "NE2 ND1 CE1", bondCH, 125.8)
	if r.has("HE2") || !r.has("HD1") {
		t.planar("HE2", "CE1 CD2 NE2", bondNH, 125.5)
	}
}

func (t *template) tryptophan() {
	t.gamma("CG", 1.498, 113.6)
	t.rotor("CD1", "CA CB CG", 1.365, 126.9, Chi2)
	t.atom("CD2", "CD1 CB CG", 1.433, 126.8, 180)
	t.atom("NE1", "CB CG CD1", 1.374, 110.2, 180)
	t.atom("CE2", "CB CG CD2", 1.409, 107.2, 180)
	t.atom("CE3", "CB CG CD2", 1.398, 133.9, 0)
	t.atom("CZ2", "CG CD2 CE2", 1.394, 122.4, 180)
	t.atom("CZ3", "CG CD2 CE3", 1.382, 118.7, 180)
	t.atom("CH2", "CD2 CE2 CZ2", 1.368, 117.5, 0)
	t.closures = append(t.closures, [2]string{"NE1", "CE2"}, [2]string{"CZ3", "CH2"})
	t.planar("HD1", "NE1 CG CD1", bondCH, 124.9)
	t.planar("HE1", "CE2 CD1 NE1", bondNH, 125.5)
	t.planar("HE3", "CZ3 CD2 CE3", bondCH, 120.7)
	t.planar("HZ2", "CH2 CE2 CZ2", bondCH, 121.3)
	t.planar("HZ3", "CH2 CE3 CZ3", bondCH, 119.5)
	t.planar("HH2", "CZ3 CZ2 CH2", bondCH, 119.3)
}
