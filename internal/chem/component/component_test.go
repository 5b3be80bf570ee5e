package component

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

const builtIn = "ALA ARG ASN ASP CYS GLN GLU GLY HIS ILE LEU LYS MET PHE PRO SER THR TRP TYR VAL " +
	"DAL DAR DSG DAS DCY DGN DGL DHI DIL DLE DLY MED DPN DPR DSN DTH DTR DTY DVA DBB DNE " +
	"ABA AIB DAB ORN NLE MSE SEC HYP PCA SEP TPO PTR TYS CSO CGU M3L MLY ALY SAR DHA DBU ACE FOR NH2 NME " +
	"A C G U DA DC DG DT DU I DI PSU 5MU 5MC 5CM BRU 4SU 1MG OMG OMC OMU 8OG"

// free returns a component as a molecule of its own.
func free(t *testing.T, c *Component) *Form {
	t.Helper()
	forms, err := Forms([]Residue{{Component: c, First: true}}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return forms[0].With(nil)
}

// checkGeometry fails unless bonds and angles are those of an organic molecule.
func checkGeometry(t *testing.T, c *Component) {
	t.Helper()
	if err := c.check(); err != nil {
		t.Error(err)
	}
	for v, a := range c.Atoms {
		if c.Find(a.Name) != v || len(a.Bonded) > 4 || a.Element == "C" && len(a.Bonded) < 3 {
			t.Errorf("%s %s is there twice, or has %d bonds", c.Name, a.Name, len(a.Bonded))
		}
		for k, u := range a.Bonded {
			if over := c.length(u, v) - chem.CovalentRadius(a.Element) - chem.CovalentRadius(c.Atoms[u].Element); over > 0.08 || over < -0.3 {
				t.Errorf("%s %s-%s is %.2f Å long", c.Name, a.Name, c.Atoms[u].Name, c.length(u, v))
			}
			for _, w := range a.Bonded[:k] {
				if angle := c.angle(u, v, w) / geom.Degree; !(angle > 95 && angle < 135) || len(a.Bonded) == 4 && angle > 121 {
					t.Errorf("%s %s-%s-%s is %.0f°", c.Name, c.Atoms[u].Name, a.Name, c.Atoms[w].Name, angle)
				}
			}
		}
	}
}

func TestBuiltInGeometry(t *testing.T) {
	for name := range strings.FieldsSeq(builtIn) {
		c := Builtin(name)
		if c == nil || c.Name != name || c != Builtin(name) {
			t.Fatalf("%s is not built in", name)
		}
		checkGeometry(t, &free(t, c).Component)
		if c.Mirrored() != (levo(name) != "") {
			t.Errorf("%s is mirrored: %v", name, c.Mirrored())
		}
	}
	for name, element := range map[string]string{"ZN": "Zn", "CA": "Ca", "FE2": "Fe", "CL": "Cl", "IOD": "I"} {
		if c := Builtin(name); c == nil || c.Kind != Ion || c.Atoms[0].Element != element {
			t.Errorf("%s is %+v", name, c)
		}
	}
	for _, name := range []string{"", "XYZ", "zn", "NO", "N"} {
		if Builtin(name) != nil {
			t.Errorf("%q is built in", name)
		}
	}
}

func TestLinksReplaceAtoms(t *testing.T) {
	for _, c := range []struct {
		residues, atoms string // two of each
		gone, kept      string // of the first
	}{
		{"CYS CYS", "SG SG", "HG", "HB2"},
		{"ASP GLY", "CG N", "OD2 HD2", "OD1"},
		{"GLY ASP", "N CG", "H1 H2 H3", "H"},
		{"LYS GLY", "NZ C", "HZ2 HZ3", "HZ1"},
		{"GLY LYS", "C NZ", "OXT", "O"},
		{"DBB CYS", "CB SG", "HB3", "HB2"},
		{"HIS ZN", "NE2 ZN", "HE2", "HD1"},
		{"CYS ZN", "SG ZN", "HG", "SG"},
		{"G U", "P O3'", "HO5'", "P OP1 OP2"},
	} {
		names, atoms := strings.Fields(c.residues), strings.Fields(c.atoms)
		forms, err := Forms([]Residue{{Component: Builtin(names[0]), First: true}, {Component: Builtin(names[1]), First: true}}, []Link{{{0, atoms[0]}, {1, atoms[1]}}})
		if err != nil {
			t.Fatal(err)
		}
		f := forms[0].With(nil)
		for name := range strings.FieldsSeq(c.gone + " " + c.kept) {
			if has := f.Find(name) >= 0; has != slices.Contains(strings.Fields(c.kept), name) {
				t.Errorf("%s linked at %s has %s: %v", c.residues, c.atoms, name, has)
			}
		}
	}
	for _, l := range []Link{{{0, "XX"}, {1, "N"}}, {{0, "HA"}, {1, "N"}}, {{0, "CG"}, {1, "N"}}, {{0, "N"}, {2, "N"}}, {{0, "N"}, {0, "N"}}} {
		if _, err := Forms([]Residue{{Component: Builtin("PHE"), First: true}, {Component: Builtin("ALA"), First: true}}, []Link{l}); err == nil {
			t.Errorf("the link %v passed", l)
		}
	}
}

func TestStereoPairs(t *testing.T) {
	for name, want := range map[string]string{"VAL": "CG1/CG2", "TYR": "CD1=CD2 HB2/HB3", "ASN": "HB2/HB3 HD21/HD22", "DT": "H5'/H5'' H2'/H2''", "ALA": ""} {
		var got []string
		for _, s := range free(t, Builtin(name)).StereoPairs() {
			got = append(got, strings.Join(s.Pairs[0][:], map[bool]string{false: "/", true: "="}[s.Symmetric]))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s has %v, want %s", name, got, want)
		}
	}
}

func placedAtoms(c *Component, hydrogens bool) (atoms []Placed) {
	for _, a := range c.Atoms {
		if hydrogens || a.Element != "H" {
			atoms = append(atoms, Placed{a.Name, a.Element, a.At})
		}
	}
	return atoms
}

// sameChemistry fails unless the heavy atoms of want have, in got, the same bonds and hands.
func sameChemistry(t *testing.T, got, want *Component) {
	t.Helper()
	for w, a := range want.Atoms {
		v, heavy := got.Find(a.Name), want.names(want.Heavy(w))
		if want.IsHydrogen(w) {
			continue
		}
		if v < 0 || !slices.Equal(slices.Sorted(slices.Values(got.names(got.Heavy(v)))), slices.Sorted(slices.Values(heavy))) {
			t.Fatalf("%s %s is missing, or has other bonds", want.Name, a.Name)
		}
		if len(heavy) < 3 || len(a.Bonded) < 4 || a.Element != "C" {
			continue
		}
		hand := func(c *Component) float64 {
			return c.dihedral(c.Find(heavy[0]), c.Find(heavy[1]), c.Find(a.Name), c.Find(heavy[2]))
		}
		if math.Abs(hand(got)-hand(want)) > 15*geom.Degree {
			t.Errorf("%s %s has another hand", want.Name, a.Name)
		}
	}
}

func TestPerceiveFindsTheBuiltInChemistry(t *testing.T) {
	for name := range strings.FieldsSeq(builtIn) {
		known := Builtin(name)
		if known.Kind == Cap {
			continue
		}
		want := free(t, known)
		for _, hydrogens := range []bool{true, false} {
			c, err := Perceive(name, placedAtoms(&want.Component, hydrogens), nil)
			if err != nil {
				t.Fatal(err)
			}
			got := free(t, c)
			checkGeometry(t, &got.Component)
			sameChemistry(t, &got.Component, &want.Component)
			if c.Kind != known.Kind || c.Tail != known.Tail {
				t.Errorf("%s is of kind %d, with the tail %q", name, c.Kind, c.Tail)
			}
			for w, a := range want.Atoms {
				if want.IsHydrogen(w) {
					continue
				}
				// These have the ring of a parent that has its protons elsewhere.
				unclear := !hydrogens && (known.Parent == "HIS" || name == "PSU" || name == "8OG")
				v := got.Find(a.Name)
				if n := len(got.hydrogens(v)); n != len(want.hydrogens(w)) && (!unclear || a.Element != "N") {
					t.Errorf("%s %s has %d hydrogens (given: %v)", name, a.Name, n, hydrogens)
				}
				for _, u := range want.Heavy(w) {
					if got.Freedom(v, got.Find(want.Atoms[u].Name)) != want.Freedom(w, u) {
						t.Errorf("%s %s-%s turns in another way", name, a.Name, want.Atoms[u].Name)
					}
				}
			}
		}
	}
}

func TestPerceiveForgetsTheSugarPucker(t *testing.T) {
	south := free(t, Builtin("DA")).clone("X")
	south.substitute("H2''", "O2'", 1.41)
	c, err := Perceive("X", placedAtoms(south, false), nil)
	if err != nil {
		t.Fatal(err)
	}
	ring, _ := c.path("C1'", "C2'", "C3'", "C4'")
	if nu2 := c.dihedral(ring[0], ring[1], ring[2], ring[3]) / geom.Degree; math.Abs(nu2-35.8) > 0.1 {
		t.Errorf("ν2 is %.1f°, not that of the standard ribose", nu2)
	}
	checkGeometry(t, &free(t, c).Component)
}

func TestPerceiveRefusesWhatIsNoMolecule(t *testing.T) {
	far := geom.Vec{X: 9}
	for want, atoms := range map[string][]Placed{
		"0 atoms":       nil,
		"is not known":  {{"Q", "Qq", far}},
		"names of":      {{"C", "C", far}, {"C", "C", geom.Vec{}}},
		"no bonds lead": {{"C1", "C", far}, {"C2", "C", geom.Vec{}}},
		"Å long":        {{"C1", "C", far}, {"C2", "C", far}},
		"hydrogen":      {{"H", "H", far}},
	} {
		if _, err := Perceive("X", atoms, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
