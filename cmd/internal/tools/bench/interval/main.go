// Command interval measures the realizer on interval distances, beside MD-jeep
// ($CTOP_MDJEEP), and on graphs that are too sparse to be discretized.
package main

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

const (
	// limit is the time that each program gets for one instance.
	limit    = 10 * time.Second
	listName = "list.nmr"
)

func main() {
	benchkit.Main(func(scratch string) error {
		if err := besideMDjeep(scratch); err != nil {
			return err
		}
		return generated(scratch)
	})
}

// timing is one program's run on one instance.
type timing struct {
	wall   time.Duration
	solved bool
	miss   float64
}

func (t timing) String() string {
	if !t.solved {
		return "none in " + benchkit.Time(t.wall)
	}
	return benchkit.Time(t.wall)
}

func (t timing) violation() string {
	if !t.solved {
		return "–"
	}
	return fmt.Sprintf("%.0e", t.miss)
}

// runProduct solves g as a whole process.
func runProduct(scratch string, g *graph.Graph, k int, flags ...string) (timing, error) {
	f, err := os.Create(filepath.Join(scratch, listName))
	if err != nil {
		return timing{}, err
	}
	w := bufio.NewWriter(f)
	if err := errors.Join(graph.WriteDistances(w, g, nil, nil), w.Flush(), f.Close()); err != nil {
		return timing{}, err
	}
	args := []string{"run", listName, "-k", strconv.Itoa(k), "--format", "csv", "--json", "--out", "out", "--timeout", limit.String()}
	p, err := benchkit.Median(3, 2*limit, scratch, benchkit.Product(), append(args, flags...)...)
	if err != nil {
		return timing{}, err
	}
	out, err := p.Outcome()
	return timing{wall: p.Wall, solved: out.Status == "solved", miss: out.MaxError}, err
}
