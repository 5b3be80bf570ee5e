package pdb_test

import (
	"io"
	"slices"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

func BenchmarkReadAndWritePDB(b *testing.B) {
	path := testenv.Data(b, "structures", "2XHE.pdb")
	for b.Loop() {
		s, err := pdb.ReadFile(path, pdb.Selection{})
		if err == nil {
			err = pdb.Header{Sequences: s.Sequences}.WritePDB(io.Discard, s.Atoms, slices.Values(s.Frames))
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}
