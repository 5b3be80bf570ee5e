package order

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/graph/gen"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/order/internal/brute"
	"github.com/ctop-pipeline/ctop-pipeline/order/internal/rules"
)

var (
	cpModels = []Model{Rank, Vertex, Combined}
	ipModels = []Model{IPVR, IPCD, IPRelax}
)

func rulesOf(set rules.Set) Rules { return Rules{flipped: set ^ rules.Default} }

// groupCombinations returns the 16 combinations of the groups of rules.
func groupCombinations() []Rules {
	combinations := []Rules{rulesOf(0)}
	for _, group := range rules.Groups {
		for _, r := range combinations {
			combinations = append(combinations, rulesOf(r.set()|group.Set))
		}
	}
	return combinations
}

func graphsUpTo(n int) []*graph.Graph {
	var graphs []*graph.Graph
	for size := range n + 1 {
		graphs = append(graphs, brute.Graphs(size)...)
	}
	return graphs
}

// wantModelVerdict solves g, and holds the verdict, the order and the witness
// against what brute force said.
func wantModelVerdict(t *testing.T, g *graph.Graph, opt Options, feasible bool) Result {
	t.Helper()
	res, err := Solve(t.Context(), g, opt)
	want := graph.Infeasible
	if feasible {
		want = graph.Solved
	}
	switch {
	case err != nil:
	case res.Status == graph.Unknown && opt.Model == IPRelax && strings.Contains(res.Reason, "relaxation"):
	case res.Status != want:
		err = errors.New(res.Status.String() + ", want " + want.String())
	case feasible:
		err = Verify(g, opt.K, res.Order)
	case res.Witness != nil:
		err = VerifyWitness(g, opt.K, *res.Witness)
	}
	if err != nil {
		t.Fatalf("%s, K=%d, rules %s, %s: %v", opt.Model, opt.K, opt.Rules, brute.Format(g), err)
	}
	return res
}

func TestCPModelsAgreeWithBruteForce(t *testing.T) {
	combinations := groupCombinations()
	for i, g := range append(graphsUpTo(testenv.Size(5, 6)), brute.Random(testenv.Size(10, 200), 10, 1)...) {
		for k := 1; k <= 4; k++ {
			feasible := brute.Feasible(g, k)
			for _, m := range cpModels {
				for _, r := range combinations {
					wantModelVerdict(t, g, Options{K: k, Model: m, Rules: r, Seed: uint64(i)}, feasible)
				}
			}
		}
	}
}

func TestEachRuleAloneAgreesWithBruteForce(t *testing.T) {
	fired := map[string]bool{}
	for i, g := range append(graphsUpTo(5), brute.Random(150, 9, 2)...) {
		for k := 1; k <= 4; k++ {
			feasible := brute.Feasible(g, k)
			for _, rule := range rules.Table {
				opt := Options{K: k, Model: cpModels[i%3], Rules: rulesOf(rule.Set)}
				for _, name := range wantModelVerdict(t, g, opt, feasible).Fired {
					if fired[name] = true; name != rule.Name {
						t.Fatalf("%s fired with only %s on", name, rule.Name)
					}
				}
			}
		}
	}
	if len(fired) != len(rules.Table) {
		t.Errorf("only these rules ever fired: %v", fired)
	}
}

func TestCPModelsListEveryOrder(t *testing.T) {
	for _, g := range append(graphsUpTo(5), brute.Random(testenv.Size(6, 40), 7, 3)...) {
		for k := 1; k <= 4; k++ {
			want := slices.Collect(brute.Orders(g, k))
			for _, m := range cpModels {
				for _, set := range []rules.Set{0, rules.All} {
					var got [][]int
					complete, err := eachModel(t.Context(), g, Options{K: k, Model: m, Rules: rulesOf(set)},
						func(order []int) bool { got = append(got, order); return true })
					slices.SortFunc(got, slices.Compare)
					if err != nil || !complete || !slices.EqualFunc(got, want, slices.Equal) {
						t.Fatalf("%s, K=%d, rules %s, %s: %d orders (complete %t, %v), want %d",
							m, k, rulesOf(set), brute.Format(g), len(got), complete, err, len(want))
					}
				}
			}
		}
	}
}

// These searches are long enough for restarts and nogoods to matter.
func TestCPModelsAgreeWithBruteForceAcrossRestarts(t *testing.T) {
	long := map[bool]int{}
	for seed := range testenv.Size[uint64](10, 30) {
		g, err := gen.GNM(17, 60+int(seed%10), seed)
		if err != nil {
			t.Fatal(err)
		}
		feasible := brute.Feasible(g, 2)
		for _, m := range cpModels {
			if wantModelVerdict(t, g, Options{K: 2, Model: m, Rules: rulesOf(0), Seed: seed}, feasible).Nodes > 300 {
				long[feasible]++
			}
		}
	}
	if long[true] == 0 || long[false] == 0 {
		t.Errorf("searches that restarted, by feasibility: %v; want some of both", long)
	}
}

