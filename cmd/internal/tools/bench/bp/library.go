package main

import (
	"context"
	"fmt"
	"runtime"
	"strconv"
	"time"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/graph/gen"
)

// solve times one call of the library, and returns the bytes that it allocates.
func solve(g *graph.Graph, opt bp.Options, limit time.Duration) (t timing, nodes, bytes int64, err error) {
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	start := time.Now()
	res, err := bp.Solve(ctx, g, nil, opt)
	t = timing{solver: time.Since(start), miss: res.Errors.Max}
	runtime.ReadMemStats(&after)
	if res.Status != graph.Solved {
		if t.failure = res.Status.String(); ctx.Err() != nil {
			t.failure = "> " + benchkit.Time(limit)
		}
	}
	return t, res.Nodes, int64(after.TotalAlloc - before.TotalAlloc), err
}

func (bench) methods() error {
	all, err := instances("exact-5A", "sparse-4A")
	if err != nil {
		return err
	}
	benchkit.Header("Reflection problems and depth-first search, solver alone", "Instance", "Default", "Positions", "Depth-first", "Positions")
	for _, in := range all {
		file, err := graph.ReadFile(in.path)
		if err != nil {
			return err
		}
		row := []string{in.name}
		for _, method := range []bp.Method{bp.Auto, bp.DepthFirst} {
			t, nodes, _, err := solve(file.Graph, bp.Options{K: 3, Method: method}, peerLimit)
			if err != nil {
				return err
			}
			row = append(row, t.cell(t.solver), strconv.FormatInt(nodes, 10))
		}
		benchkit.Row(row...)
	}
	return nil
}

func (bench) chains() error {
	benchkit.Header("Generated chains, solver alone", "K", "n", "Edges", "Time", "Per vertex", "Allocated", "Error")
	cases := [][2]int{{3, 10_000}, {3, 100_000}, {3, 1_000_000}}
	for _, k := range []int{1, 2, 4, 5, 6, 7, 8} {
		cases = append(cases, [2]int{k, 100_000})
	}
	for _, c := range cases {
		k, n := c[0], c[1]
		g, _, err := gen.Chain(n, k, k+12, 0.1, 1)
		if err != nil {
			return err
		}
		t, _, bytes, err := solve(g, bp.Options{K: k}, 30*time.Second)
		if err != nil {
			return err
		}
		benchkit.Row(strconv.Itoa(k), strconv.Itoa(n), strconv.Itoa(g.M()), t.cell(t.solver),
			fmt.Sprintf("%.2f µs", t.solver.Seconds()*1e6/float64(n)), benchkit.Megabytes(bytes), t.errorCell())
	}
	return nil
}
