package component

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/star"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

func read(text string) ([]*Component, error) {
	frames, err := star.Parse(&textio.Text{Name: "test.cif", Data: []byte(text)})
	if err != nil {
		return nil, err
	}
	return ReadDictionary(frames, "test.cif")
}

// monomer writes a molecule as the CCP4 monomer library does, with coordinates or with restraints alone.
func monomer(c *Component, group string, coordinates bool) string {
	var atoms, bonds, angles, centres strings.Builder
	for v, a := range c.Atoms {
		at := ". . ."
		if coordinates {
			at = fmt.Sprintf("%.3f %.3f %.3f", a.At.X, a.At.Y, a.At.Z)
		}
		fmt.Fprintf(&atoms, "X %q %s %s\n", a.Name, strings.ToUpper(a.Element), at)
		for k, u := range a.Bonded {
			if u < v {
				fmt.Fprintf(&bonds, "X %q %q %.3f\n", c.Atoms[u].Name, a.Name, c.length(u, v))
			}
			for _, w := range a.Bonded[:k] {
				fmt.Fprintf(&angles, "X %q %q %q %.2f\n", c.Atoms[u].Name, a.Name, c.Atoms[w].Name, c.angle(u, v, w)/geom.Degree)
			}
		}
		if h := c.Heavy(v); len(h) == 3 && len(a.Bonded) == 4 {
			sign := map[bool]string{true: "positiv", false: "negativ"}[geom.Volume(a.At, c.Atoms[h[0]].At, c.Atoms[h[1]].At, c.Atoms[h[2]].At) > 0]
			fmt.Fprintf(&centres, "X %q %q %q %q %s\n", a.Name, c.Atoms[h[0]].Name, c.Atoms[h[1]].Name, c.Atoms[h[2]].Name, sign)
		}
	}
	loop := func(category, columns string, rows *strings.Builder) string {
		return "loop_\n_chem_comp_" + category + "." + strings.Join(strings.Fields("comp_id "+columns), "\n_chem_comp_"+category+".") + "\n" + rows.String()
	}
	return "data_comp_list\nloop_\n_chem_comp.id\n_chem_comp.group\nX " + group + "\ndata_comp_X\n" +
		loop("atom", "atom_id type_symbol x y z", &atoms) + loop("bond", "atom_id_1 atom_id_2 value_dist", &bonds) +
		loop("angle", "atom_id_1 atom_id_2 atom_id_3 value_angle", &angles) + loop("chir", "atom_id_centre atom_id_1 atom_id_2 atom_id_3 volume_sign", &centres)
}

func TestMonomerLibrary(t *testing.T) {
	for name, group := range map[string]string{"THR": "L-peptide", "DIL": "D-peptide", "HYP": "P-peptide", "U": "RNA"} {
		want := free(t, Builtin(name))
		for _, coordinates := range []bool{true, false} {
			all, err := read(monomer(&want.Component, group, coordinates))
			if err != nil || len(all) != 1 || all[0].Kind != want.Kind {
				t.Fatalf("%s: %v, %v", name, all, err)
			}
			got := free(t, all[0])
			checkGeometry(t, &got.Component)
			sameChemistry(t, &got.Component, &want.Component)
		}
	}
}

func TestBadDictionaries(t *testing.T) {
	serine := &free(t, Builtin("SER")).Component
	good, bare := monomer(serine, "peptide", true), monomer(serine, "peptide", false)
	for want, text := range map[string]string{
		"joins no two atoms": strings.Replace(good, `X "N" "CA"`, `X "N" "CX"`, 1),
		"is not known":       strings.Replace(good, `"OG" O`, `"OG" Q`, 1),
		"no length":          strings.Replace(bare, "1.458", "?", 1),
		"no geometry":        strings.ReplaceAll(bare, " 109.50", " 179.00"),
	} {
		if _, err := read(text); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "test.cif:") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestChemicalComponentDictionary(t *testing.T) {
	want := map[string]string{"ACE": "0  ", "ETA": "3 N ", "IAS": "1 N CG", "NH2": "0  ", "SF4": "0  "}
	paths, _ := filepath.Glob(filepath.Join(testenv.Data(t, "components"), "*.cif"))
	for _, path := range paths {
		text, _ := os.ReadFile(path)
		all, err := read(string(text))
		if err != nil || len(all) != 1 {
			t.Fatalf("%s: %v", path, err)
		}
		c := all[0]
		if got := fmt.Sprintf("%d %s %s", c.Kind, c.Head, c.Tail); got != want[c.Name] && (want[c.Name] != "" || got != "1 N C") {
			t.Errorf("%s has the kind and ends %q", c.Name, got)
		}
		if known := Builtin(c.Name); known != nil && known.Kind == AminoAcid {
			sameChemistry(t, c, known)
		}
		if c.Name != "SF4" && c.Name != "NH2" {
			checkGeometry(t, &free(t, c).Component)
		}
	}
}
