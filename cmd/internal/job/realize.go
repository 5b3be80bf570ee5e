package job

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
	"github.com/ctop-pipeline/ctop-pipeline/order"
	"github.com/ctop-pipeline/ctop-pipeline/realize"
)

// writtenPoints bounds the points, over all solutions, that are written to one
// file: some 100 GB of XYZ.
const writtenPoints = 2_000_000_000

// heldCoordinates bounds the vertices times the dimension.
const heldCoordinates = 200_000_000

// realize does a job that has a distance graph.
func (s *state) realize(ctx context.Context) error {
	p := s.problem
	if !p.graph.Weighted() && p.graph.M() > 0 {
		return fmt.Errorf("%s: this graph has no distances, so it has no coordinates; \"ctop-pipeline order\" finds its order", p.Name)
	}
	if n, k := p.graph.N(), s.Settings.K; n > heldCoordinates/k {
		return fmt.Errorf("%s: %s in %d dimensions pass the limit of %s coordinates", p.Name, p.count(n), k, grouped(heldCoordinates))
	}
	s.describeGraph(p.graph)
	reference, err := s.loadReference()
	if err != nil {
		return err
	}
	search, err := s.Settings.OrderOptions()
	if err != nil {
		return err
	}
	opt := realize.Options{
		K: search.K, Strict: s.Settings.Strict != nil && *s.Settings.Strict, Model: search.Model, Rules: search.Rules,
		Tolerance: cmp.Or(s.Settings.Tolerance, p.Tolerance), Atoms: p.Atoms,
		Seed: search.Seed, Threads: search.Threads, Progress: s.Progress,
	}
	switch s.Settings.Method {
	case "depth-first":
		opt.Method = bp.DepthFirst
	case "build-up":
		if opt.Method = bp.BuildUp; opt.Strict {
			return errors.New("--method build-up searches no order, and --strict demands one; leave one of them out")
		}
	}
	s.Progress("order", 0, 0)
	r, err := realize.Run(ctx, p.graph, opt)
	if err != nil {
		return fmt.Errorf("%s: %w", p.Name, err)
	}
	s.result.Seconds.Order, s.result.Seconds.Realize = r.Ordering.Seconds(), r.Realizing.Seconds()
	s.result.Parts, s.result.Nodes, s.result.Tolerance, s.result.Noise = len(r.Parts), r.Nodes, r.Tolerance, r.Noise
	s.recordSearch(r.Search)
	if r.Order != nil {
		s.recordOrder(r.Kind, r.Order)
	} else if opt.Method != bp.BuildUp {
		s.conclude(ctx, r.Status, s.whyNoOrder(ctx, r.Search))
		return nil
	}
	if r.Status != graph.Solved {
		s.conclude(ctx, r.Status, r.Reason+s.recordConflict(r))
		return nil
	}
	s.conclude(ctx, graph.Solved, "")
	s.recordMethod(string(r.Stage), placedBy[r.Stage])
	if len(r.Parts) > 1 {
		s.note(s.explainParts(ctx, r.Parts, p.source.K > 0 || reference.K > 0))
	} else if r.Order != nil && r.Kind != order.CTOP {
		s.note(s.whyNoOrder(ctx, r.Search) + ". " + fallbacks[r.Kind])
	}
	if len(r.Loose) > 0 {
		s.note(s.explainLoose(ctx, r.Loose))
	}
	return s.recordSolution(r, reference)
}

var fallbacks = [...]string{
	order.Reorder: "An order with repeats (reorder) was found instead.",
	order.DVOP:    "A greedy order (dvop) was found instead.",
}

var placedBy = map[bp.Stage]string{
	bp.StageOrder:      "branch-and-prune along the order",
	bp.StageNumbering:  "branch-and-prune along the input's numbering",
	bp.StageBuildUp:    "building up, in an order of its own",
	bp.StageBlocks:     "joining rigid blocks, in an order of its own",
	bp.StageContinuous: "continuous search, in an order of its own",
	bp.StageBodies:     "fitting rigid bodies to each other",
}

// recordMethod says what placed the points, by its name and in words.
func (s *state) recordMethod(name, words string) {
	s.result.Method = name
	s.fact("placed by", cmp.Or(words, name))
}

// loadReference returns no points if there is no reference.
func (s *state) loadReference() (graph.Points, error) {
	if s.Settings.Reference == "" {
		return graph.Points{}, nil
	}
	selection, err := s.Settings.Selection()
	if err != nil {
		return graph.Points{}, err
	}
	c, err := LoadCoordinates(s.Settings.Reference, selection)
	if err != nil {
		return graph.Points{}, err
	}
	frames, err := s.problem.Match(c)
	if err != nil {
		return graph.Points{}, fmt.Errorf("%w; --atoms, --chain and --residues select from the reference too", err)
	}
	return frames[0], nil
}

