package cli

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/config"
	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/job"
	"github.com/ctop-pipeline/ctop-pipeline/order"
)

func (a *app) exportCommand() *cobra.Command {
	languages := []string{"minizinc", "cnf", "lp"}
	cmd := &cobra.Command{
		Use:   "export minizinc|cnf|lp INPUT...",
		Short: "Write the ordering problem for another solver",
		Long: `Write the ordering problem for another solver: a CP model in MiniZinc (--model
rank, vertex or combined), DIMACS CNF, or an IP model as an LP file (--model
ip-vr, ip-cd or ip-relax). Vertices are numbered from 1 in the input's order.
The output is printed unless --out is given.`,
		Example: `  ctop-pipeline export minizinc graph.col --model combined > graph.mzn
  ctop-pipeline export cnf graph.col -k 4 | cadical`,
		Args: needs("minizinc, cnf or lp, and an input file", 2, -1),
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
			if len(args) == 0 {
				return languages, cobra.ShellCompDirectiveNoFileComp
			}
			return nil, cobra.ShellCompDirectiveDefault
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			extension := map[string]string{"minizinc": "mzn", "mzn": "mzn", "cnf": "cnf", "lp": "lp"}[args[0]]
			if extension == "" {
				return usageError{config.Unknown("language", args[0], languages)}
			}
			return a.limited(cmd, func(ctx context.Context) error { return a.export(ctx, extension, args[1:]) })
		},
	}
	a.useSettings(cmd, append([]string{"k", "model", "rules", "out"}, job.SelectionKeys...)...)
	return cmd
}

func (a *app) export(ctx context.Context, extension string, inputs []string) error {
	p, g, err := a.loadGraph(ctx, inputs)
	if err != nil {
		return err
	}
	opt, err := a.settings.OrderOptions()
	if err != nil {
		return err
	}
	return a.emit(ctx, product{job.Stem(inputs[0]) + "." + extension, g.N(), g.M(), p.Files, func(w io.Writer) error {
		switch extension {
		case "mzn":
			return order.WriteMiniZinc(w, g, opt)
		case "lp":
			return order.WriteLP(w, g, opt)
		}
		return order.WriteCNF(w, g, opt.K)
	}})
}
