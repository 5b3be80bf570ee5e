package protein

import (
	"math"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/amino"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

// deposited returns the molecule of a structure's first model, the positions of
// its atoms there, and which of them the structure has.
func deposited(t *testing.T, elem ...string) (*Molecule, []Vec, []bool) {
	t.Helper()
	s, err := pdb.ReadFile(testenv.Data(t, elem...), pdb.Selection{})
	if err != nil {
		t.Fatal(err)
	}
	var residues []Residue
	var residueOf []int
	for v, a := range s.Atoms {
		if v == 0 || a.Seq != s.Atoms[v-1].Seq {
			residues = append(residues, Residue{Name: a.Residue, Chain: a.Chain, Seq: a.Seq, Break: v > 0 && a.Seq > s.Atoms[v-1].Seq+1})
		}
		residueOf = append(residueOf, len(residues)-1)
	}
	m, err := New(residues, nil)
	if err != nil {
		t.Fatal(err)
	}
	x, has := make([]Vec, len(m.Atoms)), make([]bool, len(m.Atoms))
	for w, p := range Vecs(s.Frames[0]) {
		if v := m.Find(residueOf[w], s.Atoms[w].Name); v >= 0 {
			x[v], has[v] = p, true
		}
	}
	return m, x, has
}

// A wrong stereo name is off by about 120° or 180°. 2kzn has all 20 amino acids.
func TestAgainstDepositedModels(t *testing.T) {
	for _, file := range [][]string{{"nmr", "2kzn", "2kzn.pdb"}, {"nmr", "2m2e", "2m2e.cif"}} {
		m, x, has := deposited(t, file...)
		type sums struct{ n, bond, angle, dihedral float64 }
		errors := map[string]sums{}
		for v, s := range m.steps {
			name, siblings := m.Atoms[v].Name, 0
			// The deposited models take a thiol for tetrahedral; it is bent further.
			if s.a < 0 || !has[v] || !has[s.a] || !has[s.b] || !has[s.c] || name == "OXT" || name == "HG" && m.Atoms[v].Residue == "CYS" {
				continue
			}
			for _, u := range m.Bonded[s.c] {
				if m.Atoms[u].Element == "H" {
					siblings++
				}
			}
			key := m.Atoms[v].Residue + " " + name
			e := errors[key]
			e.n++
			e.bond += Distance(x[v], x[s.c]) - s.bond
			e.angle += Angle(x[v], x[s.c], x[s.b]) - s.angle
			// Torsions, methyl groups and the pucker of proline are free.
			if s.torsion < 0 && siblings < 3 && key != "PRO CG" && key != "PRO CD" {
				e.dihedral += math.Abs(Wrap(Dihedral(x[s.a], x[s.b], x[s.c], x[v]) - s.dihedral))
			}
			errors[key] = e
		}
		if len(errors) < 250 {
			t.Errorf("%s: only %d kinds of atom compared", file[1], len(errors))
		}
		for key, e := range errors {
			if math.Abs(e.bond/e.n) > 0.06 || math.Abs(e.angle/e.n) > 5*Degree || e.dihedral/e.n > 15*Degree {
				t.Errorf("%s: %s is off by %.3f Å, %.1f° and %.1f°", file[1], key, e.bond/e.n, e.angle/e.n/Degree, e.dihedral/e.n/Degree)
			}
		}
	}
}

func TestCrystalStructuresPassTheChecks(t *testing.T) {
	var regions [Outlier + 1]float64
	total, clashes := 0.0, 0.0
	for _, name := range []string{"1crn.pdb", "1ubq.cif", "3o5r.pdb", "1dix.pdb"} {
		m, x, has := deposited(t, "structures", name)
		for i := range m.Residues {
			if m.Torsion(i, Phi) < 0 || m.Find(i, "OXT") >= 0 {
				continue
			}
			n, ca, c := x[m.Find(i, "N")], x[m.Find(i, "CA")], x[m.Find(i, "C")]
			regions[m.Map(i).Region(Dihedral(x[m.Find(i-1, "C")], n, ca, c), Dihedral(n, ca, c, x[m.Find(i+1, "N")]))]++
			total++
		}
		for _, c := range m.Clashes(x, SevereOverlap) {
			// The molecule is built without its disulfides.
			if has[c.U] && has[c.V] && (m.Atoms[c.U].Residue != "CYS" || m.Atoms[c.V].Residue != "CYS") {
				clashes++
			}
		}
	}
	if clashes > total/200 {
		t.Errorf("%v severe clashes in %v residues", clashes, total)
	}
	if regions[Favoured] < 0.95*total || regions[Outlier] > 0.005*total {
		t.Errorf("of %v residues, %v are favoured, allowed and outliers", total, regions)
	}
}

func TestHasEveryAtomThatRestraintsName(t *testing.T) {
	for _, letter := range oneLetter {
		residues, _ := Parse(string([]rune{letter, letter, letter}))
		for i := range residues {
			if residues[i].Name == "HIS" {
				residues[i].Protons = []string{"HD1", "HE2"}
			}
		}
		m, err := New(residues, nil)
		if err != nil {
			t.Fatal(err)
		}
		for i, r := range residues {
			names := amino.Form{Name: r.Name, First: i == 0, Last: i == 2}.Atoms()
			if first, end := m.Span(i); end-first != len(names) {
				t.Errorf("%s %d has %d atoms, want %d", r.Name, i, end-first, len(names))
			}
			for _, name := range names {
				if m.Find(i, name) < 0 {
					t.Errorf("%s %d lacks %s", r.Name, i, name)
				}
			}
		}
	}
}
