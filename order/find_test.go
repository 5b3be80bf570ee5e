package order_test

import (
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/graph/gen"
	"github.com/ctop-pipeline/ctop-pipeline/order"
)

func TestFindRelaxesOnlyWithoutACTOPOrder(t *testing.T) {
	planted, _, err := gen.Planted(20, 2, 5, 1)
	if err != nil {
		t.Fatal(err)
	}
	// Three triangles on one edge, which every window of three needs.
	book, err := graph.NewUnweighted(5, [][2]int{{0, 1}, {0, 2}, {1, 2}, {0, 3}, {1, 3}, {0, 4}, {1, 4}})
	if err != nil {
		t.Fatal(err)
	}
	for g, want := range map[*graph.Graph]graph.Status{planted: graph.Solved, book: graph.Infeasible} {
		best, search, err := order.Find(t.Context(), g, order.Options{K: 2, Threads: 1})
		if err != nil || search.Status != want || best.Status != graph.Solved || (best.Kind == order.CTOP) != (want == graph.Solved) {
			t.Errorf("got %+v after %+v, and the error %v", best, search, err)
		}
		if err := order.VerifyKind(g, 2, best.Kind, best.Order); err != nil {
			t.Error(err)
		}
	}
}
