//go:build generate

// Gen writes the AVX2 twin of the function gradient in package refine.
package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"   //nolint:revive // a language
	. "github.com/mmcloughlin/avo/operand" //nolint:revive // a language
	"github.com/mmcloughlin/avo/reg"
)

const (
	width = 4
	// A term and a padded point both have 1<<sizeShift bytes.
	sizeShift = 5
	// These select the lower or the upper halves of two vectors.
	lowerHalves, upperHalves = U8(0x20), U8(0x31)
	wordSize, blockSteps     = 8, 32
	tiny                     = 1e-300
)

type vector = reg.VecVirtual

func op(instruction func(...Op), a, b Op) vector {
	out := YMM()
	instruction(b, a, out)
	return out
}

func halves(which U8, a, b vector) vector {
	out := YMM()
	VPERM2F128(which, b, a, out)
	return out
}

func load(m Mem) vector {
	out := YMM()
	VMOVUPD(m, out)
	return out
}

func splat(from Op) vector {
	out := YMM()
	VBROADCASTSD(from, out)
	return out
}

// ends returns the offsets of the two points of a term.
func ends(term Mem) (at [2]reg.Register) {
	for i := range at {
		r := GP64()
		MOVL(term.Offset(i*wordSize/2), r.As32())
		SHLQ(U8(sizeShift), r)
		at[i] = r
	}
	return at
}

// pairSums returns a0+a1, b0+b1, a2+a3 and b2+b3.
func pairSums(a, b vector) vector { return op(VADDPD, op(VUNPCKLPD, a, b), op(VUNPCKHPD, a, b)) }

// step holds what one step passes from loop to loop: four vectors between ends, and
// their squared lengths, which become the slopes.
type step struct{ base reg.Register }

const stepSize = (width + 1) << sizeShift

func (s step) apart(i int) Mem { return Mem{Base: s.base, Disp: i << sizeShift} }

func (s step) scalars() Mem { return s.apart(width) }

// measure finds the vectors between the ends of four terms, and their squared lengths.
func measure(s step, terms [width]Mem, x reg.Register) {
	var squares [width]vector
	for i, term := range terms {
		at := ends(term)
		apart := op(VSUBPD, load(Mem{Base: x, Index: at[0], Scale: 1}), Mem{Base: x, Index: at[1], Scale: 1})
		VMOVUPD(apart, s.apart(i))
		squares[i] = op(VMULPD, apart, apart)
	}
	first, second := pairSums(squares[0], squares[1]), pairSums(squares[2], squares[3])
	VMOVUPD(op(VADDPD, halves(lowerHalves, first, second), halves(upperHalves, first, second)), s.scalars())
}

// pull is Term.pull. A term is four words: its ends, Lower, Upper and Weight.
func pull(s step, terms [width]Mem, cost, yield, one, least vector) {
	d := op(VADDPD, least, s.scalars())
	VSQRTPD(d, d)
	var even, odd [2]vector
	for i := range even {
		a, b := load(terms[2*i]), load(terms[2*i+1])
		even[i], odd[i] = op(VUNPCKLPD, a, b), op(VUNPCKHPD, a, b)
	}
	within := op(VMINPD, op(VMAXPD, d, halves(lowerHalves, odd[0], odd[1])), halves(upperHalves, even[0], even[1]))
	r := op(VSUBPD, d, within)
	weighted := op(VMULPD, r, halves(upperHalves, odd[0], odd[1]))
	damp := op(VMULPD, weighted, r)
	VFMADD213PD(one, yield, damp)
	d = op(VMULPD, d, damp)
	slope := op(VDIVPD, weighted, op(VMULPD, d, damp))
	VFMADD231PD(op(VMULPD, slope, r), d, cost)
	VMOVUPD(op(VADDPD, slope, slope), s.scalars())
}

// spread adds the pulls of four terms to the gradient at their ends.
func spread(s step, terms [width]Mem, grad reg.Register) {
	for i, term := range terms {
		force := op(VMULPD, splat(s.scalars().Offset(i*wordSize)), s.apart(i))
		for end, at := range ends(term) {
			sum := Mem{Base: grad, Index: at, Scale: 1}
			VMOVUPD(op([2]func(...Op){VADDPD, VSUBPD}[end], load(sum), force), sum)
		}
	}
}

// A step takes one term from each quarter of the list, since terms that follow each other
// share a point, and would have to wait for its sum. A block of steps goes through three
// short loops, whose rounds the processor can overlap.
func main() {
	ConstraintExpr("!purego")
	TEXT("gradientAVX2", 0, "func(terms uintptr, quarter int, x, grad uintptr, yield float64) (cost float64)")
	x, grad, stride, first := Load(Param("x"), GP64()), Load(Param("grad"), GP64()), Load(Param("quarter"), GP64()), Load(Param("terms"), GP64())
	SHLQ(U8(sizeShift), stride)
	threeStrides, end, blockEnd, steps := GP64(), GP64(), GP64(), GP64()
	LEAQ(Mem{Base: stride, Index: stride, Scale: 2}, threeStrides)
	LEAQ(Mem{Base: first, Index: stride, Scale: 1}, end)
	LEAQ(AllocLocal((blockSteps+1)*stepSize).Offset(1<<sizeShift), steps)
	ANDQ(I8(-1<<sizeShift), steps)
	yield, one, least := splat(Load(Param("yield"), XMM())), splat(ConstData("one", F64(1))), splat(ConstData("tiny", U64(math.Float64bits(tiny))))
	cost := YMM()
	VXORPD(cost, cost, cost)

	Label("block")
	LEAQ(Mem{Base: first, Disp: blockSteps << sizeShift}, blockEnd)
	CMPQ(end, blockEnd)
	CMOVQCS(end, blockEnd)
	loop := func(name string, body func(step, [width]Mem)) {
		term, s := GP64(), step{GP64()}
		MOVQ(first, term)
		MOVQ(steps, s.base)
		Label(name)
		body(s, [width]Mem{{Base: term}, {Base: term, Index: stride, Scale: 1}, {Base: term, Index: stride, Scale: 2}, {Base: term, Index: threeStrides, Scale: 1}})
		ADDQ(U32(stepSize), s.base)
		ADDQ(U8(1<<sizeShift), term)
		CMPQ(term, blockEnd)
		JCS(LabelRef(name))
	}
	loop("measure", func(s step, terms [width]Mem) { measure(s, terms, x) })
	loop("pull", func(s step, terms [width]Mem) { pull(s, terms, cost, yield, one, least) })
	loop("spread", func(s step, terms [width]Mem) { spread(s, terms, grad) })
	MOVQ(blockEnd, first)
	CMPQ(first, end)
	JCS(LabelRef("block"))

	cost = pairSums(cost, cost)
	Store(op(VADDPD, cost, halves(upperHalves, cost, cost)).AsX(), Return("cost"))
	VZEROUPPER()
	RET()
	Generate()
}
