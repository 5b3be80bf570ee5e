package realize

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/foldstat"
)

// maxSpread is how far the ordered backbone of a solved ensemble may lie from its mean, in Å.
const maxSpread = 2.0

// check judges the models against all restraints, and moves the best to the front.
func (e *Ensemble) check() *Judgement {
	in := newInspector(e.set, e.mol, e.Atoms)
	in.built = true
	j := judge(e.set, in, e.Frames)
	if j.Best > 0 {
		e.Frames = slices.Concat(e.Frames[j.Best:j.Best+1], e.Frames[:j.Best], e.Frames[j.Best+1:])
		j = judge(e.set, in, e.Frames)
	}
	e.Violations, e.Notes = j.Violations, append(e.Notes, j.Notes...)
	for _, k := range e.SetAside.Distances {
		e.Violations.Distances[k].SetAside = true
	}
	for _, k := range e.SetAside.Dihedrals {
		e.Violations.Dihedrals[k].SetAside = true
	}
	for _, g := range j.Geometry {
		e.Clashes = append(e.Clashes, g.Clashes)
	}
	return j
}

// conclude sets Status, Reason and Notes. It is given the number of residues with an
// agreed conformation of their own, and the spread of the ordered backbone.
func (e *Ensemble) conclude(res fold.Result, regular int, spread float64) {
	var reasons []string
	switch {
	case !res.Refined:
		reasons = append(reasons, "stopped early: the models are not refined with all atoms")
	case !res.Complete:
		reasons = append(reasons, fmt.Sprintf("stopped early, when only %d of the conformers had been refined", len(res.Conformers)))
	case e.unscreened:
		reasons = append(reasons, "stopped early, in the search for wrong restraints: the models are folded with all")
	}
	reasons = append(reasons, e.check().Faults...)
	if why := e.blame(); why != "" {
		reasons = append(reasons, why)
	}
	if why := e.undefined(regular, spread); why != "" && res.Complete {
		reasons = append(reasons, "the data do not define a fold: "+why)
	}
	reasons = append(reasons, e.doubtInterface()...)
	if e.Reason = strings.Join(reasons, "; "); len(reasons) == 0 {
		e.Status = graph.Solved
	}

	if e.Status == graph.Solved && 2*res.Converged < res.Starts {
		e.note("The fold was hard to find: %d of %d independent starts reached it, and further models were annealed from the best. Another seed shows whether it is unique.",
			res.Converged, res.Starts)
	}
	if e.Status == graph.Solved && res.Good < len(e.Frames) {
		e.note("Only %d conformers came near the lowest energy, so the later models may be poorer folds.", res.Good)
	}
	if loose := regular - len(e.Ordered); loose >= 10 && e.Status == graph.Solved {
		e.note("%d residues have a defined conformation but no defined place relative to the ordered ones.", loose)
	}
	clashing := slices.DeleteFunc(slices.Clone(e.Clashes[1:]), func(n int) bool { return n == 0 })
	if len(clashing) > 0 && res.Refined {
		e.note("Severe clashes remain in %d of the later models.", len(clashing))
	}
	e.noteSetAside()
	e.notePersistent()
}

func (e *Ensemble) note(format string, args ...any) {
	e.Notes = append(e.Notes, fmt.Sprintf(format, args...))
}

// undefined says why the models do not amount to one fold, or returns "".
func (e *Ensemble) undefined(regular int, spread float64) string {
	// An ordered domain may have long flexible tails, or a second domain on a linker.
	const smallDomain = 30
	n, ordered := len(foldstat.Polymer(e.mol)), len(e.Ordered)
	switch {
	case len(e.set.Distances) == 0:
		return "there are no distance restraints"
	case ordered == 0 || ordered < min(n/3, smallDomain) || 5*ordered < 2*regular:
		return fmt.Sprintf("the models agree on the places of only %d of %d residues, with %d long-range distance restraints", ordered, n, e.longRange())
	case spread > maxSpread:
		return fmt.Sprintf("even the best ordered residues spread by %.1f Å about their mean, with %d long-range distance restraints", spread, e.longRange())
	}
	return ""
}

// longRange counts the distance restraints that only residues five or more apart can meet.
func (e *Ensemble) longRange() int {
	count := 0
	for _, d := range e.set.Distances {
		if !slices.ContainsFunc(d.Pairs, func(p [2]nmr.Atom) bool {
			return max(p[0].Residue-p[1].Residue, p[1].Residue-p[0].Residue) < fold.LongRange
		}) {
			count++
		}
	}
	return count
}

// notePersistent names the worst of the distance restraints that most models violate.
func (e *Ensemble) notePersistent() {
	count, worst := 0, -1
	for k, v := range e.Violations.Distances {
		if 2*v.Models > len(e.Frames) && !v.SetAside {
			if count++; worst < 0 || v.Mean > e.Violations.Distances[worst].Mean {
				worst = k
			}
		}
	}
	if count == 0 {
		return
	}
	d, by := e.set.Distances[worst], e.Violations.Distances[worst].Mean
	if count == 1 {
		e.note("Most models violate %s (%v), by %.1f Å on average; check its assignment.", e.set.Describe(d), d.Origin, by)
		return
	}
	e.note("Most models violate the same %d distance restraints; check their assignments. The worst is %s (%v), by %.1f Å on average.",
		count, e.set.Describe(d), d.Origin, by)
}

// ranges writes residues by their numbers, as in "2-6,13-21".
func (e *Ensemble) ranges(residues []int) string {
	number := func(i int) string { return strconv.Itoa(e.mol.Residues[i].Seq) + e.mol.Residues[i].Insertion }
	var parts []string
	for _, run := range foldstat.Runs(e.mol, residues) {
		text := number(run[0]) + "-" + number(run[len(run)-1])
		if e.mol.Chains() > 1 {
			text = e.mol.Residues[run[0]].Chain + ":" + text
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, ",")
}
