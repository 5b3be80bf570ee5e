//go:build generate

// Gen writes the AVX2 twins of the kernels of package lanes.
package main

import (
	"github.com/mmcloughlin/avo/build"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/lanes"
	. "github.com/ctop-pipeline/ctop-pipeline/internal/simd" //nolint:revive // a language, used as avo is
)

// parts is the number of vectors in a cell.
const parts = lanes.Width / 8

func main() {
	build.ConstraintExpr("!purego")
	Kernel[lanes.Combination]("combineAVX2", combine)
	Kernel[lanes.Vectors]("dotAVX2", dot)
	Kernel[lanes.Vectors]("addScaledAVX2", addScaled)
	build.Generate()
}

// sum stores at to the sum of the products that loop passes to add.
func sum(to func() Ptr, loop func(add func(product func(part int) Value))) {
	var sums [parts]Value
	for i := range sums {
		sums[i] = Var(Const(0))
	}
	loop(func(product func(int) Value) {
		for i, s := range sums {
			s.Set(s.Add(product(i)))
		}
	})
	cell := to()
	for i, s := range sums {
		cell.Part(i).Store(s)
	}
}

func combine(a Ptr) {
	entries, cells := a.Slice("Entries"), a.Slice("Cells")
	a.Slice("Rows").Each(func(row Ptr) {
		sum(func() Ptr { return cells.By(row.Field("To")) }, func(add func(func(int) Value)) {
			entries.Span(row, func(e Ptr) {
				x, weight := cells.By(e.Field("From")), e.Get("Weight")
				add(func(i int) Value { return weight.Mul(x.Part(i).Value()) })
			})
		})
	})
}

func dot(a Ptr) {
	xs, ys := a.Slice("X"), a.Slice("Y")
	sum(func() Ptr { return a.Field("Scalar") }, func(add func(func(int) Value)) {
		For(Zero(), xs.Len(), func(at Int) {
			x, y := xs.At(at), ys.At(at)
			add(func(i int) Value { return x.Part(i).Value().Mul(y.Part(i).Value()) })
		})
	})
}

func addScaled(a Ptr) {
	tos, xs, ys := a.Slice("To"), a.Slice("X"), a.Slice("Y")
	For(Zero(), xs.Len(), func(at Int) {
		to, x, y := tos.At(at), xs.At(at), ys.At(at)
		for i := range parts {
			to.Part(i).Store(x.Part(i).Value().Add(a.Field("Scalar").Part(i).Value().Mul(y.Part(i).Value())))
		}
	})
}
