package job

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/report"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
	"github.com/ctop-pipeline/ctop-pipeline/realize"
)

// couplingTable lists each dipolar coupling with its calculated values.
const couplingTable = "couplings.csv"

// Couplings is the part of a result that only dipolar couplings give.
type Couplings struct {
	Agreement
	Media []Medium `json:"media"`
}

// Agreement is an nmr.Agreement. FreeQ is absent if no coupling was left out.
type Agreement struct {
	Count   int      `json:"count"`
	Q       float64  `json:"q"`
	LeftOut int      `json:"left_out"`
	FreeQ   *float64 `json:"q_free,omitempty"`
}

// Medium is an nmr.Alignment.
type Medium struct {
	Name string `json:"name"`
	Agreement
	OneSided   int           `json:"one_sided"`
	Magnitude  float64       `json:"da"`
	Rhombicity float64       `json:"rhombicity"`
	Tensor     [3][3]float64 `json:"tensor"`
}

// Oligomer says how symmetric an oligomer came out, as realize.Asymmetry does.
type Oligomer struct {
	Symmetry string  `json:"symmetry"`
	Copies   float64 `json:"copy_rmsd"`
	Assembly float64 `json:"assembly_rmsd"`
}

// CouplingsOf returns a report as results hold it, or nil if it has no tensor.
func CouplingsOf(r nmr.CouplingReport) *Couplings {
	if len(r.Media) == 0 {
		return nil
	}
	c := &Couplings{Agreement: agreementOf(r.Agreement)}
	for _, a := range r.Media {
		c.Media = append(c.Media, Medium{a.Medium, agreementOf(a.Agreement), a.OneSided, a.Magnitude, a.Rhombicity, a.Tensor})
	}
	return c
}

func agreementOf(a nmr.Agreement) Agreement {
	out := Agreement{Count: a.Count, Q: a.Q, LeftOut: a.LeftOut}
	if a.LeftOut > 0 {
		out.FreeQ = &a.FreeQ
	}
	return out
}

// String gives both Q factors.
func (a Agreement) String() string {
	text := fmt.Sprintf("Q %.2f on %s", a.Q, textio.Count(a.Count, "coupling"))
	if a.FreeQ != nil {
		text += fmt.Sprintf(", %.2f when left out", *a.FreeQ)
	}
	return text
}

func (s *state) recordCouplings(e *realize.Ensemble) {
	set, c := s.problem.Restraints, CouplingsOf(e.Couplings)
	if c == nil {
		return
	}
	s.result.Couplings, s.page.Couplings = c, &report.Couplings{Media: e.Couplings.Media, Measured: set.Couplings}
	s.fact("dipolar couplings", c.String())
	for k, m := range c.Media {
		text := fmt.Sprintf("Da %.2f Hz, rhombicity %.2f", m.Magnitude, m.Rhombicity)
		if len(c.Media) == 1 {
			s.fact("alignment tensor", text)
		} else {
			s.fact(fmt.Sprint("alignment tensor ", k+1), text+"; "+m.String())
		}
	}
	s.attach(couplingTable, func(w io.Writer) error { return writeCouplingTable(w, set, e.Couplings) })
}

func writeCouplingTable(w io.Writer, set *nmr.Set, r nmr.CouplingReport) error {
	var b strings.Builder
	b.WriteString("medium,file,line,atoms,measured,calculated,left_out\n")
	for _, a := range r.Media {
		for _, v := range a.Values {
			c := set.Couplings[v.Index]
			fmt.Fprintf(&b, "%s,%s,%d,%s", textio.Cell(a.Medium), textio.Cell(c.File), c.Line, textio.Cell(set.Describe(nmr.Distance{Pairs: c.Pairs})))
			for _, x := range [...]float64{c.Value, v.Calculated, v.Predicted} {
				if b.WriteByte(','); !math.IsNaN(x) {
					b.WriteString(strconv.FormatFloat(x, 'f', 3, 64))
				}
			}
			b.WriteByte('\n')
		}
	}
	_, err := io.WriteString(w, b.String())
	return err
}

func (s *state) recordSymmetry(e *realize.Ensemble) {
	if a := e.Asymmetry; a != nil {
		group := fmt.Sprint("C", s.problem.Restraints.Symmetry)
		s.result.Oligomer = &Oligomer{group, a.Copies, a.Assembly}
		s.fact("symmetry", fmt.Sprintf("%s to %.2f Å, copies equal to %.2f Å (heavy atoms, worst model)", group, a.Assembly, a.Copies))
	}
}
