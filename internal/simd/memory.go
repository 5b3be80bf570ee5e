//go:build generate

package simd

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// Ptr points to a Go value of a known type.
type Ptr struct {
	mem operand.Mem
	to  reflect.Type
}

// Field returns the pointer to a field, such as "Frame.Origin".
func (p Ptr) Field(path string) Ptr {
	for name := range strings.SplitSeq(path, ".") {
		f, ok := p.to.FieldByName(name)
		if !ok {
			panic(fmt.Sprintf("%v has no field %s", p.to, name))
		}
		for _, k := range f.Index { // through embedded structs
			p = Ptr{p.mem.Offset(int(p.to.Field(k).Offset)), p.to.Field(k).Type}
		}
	}
	return p
}

// Part returns the pointer to the i-th eight numbers of an array.
func (p Ptr) Part(i int) Ptr {
	part := reflect.TypeFor[[8]float32]()
	return Ptr{p.mem.Offset(i * int(part.Size())), part}
}

func (p Ptr) sized(bytes uintptr) operand.Mem {
	if p.to.Size() != bytes {
		panic(fmt.Sprintf("%v has not %d bytes", p.to, bytes))
	}
	return p.mem
}

// Value returns the eight numbers at p, or the one number in every lane. They are
// read when they are needed. That sees a later Store through the same pointer
// coming, but none through another.
func (p Ptr) Value() Value {
	if p.to.Size() == 4 {
		return &value{home: &p.mem, broadcast: true, register: -1}
	}
	return &value{home: new(p.sized(32)), register: -1, segment: segment}
}

// Store writes eight numbers to p.
func (p Ptr) Store(v Value) {
	mem := p.sized(32)
	record(&step{args: []Value{v}, writes: &mem, emit: func(o []operand.Op) { build.VMOVUPS(o[0], mem) }})
}

// Add adds v to the numbers at p.
func (p Ptr) Add(v Value) { p.Store(p.Value().Add(v)) }

// Sub subtracts v from the numbers at p.
func (p Ptr) Sub(v Value) { p.Store(p.Value().Sub(v)) }

// Get is short for Field(path).Value().
func (p Ptr) Get(path string) Value { return p.Field(path).Value() }

// Copy sets what p points to from what from points to.
func (p Ptr) Copy(from Ptr) {
	size := int(p.to.Size())
	source := from.sized(p.to.Size())
	if size == 32 {
		p.Store(from.Value())
		return
	}
	scalar(func() {
		for at := 0; at < size; at += 4 {
			r := build.GP32()
			build.MOVL(source.Offset(at), r)
			build.MOVL(r, p.mem.Offset(at))
		}
	})
}

// Int is an index or a count in a register.
type Int struct{ r reg.GPVirtual }

// Zero returns a new integer.
func Zero() Int {
	n := Int{build.GP64()}
	scalar(func() { build.XORL(n.r.As32(), n.r.As32()) })
	return n
}

// Int reads the int32 at p.
func (p Ptr) Int() Int {
	n := Int{build.GP64()}
	scalar(func() { build.MOVLQSX(p.sized(4), n.r) })
	return n
}

// StoreInt writes an int32 to p.
func (p Ptr) StoreInt(n Int) { scalar(func() { build.MOVL(n.r.As32(), p.sized(4)) }) }

// Increment adds one to n.
func (n Int) Increment() { scalar(func() { build.INCQ(n.r) }) }

// CountNegative adds one to n if any lane of v is negative, without a branch.
func (n Int) CountNegative(v Value) {
	signs := v.signs()
	scalar(func() {
		build.NEGL(signs)
		build.ADCQ(operand.U8(0), n.r)
	})
}

// Minus returns n−m in every lane.
func (n Int) Minus(m Int) Value {
	return record(&step{out: fresh(), emit: func(o []operand.Op) {
		r, low := build.GP64(), o[0].(reg.VecPhysical).AsX()
		build.MOVQ(n.r, r)
		build.SUBQ(m.r, r)
		build.VMOVD(r.As32(), low)
		build.VPBROADCASTD(low, o[0])
	}}).Float()
}

// Slice is a Go slice whose start is in a register.
type Slice struct {
	start  reg.GPVirtual
	header Ptr
}

// Slice reads the start of the slice in a field.
func (p Ptr) Slice(path string) Slice {
	s := Slice{build.GP64(), p.Field(path)}
	scalar(func() { build.MOVQ(s.header.sized(24), s.start) })
	return s
}

// Len returns the length that the slice had in Go.
func (s Slice) Len() Int {
	n := Int{build.GP64()}
	scalar(func() { build.MOVQ(s.header.mem.Offset(8), n.r) })
	return n
}

func (s Slice) stride() int { return int(s.header.to.Elem().Size()) }

func (s Slice) address(i Int) reg.GPVirtual {
	r := build.GP64()
	scalar(func() {
		if s.stride() == 4 {
			build.LEAQ(operand.Mem{Base: s.start, Index: i.r, Scale: 4}, r)
			return
		}
		build.IMUL3Q(operand.U32(s.stride()), i.r, r)
		build.ADDQ(s.start, r)
	})
	return r
}

func (s Slice) pointer(r reg.Register) Ptr { return Ptr{operand.Mem{Base: r}, s.header.to.Elem()} }

// At returns the pointer to element i.
func (s Slice) At(i Int) Ptr { return s.pointer(s.address(i)) }

// By returns the pointer to the element whose index is the int32 at p.
func (s Slice) By(p Ptr) Ptr { return s.At(p.Int()) }

// From returns the slice from element i on. It has no Len.
func (s Slice) From(i Int) Slice { return Slice{s.address(i), s.header} }

// Gather returns, for each lane, the float32 that lies shift places after its index.
func (s Slice) Gather(index Value, shift int) Value {
	return record(&step{args: []Value{index}, out: fresh(), scratch: 1, emit: func(o []operand.Op) {
		build.VPCMPEQD(o[2], o[2], o[2])
		build.VXORPS(o[1], o[1], o[1])
		build.VGATHERDPS(o[2], operand.Mem{Base: s.start, Index: o[0].(reg.Register), Scale: 4, Disp: 4 * shift}, o[1])
	}})
}
