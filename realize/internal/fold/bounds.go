package fold

import (
	"context"
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

// implied is a bound on the distance between two atoms that follows from a restraint.
type implied struct {
	u, v         int
	lower, upper float64
	// likely is a tighter upper bound that usually holds, but does not follow.
	likely float64
}

// imply returns the bound that restraint d puts on two atoms that stand for its
// two sides, whatever the stereo assignment. Each is the nearest atom that
// satisfies usable, on the way from all atoms of its side to the chain's start.
// There is none if a side spans several residues.
//
// An r⁻⁶ sum over n pairs that meets the upper bound u has a pair within u·n^(1/6),
// and one that meets the lower bound has no pair below it.
func (p *Problem) imply(d system.Distance, usable func(atom int) bool) (implied, bool) {
	var anchors [2]int
	slack := 0.0
	for side := range anchors {
		anchor := d.Pairs[0][side].Atom
		for _, pair := range d.Pairs {
			e := pair[side]
			if p.Mol.ResidueOf[e.Atom] != p.Mol.ResidueOf[anchor] {
				return implied{}, false
			}
			anchor = p.commonAncestor(anchor, p.commonAncestor(e.Atom, e.Other))
		}
		for !usable(anchor) {
			anchor = p.Mol.Parent[anchor]
		}
		farthest := 0.0
		for _, pair := range d.Pairs {
			farthest = max(farthest, p.reach(anchor, pair[side].Atom), p.reach(anchor, pair[side].Other))
		}
		anchors[side], slack = anchor, slack+farthest
	}
	return implied{
		u: anchors[0], v: anchors[1],
		lower:  max(0, d.Lower-slack),
		upper:  d.Upper*math.Pow(float64(len(d.Pairs)), 1.0/6) + slack,
		likely: d.Upper + 0.6*slack,
	}, anchors[0] != anchors[1]
}

// commonAncestor returns the last atom that the paths from the chain's start to two
// atoms of one residue share.
func (p *Problem) commonAncestor(u, v int) int {
	parent, residue := p.Mol.Parent, p.Mol.ResidueOf
	for ; u != v; u = parent[u] {
		for w := v; w >= 0 && residue[w] == residue[v]; w = parent[w] {
			if w == u {
				return u
			}
		}
	}
	return u
}

// reach bounds the distance between two atoms of one chain in any conformation.
func (p *Problem) reach(u, v int) float64 {
	group, sum := p.Mol.Group, 0.0
	for group[u] != group[v] {
		if group[u] > group[v] {
			u, v = v, u
		}
		axis := p.Mol.Torsions[group[v]].Atoms
		if u == axis[1] || u == axis[2] {
			break
		}
		sum, v = sum+geom.Distance(p.rest[v], p.rest[axis[1]]), axis[1]
	}
	return sum + geom.Distance(p.rest[u], p.rest[v])
}

// smoothed returns upper bounds on the distances between the centres of all
// pairs of residues: the shortest paths over the chain and the restraints.
// Each source takes a few passes over the bounds.
func (p *Problem) smoothed(ctx context.Context) [][]float32 {
	mol := p.Mol
	type bound struct {
		to     int
		length float32
	}
	direct := make([][]bound, len(mol.Residues))
	join := func(i, j int, length float64) {
		direct[i], direct[j] = append(direct[i], bound{j, float32(length)}), append(direct[j], bound{i, float32(length)})
	}
	for i := 1; i < len(direct); i++ {
		if mol.ChainOf[i] == mol.ChainOf[i-1] {
			join(i-1, i, p.reach(mol.Centre(i-1), mol.Centre(i)))
		}
	}
	for _, d := range p.distances {
		if b, ok := p.imply(d, p.onBackbone); ok && d.Separation > 1 {
			i, j := mol.ResidueOf[b.u], mol.ResidueOf[b.v]
			join(i, j, b.upper+p.toCentre(b.u)+p.toCentre(b.v))
		}
	}
	upper := make([][]float32, len(direct))
	queued := make([]bool, len(direct))
	for source := range upper {
		if ctx.Err() != nil {
			break
		}
		row := make([]float32, len(direct))
		for j := range row {
			row[j] = math.MaxFloat32
		}
		row[source] = 0
		for queue := []int{source}; len(queue) > 0; queue = queue[1:] {
			i := queue[0]
			queued[i] = false
			for _, b := range direct[i] {
				if length := row[i] + b.length; length < row[b.to] {
					if row[b.to] = length; !queued[b.to] {
						queue, queued[b.to] = append(queue, b.to), true
					}
				}
			}
		}
		upper[source] = slices.Clone(row[:source])
	}
	return upper
}

// toCentre bounds the distance from atom v to the centre of its residue.
func (p *Problem) toCentre(v int) float64 { return p.reach(v, p.Mol.Centre(p.Mol.ResidueOf[v])) }

// onBackbone reports whether no side chain or hydroxyl moves atom v.
func (p *Problem) onBackbone(v int) bool {
	t := p.Mol.Group[v]
	return t < 0 || !p.Mol.Torsions[t].Side
}
