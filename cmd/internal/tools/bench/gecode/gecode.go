// Package gecode runs Gecode on our MiniZinc models, for the benchmarks.
package gecode

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/order"
)

// Gecode 6.2's library uses file names that MiniZinc 2.6 no longer looks for, so
// it would get slow decompositions. These bring in its own propagators.
const (
	nativeTable = `predicate gecode_table_int(array[int] of var int: x, array[int] of int: t);
predicate fzn_table_int(array[int] of var int: x, array[int, int] of int: t) = gecode_table_int(x, array1d(t));
`
	nativeAllDifferent = `predicate all_different_int(array[int] of var int: x);
predicate fzn_all_different_int(array[int] of var int: x) = all_different_int(x);
`
)

// Result is one run of the solver.
type Result struct {
	Status graph.Status
	Time   time.Duration // of the search alone; the limit, if the status is unknown
	Nodes  int64
}

// Compile leaves the FlatZinc of a model of g in the scratch folder.
func Compile(scratch string, g *graph.Graph, options order.Options) error {
	var model bytes.Buffer
	if err := order.WriteMiniZinc(&model, g, options); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Join(scratch, "native"), 0o755); err != nil {
		return err
	}
	for name, text := range map[string]string{
		"model.mzn":                        model.String(),
		"native/fzn_table_int.mzn":         nativeTable,
		"native/fzn_all_different_int.mzn": nativeAllDifferent,
	} {
		if err := os.WriteFile(filepath.Join(scratch, name), []byte(text), 0o644); err != nil {
			return err
		}
	}
	p, err := benchkit.Run(5*time.Minute, scratch, "minizinc", "--solver", "gecode", "-I", "native", "--compile", "model.mzn")
	if err == nil && p.ExitCode != 0 {
		err = fmt.Errorf("minizinc: %s", p.Stderr)
	}
	return err
}

// Run solves the model that Compile left, with further arguments for fzn-gecode.
func Run(scratch string, limit time.Duration, args ...string) (Result, error) {
	args = append(args, "-s", "-time", strconv.FormatInt(limit.Milliseconds(), 10), "model.fzn")
	p, err := benchkit.Run(limit+time.Minute, scratch, "fzn-gecode", args...)
	if err != nil {
		return Result{}, err
	}
	out := string(p.Stdout)
	seconds, timeErr := statistic(out, "solveTime")
	nodes, nodesErr := statistic(out, "nodes")
	if timeErr != nil || nodesErr != nil {
		return Result{}, fmt.Errorf("fzn-gecode gave no statistics: %s%s", out, p.Stderr)
	}
	o := Result{Time: limit, Nodes: int64(nodes)}
	if strings.Contains(out, "=====UNSATISFIABLE=====") {
		o.Status = graph.Infeasible
	} else if strings.Contains(out, "----------") {
		o.Status = graph.Solved
	}
	if o.Status != graph.Unknown {
		o.Time = time.Duration(seconds * float64(time.Second))
	}
	return o, nil
}

func statistic(out, name string) (value float64, err error) {
	_, rest, _ := strings.Cut(out, "%%%mzn-stat: "+name+"=")
	_, err = fmt.Sscan(rest, &value)
	return value, err
}
