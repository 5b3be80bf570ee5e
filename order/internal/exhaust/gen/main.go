//go:build generate

// Gen writes the AVX2 twins of tables.stepLeft and tables.stepRight in package
// exhaust, which say what they do. A set is one vector register.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The offsets of the fields of exhaust.node, and its size.
const (
	free, next, window, head, slack, band, last = 0, 16, 32, 40, 48, 52, 56
	nodeSize                                    = 64
)

// The offsets of the fields of exhaust.tables.
const (
	setTable = 256 * 16
	adj      = 0
	allowed  = adj + setTable
	atLeast  = allowed + setTable
	below    = atLeast + setTable
	single   = below + setTable
	weight   = single + setTable/2
	marks    = weight + 256*4
	k        = marks + 8
	total    = k + 8
)

func main() {
	ConstraintExpr("!purego")
	TEXT("stepLeftAVX2", NOSPLIT, "func(t *byte, in []byte, out *byte) (kept int, complete bool)")
	step(false)
	TEXT("stepRightAVX2", NOSPLIT, "func(t *byte, in []byte, out, turns *byte) (kept, turning int, complete bool)")
	step(true)
	Generate()
}

func at(base reg.Register, offset int) Mem { return Mem{Base: base, Disp: offset} }

// entry addresses a table of sets. It changes index.
func entry(t reg.Register, table int, index reg.Register) Mem {
	ADDQ(index, index)
	return Mem{Base: t, Disp: table, Index: index, Scale: 8}
}

// clamped returns a copy of x ≥ 0 that is at most 255.
func clamped(x reg.GPVirtual) reg.Register {
	c := GP64()
	MOVL(U32(255), c.As32())
	CMPL(x.As32(), c.As32())
	CMOVLCS(x.As32(), c.As32())
	return c
}

// keep moves out past the node there, unless it has no children.
func keep(out, children reg.Register) {
	after := GP64()
	LEAQ(at(out, nodeSize), after)
	VPTEST(children, children)
	CMOVQNE(after, out)
}

// count returns, as the named result, the nodes from a parameter up to end.
func count(param string, end reg.Register, result string) {
	SUBQ(Load(Param(param), GP64()), end)
	SHRQ(U8(6), end)
	Store(end, Return(result))
}

func step(right bool) {
	t, out := Load(Param("t"), GP64()), Load(Param("out"), GP64())
	in, end := Load(Param("in").Base(), GP64()), Load(Param("in").Len(), GP64())
	SHLQ(U8(6), end)
	ADDQ(in, end)
	var turns reg.Register
	if right {
		turns = Load(Param("turns"), GP64())
	}
	oldest, complete := GP64(), GP8()
	MOVQ(at(t, k), oldest)
	SHLQ(U8(3), oldest)
	MOVB(U8(0), complete)
	JMP(LabelRef("more"))

	Label("node")
	Comment("Take the first child off the node.")
	v, a := GP64(), GP64()
	TZCNTQ(at(in, next+8), a)
	ADDQ(U8(64), a)
	TZCNTQ(at(in, next), v)
	CMOVQCS(a, v)
	bit, unplaced, children, tail := XMM(), XMM(), XMM(), XMM()
	MOVQ(v, a)
	VMOVDQU(entry(t, single, a), bit)
	VMOVDQU(at(in, free), unplaced)
	VPXOR(at(in, next), bit, children)
	VMOVDQU(unplaced, at(out, free))
	VMOVDQU(children, at(out, next))
	for _, offset := range []int{window, slack} {
		VMOVDQU(at(in, offset), tail)
		VMOVDQU(tail, at(out, offset))
	}
	keep(out, children)

	Comment("Mark the last vertex if it might swap with the child.")
	w, marked := GP64(), GP64()
	MOVQ(at(in, window), w)
	SHRXQ(oldest, w, a)
	MOVBLZX(a.As8(), a.As32())
	MOVQ(w, marked)
	ORQ(U32(0x80), marked)
	CMPQ(v, at(in, last))
	CMOVQLS(w, marked)
	VPTEST(entry(t, adj, a), bit)
	CMOVQNE(marked, w)
	SHLQ(U8(8), w)
	ORQ(v, w)
	MOVQ(w, at(out, window))
	MOVQ(v, at(out, last))

	Comment("List the child's children.")
	VPXOR(bit, unplaced, unplaced)
	VMOVDQU(unplaced, at(out, free))
	VPTEST(unplaced, unplaced)
	SETEQ(a.As8())
	ORB(a.As8(), complete)
	sum, limit, left := GP64(), GP64(), GP64()
	MOVL(at(in, slack), sum.As32())
	ADDL(Mem{Base: t, Disp: weight, Index: v, Scale: 4}, sum.As32())
	VPAND(entry(t, atLeast, clamped(sum)), unplaced, children)
	MOVQ(at(t, k), left)
	Label("window")
	MOVBLZX(w.As8(), a.As32())
	VPAND(entry(t, adj, a), children, children)
	SHRQ(U8(8), w)
	DECQ(left)
	JNE(LabelRef("window"))
	MOVBLZX(w.As8(), a.As32())
	VPAND(entry(t, allowed, a), children, children)
	MOVL(at(in, band), limit.As32())
	MOVL(sum.As32(), at(out, slack))
	if right {
		CMPL(sum.As32(), limit.As32())
		CMOVLGT(sum.As32(), limit.As32())
		MOVL(limit.As32(), at(out, band))

		Comment("List the child if it can turn.")
		MOVQ(at(in, head), a)
		MOVQ(a, at(out, head))
		MOVQ(a, at(turns, window))
		VMOVDQU(unplaced, at(turns, free))
		ADDL(sum.As32(), sum.As32())
		SUBL(at(t, total), sum.As32())
		MOVL(sum.As32(), at(turns, band))
		LEAQ(at(turns, nodeSize), a)
		CMPL(sum.As32(), limit.As32())
		CMOVQLT(turns, a)
		MOVQ(at(out, window), w)
		ANDQ(at(t, marks), w)
		CMOVQEQ(a, turns)
	} else {
		MOVL(limit.As32(), at(out, band))
		SUBL(sum.As32(), limit.As32())
		VPAND(entry(t, below, clamped(limit)), children, children)
	}
	VMOVDQU(children, at(out, next))
	keep(out, children)
	ADDQ(U8(nodeSize), in)

	Label("more")
	CMPQ(in, end)
	JCS(LabelRef("node"))
	count("out", out, "kept")
	if right {
		count("turns", turns, "turning")
	}
	Store(complete, Return("complete"))
	RET()
}
