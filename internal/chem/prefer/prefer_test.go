package prefer

import (
	"math"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

func TestMapsAreDistributions(t *testing.T) {
	all := []Map{General, Glycine, Proline, PreProline, Branched, Disubstituted, General.Mirror(), Staggered, Hydroxyl, Conjugated, Unhindered}
	for _, s := range []Strand{RNA, DNA} {
		all = append(all, s.Any.AlphaGamma, s.Any.Beta, s.Any.EpsilonZeta, s.Helix.AlphaGamma, s.Helix.Beta, s.Helix.EpsilonZeta, s.Ring, s.Purine, s.Pyrimidine)
	}
	for residue := range strings.FieldsSeq("ARG ASN ASP CYS GLN GLU HIS ILE LEU LYS MET PHE PRO SER THR TRP TYR VAL") {
		for n := 1; n <= 4; n++ {
			if m, ok := Chi(residue, n); ok {
				all = append(all, m)
			}
		}
	}
	for residue := range strings.FieldsSeq("ASN ASP GLU HIS ILE LEU LYS PHE TRP") {
		m, _ := Rotamers(residue)
		all = append(all, m)
	}
	const step, steps = 5, 72
	names := map[string]bool{}
	for _, m := range all {
		sum, cells, area := 0.0, steps*steps, float64(step*step)
		if m.Single() {
			cells, area = steps, step
		}
		for k := range cells {
			sum += area * m.Density(float64(k%steps)*step*geom.Degree, float64(k/steps)*step*geom.Degree)
		}
		if math.Abs(sum-1) > 0.005 || names[m.Name] {
			t.Errorf("map %q sums to %v, or its name is taken", m.Name, sum)
		}
		names[m.Name] = true
	}
}

func TestRegions(t *testing.T) {
	for _, m := range []Map{General, Glycine, Proline, PreProline, Branched, Disubstituted} {
		if m.Region(-62*geom.Degree, -40*geom.Degree) != Favoured || m.Region(0, 0) != Outlier || m.Mirror().Region(62*geom.Degree, 40*geom.Degree) != Favoured {
			t.Errorf("map %q misgrades the helix, its mirror image or the origin", m.Name)
		}
	}
}
