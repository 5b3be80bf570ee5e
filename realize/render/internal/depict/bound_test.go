package depict

import (
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

func TestEnsembleShowsBasesLigandsAndIons(t *testing.T) {
	var atoms []pdb.Atom
	p := graph.Points{K: 3}
	add := func(a pdb.Atom, x, y, z float64) { atoms, p.X = append(atoms, a), append(p.X, x, y, z) }
	for i := range 8 {
		for k, name := range []string{"C4'", "N1", "C2", "N3"} {
			add(pdb.Atom{Name: name, Element: name[:1], Residue: "U", Chain: "A", Seq: i + 1}, 6*float64(i), 1.4*float64(k), float64(i%3))
		}
	}
	add(pdb.Atom{Name: "CA", Element: "C", Residue: "ARG", Chain: "B", Seq: 1}, 0, 12, 0)
	add(pdb.Atom{Name: "MG", Element: "Mg", Residue: "MG", Chain: "C", Seq: 1, Ligand: true}, 9, 12, 0)
	m, err := Build(t.Context(), Input{Frames: []graph.Points{p, p}, Atoms: atoms})
	if err != nil || m.Style != Trace {
		t.Fatalf("%+v, %v", m, err)
	}
	shown := map[string]bool{}
	for _, s := range m.Shapes {
		if s.Frame == 1 && s.Vertex >= 0 {
			shown[atoms[s.Vertex].Name] = true
		}
	}
	if !shown["N3"] || !shown["CA"] || !shown["MG"] {
		t.Errorf("the second model shows only %v", shown)
	}
}
