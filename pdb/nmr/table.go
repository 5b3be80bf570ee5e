package nmr

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// Smaller misses are within the rounding of coordinates and bounds.
const (
	listedDistance = 0.1 // Å
	listedDihedral = 1.0 // degrees
)

// WriteViolations writes a CSV table of the restraints that some model misses by
// more than 0.1 Å or 1°, from a Report that [Check] made for set. Distances come
// first, and within each kind the largest violation. The columns are kind, file,
// line, atoms, lower, upper, value, max_violation, mean_violation,
// models_violated and models; see [Violation]. If any restraint was set aside, a
// last column, set_aside, says "yes" or "no".
func WriteViolations(w io.Writer, set *Set, r Report) error {
	if len(r.Distances) != len(set.Distances) || len(r.Dihedrals) != len(set.Dihedrals) {
		return errors.New("the report is not that of these restraints")
	}
	out := bufio.NewWriter(w)
	out.WriteString("kind,file,line,atoms,lower,upper,value,max_violation,mean_violation,models_violated,models")
	marked := slices.ContainsFunc(slices.Concat(r.Distances, r.Dihedrals), func(v Violation) bool { return v.SetAside })
	if marked {
		out.WriteString(",set_aside")
	}
	out.WriteByte('\n')
	row := func(kind string, at Origin, atoms string, lower, upper float64, v Violation) {
		fmt.Fprintf(out, "%s,%s,%d,%s", kind, textio.Cell(at.File), at.Line, textio.Cell(atoms))
		for _, x := range []float64{lower, upper, v.Value, v.Max, v.Mean} {
			out.WriteByte(',')
			if !math.IsInf(x, 0) && !math.IsNaN(x) {
				out.WriteString(strconv.FormatFloat(x, 'f', 3, 64))
			}
		}
		fmt.Fprintf(out, ",%d,%d", v.Models, len(r.Models))
		if v.SetAside {
			out.WriteString(",yes")
		} else if marked {
			out.WriteString(",no")
		}
		out.WriteByte('\n')
	}
	for _, i := range worstFirst(r.Distances, listedDistance) {
		d := set.Distances[i]
		row("distance", d.Origin, set.Describe(d), d.Lower, d.Upper, r.Distances[i])
	}
	for _, i := range worstFirst(r.Dihedrals, listedDihedral) {
		d := set.Dihedrals[i]
		row("dihedral", d.Origin, set.DescribeDihedral(d), d.Lower, d.Upper, r.Dihedrals[i])
	}
	return out.Flush()
}

func worstFirst(list []Violation, least float64) []int {
	var rows []int
	for i, v := range list {
		if v.Max > least || v.SetAside {
			rows = append(rows, i)
		}
	}
	slices.SortStableFunc(rows, func(i, j int) int { return cmp.Compare(list[j].Max, list[i].Max) })
	return rows
}

// DescribeDihedral names the atoms of d for people.
func (s *Set) DescribeDihedral(d Dihedral) string {
	var names []string
	for _, a := range d.Atoms {
		names = append(names, s.Sequence[a.Residue].String()+" "+a.Name)
	}
	return strings.Join(names, " - ")
}

// maxDescribed bounds the alternatives that Describe spells out.
const maxDescribed = 5

// Describe names the atoms of d for people, as in "A/ALA 3 HB1|HB2|HB3 - A/GLY 9 H",
// with "or" between alternatives in other residues.
func (s *Set) Describe(d Distance) string {
	type choice struct {
		residues [2]int
		names    [2][]string
	}
	var choices []choice
	more := ""
	for _, p := range d.Pairs {
		residues := [2]int{p[0].Residue, p[1].Residue}
		i := slices.IndexFunc(choices, func(c choice) bool { return c.residues == residues })
		if i < 0 && len(choices) == maxDescribed {
			more = " or others"
			continue
		}
		if i < 0 {
			i, choices = len(choices), append(choices, choice{residues: residues})
		}
		for k, a := range p {
			if !slices.Contains(choices[i].names[k], a.Name) {
				choices[i].names[k] = append(choices[i].names[k], a.Name)
			}
		}
	}
	parts := make([]string, len(choices))
	for i, c := range choices {
		parts[i] = fmt.Sprintf("%s %s - %s %s",
			s.Sequence[c.residues[0]], strings.Join(c.names[0], "|"), s.Sequence[c.residues[1]], strings.Join(c.names[1], "|"))
	}
	return strings.Join(parts, " or ") + more
}
