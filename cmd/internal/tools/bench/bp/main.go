// Command bp measures the realizer on exact and rounded distances, beside SBBU
// ($CTOP_SBBU) and MD-jeep ($CTOP_MDJEEP). Its arguments select sections; with
// none it runs all.
package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
)

// bench holds the programs, and the folder that they run in.
type bench struct {
	scratch, sbbu, mdjeep string
}

type section struct {
	name string
	run  func(bench) error
}

func main() {
	sections := []section{
		{"exact", bench.exact}, {"rounded", bench.rounded}, {"sparse", bench.sparse},
		{"methods", bench.methods}, {"chains", bench.chains},
	}
	benchkit.Main(func(scratch string) error {
		var names []string
		for _, s := range sections {
			names = append(names, s.name)
		}
		chosen := os.Args[1:]
		if len(chosen) == 0 {
			chosen = names
		}
		b := bench{scratch: scratch, sbbu: benchkit.Peer("CTOP_SBBU"), mdjeep: benchkit.Peer("CTOP_MDJEEP")}
		for _, name := range chosen {
			i := slices.Index(names, name)
			if i < 0 {
				return fmt.Errorf("there is no section %q; choose from %s", name, strings.Join(names, ", "))
			}
			if err := sections[i].run(b); err != nil {
				return err
			}
		}
		return nil
	})
}

// instance is a distance list.
type instance struct{ name, path string }

// instances lists the distance lists in some folders of the data.
func instances(folders ...string) ([]instance, error) {
	var all []instance
	for _, folder := range folders {
		paths, err := filepath.Glob(benchkit.Data("distances", folder, "*.nmr"))
		if err != nil || len(paths) == 0 {
			return nil, fmt.Errorf("no distance lists in %s", benchkit.Data("distances", folder))
		}
		for _, path := range paths {
			all = append(all, instance{folder + "/" + strings.TrimSuffix(filepath.Base(path), ".nmr"), path})
		}
	}
	return all, nil
}
