package rules

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/graph/gen"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/order/internal/brute"
)

// meets reports whether an order satisfies every constraint of the plan.
func meets(p *Plan, k int, order []int) bool {
	n := len(order)
	r := make([]int, n)
	for i, v := range order {
		r[v] = i
	}
	apart := func(u, v int) bool { return max(r[u]-r[v], r[v]-r[u]) > k }
	ok := true
	for _, e := range p.Ends {
		ok = ok && (r[e.Vertex] <= e.Depth || r[e.Vertex] >= n-1-e.Depth)
	}
	for _, f := range p.Fixed {
		ok = ok && r[f.Vertex] == f.Rank
	}
	for _, c := range p.Precedences {
		ok = ok && r[c.First] < r[c.Second]
	}
	for _, c := range p.Conditional {
		ok = ok && (!apart(c.First, c.Extra) || r[c.First] < r[c.Second])
	}
	for _, s := range p.Spans {
		lo, hi := n, 0
		for _, v := range s.Vertices {
			lo, hi = min(lo, r[v]), max(hi, r[v])
		}
		ok = ok && hi-lo >= s.Least
	}
	for _, set := range p.Spread {
		for i, u := range set {
			ok = ok && !slices.ContainsFunc(set[:i], func(v int) bool { return !apart(u, v) })
		}
	}
	return ok
}

// survivors returns the orders of g that the rules keep.
func survivors(t *testing.T, g *graph.Graph, k int, on Set) (kept [][]int) {
	t.Helper()
	plan := Derive(t.Context(), g, k, on)
	for order := range brute.Orders(g, k) {
		if meets(plan, k, order) {
			kept = append(kept, order)
		}
	}
	return kept
}

// subsetsOf returns every subset of a set of rules.
func subsetsOf(s Set) []Set {
	subsets := []Set{0}
	for sub := s; sub != 0; sub = (sub - 1) & s {
		subsets = append(subsets, sub)
	}
	return subsets
}

// smallGraphs returns all graphs up to 7 vertices under random numberings, and
// random ones up to 10.
func smallGraphs(t *testing.T) []*graph.Graph {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, 0))
	graphs := brute.Random(testenv.Size(60, 400), 10, 1)
	for n := range testenv.Size(7, 8) {
		for _, g := range brute.Graphs(n) {
			graphs = append(graphs, g.Induced(rng.Perm(n)))
		}
	}
	return graphs
}

func TestRulesAreSound(t *testing.T) {
	var fired Set
	for _, g := range smallGraphs(t) {
		for k := 1; k <= 4; k++ {
			var orders [][]int
			for order := range brute.Orders(g, k) {
				if orders = append(orders, order); len(orders) > 5040 {
					break
				}
			}
			if len(orders) == 0 || len(orders) > 5040 {
				continue
			}
			if f := Check(g, k, Checks); f != nil {
				t.Fatalf("K=%d, %s has an order, but: %+v", k, brute.Format(g), f)
			}
			plan := Derive(t.Context(), g, k, Domains|Inequalities)
			fired |= plan.Fired
			for _, order := range orders {
				if !meets(plan, k, order) {
					t.Fatalf("K=%d, %s: %+v excludes %v", k, brute.Format(g), plan, order)
				}
			}
			for _, on := range subsetsOf(Symmetry) {
				plan := Derive(t.Context(), g, k, on)
				fired |= plan.Fired
				if !slices.ContainsFunc(orders, func(order []int) bool { return meets(plan, k, order) }) {
					t.Fatalf("K=%d, %s: %v keep no order: %+v", k, brute.Format(g), on.Names(), plan)
				}
			}
		}
	}
	if missing := All &^ Checks &^ fired; missing != 0 {
		t.Errorf("never fired: %v", missing.Names())
	}
}

func TestStableSetsMatchBruteForce(t *testing.T) {
	for _, g := range brute.Random(60, 10, 2) {
		n := g.N()
		stable := func(set uint) bool {
			return !slices.ContainsFunc(g.Edges(), func(e graph.Edge) bool { return (set>>e.U)&(set>>e.V)&1 != 0 })
		}
		largest, maximal := 0, 0
		for set := range uint(1) << n {
			if !stable(set) {
				continue
			}
			size, grows := bits.OnesCount(set), false
			for v := range n {
				grows = grows || set>>v&1 == 0 && stable(set|1<<v)
			}
			if largest = max(largest, size); !grows && size > 2 {
				maximal++
			}
		}
		p := planner{ctx: t.Context(), g: g, n: n}
		sets := p.maximalStableSets()
		if len(sets) != maximal || len(searchStableSet(g, largest)) != largest || searchStableSet(g, largest+1) != nil {
			t.Fatalf("%s: %d maximal sets, want %d; or no largest of size %d", brute.Format(g), len(sets), maximal, largest)
		}
		for _, set := range append(sets, greedyStableSet(g), searchStableSet(g, largest)) {
			if g.Induced(set).M() != 0 {
				t.Fatalf("%s: %v is not stable", brute.Format(g), set)
			}
		}
	}
}

func TestChecksOnLargeGraphs(t *testing.T) {
	g, _, err := gen.Planted(100_000, 3, 50_000, 1)
	if err != nil {
		t.Fatal(err)
	}
	if f := Check(g, 3, Checks); f != nil {
		t.Errorf("a planted order: %s", f.Reason)
	}
	if g, err = gen.Wheel(100_000); err != nil {
		t.Fatal(err)
	}
	if f := Check(g, 2, StableSet); f == nil || len(f.Vertices) != 49_999 {
		t.Error("the wheel's stable set was missed")
	}
}

func BenchmarkCheck(b *testing.B) {
	g, _, err := gen.Planted(100_000, 3, 100_000, 1)
	if err != nil {
		b.Fatal(err)
	}
	for b.Loop() {
		Check(g, 3, Checks)
	}
}