func TestCPModelsFindPlantedOrdersAcrossWords(t *testing.T) {
	for _, n := range []int{63, 64, 65, 130} {
		g, _, err := gen.Planted(n, 3, n/2, uint64(n))
		if err != nil {
			t.Fatal(err)
		}
		for _, m := range []Model{Vertex, Combined} {
			wantModelVerdict(t, g, Options{K: 3, Model: m}, true)
		}
		// The rank model needs more edges to get anywhere.
		if g, _, err = gen.Planted(n, 3, n*n*2/5, uint64(n)); err != nil {
			t.Fatal(err)
		}
		wantModelVerdict(t, g, Options{K: 3, Model: Rank}, true)
	}
}

func TestModelsTakeAnyLargeK(t *testing.T) {
	for _, g := range brute.Graphs(4) {
		for _, m := range cpModels {
			for _, set := range []rules.Set{0, rules.All &^ rules.Checks, rules.All} {
				wantModelVerdict(t, g, Options{K: math.MaxInt, Model: m, Rules: rulesOf(set)}, g.M() == 6)
			}
		}
	}
}

func hardForModels(t *testing.T) *graph.Graph {
	t.Helper()
	g, err := gen.GNM(100, 1485, 1)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestCPModelsGiveUpAsUnknown(t *testing.T) {
	g := hardForModels(t)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, m := range cpModels {
		res, err := Solve(cancelled, g, Options{K: 3, Model: m, Rules: rulesOf(rules.All)})
		if err != nil || res.Status != graph.Unknown || res.Reason == "" {
			t.Errorf("%s, cancelled: %+v, %v", m, res, err)
		}
		opt := Options{K: 3, Model: m, Effort: EffortPerSecond / 100, Seed: 7}
		res, err = Solve(t.Context(), g, opt)
		again, _ := Solve(t.Context(), g, opt)
		if err != nil || res.Status != graph.Unknown || res.Nodes == 0 || res.Nodes != again.Nodes {
			t.Errorf("%s, limited effort: %+v, %v; then %d nodes", m, res, err, again.Nodes)
		}
		if complete, err := eachModel(t.Context(), g, opt, func([]int) bool { return true }); complete || err != nil {
			t.Errorf("%s, listing with limited effort: complete %t, %v", m, complete, err)
		}
	}
}

func TestModelsRefuseWhatTheyCannotDo(t *testing.T) {
	g, _, err := gen.Planted(5000, 3, 0, 1)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := Solve(t.Context(), g, Options{K: 3, Model: Combined}); !errors.Is(err, ErrTooLarge) {
		t.Errorf("5000 vertices: %v", err)
	}
	if _, err := Solve(t.Context(), g, Options{K: 3, Model: 99}); err == nil {
		t.Error("no error for model 99")
	}
	if _, err := eachModel(t.Context(), g, Options{K: 3, Model: IPVR}, nil); err == nil {
		t.Error("no error for listing with an integer program")
	}
}

func TestParseModel(t *testing.T) {
	for m := Auto; m <= IPRelax; m++ {
		if got, err := ParseModel(strings.ToUpper(m.String())); got != m || err != nil {
			t.Errorf("%s: got %s, %v", m, got, err)
		}
	}
	if _, err := ParseModel("combine"); err == nil || !strings.Contains(err.Error(), "combined") {
		t.Errorf("the error does not list the models: %v", err)
	}
}

func TestCPModelsAgreeWithReferenceVerdicts(t *testing.T) {
	table, err := os.ReadFile(testenv.Data(t, "graphs", "EXPECTED.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	decided := map[graph.Status]int{}
	for line := range strings.Lines(string(table)) {
		var name, verdict string
		var k int
		if _, err := fmt.Sscan(line, &name, &k, &verdict); err != nil || verdict == "open" {
			continue
		}
		file, err := graph.ReadFile(testenv.Data(t, "graphs", name))
		if err != nil {
			t.Fatal(err)
		}
		for _, m := range cpModels {
			res, err := Solve(t.Context(), file.Graph, Options{K: k, Model: m, Effort: EffortPerSecond / testenv.Size[int64](400, 40)})
			if decided[res.Status]++; err != nil || res.Status == graph.Infeasible && verdict != "infeasible" ||
				res.Status == graph.Solved && verdict != "feasible" {
				t.Errorf("%s, K=%d, %s: %s (%v), want %s", name, k, m, res.Status, err, verdict)
			}
		}
	}
	if t.Log(decided); decided[graph.Solved] == 0 || decided[graph.Infeasible] == 0 {
		t.Errorf("verdicts: %v", decided)
	}
}