func (s *state) recordSolution(r *realize.Result, reference graph.Points) error {
	p := s.problem
	rmsd, err := s.compare(r, reference)
	if err != nil {
		return err
	}
	res := s.result
	res.MaxError, res.MeanError = &r.Errors.Max, &r.Errors.Mean
	res.Solutions, res.Bound = r.Solutions.String(), r.Bound.String()
	res.Symmetry, res.Loose = p.IDs(r.Symmetry), p.IDs(r.Loose)
	s.fact("largest error", p.length(r.Errors.Max))
	s.fact("mean error", p.length(r.Errors.Mean))
	if rmsd != "" {
		s.fact("RMSD", rmsd)
	}
	s.fact("solutions", describeCount(r))
	if len(r.Symmetry) > 1 {
		s.fact("symmetry at", p.Names(r.Symmetry))
	}
	if r.Noise > 0 {
		s.note(fmt.Sprintf("The distances are noisy: they disagree by about %s, so errors up to %s were allowed. --tolerance sets another limit.", p.length(r.Noise), p.length(r.Tolerance)))
	}
	if p.source.K == 0 && reference.K == 0 && p.Atoms != nil && r.Points.K == 3 && !r.Natural {
		s.note("Neither the distances nor the atom names tell this structure from its mirror image.")
	}
	s.page.Frames = []graph.Points{r.Points}
	if s.Settings.Solutions == 1 {
		s.frames = listed(s.page.Frames)
		return nil
	}
	wanted := r.Solutions
	if limit := big.NewInt(int64(s.Settings.Solutions)); limit.Cmp(wanted) < 0 {
		wanted = limit
	}
	if wanted.Cmp(big.NewInt(int64(writtenPoints/p.graph.N()))) > 0 {
		return fmt.Errorf("%s: there are %s solutions, too many for a file; give --solutions a smaller number", p.Name, large(r.Solutions))
	}
	s.fact("frames", large(wanted))
	s.frames = func(yield func(graph.Points, error) bool) {
		left := s.Settings.Solutions
		for points, err := range r.All() {
			if left--; !yield(points, err) || left == 0 {
				return
			}
		}
	}
	return nil
}

// compare superposes the result on the source, or on the reference if there is
// no source, and words the RMSD.
func (s *state) compare(r *realize.Result, reference graph.Points) (string, error) {
	p, target, name := s.problem, s.problem.source, "source"
	if target.K == 0 {
		target, name = reference, "reference"
	}
	if target.K == 0 {
		return "", nil
	}
	d, err := r.Superpose(target)
	if err != nil {
		return "", err
	}
	if p.source.K > 0 && reference.K == r.Points.K {
		// The source has settled the hand, so the reference may only turn.
		fit.Rotation(reference, r.Points).Apply(reference)
		s.result.RMSD, s.page.Reference = new(fit.RMSD(reference, r.Points)), reference
		return fmt.Sprintf("%s to the reference, %s to the source", p.length(*s.result.RMSD), p.length(d.RMSD)), nil
	}
	if target.K == r.Points.K {
		s.page.Reference = target
	}
	s.result.RMSD, s.result.RMSDFixed = &d.RMSD, &d.Fixed
	text := fmt.Sprintf("%s to the %s", p.length(d.RMSD), name)
	if n := len(r.Loose); n > 0 && 2*n <= p.graph.N() {
		text += fmt.Sprintf(", %s over the fixed %s", p.length(d.Fixed), p.noun(2))
	}
	return text, nil
}

func describeCount(r *realize.Result) string {
	switch {
	case r.Bound == bp.Infinite:
		return "infinitely many"
	case r.Bound == bp.AtLeast:
		return "at least " + large(r.Solutions)
	case r.Solutions.Cmp(big.NewInt(2)) == 0:
		return "2 (this one and its mirror image)"
	}
	return large(r.Solutions)
}

// recordConflict keeps the edges that contradict each other, and words them as
// the end of a reason.
func (s *state) recordConflict(r *realize.Result) string {
	if len(r.Conflict) == 0 {
		return ""
	}
	p := s.problem
	for _, e := range r.Conflict {
		s.result.Conflict = append(s.result.Conflict, Distance{p.IDs([]int{e.U, e.V}), e.Lower, e.Upper, p.line(e)})
	}
	lead := ". The distances involved: "
	if r.Status != graph.Infeasible {
		lead = ". The suspects: "
	}
	text := lead + some(len(r.Conflict), 10, "; ", func(i int) string { return p.DescribeEdge(r.Conflict[i]) })
	if c := r.Culprit; c != nil {
		text += fmt.Sprintf(". All else fits if %s is %.6g instead", p.DescribeEdge(c.Edge), c.Fitted)
	}
	return text
}
