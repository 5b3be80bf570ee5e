package realize_test

import (
	"io"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/order"
	"github.com/ctop-pipeline/ctop-pipeline/realize"
)

func TestANilGraphIsAnError(t *testing.T) {
	ctx, opt := t.Context(), order.Options{K: 2}
	errs := map[string]error{
		"graph.WriteDIMACS":    graph.WriteDIMACS(io.Discard, nil),
		"graph.WriteDistances": graph.WriteDistances(io.Discard, nil, nil, nil),
		"order.Verify":         order.Verify(nil, 2, nil),
		"order.VerifyKind":     order.VerifyKind(nil, 2, order.DVOP, nil),
		"order.VerifyWitness":  order.VerifyWitness(nil, 2, order.Witness{}),
		"order.WriteCNF":       order.WriteCNF(io.Discard, nil, 2),
		"order.WriteLP":        order.WriteLP(io.Discard, nil, opt),
		"order.WriteMiniZinc":  order.WriteMiniZinc(io.Discard, nil, opt),
	}
	_, errs["graph.Check"] = graph.Check(nil, graph.NewPoints(1, 2))
	_, errs["order.Solve"] = order.Solve(ctx, nil, opt)
	_, errs["order.Relax"] = order.Relax(ctx, nil, opt)
	_, _, errs["order.Find"] = order.Find(ctx, nil, opt)
	_, _, errs["order.Count"] = order.Count(ctx, nil, opt)
	_, errs["realize.Run"] = realize.Run(ctx, nil, realize.Options{K: 2})
	for name, err := range errs {
		if err == nil || !strings.Contains(err.Error(), "no graph") {
			t.Errorf("%s gave the error %v", name, err)
		}
	}
	for range order.All(ctx, nil, opt) {
		t.Error("order.All yielded an order")
	}
}

func TestANilSetIsAnError(t *testing.T) {
	if _, err := realize.Fold(t.Context(), nil, realize.FoldOptions{}); err == nil {
		t.Error("Fold gave no error")
	}
	if _, _, err := realize.RestraintGraph(nil); err == nil {
		t.Error("RestraintGraph gave no error")
	}
}
