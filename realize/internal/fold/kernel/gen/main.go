//go:build generate

// Gen writes the AVX2 twins of the kernels. Each follows the Go function of the
// same name in package kernel, which says what it does.
package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"

	. "github.com/ctop-pipeline/ctop-pipeline/internal/simd" //nolint:revive // a language, used as avo is
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/kernel"
)

type eight = kernel.Eight

func main() {
	build.ConstraintExpr("!purego")
	Kernel[kernel.Tree[eight]]("inwardAVX2", inward)
	Kernel[kernel.Tree[eight]]("outwardAVX2", outward)
	Kernel[kernel.Stereo[eight]]("blendAVX2", blend)
	Kernel[kernel.Stereo[eight]]("splitAVX2", split)
	Kernel[kernel.Selection[eight]]("selectAVX2", selectNear)
	Kernel[kernel.Distances[eight]]("restrainAVX2", restrain)
	Kernel[kernel.Arcs[eight]]("confineAVX2", confine)
	Kernel[kernel.Preferences[eight]]("preferAVX2", prefer)
	Kernel[kernel.Contacts[eight]]("repelAVX2", repel)
	Kernel[kernel.Contacts[eight]]("packAVX2", pack)
	Kernel[kernel.HydrogenBonds[eight]]("bondAVX2", bond)
	Kernel[kernel.Search[eight]]("encloseAVX2", enclose)
	Kernel[kernel.Search[eight]]("approachAVX2", approach)
	Kernel[kernel.Search[eight]]("pairUpAVX2", pairUp)
	Kernel[kernel.Crowd]("spreadAVX2", spread)
	build.Generate()
}

func zeroVec() Vec { return Splat(Const(0)) }

func wrap(a Value) Value { return a.Sub(a.Times(1 / (2 * math.Pi)).Round().Times(2 * math.Pi)) }

func sincos(a Value) (sin, cos Value) {
	a = a.Times(0.5)
	q := a.Mul(a)
	sin = a.Mul(q.Polynomial(1, -1.0/6, 1.0/120, -1.0/5040, 1.0/362880, -1.0/39916800))
	cos = q.Polynomial(1, -0.5, 1.0/24, -1.0/720, 1.0/40320, -1.0/3628800, 1.0/479001600)
	twice := sin.Add(sin)
	return twice.Mul(cos), Const(1).Sub(twice.Mul(sin))
}

// pull adds the force s·d to site a, and its reaction to site b.
func pull(a, b Ptr, d Vec, s Value) {
	a.SetVec("Force", a.Vec("Force").Add(d.Scale(s)))
	b.SetVec("Force", b.Vec("Force").Sub(d.Scale(s)))
}
