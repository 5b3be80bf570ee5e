package beam

import (
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/order/internal/brute"
	"github.com/ctop-pipeline/ctop-pipeline/order/internal/core"
)

func TestSmallTakesMemoryForItsStatesNotItsWidth(t *testing.T) {
	star := core.New(brute.Parse(5, "0-1 0-2 0-3 0-4"), 1, nil)
	s := NewSmall(star, core.Limit(t.Context(), 1e6), 1)
	if order, _ := s.Run(s.MaxWidth()); order != nil {
		t.Fatalf("a star has the order %v", order)
	}
	if room := cap(s.links) + cap(s.states) + cap(s.next); room > 1000 {
		t.Errorf("room for %d entries, for a graph of 5 vertices", room)
	}
}
