package verify

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/job"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

// coordinates checks the text, which is a file of stored unless that is nil.
func (c *checker) coordinates(ctx context.Context, stored *job.Result) error {
	selection, err := c.Settings.Selection()
	if err != nil {
		return err
	}
	selection.Model, selection.AllModels = 0, true
	selection.Ligands = selection.Ligands || c.problem.Restraints != nil
	answer, err := job.ParseCoordinates(c.text, selection)
	if err != nil {
		// A result holds the selected atoms already, and as XYZ it has no names to select by.
		if answer, _ = job.ParseCoordinates(c.text, everything); answer == nil {
			return err
		}
	}
	v := c.verdict
	v.Frames, v.Notes = len(answer.Frames), answer.Notes
	if c.problem.Restraints != nil {
		return c.restraints(answer)
	}
	if !c.g.Weighted() && c.g.M() > 0 {
		return fmt.Errorf("%s has no distances to check coordinates against", c.problem.Name)
	}
	frames, err := c.problem.Match(answer)
	if err != nil {
		return err
	}
	v.Checked, v.Tolerance = "coordinates", c.Settings.Tolerance
	if v.Tolerance == 0 {
		v.Tolerance = cmp.Or(c.problem.Tolerance, bp.DefaultTolerance(c.g, frames[0].K)) + rounding(frames[0], c.text.Data)
	}
	var worst graph.Errors
	worstFrame, mean := 0, 0.0
	for i, p := range frames {
		errs, err := graph.Check(c.g, p)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		if mean += errs.Mean / float64(len(frames)); errs.Max > worst.Max {
			worst, worstFrame = errs, i
		}
	}
	v.MaxError, v.MeanError = new(min(worst.Max, math.MaxFloat64)), new(min(mean, math.MaxFloat64))
	if settled, err := c.measured(ctx, frames, stored); settled || err != nil {
		return err
	}
	if v.Valid = worst.Max <= v.Tolerance; v.Valid {
		v.Reason = fmt.Sprintf("all %d distances hold: the largest error is %.3g, and the tolerance %.3g", c.g.M(), worst.Max, v.Tolerance)
		if c.Settings.Anchors != "" {
			v.Reason += "; the anchors are in place"
		}
		if n := len(c.problem.Torsions()); n > 0 {
			v.Reason += fmt.Sprintf("; so do %d torsions", n)
		}
		return nil
	}
	v.Reason = fmt.Sprintf("the distance %s is missed by %.3g, and the tolerance is %.3g", c.problem.DescribeEdge(worst.Worst), worst.Max, v.Tolerance)
	if len(frames) > 1 {
		v.Reason = fmt.Sprintf("in frame %d, %s", worstFrame+1, v.Reason)
	}
	return nil
}

// rounding returns the most that the coordinates' last decimal can change a
// distance. Fewer than three decimals, those of PDB, earn no more.
func rounding(p graph.Points, text []byte) float64 {
	unit := 1e-3
	// A result that lies on its PDB source has round values, but not for lack of digits.
	if longNumbers(text) >= len(p.X) {
		unit = 1e-10
	}
	for unit > 1e-12 && slices.ContainsFunc(p.X, func(x float64) bool { return math.Abs(math.Remainder(x/unit, 1)) > 1e-3 }) {
		unit /= 10
	}
	return unit * math.Sqrt(float64(p.K))
}

// longNumbers counts the numbers that have ten decimals or more.
func longNumbers(text []byte) (count int) {
	for after := range bytes.SplitSeq(text, []byte{'.'}) {
		if len(after) >= 10 && len(bytes.TrimLeft(after[:10], "0123456789")) == 0 {
			count++
		}
	}
	return count
}

var everything = pdb.Selection{AllModels: true, Ligands: true}
