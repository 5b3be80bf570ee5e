package topology

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/component"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

const oneLetter = "ARNDCQEGHILKMFPSTWYV"

func molecule(t *testing.T, sequence string) *Molecule {
	t.Helper()
	residues, err := Parse(sequence)
	if err != nil {
		t.Fatal(err)
	}
	m, err := New(residues, nil)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func link(i int, a string, j int, b string) component.Link {
	return component.Link{{Residue: i, Atom: a}, {Residue: j, Atom: b}}
}

func randomAngles(m *Molecule, seed uint64) []float64 {
	rng := rand.New(rand.NewPCG(seed, 1))
	angles := m.Extended()
	for t, torsion := range m.Torsions {
		if torsion.Free() {
			angles[t] = geom.Wrap(7 * rng.Float64())
		}
	}
	return angles
}

func TestAtomCounts(t *testing.T) {
	want := []int{10, 24, 14, 12, 11, 17, 15, 7, 17, 19, 19, 22, 17, 20, 14, 11, 14, 24, 21, 16}
	m := molecule(t, "G"+oneLetter+"G")
	for i, n := range want {
		if first, end := m.Span(i + 1); end-first != n {
			t.Errorf("%s has %d atoms, want %d", m.Residues[i+1].Name, end-first, n)
		}
	}
}

// Ring closures and the angles between siblings are in no table: they must come out right.
func TestBondsAndAngles(t *testing.T) {
	for _, sequence := range []string{oneLetter, "PP", "G"} {
		m := molecule(t, sequence)
		x := m.Positions(randomAngles(m, 1))
		for v, bonded := range m.Bonded {
			for k, u := range bonded {
				low, high := 1.22, 1.55
				switch pair := m.Atoms[u].Element + m.Atoms[v].Element; {
				case strings.Contains(pair, "S"):
					high = 1.82
				case strings.Contains(pair, "H"):
					low, high = 0.95, 1.10
				}
				if d := geom.Distance(x[u], x[v]); !(d >= low && d <= high) {
					t.Errorf("bond %v to %v is %.3f Å", m.Atoms[u], m.Atoms[v], d)
				}
				for _, w := range bonded[:k] {
					low, high := 105.0, 134.5
					if len(bonded) == 4 || m.Atoms[v].Element == "S" {
						low, high = 96, 117
					}
					if a := geom.Angle(x[u], x[v], x[w]) / geom.Degree; !(a >= low && a <= high) {
						t.Errorf("angle %s, %v, %s is %.1f°", m.Atoms[u].Name, m.Atoms[v], m.Atoms[w].Name, a)
					}
				}
			}
		}
	}
}

func TestLAminoAcids(t *testing.T) {
	m := molecule(t, oneLetter)
	x := m.Positions(randomAngles(m, 2))
	for i, r := range m.Residues {
		if r.Name == "GLY" {
			continue
		}
		at := func(name string) geom.Vec { return x[m.Find(i, name)].Sub(x[m.Find(i, "CA")]) }
		if volume := at("N").Dot(at("C").Cross(at("CB"))); volume < 2.2 || volume > 2.9 {
			t.Errorf("%s has the chiral volume %.2f, want about +2.5", r.Name, volume)
		}
	}
}

func TestTorsionsTurnRigidGroups(t *testing.T) {
	m := molecule(t, oneLetter)
	angles := randomAngles(m, 3)
	x, y := m.Positions(angles), m.Positions(randomAngles(m, 4))
	for k, torsion := range m.Torsions {
		a := torsion.Atoms
		if got := geom.Dihedral(x[a[0]], x[a[1]], x[a[2]], x[a[3]]); math.Abs(geom.Wrap(got-angles[k]-torsion.Offset)) > 1e-9 {
			t.Errorf("torsion %d is %v, want %v", k, got, angles[k]+torsion.Offset)
		}
		if torsion.Parent >= k || m.Group[a[2]] != torsion.Parent || m.Group[a[3]] != k {
			t.Errorf("torsion %d is misplaced in the tree", k)
		}
	}
	for v := range x {
		for u := range v {
			if m.Group[u] == m.Group[v] && math.Abs(geom.Distance(x[u], x[v])-geom.Distance(y[u], y[v])) > 1e-9 {
				t.Errorf("%v and %v are not rigid", m.Atoms[u], m.Atoms[v])
			}
		}
	}
}

func TestEndsCisBridgesAndProtons(t *testing.T) {
	residues, _ := Parse("CAPHCD")
	residues[2].Cis, residues[4].Break = true, true
	residues[3].Protons = []string{"HD1", "HE2"}
	m, err := New(residues, []component.Link{link(0, "SG", 4, "SG")})
	if err != nil {
		t.Fatal(err)
	}
	x := m.Positions(m.Extended())
	if d := geom.Distance(x[m.Find(1, "CA")], x[m.Find(2, "CA")]); math.Abs(d-2.95) > 0.1 {
		t.Errorf("CA to CA across a cis bond is %.2f Å", d)
	}
	for _, c := range []struct {
		residue int
		name    string
		present bool
	}{
		{0, "H3", true}, {0, "H", false}, {0, "HG", false}, {2, "H", false}, {2, "OXT", false}, {3, "OXT", true},
		{3, "HD1", true}, {3, "HE2", true}, {4, "H1", true}, {5, "OXT", true},
	} {
		if got := m.Find(c.residue, c.name) >= 0; got != c.present {
			t.Errorf("residue %d has %s: %v", c.residue, c.name, got)
		}
	}
	if m.Chains() != 2 || !slices.Contains(m.Bonded[m.Find(0, "SG")], m.Find(4, "SG")) {
		t.Error("want two chains, joined by the disulfide")
	}
	if _, err := New(residues, []component.Link{link(0, "SG", 1, "SG")}); err == nil {
		t.Error("a disulfide to alanine passed")
	}
}

func TestClashesAgainstAllPairs(t *testing.T) {
	m := molecule(t, oneLetter)
	x := m.Positions(randomAngles(m, 5))
	want := 0
	for v := range x {
		for u := range v {
			if Contact(m.Class(u), m.Class(v))-geom.Distance(x[u], x[v]) > 0.1 && !slices.Contains(m.Within(v, 3), u) {
				want++
			}
		}
	}
	if got := len(m.Clashes(x, 0.1)); got != want || want == 0 {
		t.Errorf("%d clashes, want %d", got, want)
	}
}
