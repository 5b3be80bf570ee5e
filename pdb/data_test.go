package pdb_test

import (
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

func TestReferenceCounts(t *testing.T) {
	table, err := os.ReadFile(testenv.Data(t, "structures", "EXPECTED.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		cells := strings.Split(row, "\t")
		t.Run(cells[0], func(t *testing.T) {
			testenv.LongIfLarge(t, testenv.Data(t, "structures", cells[0]))
			for i, set := range []pdb.Set{pdb.Backbone, pdb.Heavy, pdb.All} {
				s, err := pdb.ReadFile(testenv.Data(t, "structures", cells[0]), pdb.Selection{Atoms: set})
				if want := cells[4+i]; want == "0" {
					if err == nil || !strings.Contains(err.Error(), "the file holds") {
						t.Errorf("%v: got the error %v, want one that says what the file holds", set, err)
					}
					t.Log(err)
					continue
				} else if err != nil {
					t.Fatal(err)
				} else if got := strconv.Itoa(len(s.Atoms)); got != want {
					t.Errorf("%v: %s atoms, want %s", set, got, want)
				}
				if set == pdb.All {
					t.Log(s.Notes)
					if chains, residues := countResidues(s.Atoms); strconv.Itoa(chains) != cells[2] || strconv.Itoa(residues) != cells[3] {
						t.Errorf("%d chains and %d residues, want %s and %s", chains, residues, cells[2], cells[3])
					}
				}
			}
		})
	}
}

func countResidues(atoms []pdb.Atom) (chains, residues int) {
	names := map[string]bool{}
	for i, a := range atoms {
		names[a.Chain] = true
		if i == 0 || a.Chain != atoms[i-1].Chain || a.Seq != atoms[i-1].Seq || a.Insertion != atoms[i-1].Insertion {
			residues++
		}
	}
	return len(names), residues
}

// Equal atoms at equal positions give the same graph at any cutoff.
func TestPDBAndCIFAgree(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Data(t, "structures"), "*.cif"))
	pairs := 0
	for _, path := range paths {
		twin := strings.TrimSuffix(path, ".cif") + ".pdb"
		if _, err := os.Stat(twin); err != nil {
			continue
		}
		pairs++
		a, errA := pdb.ReadFile(path, pdb.Selection{AllModels: true})
		b, errB := pdb.ReadFile(twin, pdb.Selection{AllModels: true})
		if errA != nil || errB != nil {
			t.Fatal(errA, errB)
		}
		if !reflect.DeepEqual(a.Frames, b.Frames) {
			t.Errorf("%s: the coordinates differ from those of the PDB file", path)
			continue
		}
		for i := range a.Atoms {
			if x, y := a.Atoms[i], b.Atoms[i]; x.String() != y.String() || x.Element != y.Element {
				t.Errorf("%s: atom %d is %v, but %v in the PDB file", path, i, x, y)
				break
			}
		}
	}
	if pairs == 0 {
		t.Error("found no pairs")
	}
}
