// Package order solves the Contiguous Trilateration Ordering Problem (CTOP):
// it lists the vertices of a graph so that any two that stand at most K places
// apart are adjacent, or proves that no such list exists. Where none does,
// Relax finds a weaker order that still guides a realization in R^K.
// Find tries the one, then the other.
package order

import (
	"errors"
	"fmt"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

// EffortPerSecond is the Effort that one core spends in about a second. Slow
// machines and large graphs take up to three times as long.
const EffortPerSecond = 100_000_000

// Options adjusts Solve, Relax, Find, Count and All.
type Options struct {
	// K is the dimension, at least 1.
	K int
	// Model selects the method of Solve.
	Model Model
	// Rules selects the structural rules that Solve applies.
	Rules Rules
	// Realizable asks the Auto model and Relax to avoid K consecutive vertices
	// whose exact distances make them affinely dependent, such as three atoms
	// on a line. It is a preference and never causes Infeasible: see
	// Result.Flat.
	Realizable bool
	// Effort limits the work of a search, summed over its threads, in a unit
	// that does not depend on the clock; see EffortPerSecond. Zero means no
	// limit.
	Effort int64
	// Seed fixes every random choice. With one thread, a search that its
	// context does not cut short repeats exactly.
	Seed uint64
	// Threads limits the goroutines of the search; zero means one for each
	// processor.
	Threads int
	// Progress, if set, is told now and then how many vertices the longest
	// partial order holds. Calls never overlap.
	Progress func(done, total int)
}

var errNoGraph = errors.New("order: no graph")

func (o Options) check(g *graph.Graph) error {
	switch {
	case g == nil:
		return errNoGraph
	case o.K < 1:
		return fmt.Errorf("order: K is %d; it must be at least 1", o.K)
	case o.Effort < 0:
		return fmt.Errorf("order: the effort is %d; it cannot be negative", o.Effort)
	case o.Threads < 0:
		return fmt.Errorf("order: the number of threads is %d; it cannot be negative", o.Threads)
	}
	return nil
}

// Kind says what an order guarantees. Each kind is a special case of the next.
type Kind int

const (
	// CTOP lists each vertex once, adjacent to the K before it.
	CTOP Kind = iota
	// Reorder may repeat vertices. Each entry is adjacent to the K-1 entries
	// before it, and adjacent or equal to the one K places back.
	Reorder
	// DVOP lists each vertex once, adjacent to at least K of the vertices
	// anywhere before it, or to all of them if there are fewer.
	DVOP
)

// String returns "ctop", "reorder" or "dvop".
func (k Kind) String() string {
	switch k {
	case CTOP:
		return "ctop"
	case Reorder:
		return "reorder"
	case DVOP:
		return "dvop"
	default:
		return fmt.Sprintf("Kind(%d)", int(k))
	}
}

// Result is the outcome of Solve or Relax.
type Result struct {
	// Status is Solved only if Order passed VerifyKind, and Infeasible only if
	// it is proved that the graph has no CTOP order.
	Status graph.Status
	// Reason explains a status other than Solved. It names no vertices.
	Reason string
	Kind   Kind
	Order  []int
	// Witness, if not nil, backs Infeasible with a structure that
	// VerifyWitness confirms. Solve has done so, unless the rule is "weights"
	// or "pivot", whose check takes longer than the search. If a proof has no
	// witness, Reason says so.
	Witness *Witness
	// Weak lists, after Relax, the vertices of a DVOP order that have too few
	// neighbours before them.
	Weak []int
	// Flat reports that Options.Realizable could not be met: some K
	// consecutive vertices of Order are affinely dependent.
	Flat bool
	// Fired names the structural rules that took effect.
	Fired []string
	// Nodes counts the choice points of the search.
	Nodes int64
}
