package order

import (
	"context"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/graph/gen"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/order/internal/brute"
	"github.com/ctop-pipeline/ctop-pipeline/order/internal/rules"
)

// Each case starts CBC, so even as a long test this covers only the graphs up to
// 4 vertices and a sample of larger ones. CTOP_EXHAUSTIVE=1 takes all up to 6,
// and more up to 10.
func TestIPModelsAgreeWithBruteForce(t *testing.T) {
	testenv.Program(t, "cbc")
	graphs := testenv.Size(brute.Random(2, 5, 4), append(graphsUpTo(4), brute.Random(10, 7, 4)...))
	maxCliques := 200
	if os.Getenv("CTOP_EXHAUSTIVE") != "" {
		graphs, maxCliques = append(graphsUpTo(6), brute.Random(40, 10, 4)...), 800
	}
	for _, m := range ipModels {
		t.Run(m.String(), func(t *testing.T) {
			decided := map[graph.Status]int{}
			for _, g := range graphs {
				for k := 1; k <= 4; k++ {
					if m != IPVR && orderedCliques(g, k+1, nil) > maxCliques {
						continue
					}
					feasible := brute.Feasible(g, k)
					decided[wantModelVerdict(t, g, Options{K: k, Model: m, Rules: rulesOf(0)}, feasible).Status]++
					// Rules reach an integer program only by way of a failed check.
					if rules.Check(g, k, rules.All) != nil {
						wantModelVerdict(t, g, Options{K: k, Model: m, Rules: rulesOf(rules.All)}, feasible)
					}
				}
			}
			if t.Log(decided); decided[graph.Solved] == 0 || decided[graph.Infeasible] == 0 {
				t.Errorf("verdicts: %v", decided)
			}
		})
	}
}

func orderedCliques(g *graph.Graph, size int, clique []int) (count int) {
	if len(clique) == size {
		return 1
	}
	for v := range g.N() {
		joined := true
		for _, u := range clique {
			joined = joined && g.Adjacent(u, v)
		}
		if joined {
			count += orderedCliques(g, size, append(clique, v))
		}
	}
	return count
}

// Three triangles on one edge form a path of unordered cliques, and have no
// order.
func TestRelaxationWithoutOrderIsUnknown(t *testing.T) {
	testenv.Program(t, "cbc")
	g := brute.Parse(5, "0-1 0-2 1-2 0-3 1-3 0-4 1-4")
	if brute.Feasible(g, 2) {
		t.Fatal("the graph has an order")
	}
	res, err := Solve(t.Context(), g, Options{K: 2, Model: IPRelax, Rules: rulesOf(0)})
	if err != nil || res.Status != graph.Unknown || res.Order != nil || !strings.Contains(res.Reason, "relaxation") {
		t.Errorf("got %+v, %v", res, err)
	}
}

func TestIPModelsRefuseLargePrograms(t *testing.T) {
	testenv.Program(t, "cbc")
	for _, c := range []struct {
		model   Model
		n, m, k int
		want    string
	}{
		{IPVR, 400, 40_000, 3, "the graph is too large"},
		{IPCD, 400, 40_000, 3, "the graph is too large"},
		{IPCD, 60, 1239, 3, "the clique digraph is too large"},
		{IPCD, 30, 435, 25, "the clique digraph is too large"},
		{IPRelax, 60, 1239, 3, "the clique digraph is too large"},
	} {
		g, err := gen.GNM(c.n, c.m, 1)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := Solve(t.Context(), g, Options{K: c.k, Model: c.model}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestIPModelsNameTheMissingSolver(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	_, err := Solve(t.Context(), brute.Parse(2, "0-1"), Options{K: 1, Model: IPVR})
	if err == nil || !strings.Contains(err.Error(), "coinor-cbc") {
		t.Errorf("got %v", err)
	}
}

// fakeCBC puts a shell script first on PATH, and returns the folder for
// temporary files.
func fakeCBC(t *testing.T, script string) string {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("needs a POSIX shell")
	}
	bin, temp := t.TempDir(), t.TempDir()
	if err := os.WriteFile(filepath.Join(bin, "cbc"), []byte("#!/bin/sh\n"+script+"\n"), 0o755); err != nil {
		t.Fatal(err)
	}
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))
	t.Setenv("TMPDIR", temp)
	t.Cleanup(func() {
		if left, _ := os.ReadDir(temp); len(left) > 0 {
			t.Errorf("left behind: %v", left)
		}
	})
	return temp
}

func TestCancellingKillsCBC(t *testing.T) {
	// What CBC wrote before it was stopped does not count.
	temp := fakeCBC(t, "echo 'Integer infeasible' > solution.txt; exec sleep 3600")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	go func() {
		for ctx.Err() == nil {
			if started, _ := filepath.Glob(filepath.Join(temp, "*", "solution.txt")); len(started) > 0 {
				cancel()
			}
			time.Sleep(time.Millisecond)
		}
	}()
	res, err := Solve(ctx, brute.Parse(2, "0-1"), Options{K: 1, Model: IPVR})
	if err != nil || res.Status != graph.Unknown || res.Reason == "" {
		t.Errorf("got %+v, %v", res, err)
	}
}

func TestAFailingCBCIsAnError(t *testing.T) {
	for want, script := range map[string]string{
		"out of memory":      "echo out of memory; exit 3",
		"no solution":        "echo cannot read the model",
		"unexpected verdict": "echo Unbounded > solution.txt",
		"cannot read":        "printf 'Optimal\\n0 x_1_1 one\\n' > solution.txt",
		"wrong answer":       "echo Optimal > solution.txt",
	} {
		t.Run(want, func(t *testing.T) {
			fakeCBC(t, script)
			res, err := Solve(t.Context(), brute.Parse(2, "0-1"), Options{K: 1, Model: IPVR})
			if err == nil || !strings.Contains(err.Error(), want) || res.Status != graph.Unknown {
				t.Errorf("got %+v, %v", res, err)
			}
		})
	}
}
