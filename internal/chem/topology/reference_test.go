package topology

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/prefer"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// firstModel reads the ATOM records of the first model of an archive entry, in
// its first conformation. The real readers lie above this package.
func firstModel(t *testing.T, path string) (atoms []Atom, x []geom.Vec) {
	t.Helper()
	text, err := textio.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text.Data)) {
		if strings.HasPrefix(line, "ENDMDL") {
			break
		}
		if !strings.HasPrefix(line, "ATOM ") {
			continue
		}
		var conformer string
		var cells []string
		if f := strings.Fields(line); !strings.Contains(path, ".cif") {
			conformer, cells = line[16:17], []string{line[12:16], line[17:20], line[21:22], line[22:26], line[30:38], line[38:46], line[46:54]}
		} else if f[len(f)-1] == "1" {
			conformer, cells = f[4], []string{strings.Trim(f[3], `"`), f[5], f[6], f[8], f[10], f[11], f[12]}
		}
		if !strings.ContainsAny(conformer, " .A") {
			continue
		}
		var a Atom
		var p geom.Vec
		if _, err := fmt.Sscan(strings.Join(cells, " "), &a.Name, &a.Residue, &a.Chain, &a.Seq, &p.X, &p.Y, &p.Z); err != nil {
			t.Fatalf("%s: %q: %v", path, line, err)
		}
		atoms, x = append(atoms, a), append(x, p)
	}
	return atoms, x
}

// deposited returns the molecule of a structure's first model, the positions of
// its atoms there, and which of them the structure has.
func deposited(t *testing.T, elem ...string) (*Molecule, []geom.Vec, []bool) {
	t.Helper()
	atoms, at := firstModel(t, testenv.Data(t, elem...))
	var residues []Residue
	var residueOf []int
	for v, a := range atoms {
		if v == 0 || a.Seq != atoms[v-1].Seq {
			residues = append(residues, Residue{Name: a.Residue, Chain: a.Chain, Seq: a.Seq, Break: v > 0 && a.Seq > atoms[v-1].Seq+1})
		}
		residueOf = append(residueOf, len(residues)-1)
	}
	m, err := New(residues, nil)
	if err != nil {
		t.Fatal(err)
	}
	x, has := make([]geom.Vec, len(m.Atoms)), make([]bool, len(m.Atoms))
	for w, p := range at {
		if v := m.Find(residueOf[w], atoms[w].Name); v >= 0 {
			x[v], has[v] = p, true
		}
	}
	return m, x, has
}

// A wrong stereo name is off by about 120° or 180°. 2kzn has all 20 amino acids.
func TestAgainstDepositedModels(t *testing.T) {
	for _, file := range [][]string{
		{"nmr", "2kzn", "2kzn.pdb"}, {"nmr", "2m2e", "2m2e.cif"}, {"molecules", "2mxs", "2mxs.cif.gz"}, {"molecules", "2l7d", "2l7d.cif.gz"},
	} {
		m, x, has := deposited(t, file...)
		ideal := m.Positions(m.Extended())
		type sums struct{ n, bond, angle, improper float64 }
		errors := map[string]sums{}
		for c, bonded := range m.Bonded {
			hydrogens := slices.DeleteFunc(slices.Clone(bonded), func(v int) bool { return m.Atoms[v].Element != "H" })
			// The deposited models take a thiol for tetrahedral; it is bent further.
			if len(bonded) < 2 || !has[c] || m.Atoms[c].Name == "SG" || slices.ContainsFunc(bonded, func(v int) bool { return !has[v] || m.Atoms[v].Name == "OXT" }) {
				continue
			}
			for k, v := range bonded[1:] {
				key := m.Atoms[c].Residue + " " + m.Atoms[c].Name + "-" + m.Atoms[v].Name
				e, b := errors[key], bonded[0]
				e.n++
				e.bond += geom.Distance(x[v], x[c]) - geom.Distance(ideal[v], ideal[c])
				e.angle += geom.Angle(x[v], x[c], x[b]) - geom.Angle(ideal[v], ideal[c], ideal[b])
				if a := bonded[1]; k > 0 && len(hydrogens) < 3 { // the hydrogens of a methyl group have no order
					e.improper += math.Abs(geom.Wrap(geom.Dihedral(x[a], x[b], x[c], x[v]) - geom.Dihedral(ideal[a], ideal[b], ideal[c], ideal[v])))
				}
				errors[key] = e
			}
		}
		if len(errors) < 120 {
			t.Errorf("%s: only %d kinds of bond compared", file[1], len(errors))
		}
		for key, e := range errors {
			if math.Abs(e.bond/e.n) > 0.06 || math.Abs(e.angle/e.n) > 7*geom.Degree || e.improper/e.n > 15*geom.Degree {
				t.Errorf("%s: %s is off by %.3f Å, %.1f° and %.1f°", file[1], key, e.bond/e.n, e.angle/e.n/geom.Degree, e.improper/e.n/geom.Degree)
			}
		}
	}
}

func TestCrystalStructuresPassTheChecks(t *testing.T) {
	var regions [prefer.Outlier + 1]float64
	total, clashes := 0.0, 0.0
	for _, name := range []string{"1crn.pdb", "1ubq.cif", "3o5r.pdb", "1dix.pdb"} {
		m, x, has := deposited(t, "structures", name)
		for i := range m.Residues {
			rama, ok := m.Ramachandran(i)
			if !ok || m.Find(i, "OXT") >= 0 {
				continue
			}
			n, ca, c := x[m.Find(i, "N")], x[m.Find(i, "CA")], x[m.Find(i, "C")]
			regions[rama.Region(geom.Dihedral(x[m.Find(i-1, "C")], n, ca, c), geom.Dihedral(n, ca, c, x[m.Find(i+1, "N")]))]++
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
	if regions[prefer.Favoured] < 0.95*total || regions[prefer.Outlier] > 0.005*total {
		t.Errorf("of %v residues, %v are favoured, allowed and outliers", total, regions)
	}
}
