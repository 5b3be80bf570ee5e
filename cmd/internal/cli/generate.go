package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/config"
	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/job"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/graph/gen"
	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/helix"
	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/topology"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

var generators = []string{"gnm", "planted", "wheel", "pseudo-protein", "chain", "peptide", "hairpin", "peaks"}

// recipe holds the flags of generate.
type recipe struct {
	n, edges, extra, reach int
	density, keep, share   float64
	sequence               string
}

func (a *app) generateCommand() *cobra.Command {
	var r recipe
	cmd := &cobra.Command{
		Use:   "generate KIND",
		Short: "Make a seeded graph, distance list, peptide or NOESY project",
		Long: `Make a test instance. The same flags and --seed give the same file. It is printed
unless --out is given.

  gnm             a uniform random graph G(n,M), as DIMACS     -n, --edges or --density
  planted         a shuffled order with extra edges, as DIMACS -n, -k, --extra
  wheel           a hub joined to a cycle, as DIMACS           -n
  pseudo-protein  a thinned backbone graph, as DIMACS          -n, --keep
  chain           a chain in R^K, as a distance list           -n, -k, --reach, --share
  peptide         a helical peptide with all atoms, as PDB     --sequence
  hairpin         a protein of two packed helices, as PDB
  peaks           its simulated shifts and NOESY peaks, as NEF`,
		Example: `  ctop-pipeline generate gnm -n 60 --density 0.4 --seed 7 > gnm.col
  ctop-pipeline generate chain -n 1000 -k 4 | ctop-pipeline run - -k 4`,
		Args:      needs("one of gnm, planted, wheel, pseudo-protein, chain, peptide, hairpin and peaks", 1, 1),
		ValidArgs: generators,
		RunE: func(cmd *cobra.Command, args []string) error {
			if !slices.Contains(generators, args[0]) {
				return usageError{config.Unknown("kind", args[0], generators)}
			}
			if !cmd.Flags().Changed("edges") {
				r.edges = int(math.Round(r.density * float64(r.n) * float64(r.n-1) / 2))
			} else if cmd.Flags().Changed("density") {
				return usageError{errors.New("give --edges or --density, not both")}
			}
			if !cmd.Flags().Changed("extra") {
				r.extra = r.n / 4
			}
			return a.limited(cmd, func(ctx context.Context) error {
				p, err := job.Await(ctx, func() (product, error) { return r.make(ctx, args[0], a.settings) })
				if err != nil {
					return cmp.Or(ctx.Err(), error(usageError{err}))
				}
				return a.emit(ctx, p)
			})
		},
	}
	flags := cmd.Flags()
	flags.IntVarP(&r.n, "vertices", "n", 50, "number of vertices")
	flags.IntVarP(&r.edges, "edges", "m", 0, "gnm: number of edges")
	flags.Float64Var(&r.density, "density", 0.5, "gnm: share of all pairs that are edges")
	flags.IntVar(&r.extra, "extra", 0, "planted: edges beyond those of the order (default: a quarter of the vertices)")
	flags.Float64Var(&r.keep, "keep", 0.9, "pseudo-protein: chance that an edge other than a bond stays")
	flags.IntVar(&r.reach, "reach", 0, "chain: the most places that a pruning edge spans (default: K+3)")
	flags.Float64Var(&r.share, "share", 0.5, "chain: chance of each pruning edge")
	flags.StringVar(&r.sequence, "sequence", "SEEDLKAFWQHYGRNIMCVTPA", "peptide: one-letter sequence")
	a.useSettings(cmd, "k", "out")
	return cmd
}

func (r recipe) make(ctx context.Context, kind string, s job.Settings) (product, error) {
	if kind == "hairpin" || kind == "peaks" {
		return hairpinProduct(ctx, kind, s.Seed)
	}
	if kind == "peptide" {
		atoms, points, err := helix.Build(r.sequence, s.Seed)
		return product{name: "peptide.pdb", vertices: len(atoms), write: func(w io.Writer) error {
			return pdb.WritePDB(w, "generated helical peptide", topology.AtomsAs[pdb.Atom](atoms), slices.Values([]graph.Points{points}))
		}}, err
	}
	if r.n > graph.MaxVertices {
		return product{}, fmt.Errorf("the limit is %d vertices", graph.MaxVertices)
	}
	var g *graph.Graph
	var err error
	switch kind {
	case "gnm":
		g, err = gen.GNM(r.n, r.edges, s.Seed)
	case "planted":
		g, _, err = gen.Planted(r.n, s.K, r.extra, s.Seed)
	case "wheel":
		g, err = gen.Wheel(r.n)
	case "pseudo-protein":
		g, err = gen.PseudoProtein(r.n, r.keep, s.Seed)
	case "chain":
		g, _, err = gen.Chain(r.n, s.K, cmp.Or(r.reach, s.K+3), r.share, s.Seed)
	}
	if err != nil {
		return product{}, err
	}
	return graphProduct(fmt.Sprintf("%s-%d-seed%d", kind, r.n, s.Seed), g, nil, nil, false), nil
}
