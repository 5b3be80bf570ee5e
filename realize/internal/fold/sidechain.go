package fold

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/protein"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// packer continues branch-and-prune into the side chains of a finished backbone,
// one residue after another and one torsion at each step.
type packer struct {
	*tree
	rng    *rand.Rand
	angles []float64
	x      []vec

	residue  int
	torsions []int // of its side chain, in order
	near     []int // the heavy atoms of other residues that it might hit
	best     float64
	kept     []float64 // the best angles of torsions so far
}

func (t *tree) packSideChains(c Conformer, rng *rand.Rand) {
	const reach = 10 // between CA atoms whose side chains may meet, in Å
	mol := t.Mol
	p := packer{tree: t, rng: rng, angles: c.Angles, x: t.Positions(c)}
	alpha := func(i int) vec { return p.x[t.levels[i].atoms[t.levels[i].alpha]] }
	for i := range mol.Residues {
		p.residue, p.torsions, p.near, p.best = i, p.torsions[:0], p.near[:0], math.Inf(1)
		for kind := protein.Chi1; kind <= protein.Hydroxyl; kind++ {
			if torsion := mol.Torsion(i, kind); torsion >= 0 {
				p.torsions = append(p.torsions, torsion)
			}
		}
		for j := range mol.Residues {
			if j == i || geom.Distance(alpha(i), alpha(j)) > reach {
				continue
			}
			for v, end := mol.Span(j); v < end; v++ {
				if mol.Atoms[v].Element != "H" && (j < i || t.onBackbone(v)) {
					p.near = append(p.near, v)
				}
			}
		}
		p.descend(0, 0)
		for k, torsion := range p.torsions {
			p.turn(torsion, p.kept[k])
		}
	}
}

// descend branches on the wells of the torsion at the given depth, and prunes
// what costs more than the best side chain so far.
func (p *packer) descend(depth int, cost float64) {
	if depth == len(p.torsions) {
		p.best, p.kept = cost, p.kept[:0]
		for _, t := range p.torsions {
			p.kept = append(p.kept, p.angles[t])
		}
		return
	}
	const rarityCost = 0.3
	t := p.torsions[depth]
	wells := p.Mol.Wells(t)
	for k, well := range wells {
		// Random waiting times let each well win by its share when nothing else decides.
		sum := cost + rarityCost*math.Log1p(p.rng.ExpFloat64()/well.Share)
		if sum >= p.best {
			continue
		}
		p.turn(t, p.within(t, protein.Draw(wells[k:k+1], p.rng)))
		if sum += p.misfit(t); sum < p.best {
			p.descend(depth+1, sum)
		}
	}
}

func (p *packer) turn(t int, angle float64) {
	p.angles[t] = angle
	for v, end := p.Mol.Span(p.residue); v < end; v++ {
		if p.Mol.Group[v] == t {
			p.Mol.Place(v, p.angles, p.x)
		}
	}
}

// misfit returns the cost of the clashes and missed bounds of the atoms that torsion t places.
func (p *packer) misfit(t int) float64 {
	const clearance = 3.0
	cost := 0.0
	for _, b := range p.bounds[t] {
		cost += missCost(geom.Distance(p.x[b.u], p.x[b.v]) - b.likely)
	}
	for v, end := p.Mol.Span(p.residue); v < end; v++ {
		if p.Mol.Group[v] != t || p.Mol.Atoms[v].Element == "H" {
			continue
		}
		for _, u := range p.near {
			if d := p.x[u].Sub(p.x[v]); d.Dot(d) < clearance*clearance && !slices.Contains(p.Mol.Bonded[v], u) {
				cost += missCost(clearance - d.Norm())
			}
		}
	}
	return cost
}
