// Command fit measures the best fit on the literature's noisy protocols, beside a
// SciPy baseline ($CTOP_BASELINE, run by $CTOP_PYTHON), and the interval search on
// the instances of iTBP. Its arguments select sections; with none it runs all but
// "million".
package main

import (
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
)

// bench holds the settings of a run.
type bench struct {
	scratch, baseline string
	seeds             int
	rows              *regexp.Regexp
}

func main() {
	seeds := flag.Int("seeds", 0, "the seeds of each row; 0 takes more for smaller instances")
	rows := flag.String("rows", "", "run only the rows that match this regular expression")
	flag.Parse()
	names := []string{"proteins", "outliers", "disco", "sensors", "large", "itbp", "million"}
	sections := []func(bench) error{bench.proteins, bench.outliers, bench.disco, bench.sensors, bench.large, bench.itbp, bench.million}
	benchkit.Main(func(scratch string) (err error) {
		b := bench{scratch: scratch, baseline: benchkit.Peer("CTOP_BASELINE"), seeds: *seeds}
		if b.rows, err = regexp.Compile(*rows); err != nil {
			return err
		}
		chosen := flag.Args()
		if len(chosen) == 0 {
			chosen = names[:len(names)-1]
		}
		for _, name := range chosen {
			i := slices.Index(names, name)
			if i < 0 {
				return fmt.Errorf("there is no section %q; choose from %s", name, strings.Join(names, ", "))
			}
			if err := sections[i](b); err != nil {
				return err
			}
		}
		return nil
	})
}
