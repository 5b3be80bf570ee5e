package bp

import (
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

const (
	degree = math.Pi / 180
	// A torsion may pass its bounds by an arc as long as the tolerance, at a radius
	// of torsionArm of the mean distance. On a molecule that is about 0.1°.
	torsionArm = 0.25
)

// torsions returns Options.Torsions for the search.
func (p *problem) torsions() (list []refine.Torsion) {
	for _, t := range p.opt.Torsions {
		v := [4]int32{int32(t.Vertices[0]), int32(t.Vertices[1]), int32(t.Vertices[2]), int32(t.Vertices[3])}
		list = append(list, refine.Torsion{V: v, Angle: t.Angle * degree, Spread: t.Spread * degree, EitherSign: t.EitherSign, Arm: torsionArm * p.Scale})
	}
	return list
}

// keepsTorsions is their verifier.
func (p *problem) keepsTorsions(x graph.Points) bool {
	for _, t := range p.opt.Torsions {
		v := t.Vertices
		angle := geom.Dihedral(geom.At(x, v[0]), geom.At(x, v[1]), geom.At(x, v[2]), geom.At(x, v[3])) / degree
		within := func(centre float64) bool {
			return math.Abs(math.Remainder(angle-centre, 360)) <= t.Spread+p.tolerance/(torsionArm*p.Scale)/degree
		}
		if !within(t.Angle) && (!t.EitherSign || !within(-t.Angle)) {
			return false
		}
	}
	return true
}
