package order

import (
	"bytes"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/graph/gen"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/order/internal/brute"
	"github.com/ctop-pipeline/ctop-pipeline/order/internal/rules"
)

// runOnExport writes a file and returns what a program prints about it.
func runOnExport(t *testing.T, name string, write func(io.Writer) error, program string, args ...string) string {
	t.Helper()
	var text, stderr bytes.Buffer
	path := filepath.Join(t.TempDir(), name)
	if err := errors.Join(write(&text), os.WriteFile(path, text.Bytes(), 0o644)); err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), testenv.Program(t, program), append(args, path)...)
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	// SAT solvers give their verdict as an exit code.
	if code := cmd.ProcessState.ExitCode(); err != nil && code != 10 && code != 20 {
		t.Fatalf("%s: %v\n%s\n%s", program, err, &stderr, &text)
	}
	return string(out)
}

// numbersAfter returns the integers on each line that starts with prefix.
func numbersAfter(prefix, text string) (lines [][]int) {
	for line := range strings.Lines(text) {
		if rest, ok := strings.CutPrefix(line, prefix); ok {
			numbers := []int{}
			for _, field := range strings.Fields(rest) {
				if a, err := strconv.Atoi(strings.Trim(field, "[],")); err == nil {
					numbers = append(numbers, a)
				}
			}
			lines = append(lines, numbers)
		}
	}
	return lines
}

func TestCaDiCaLAgreesWithBruteForce(t *testing.T) {
	for _, g := range append(graphsUpTo(testenv.Size(3, 4)), brute.Random(testenv.Size(4, 30), testenv.Size(8, 10), 5)...) {
		for k := 1; k <= 4; k++ {
			out := runOnExport(t, "ctop.cnf", func(w io.Writer) error { return WriteCNF(w, g, k) }, "cadical", "-q", "--strict")
			var order []int
			for _, l := range slices.Concat(numbersAfter("v ", out)...) {
				if l > 0 && l <= g.N()*g.N() {
					order = append(order, (l-1)%g.N())
				}
			}
			if feasible := brute.Feasible(g, k); feasible && (!strings.Contains(out, "s SATISFIABLE") || Verify(g, k, order) != nil) ||
				!feasible && !strings.Contains(out, "s UNSATISFIABLE") {
				t.Fatalf("K=%d, %s, feasible %t: %s", k, brute.Format(g), feasible, out)
			}
		}
	}
}

// Gecode must list exactly the orders that our own solver finds in the same
// model, which without symmetry breaking are those of brute force.
func TestGecodeListsTheSameOrders(t *testing.T) {
	cases := []struct {
		g *graph.Graph
		k int
	}{
		{brute.Parse(6, "0-1 1-2 2-3 3-4 2-4 0-2 0-5 3-5 1-3 1-5 2-5"), 2},
		{brute.Parse(9, "0-1 0-2 0-5 0-6 1-3 1-4 1-5 1-8 2-6 2-7 3-5 3-7 3-8 4-7 4-8 5-6 7-8"), 2},
		{brute.Parse(4, "0-1 0-2 0-3 1-2 1-3"), 3},
		{brute.Parse(3, "0-1 0-2 1-2"), 4},
		{brute.Parse(3, ""), 1},
		{brute.Parse(1, ""), 3},
	}
	for _, c := range testenv.Size(cases[:1], cases) {
		for _, m := range cpModels {
			for _, set := range []rules.Set{0, rules.All} {
				opt := Options{K: c.k, Model: m, Rules: rulesOf(set)}
				var want [][]int
				own, _, err := newCP(t.Context(), c.g, opt, set)
				if err != nil {
					t.Fatal(err)
				}
				own.Enumerate(t.Context(), 0, 0, func(order []int) bool { want = append(want, order); return true })
				out := runOnExport(t, "ctop.mzn", func(w io.Writer) error { return WriteMiniZinc(w, c.g, opt) },
					"minizinc", "--solver", "gecode", "--all-solutions")
				got := numbersAfter("order = ", out)
				for _, order := range got {
					for i := range order {
						order[i]--
					}
				}
				slices.SortFunc(got, slices.Compare)
				slices.SortFunc(want, slices.Compare)
				if !slices.EqualFunc(got, want, slices.Equal) || set == 0 && len(got) != brute.Count(c.g, c.k) ||
					len(got) == 0 && !strings.Contains(out, "UNSATISFIABLE") {
					t.Fatalf("%s, K=%d, rules %s, %s: want %v, got\n%s", m, c.k, opt.Rules, brute.Format(c.g), want, out)
				}
			}
		}
	}
}

func TestCBCReadsTheLPFiles(t *testing.T) {
	g := brute.Parse(4, "0-1 1-2 2-3 0-2")
	for _, m := range append([]Model{Auto}, ipModels...) {
		for k, want := range map[int]string{1: "Optimal", 2: "infeasible"} {
			out := runOnExport(t, "ctop.lp", func(w io.Writer) error { return WriteLP(w, g, Options{K: k, Model: m}) }, "cbc")
			if !strings.Contains(out, want) {
				t.Errorf("%s, K=%d: want %q in\n%s", m, k, want, out)
			}
		}
	}
}

func TestExportsRefuseBeforeWriting(t *testing.T) {
	small := brute.Parse(2, "0-1")
	large, _, err := gen.Planted(20_000, 3, 0, 1)
	if err != nil {
		t.Fatal(err)
	}
	var b bytes.Buffer
	for i, err := range []error{
		WriteMiniZinc(&b, small, Options{K: 1, Model: IPVR}),
		WriteMiniZinc(&b, small, Options{}),
		WriteMiniZinc(&b, large, Options{K: 3}),
		WriteLP(&b, small, Options{K: 1, Model: Rank}),
		WriteLP(&b, large, Options{K: 3}),
		WriteCNF(&b, small, 0),
		WriteCNF(&b, large, 3),
	} {
		if err == nil {
			t.Errorf("case %d: no error", i)
		}
	}
	if b.Len() > 0 {
		t.Errorf("wrote %d bytes", b.Len())
	}
}

func TestExportsReportAFailedWrite(t *testing.T) {
	g := brute.Parse(2, "0-1")
	r, w := io.Pipe()
	full := errors.New("disk full")
	r.CloseWithError(full)
	for i, err := range []error{WriteMiniZinc(w, g, Options{K: 1}), WriteLP(w, g, Options{K: 1}), WriteCNF(w, g, 1)} {
		if !errors.Is(err, full) {
			t.Errorf("case %d: got %v", i, err)
		}
	}
}
