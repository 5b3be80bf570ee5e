package order

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
)

func TestAutoAgreesWithTheReferenceVerdicts(t *testing.T) {
	text, err := os.ReadFile(testenv.Data(t, "graphs", "EXPECTED.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	rows := 0
	for line := range strings.Lines(string(text)) {
		var name, known string
		var k int
		if _, err := fmt.Sscan(line, &name, &k, &known); err != nil || known == "open" {
			continue
		}
		file, err := graph.ReadFile(testenv.Data(t, "graphs", name))
		if err != nil {
			t.Fatal(err)
		}
		// One thread repeats exactly, so it must decide; many must only not be wrong.
		want, g := verdict(known == "feasible"), file.Graph
		rows++
		if !testing.Short() && testenv.Size(g.N() <= 40, g.N() <= 59 || k == 3) {
			if got := mustSolve(t, g, Options{K: k, Threads: 1, Effort: 5 * EffortPerSecond}).Status; got != want {
				t.Errorf("%s, K=%d: %v", name, k, got)
			}
		}
		if got := mustSolve(t, g, Options{K: k, Threads: 8, Seed: 1, Effort: 1_500_000}).Status; got != want && got != graph.Unknown {
			t.Errorf("%s, K=%d, 8 threads: %v", name, k, got)
		}
	}
	if rows < 26 {
		t.Errorf("only %d rows were read", rows)
	}
}
