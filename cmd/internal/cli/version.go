package cli

import (
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/job"
)

func (a *app) versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  needs("no arguments", 0, 0),
		RunE: func(*cobra.Command, []string) error {
			v := struct {
				Version  string `json:"version"`
				Go       string `json:"go"`
				Platform string `json:"platform"`
			}{job.Version(), runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH}
			if a.json {
				return printJSON(a.stdout, v)
			}
			_, err := fmt.Fprintf(a.stdout, "%s %s (%s, %s)\n", program, v.Version, v.Go, v.Platform)
			return err
		},
	}
}
