//go:build generate

package main

import (
	. "github.com/ctop-pipeline/ctop-pipeline/internal/simd" //nolint:revive // a language, used as avo is
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/kernel"
)

// eachContact applies to the sites of each contact the force that body returns, as
// a multiple of the vector d between them.
func eachContact(a Ptr, body func(partner Ptr, d Vec) Value) {
	sites, partners := a.Slice("Sites"), a.Slice("Partners")
	a.Slice("Rows").Each(func(row Ptr) {
		own := sites.By(row.Field("Site"))
		at, force := VecVar(own.Vec("At")), VecVar(own.Vec("Force"))
		partners.Span(row.Field("Partners"), func(p Ptr) {
			other := sites.By(p.Field("Site"))
			d := at.Sub(other.Vec("At"))
			factor := body(p, d)
			force.Accumulate(d, factor)
			other.SetVec("Force", other.Vec("Force").Sub(d.Scale(factor)))
		})
		own.SetVec("Force", force)
	})
}

func repel(a Ptr) {
	// With s four times the square of the overlap, the force is share·(weight + growth·s),
	// and the energy is s·(weight + weight + growth·s)/8.
	weight, total := Var(a.Get("Weight")), Var(Const(0))
	growth := Var(weight.Mul(a.Get("Hardness")).Times(0.5))
	eachContact(a, func(p Ptr, d Vec) Value {
		depth := p.Get("Strength").SubDot(d, d).Max(Const(0))
		share := depth.Mul(p.Get("Inverse"))
		s := share.Mul(depth)
		stiffness := weight.Add(growth.Mul(s))
		total.Set(total.Add(s.Mul(stiffness.Add(weight))))
		return share.Mul(stiffness)
	})
	a.Field("Energy").Add(total.Times(1.0 / 8))
}

// fade returns a sixth of the slope.
func fade(u Value) (value, slope Value) {
	u = u.Clamp(Const(0), Const(1))
	square := u.Mul(u)
	return Const(1).Add(square.Mul(u.Polynomial(-3, 2))), square.Sub(u)
}

func pack(a Ptr) {
	const start, perSquare = kernel.PackStart * kernel.PackStart, 1 / (kernel.PackEnd*kernel.PackEnd - kernel.PackStart*kernel.PackStart)
	scale, total := Var(a.Get("Weight").Times(12*perSquare)), Var(Const(0))
	eachContact(a, func(p Ptr, d Vec) Value {
		value, slope := fade(Const(-start).AddDot(d, d).Times(perSquare))
		depth := p.Get("Strength")
		total.Set(total.Add(depth.Mul(value)))
		return slope.Mul(depth.Mul(scale))
	})
	a.Field("Energy").Sub(total.Mul(a.Get("Weight")))
}

// alignment returns the fading factor of a bond. Its gradients are slope·byVector/length and slope·byBond.
func alignment(along, bond Vec, full, zero float32) (value, slope Value, byVector, byBond Vec) {
	inverse := Const(1).Div(bond.Dot(bond).Sqrt())
	bond = bond.Scale(inverse)
	cos := along.Dot(bond)
	value, slope = fade(cos.Polynomial(full/(full-zero), 1/(zero-full)))
	return value, slope.Times(6 / (zero - full)), bond.Sub(along.Scale(cos)), along.Sub(bond.Scale(cos)).Scale(inverse)
}

func bond(a Ptr) {
	const perLength = 1 / (kernel.BondEnd - kernel.BondStart)
	sites := a.Slice("Sites")
	a.Slice("Bonds").Each(func(b Ptr) {
		h, o := sites.By(b.Field("Hydrogen")), sites.By(b.Field("Acceptor"))
		d := o.Vec("At").Sub(h.Vec("At"))
		q := Const(kernel.NearZero).AddDot(d, d)
		IfNegative(q.Sub(Const(kernel.BondEnd*kernel.BondEnd)), func() {
			donor, base, length := sites.By(b.Field("Donor")), sites.By(b.Field("Base")), q.Sqrt()
			inverse := Const(1).Div(length)
			along := d.Scale(inverse)
			near, nearSlope := fade(length.Polynomial(-kernel.BondStart*perLength, perLength))
			aim, aimSlope, aimByD, aimByBond := alignment(along, h.Vec("At").Sub(donor.Vec("At")), kernel.AimFull, kernel.AimZero)
			open, openSlope, openByD, openByBond := alignment(along, base.Vec("At").Sub(o.Vec("At")), kernel.OpenFull, kernel.OpenZero)
			depth, both := a.Get("Weight").Mul(b.Get("Depth")), aim.Mul(open)
			near = near.Mul(depth)
			a.Field("Energy").Sub(near.Mul(both))
			aimSlope, openSlope = aimSlope.Mul(near).Mul(open), openSlope.Mul(near).Mul(aim)
			pull(h, donor, aimByBond, aimSlope)
			pull(base, o, openByBond, openSlope)
			radial := nearSlope.Times(6 * perLength).Mul(depth).Mul(both)
			pull(o, h, d.Scale(radial).Add(aimByD.Scale(aimSlope)).Add(openByD.Scale(openSlope)), inverse)
		})
	})
}

func spread(c Ptr) {
	c.Slice("Blocks").Each(func(block Ptr) {
		push, pushW, squares := VecVar(zeroVec()), Var(Const(0)), Var(Const(0))
		room, gap := Var(c.Get("Room")), Var(c.Get("Gap").Mul(c.Get("Gap")))
		c.Slice("Beads").Each(func(bead Ptr) {
			v, w, along := block.Vec("At").Sub(bead.Vec("At")), block.Get("W").Sub(bead.Get("W")), block.Get("Place").Sub(bead.Get("Place"))
			d := Const(kernel.NearZero).AddDot(v, v).Add(w.Mul(w)).Sqrt()
			counts := along.Mul(along).Sub(gap).Clamp(Const(0), Const(1))
			depth := room.Sub(d).Max(Const(0)).Mul(counts)
			squares.Set(squares.Add(depth.Mul(depth)))
			share := depth.Div(d)
			push.Accumulate(v, share)
			pushW.Set(pushW.Add(w.Mul(share)))
		})
		block.SetVec("Push", push)
		block.Field("PushW").Store(pushW)
		block.Field("Squares").Store(squares)
	})
}
