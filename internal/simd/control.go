//go:build generate

package simd

import (
	"fmt"
	"reflect"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

var labels int

// Kernel writes the function name(args *T).
func Kernel[T any](name string, body func(args Ptr)) {
	build.TEXT(name, 0, "func(args uintptr)")
	steps, labels = nil, 0
	args := Ptr{operand.Mem{Base: build.Load(build.Param("args"), build.GP64())}, reflect.TypeFor[T]()}
	Block(func() { body(args) })
	allocate(simplify(steps))
	build.VZEROUPPER()
	build.RET()
}

// Block frees the registers of the variables that body declares.
func Block(body func()) {
	outer := len(variables)
	body()
	for _, v := range variables[outer:] {
		record(&step{code: release, out: v})
	}
	variables = variables[:outer]
}

func newLabel(kind string) operand.LabelRef {
	labels++
	return operand.LabelRef(fmt.Sprint(kind, labels))
}

func place(l operand.LabelRef) {
	record(&step{code: label, emit: func([]operand.Op) { build.Label(string(l)) }})
}

// unless runs body unless jump is taken.
func unless(jump func(to operand.Op), body func()) {
	end := newLabel("skip")
	scalar(func() { jump(end) })
	Block(body)
	place(end)
}

// IfNegative runs body if any lane of v is negative.
func IfNegative(v Value, body func()) {
	signs := v.signs()
	unless(func(to operand.Op) { build.TESTL(signs, signs); build.JZ(to) }, body)
}

// IfZero runs body if n is zero.
func IfZero(n Int, body func()) {
	unless(func(to operand.Op) { build.TESTQ(n.r, n.r); build.JNZ(to) }, body)
}

// loop runs body, which advances them, while the register a is below b.
func loop(a, b operand.Op, body func()) {
	unless(func(to operand.Op) { build.CMPQ(a, b); build.JGE(to) }, func() {
		top := newLabel("loop")
		place(top)
		Block(body)
		scalar(func() { build.CMPQ(a, b); build.JLT(top) })
	})
}

// For counts i up to end.
func For(i, end Int, body func(i Int)) {
	loop(i.r, end.r, func() {
		body(i)
		i.Increment()
	})
}

// Down counts i down, and runs body for i−1 to 0.
func Down(i Int, body func(i Int)) {
	loop(Zero().r, i.r, func() {
		scalar(func() { build.DECQ(i.r) })
		body(i)
	})
}

// Range runs body on the elements from first up to end.
func (s Slice) Range(first, end Int, body func(Ptr)) {
	at := s.address(first)
	loop(at, s.address(end), func() {
		body(s.pointer(at))
		scalar(func() { build.ADDQ(operand.U32(s.stride()), at) })
	})
}

// Span runs body on the elements from the field First of span up to its field End.
func (s Slice) Span(span Ptr, body func(Ptr)) {
	s.Range(span.Field("First").Int(), span.Field("End").Int(), body)
}

// Each runs body on all elements.
func (s Slice) Each(body func(Ptr)) { s.Range(Zero(), s.Len(), body) }
