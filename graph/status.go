package graph

// Status is a solver's verdict on a problem posed on a graph.
type Status int

const (
	// Unknown means that the search ended, by its limit or by giving up,
	// with neither an answer nor a proof.
	Unknown Status = iota
	// Solved means that an answer was found and passed its verifier.
	Solved
	// Infeasible means that it is proved that there is no answer.
	Infeasible
	// Fitted means that the answer is the best fit found to measured distances,
	// which it need not keep within any tolerance.
	Fitted
)

// String returns "unknown", "solved", "infeasible" or "fitted".
func (s Status) String() string {
	switch s {
	case Solved:
		return "solved"
	case Infeasible:
		return "infeasible"
	case Fitted:
		return "fitted"
	default:
		return "unknown"
	}
}
