package report

import (
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
	"github.com/ctop-pipeline/ctop-pipeline/realize"
)

func TestPeaksAreShownAndTheirNamesStayText(t *testing.T) {
	peak := func(id int, volume float64) nmr.Peak {
		return nmr.Peak{ID: id, Position: []float64{1, 2}, Volume: volume, Origin: nmr.Origin{File: testenv.Hostile, Line: id}}
	}
	proton := nmr.Dimension{Nucleus: "H", Bonded: -1}
	page := write(t, Page{Peaks: &Peaks{
		Spectra:    []nmr.Spectrum{{Name: testenv.Hostile, Dims: []nmr.Dimension{proton, proton}, Peaks: []nmr.Peak{peak(71, 1), peak(72, 9), peak(73, 1), peak(74, 5)}}},
		Fates:      [][]realize.PeakFate{{realize.PeakAssigned, realize.PeakDiagonal, realize.PeakUnmatched, realize.PeakViolated}},
		Cycles:     []realize.Cycle{{Run: 1, Number: 1, Spread: 2}, {Number: 2, Spread: 1}},
		Residues:   []string{"A/ALA 1", testenv.Hostile, "A/GLY 3"},
		Restraints: [][][2]int{{{0, 2}, {0, 1}}},
	}})
	for _, part := range []string{"<td>1 (33%)</td>", "cycle A1: 2.00 Å", "A/ALA 1 and A/GLY 3: 0.5 restraints"} {
		if !strings.Contains(page, part) {
			t.Errorf("the page lacks %q", part)
		}
	}
	if strong, weak := strings.Index(page, "<td>74</td>"), strings.Index(page, "<td>73</td>"); strong < 0 || weak < strong || strings.Contains(page, "<td>72</td>") {
		t.Error("the cross peaks left over are not listed strongest first")
	}
	if strings.Contains(page, "<b id=injected>") {
		t.Error("a name became markup")
	}
}
