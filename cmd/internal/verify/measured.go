package verify

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/job"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
	"github.com/ctop-pipeline/ctop-pipeline/realize"
)

const (
	// fitMargin is the share by which coordinates may fit worse than a new fit.
	fitMargin = 0.05
	// arithmetic is the share of a length that is put down to rounding.
	arithmetic = 1e-9
)

// isMeasured reports whether a stored result is a claim about its coordinates
// rather than its order.
func isMeasured(stored *job.Result) bool {
	return stored.Status == graph.Fitted.String() || stored.Status == graph.Solved.String() && stored.Anchors > 0
}

// storedCoordinates checks the coordinates that a stored result lists among its
// files. They are looked for beside it, and then where it says.
func (c *checker) storedCoordinates(ctx context.Context, stored *job.Result) (err error) {
	if anchors := stored.Settings["anchors"]; c.Settings.Anchors == "" && anchors != "" {
		// A batch names its files from the folder of its config, as it does the input.
		if c.Settings.Anchors = firstFile(anchors, filepath.Join(filepath.Dir(c.Inputs[0]), filepath.Base(anchors))); c.Settings.Anchors == "" {
			return c.text.Errorf(0, "the anchors %s are not here; give them as --anchors", textio.Quote(anchors))
		}
	}
	for _, kind := range []string{".csv", ".xyz", ".cif", ".pdb"} {
		for _, name := range stored.Files {
			if len(stored.Inputs) == 0 || filepath.Base(name) != job.Stem(stored.Inputs[0].Path)+kind {
				continue
			}
			if path := firstFile(filepath.Join(filepath.Dir(c.Answer), name), name, filepath.Join(filepath.Dir(c.Answer), filepath.Base(name))); path != "" {
				if c.text, err = textio.Load(path); err != nil {
					return err
				}
				return c.coordinates(ctx, stored)
			}
		}
	}
	return c.text.Errorf(0, "none of the coordinate files of this result is here; give one of them as the answer")
}

func firstFile(paths ...string) string {
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			return path
		}
	}
	return ""
}

// measured checks what the settings add to the distances. It returns true if that
// settles the verdict: for a fit, or for anchors or torsions that do not hold.
func (c *checker) measured(ctx context.Context, frames []graph.Points, stored *job.Result) (settled bool, err error) {
	settings, v := c.Settings, c.verdict
	settings.K = frames[0].K
	opt, notes, err := c.problem.RealizeOptions(settings)
	if err != nil {
		return false, err
	}
	v.Notes = append(v.Notes, notes...)
	slack := rounding(frames[0], c.text.Data)
	for _, p := range frames {
		if v.Reason = c.faultOfFrame(p, opt, slack); v.Reason != "" {
			return true, nil
		}
	}
	if !opt.Fit {
		return false, nil
	}
	v.Checked, v.Tolerance = "fit", 0
	if stored != nil {
		c.storedFit(frames[0], stored, slack)
		return true, nil
	}
	r, err := realize.Run(ctx, c.g, opt)
	if err != nil {
		return false, err
	}
	if r.Status != graph.Fitted {
		return false, fmt.Errorf("there is no fit to compare with: %s", r.Reason)
	}
	own, best := c.rms(frames[0], r.Fit.Outliers), c.rms(r.Points, r.Fit.Outliers)
	v.RMSError, v.Valid = &own, own <= best*(1+fitMargin)+slack
	v.Reason = fmt.Sprintf("the rms error is %.3g without %s, and that of a new fit %.3g (%g%% more is accepted)",
		own, textio.Count(len(r.Fit.Outliers), "outlier"), best, 100*fitMargin)
	return true, nil
}

// faultOfFrame words the first anchor or torsion that the points miss, or returns "".
func (c *checker) faultOfFrame(p graph.Points, opt realize.Options, slack float64) string {
	for _, a := range opt.Anchors {
		if off := floats.Distance(p.At(a.Vertex), a.At, 2); !(off <= slack+arithmetic*floats.Norm(a.At, 2)) {
			return fmt.Sprintf("the anchor %s is %.3g from its position", c.problem.Describe(a.Vertex), off)
		}
	}
	for _, t := range opt.Torsions {
		var at [4]geom.Vec
		for i, v := range t.Vertices {
			at[i] = geom.Vec{X: p.At(v)[0], Y: p.At(v)[1], Z: p.At(v)[2]}
		}
		first, axis, last := at[1].Sub(at[0]), at[2].Sub(at[1]), at[3].Sub(at[2])
		m, n := first.Cross(axis), axis.Cross(last)
		angle := math.Atan2(axis.Norm()*first.Dot(n), m.Dot(n)) * 180 / math.Pi
		miss := math.Abs(math.Remainder(angle-t.Angle, 360))
		if t.EitherSign {
			miss = min(miss, math.Abs(math.Remainder(angle+t.Angle, 360)))
		}
		// An error e in a distance can turn a flat torsion by √(e/r) radians, for an arm r.
		arm := min(m.Norm(), n.Norm()) / axis.Norm()
		if allowed := 2 * math.Sqrt(c.verdict.Tolerance/arm) * 180 / math.Pi; miss > t.Spread+allowed {
			return fmt.Sprintf("the torsion of %s is %.4g°, which misses its range by %.3g°", c.problem.Names(t.Vertices[:]), angle, miss-t.Spread)
		}
	}
	return ""
}

// storedFit holds the figures of a stored fit against its coordinates.
func (c *checker) storedFit(p graph.Points, stored *job.Result, slack float64) {
	v := c.verdict
	if stored.RMSError == nil {
		v.Reason = "the result has no rms_error"
		return
	}
	var outliers []int
	for _, o := range stored.Outliers {
		ends, err := c.problem.Vertices(o.Between)
		i, ok := 0, err == nil && len(ends) == 2
		if ok {
			i, ok = c.g.EdgeIndex(ends[0], ends[1])
		}
		if !ok {
			v.Reason = fmt.Sprintf("the outlier %v is no distance of %s", o.Between, c.problem.Name)
			return
		}
		if !o.Reading {
			outliers = append(outliers, i)
		}
	}
	slices.Sort(outliers)
	outliers = slices.Compact(outliers)
	own := c.rms(p, outliers)
	v.RMSError, v.Valid = &own, math.Abs(own-*stored.RMSError) <= slack+arithmetic*(own+floats.Norm(p.X, math.Inf(1)))
	v.Reason = fmt.Sprintf("%s has the rms error %.6g without %s, and the result says %.6g", c.text.Name, own, textio.Count(len(outliers), "outlier"), *stored.RMSError)
}

// rms leaves out the edges whose indices are listed, in ascending order.
func (c *checker) rms(p graph.Points, outliers []int) float64 {
	sum := 0.0
	for i, e := range c.g.Edges() {
		if _, aside := slices.BinarySearch(outliers, i); !aside {
			sum += p.Violation(e) * p.Violation(e)
		}
	}
	return min(math.Sqrt(sum/float64(max(c.g.M()-len(outliers), 1))), math.MaxFloat64)
}
