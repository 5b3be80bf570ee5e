package job

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"slices"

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
	opt, notes, err := p.RealizeOptions(s.Settings)
	if err != nil {
		return err
	}
	s.note(slices.Concat(reference.notes, notes)...)
	if p.HasSigma() && !opt.Fit {
		s.note("The standard errors of the input weigh the distances only under --fit.")
	}
	// Standard errors go into the side tables and the pictures.
	opt.Progress, opt.Covariance = s.Progress, opt.Fit && (s.Settings.Format == nil || len(s.Settings.Format) > 0)
	s.Progress("order", 0, 0)
	r, err := realize.Run(ctx, p.graph, opt)
	if err != nil {
		return fmt.Errorf("%s: %w", p.Name, err)
	}
	s.result.Seconds.Order, s.result.Seconds.Realize = r.Ordering.Seconds(), r.Realizing.Seconds()
	s.result.Parts, s.result.Nodes, s.result.Tolerance, s.result.Noise = len(r.Parts), r.Nodes, r.Tolerance, r.Noise
	s.result.Sampled, s.result.Planted = r.Sampled, len(p.planted)
	s.recordSearch(r.Search)
	if r.Order != nil {
		s.recordOrder(r.Kind, r.Order)
	} else if r.Search.Reason != "" { // An order was searched.
		s.conclude(ctx, r.Status, s.whyNoOrder(ctx, r.Search))
		if !opt.Strict {
			s.suggestFit(ctx)
		}
		return nil
	}
	if r.Status != graph.Solved && r.Status != graph.Fitted {
		s.conclude(ctx, r.Status, r.Reason+s.recordConflict(r))
		if s.suggestFit(ctx); r.Status == graph.Unknown {
			s.adviseCutoff(ctx)
		}
		return nil
	}
	s.conclude(ctx, r.Status, "")
	s.recordMethod(string(r.Stage), placedBy[r.Stage])
	s.recordAnchors(r, opt.Anchors)
	if len(r.Parts) > 1 {
		s.note(s.explainParts(ctx, r.Parts, p.source.K > 0 || reference.points.K > 0))
		if opt.Anchors != nil {
			s.note("The first part holds the anchors and is in their frame; the others are not.")
		}
	} else if r.Order != nil && r.Kind != order.CTOP {
		s.note(s.whyNoOrder(ctx, r.Search) + ". " + fallbacks[r.Kind])
	}
	if len(r.Loose) > 0 {
		s.note(s.explainLoose(r.Loose))
	}
	if len(r.Loose) > 0 || len(r.Parts) > 1 {
		s.adviseCutoff(ctx)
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
	bp.StageFit:        "least squares on all distances",
}

// recordMethod says what placed the points, by its name and in words.
func (s *state) recordMethod(name, words string) {
	s.result.Method = name
	s.fact("placed by", cmp.Or(words, name))
}

// loadReference returns no points if there is no reference.
func (s *state) loadReference() (known, error) {
	if s.Settings.Reference == "" {
		return known{}, nil
	}
	return s.problem.loadKnown(s.Settings.Reference, s.Settings)
}

func (s *state) recordSolution(r *realize.Result, reference known) error {
	p := s.problem
	rmsd, err := s.compare(r, reference)
	if err != nil {
		return err
	}
	res := s.result
	res.MaxError, res.MeanError = &r.Errors.Max, &r.Errors.Mean
	res.Solutions, res.Bound = r.Solutions.String(), r.Bound.String()
	res.Symmetry, res.Loose = p.IDs(r.Symmetry), p.IDs(r.Loose)
	if r.Fit != nil {
		s.recordFit(r)
	}
	s.fact("largest error", p.length(r.Errors.Max))
	s.fact("mean error", p.length(r.Errors.Mean))
	if rmsd != "" {
		s.fact("RMSD", rmsd)
	}
	if r.Fit == nil {
		s.fact("solutions", describeCount(r, p.torsions == nil && (res.Anchors == 0 || r.MirrorOpen)))
	}
	if len(r.Symmetry) > 1 {
		s.fact("symmetry at", p.Names(r.Symmetry))
	}
	if r.Noise > 0 && r.Fit == nil {
		s.note(fmt.Sprintf("The distances are noisy: they disagree by about %s, so errors up to %s were allowed. --tolerance sets another limit, and --fit gives residuals and standard errors.", p.length(r.Noise), p.length(r.Tolerance)))
	}
	if p.source.K == 0 && reference.points.K == 0 && res.Anchors == 0 && p.torsions == nil && p.Atoms != nil && r.Points.K == 3 && !r.Natural {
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
// no source, and words the RMSD. Anchors keep the result where it is.
func (s *state) compare(r *realize.Result, reference known) (string, error) {
	p, target, name := s.problem, knownInFull(s.problem.source), "source"
	if p.source.K == 0 {
		target, name = reference, "reference"
	}
	if target.points.K == 0 {
		return "", nil
	}
	d, err := r.SuperposeOn(target.vertices, target.points)
	if err != nil {
		return "", err
	}
	if p.source.K > 0 && reference.points.K == r.Points.K {
		// The source has settled the hand, so the reference may only turn.
		own := r.Points.Select(reference.vertices)
		fit.Rotation(reference.points, own).Apply(reference.points)
		s.result.RMSD = new(fit.RMSD(reference.points, own))
		return fmt.Sprintf("%s to the reference%s, %s to the source", p.length(*s.result.RMSD), s.showReference(reference), p.length(d.RMSD)), nil
	}
	if s.result.RMSD = &d.RMSD; len(r.Loose) < p.graph.N() {
		s.result.RMSDFixed = &d.Fixed
	}
	text := fmt.Sprintf("%s to the %s%s", p.length(d.RMSD), name, s.showReference(target))
	if n := len(r.Loose); n > 0 && 2*n <= p.graph.N() {
		text += fmt.Sprintf(", %s over the fixed %s", p.length(d.Fixed), p.noun(2))
	}
	if s.result.Anchors > 0 {
		text += fmt.Sprintf(" in the frame of the anchors, %s if superposed", p.length(d.Superposed))
	}
	return text, nil
}

// showReference puts a reference on the page, and words its extent if that is
// not the whole.
func (s *state) showReference(reference known) string {
	p, n := s.problem, len(reference.vertices)
	if reference.points.K == s.Settings.K {
		s.page.Reference, s.page.ReferenceVertices = reference.points, reference.vertices
	}
	if n == p.graph.N() {
		return ""
	}
	s.result.Compared = n
	return " (" + p.count(n) + ")"
}

// describeCount is told whether the mirror image of a solution is one too.
func describeCount(r *realize.Result, mirrored bool) string {
	switch {
	case r.Bound == bp.Infinite:
		return "infinitely many"
	case r.Bound == bp.AtLeast:
		return "at least " + large(r.Solutions)
	case r.Solutions.Cmp(big.NewInt(2)) == 0 && mirrored:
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
