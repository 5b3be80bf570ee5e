package cli

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/job"
	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/noesy"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
)

// hairpinProduct makes the example protein, or for the kind "peaks" its NMR data.
func hairpinProduct(ctx context.Context, kind string, seed uint64) (product, error) {
	h, err := noesy.NewHairpin(ctx, seed)
	if err != nil {
		return product{}, err
	}
	if kind == "hairpin" {
		return product{name: "hairpin.pdb", vertices: len(h.Atoms), write: func(w io.Writer) error {
			return pdb.WritePDB(w, "generated helical hairpin", h.Atoms, slices.Values([]graph.Points{h.Points}))
		}}, nil
	}
	set, err := h.Measure(seed)
	if err != nil {
		return product{}, fmt.Errorf("simulating the peaks: %w", err)
	}
	return product{name: "hairpin.nef", vertices: len(h.Atoms), write: func(w io.Writer) error {
		return nmr.WriteNEF(w, set, nmr.NEFOptions{Name: "simulated_hairpin", Version: job.Version(), Created: noesy.Date})
	}}, nil
}
