package noesy_test

import (
	"context"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/noesy"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
	"github.com/ctop-pipeline/ctop-pipeline/realize"
)

// These test realize.Assign, which may not import the simulation.

var options = realize.AssignOptions{FoldOptions: realize.FoldOptions{Models: 5, Seed: 1}}

func measure(t *testing.T, seed uint64) (*nmr.Set, *pdb.Structure) {
	t.Helper()
	h, err := noesy.NewHairpin(t.Context(), 1)
	if err != nil {
		t.Fatal(err)
	}
	set, err := h.Measure(seed)
	if err != nil {
		t.Fatal(err)
	}
	return set, &pdb.Structure{Atoms: h.Atoms, Frames: []graph.Points{h.Points}}
}

func assign(ctx context.Context, t *testing.T, set *nmr.Set, opt realize.AssignOptions) *realize.Assignment {
	t.Helper()
	a, err := realize.Assign(ctx, set, opt)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func TestAssignSetsFalsePeaksAsideAndKeepsGivenOnes(t *testing.T) {
	set, truth := measure(t, 2)
	rng, sp := rand.New(rand.NewPCG(1, 0)), &set.Spectra[1]
	n := len(sp.Peaks)
	for k := range n / 5 {
		p := sp.Peaks[rng.IntN(n)]
		p.ID, p.Position = n+k+1, slices.Clone(p.Position)
		p.Position[0] = sp.Peaks[rng.IntN(n)].Position[0]
		sp.Peaks = append(sp.Peaks, p)
	}
	// A given assignment is kept even though its shifts lie elsewhere.
	shift := func(residue int, name string) int {
		return slices.IndexFunc(set.Shifts, func(s nmr.Shift) bool { return s.Atoms[0].Residue == residue && s.Atoms[0].Name == name })
	}
	given := []nmr.Assignment{{Shifts: [2]int{shift(5, "H"), shift(6, "H")}}}
	set.Spectra[0].Peaks[0].Assignments = given
	opt, done, total := options, 0, 0
	opt.KeepAssignments, opt.Progress = true, func(d, t int) { done, total = d, t }

	a := assign(t.Context(), t, set, opt)
	if c, err := a.Compare(truth); err != nil || c.RMSD > 1.2 || a.Status != graph.Solved {
		t.Errorf("%v (%s), %.2f Å off, %v, %+v", a.Status, a.Reason, c.RMSD, err, a.Quality)
	}
	assigned := func(fates []realize.PeakFate) (share float64) {
		for _, f := range fates {
			if f == realize.PeakAssigned {
				share += 1 / float64(len(fates))
			}
		}
		return share
	}
	// In so small a protein, many false peaks fall on a true contact.
	if right, wrong := assigned(a.Fates[1][:n]), assigned(a.Fates[1][n:]); right < 0.85 || wrong > 0.5 {
		t.Errorf("%.2f of the true peaks are assigned, and %.2f of the false ones", right, wrong)
	}
	if got := a.Restraints.Spectra[0].Peaks[0].Assignments; !slices.Equal(got, given) {
		t.Errorf("the given assignment became %v", got)
	}
	if len(set.Distances) > 0 || set.Spectra[0].Peaks[1].Assignments != nil {
		t.Error("the input was changed")
	}
	if done == 0 || done != total {
		t.Errorf("progress ended at %d of %d", done, total)
	}
}

func TestAssignDoubtsPeaksOfOtherShifts(t *testing.T) {
	testenv.Long(t)
	set, _ := measure(t, 2)
	other, _ := measure(t, 3)
	set.Spectra = other.Spectra
	if a := assign(t.Context(), t, set, options); a.Status == graph.Solved || !strings.Contains(a.Reason, "do not explain the peaks") {
		t.Errorf("%v: %s; %+v", a.Status, a.Reason, a.Quality)
	}
}

func TestAssignSaysWhenShiftsAreFew(t *testing.T) {
	testenv.Long(t)
	set, _ := measure(t, 2)
	for k := range set.Shifts {
		set.Shifts[k].Heavy = -1
	}
	rng := rand.New(rand.NewPCG(1, 0))
	set.Shifts = slices.DeleteFunc(set.Shifts, func(nmr.Shift) bool { return rng.IntN(2) == 0 })
	if a := assign(t.Context(), t, set, options); a.Status == graph.Solved || !strings.Contains(a.Reason, "too few shifts") {
		t.Errorf("%v: %s", a.Status, a.Reason)
	}
}

func TestAssignDoesNotDependOnThreads(t *testing.T) {
	testenv.Long(t)
	set, _ := measure(t, 2)
	one, three := options, options
	one.Threads, three.Threads = 1, 3
	if a, b := assign(t.Context(), t, set, one), assign(t.Context(), t, set, three); !reflect.DeepEqual(a.Frames, b.Frames) {
		t.Error("the models differ")
	}
}

func TestAssignStops(t *testing.T) {
	set, _ := measure(t, 2)
	for _, after := range []int{0, 1, 2} {
		ctx, cancel := context.WithCancel(t.Context())
		opt, calls := options, 0
		opt.Progress = func(int, int) {
			if calls++; calls >= after {
				cancel()
			}
		}
		if after == 0 {
			cancel()
		}
		a := assign(ctx, t, set, opt)
		if cancel(); a.Status != graph.Unknown || !strings.Contains(a.Reason, "stopped") || len(a.Fates[0]) != len(set.Spectra[0].Peaks) {
			t.Errorf("after %d foldings: %v, %s", after, a.Status, a.Reason)
		}
	}
	if _, err := realize.Assign(t.Context(), &nmr.Set{Sequence: set.Sequence}, options); err == nil {
		t.Error("a set without peaks was accepted")
	}
}
