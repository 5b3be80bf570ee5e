package pdb

import (
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

const (
	// longestGap is the most residues that a jump in the numbering is taken to
	// skip. A longer jump, as to the partner of a fusion, stands for one.
	longestGap = 200
	// mostCells limits the table that aligns a chain with its declared sequence.
	mostCells = 1 << 22
	// longestPP is the distance in Å of the phosphorus atoms of neighbours.
	longestPP = 7.5
)

// sequence returns the residues of a polymer, also those without atoms, and sets
// the positions of its monomers. It is the declared sequence if they fit that.
// Otherwise, unknown residues fill the gaps.
func (o *outline) sequence(u *unit, declared []string) []string {
	names, gaps := make([]string, len(u.monomers)), make([]int, len(u.monomers))
	for i, m := range u.monomers {
		if names[i] = o.residue(m).Residue; i > 0 && !o.bare {
			gaps[i] = o.gap(u.monomers[i-1], m)
		}
	}
	if places := alignSequence(names, gaps, declared); places != nil {
		for i, m := range u.monomers {
			o.monomers[m].position = int32(places[i] + 1)
		}
		return declared
	}
	var sequence []string
	for i, m := range u.monomers {
		unknown := "UNK"
		if gaps[i] > 0 && o.class(m) == chem.Nucleotide {
			unknown = "N"
		}
		sequence = append(append(sequence, slices.Repeat([]string{unknown}, gaps[i])...), names[i])
		o.monomers[m].position = int32(len(sequence))
	}
	return sequence
}

// gap returns how many residues the numbering skips between two monomers, unless
// they are bonded: numbers that follow a homologue skip without a break.
func (o *outline) gap(a, b int32) int {
	skipped := o.residue(b).Seq - o.residue(a).Seq - 1
	if skipped <= 0 {
		return 0
	}
	for _, bond := range []struct {
		from, to string
		longest  float64
	}{{"C", "N", longestBond}, {"O3'", "P", longestBond}, {"CA", "CA", longestCACA}, {"P", "P", longestPP}} {
		if u, v := o.find(a, bond.from), o.find(b, bond.to); u >= 0 && v >= 0 {
			if o.distance(u, v) <= bond.longest {
				return 0
			}
			break
		}
	}
	if skipped > longestGap {
		return 1
	}
	return skipped
}

func (o *outline) distance(u, v int32) float64 {
	return math.Sqrt(geom.SquaredDistance(o.points.At(int(u)), o.points.At(int(v))))
}

// alignSequence returns the place in declared of each of names, or nil if they
// are no subsequence of it. Of all ways, it takes one in which the fewest steps
// skip another number of residues than gaps expects.
func alignSequence(names []string, gaps []int, declared []string) []int {
	// The cost of a step that skips wrongly, where a gap is or is not expected.
	const atGap, atBond, impossible = 1, 2, math.MaxInt32 / 2
	width := len(declared) - len(names) + 1
	if width < 1 || width > mostCells/len(names) {
		return nil
	}
	// Name i lies at i+s, after s skipped residues; from holds the s of name i-1.
	from, cost, next := make([]int32, width*len(names)), make([]int32, width), make([]int32, width)
	for i, name := range names {
		wrong, best := int32(atBond), 0
		if gaps[i] > 0 {
			wrong = atGap
		}
		for s := range width {
			if cost[s] < cost[best] {
				best = s
			}
			next[s], from[i*width+s] = min(cost[best]+wrong, impossible), int32(best)
			if t := s - gaps[i]; t >= 0 && cost[t] <= next[s] {
				next[s], from[i*width+s] = cost[t], int32(t)
			}
			if declared[i+s] != name {
				next[s] = impossible
			}
		}
		cost, next = next, cost
	}
	s := slices.Index(cost, slices.Min(cost))
	if cost[s] == impossible {
		return nil
	}
	places := make([]int, len(names))
	for i := len(names) - 1; i >= 0; i-- {
		places[i], s = i+s, int(from[i*width+s])
	}
	return places
}
