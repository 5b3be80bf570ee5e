package helix

import (
	"slices"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/topology"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

func TestBuild(t *testing.T) {
	for _, sequence := range []string{"A", "ARNDCQEGHILKMFPSTWYV", "NLYIQWLKDGGPSSGRPPPS", "WWFFYYPPIIVVTTPLL", strings.Repeat("EAAAKLF", 20)} {
		for seed := range uint64(3) {
			atoms, p, err := Build(sequence, seed)
			if err != nil || len(atoms) != geom.Count(p) {
				t.Fatal(err)
			}
			residues, _ := topology.Parse(sequence)
			m, _ := topology.New(residues, nil)
			for _, c := range m.Clashes(geom.Vecs(p), 0.5) {
				t.Errorf("%s: %v and %v overlap by %.2f Å", sequence, atoms[c.U], atoms[c.V], c.Overlap)
			}
			if _, again, _ := Build(sequence, seed); !slices.Equal(p.X, again.X) {
				t.Errorf("%s: the seed does not repeat", sequence)
			}
		}
	}
	for _, bad := range []string{"", "AXA", "A1"} {
		if _, _, err := Build(bad, 0); err == nil {
			t.Errorf("%q passed", bad)
		}
	}
}
