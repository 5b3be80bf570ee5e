package realize_test

import (
	"context"
	"fmt"
	"log"

	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/realize"
)

// The same code takes a structure and a list of distances.
func ExampleReadFile() {
	ctx := context.Background()
	for _, path := range []string{"testdata/input/peptide.cif", "testdata/input/peptide.nmr"} {
		in, err := realize.ReadFile(path, pdb.Selection{})
		if err != nil {
			log.Fatal(err)
		}
		g, err := in.Graph(ctx, 6)
		if err != nil {
			log.Fatal(err)
		}
		result, err := realize.Run(ctx, g, realize.Options{K: 3, Atoms: in.Atoms})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v of %d atoms: %v\n", in.Kind, g.N(), result.Status)
	}
	// Output:
	// a structure of 9 atoms: solved
	// a list of distances of 9 atoms: solved
}
