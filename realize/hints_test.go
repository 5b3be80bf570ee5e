package realize

import (
	"math"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

func TestBackboneHintsPredictTheSigns(t *testing.T) {
	// A helix, a strand, and the left-handed turn that glycine favours.
	residues := []struct {
		name     string
		phi, psi float64
	}{{"ALA", -63, -42}, {"VAL", -115, 128}, {"GLY", 85, 10}, {"PRO", -65, 148}, {"SER", -70, 140}}
	x := []geom.Vec{{}, {X: 1.46}, {X: 2, Y: 1.42}}
	atoms := []pdb.Atom{{Name: "N"}, {Name: "CA"}, {Name: "C"}}
	psi := 120.0
	for _, r := range residues {
		for i, torsion := range []float64{psi, 178, r.phi} {
			n := len(x)
			x = append(x, geom.Extend(x[n-3], x[n-2], x[n-1], 1.45, 115*geom.Degree, torsion*geom.Degree))
			atoms = append(atoms, pdb.Atom{Name: atoms[i].Name, Residue: r.name})
		}
		psi = r.psi
	}
	g, err := pdb.DistanceGraph(t.Context(), geom.Flatten(x), 4)
	if err != nil {
		t.Fatal(err)
	}
	hints := backboneHints(g, atoms)
	if len(hints.Signs) != 2*(len(residues)-1) || hints.Clearance == 0 {
		t.Fatalf("hints %+v", hints)
	}
	for _, s := range hints.Signs {
		v := s.Vertices
		angle := geom.Dihedral(x[v[0]], x[v[1]], x[v[2]], x[v[3]])
		if size := torsionSize(g, v); math.Abs(size-math.Abs(angle)) > 1e-9 {
			t.Errorf("%v: size %g, angle %g", v, size, angle)
		}
		if math.Abs(angle) > 20*geom.Degree && s.LogOdds*angle <= 0 {
			t.Errorf("%v: log odds %g for %g°", v, s.LogOdds, angle/geom.Degree)
		}
	}
	if hints := backboneHints(g, make([]pdb.Atom, len(x))); hints.Signs != nil || hints.Clearance != 0 {
		t.Errorf("atoms without names give %+v", hints)
	}
}
