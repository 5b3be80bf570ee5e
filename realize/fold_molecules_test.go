package realize_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
	"github.com/ctop-pipeline/ctop-pipeline/realize"
)

// oneModel returns an mmCIF file without the atoms of all models but one.
func oneModel(cif []byte, model string) []byte {
	var kept []byte
	for line := range bytes.Lines(cif) {
		fields := bytes.Fields(line)
		if atom := bytes.HasPrefix(line, []byte("ATOM ")) || bytes.HasPrefix(line, []byte("HETATM ")); !atom || string(fields[len(fields)-1]) == model {
			kept = append(kept, line...)
		}
	}
	return kept
}

// A structure among the inputs gives chemistry, and nothing of its conformation.
func TestAnyModelGivesTheSameEnsemble(t *testing.T) {
	ids := []string{"6nox", "5z5q", "6ggz", "2mgt", "17ra", "2n21"}
	for _, id := range ids[:testenv.Size(2, len(ids))] {
		structure, err := textio.Load(testenv.Data(t, "molecules", id, id+".cif.gz"))
		if err != nil {
			t.Fatal(err)
		}
		restraints, err := textio.Load(testenv.Data(t, "molecules", id, id+".str.gz"))
		if err != nil {
			t.Fatal(err)
		}
		var first []float64
		for _, model := range []string{"1", "7"} {
			set, err := nmr.Read([]nmr.Source{
				{Name: id + ".cif", R: bytes.NewReader(oneModel(structure.Data, model))}, {Name: id + ".str", R: bytes.NewReader(restraints.Data)},
			}, nmr.Options{})
			if err != nil {
				t.Fatal(err)
			}
			x := foldSet(t, set, realize.FoldOptions{Models: 1}).Frames[0].X
			if first != nil && !slices.Equal(x, first) {
				t.Errorf("%s: model %s gives another ensemble than model 1", id, model)
			}
			first = x
		}
	}
}
