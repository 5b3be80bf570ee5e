//go:build generate

package main

import (
	. "github.com/ctop-pipeline/ctop-pipeline/internal/simd" //nolint:revive // a language, used as avo is
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/kernel"
)

type symmetric struct{ diagonal, off Vec }

func (m symmetric) rows() Basis {
	d, o := m.diagonal, m.off
	return Basis{{X: d.X, Y: o.Z, Z: o.Y}, {X: o.Z, Y: d.Y, Z: o.X}, {X: o.Y, Y: o.X, Z: d.Z}}
}

// less returns m − a·bᵀ, for parallel a and b.
func (m symmetric) less(a, b Vec) symmetric {
	return symmetric{m.diagonal.Sub(a.Mul(b)), m.off.Sub(a.Mul(b.Next()).Next())}
}

func inward(t Ptr) {
	Down(t.Slice("Bodies").Len(), func(k Int) {
		b, m := t.Slice("Bodies").At(k), t.Slice("Motions").At(k)
		own := t.Slice("Links").By(b.Field("Own"))
		origin, axis := m.Vec("Frame.Origin"), m.Vec("Frame.Z")
		memory, pace, mass, inertia := t.Get("Memory"), t.Get("Pace"), b.Get("Mass"), b.Get("Inertia")

		// The momentum after the forces on the sites. It waits in Gain for the inertia.
		Block(func() {
			force, moment := VecVar(zeroVec()), VecVar(zeroVec())
			t.Slice("Sites").Span(b.Field("Sites"), func(s Ptr) {
				f := s.Vec("Force")
				force.Set(force.Add(f))
				moment.Set(moment.AddCross(s.Vec("At").Sub(origin), f))
				s.SetVec("Force", zeroVec())
			})
			kept := m.Vec("Drift").Scale(memory.Mul(mass))
			angular := own.Vec("Momentum.Angular").Add(m.Vec("Spin").Scale(memory.Mul(inertia))).AddCross(m.Vec("Centre").Sub(origin), kept)
			m.SetVec("Gain.Angular", angular.Add(moment.Scale(pace)))
			m.SetVec("Gain.Linear", own.Vec("Momentum.Linear").Add(kept).Add(force.Scale(pace)))
		})
		angle := t.Slice("Angles").By(b.Field("Angle"))
		from, to := t.Slice("Links").By(b.Field("Siblings")), t.Slice("Links").By(b.Field("Up"))
		parent := t.Slice("Motions").By(b.Field("Parent"))
		pass := func(path string, v Vec) { to.SetVec(path, v.Add(from.Vec(path))) }

		// The inertia with that of the children.
		c := m.Vec("Centre").Sub(origin)
		w := c.Scale(mass)
		a := symmetric{own.Vec("A.Diagonal").Add(Splat(inertia.AddDot(w, c))), own.Vec("A.Off")}.less(w, c)
		bx, by, bz := own.Vec("BX"), own.Vec("BY"), own.Vec("BZ")
		bx.Y, bx.Z = bx.Y.Sub(w.Z), bx.Z.Add(w.Y)
		by.Z, by.X = by.Z.Sub(w.X), by.X.Add(w.Z)
		bz.X, bz.Y = bz.X.Sub(w.Y), bz.Y.Add(w.X)

		// The torsion is eliminated, and what is left moves to the parent's origin.
		ua := a.rows().Times(axis)
		inverse := b.Get("Free").Div(axis.Dot(ua))
		ul := Basis{bx, by, bz}.Times(axis)
		angular, linear := m.Vec("Gain.Angular"), m.Vec("Gain.Linear")
		drive := angle.Get("Torque").Mul(pace).AddDot(axis, angular).Mul(inverse)
		angle.Field("Torque").Store(Const(0))
		seeds := t.Get("Seeds").MulInt(Bits(kernel.SeedFactor)).AddInt(Bits(kernel.SeedStep))
		t.Field("Seeds").Store(seeds)
		m.Field("Drive").Store(drive.Add(seeds.Float().Mul(t.Get("Noise").Times(kernel.SeedScale)).Mul(inverse.Sqrt())))
		r := origin.Sub(parent.Vec("Frame.Origin"))
		linear = linear.Sub(ul.Scale(drive))
		pass("Momentum.Angular", angular.Sub(ua.Scale(drive)).AddCross(r, linear))
		pass("Momentum.Linear", linear)

		ga, gl := ua.Scale(inverse), ul.Scale(inverse)
		m.SetVec("Gain.Angular", ga.AddCross(origin, gl))
		m.SetVec("Gain.Linear", gl)
		a = a.less(ua, ga)
		bx, by, bz = bx.Sub(gl.Scale(ua.X)), by.Sub(gl.Scale(ua.Y)), bz.Sub(gl.Scale(ua.Z))
		rest := symmetric{own.Vec("C.Diagonal").Add(Splat(mass)), own.Vec("C.Off")}.less(ul, gl)
		pass("C.Diagonal", rest.diagonal)
		pass("C.Off", rest.off)
		// Row i of A gains r×b[i] before B moves, and column i after.
		rows, cs := a.rows(), rest.rows()
		px, py, pz := rows[0].AddCross(r, bx), rows[1].AddCross(r, by), rows[2].AddCross(r, bz)
		bx = bx.Add(cs[2].Scale(r.Y)).Sub(cs[1].Scale(r.Z))
		by = by.Add(cs[0].Scale(r.Z)).Sub(cs[2].Scale(r.X))
		bz = bz.Add(cs[1].Scale(r.X)).Sub(cs[0].Scale(r.Y))
		pass("BX", bx)
		qx := Vec{X: px.X, Y: py.X, Z: pz.X}.AddCross(r, bx)
		pass("BY", by)
		qy := Vec{X: px.Y, Y: py.Y, Z: pz.Y}.AddCross(r, by)
		pass("BZ", bz)
		qz := Vec{X: px.Z, Y: py.Z, Z: pz.Z}.AddCross(r, bz)
		pass("A.Diagonal", Vec{X: qx.X, Y: qy.Y, Z: qz.Z})
		pass("A.Off", Vec{X: qz.Y, Y: qx.Z, Z: qy.X})
	})
}

func basis(p Ptr) Basis { return Basis{p.Vec("Frame.X"), p.Vec("Frame.Y"), p.Vec("Frame.Z")} }

func outward(t Ptr) {
	t.Field("Heat").Store(Const(0))
	t.Field("Heading").Store(Const(0))
	For(Zero(), t.Slice("Bodies").Len(), func(k Int) {
		b, m := t.Slice("Bodies").At(k), t.Slice("Motions").At(k)
		up, own := t.Slice("Links").By(b.Field("Up")), t.Slice("Links").By(b.Field("Own"))
		angle, parent := t.Slice("Angles").By(b.Field("Angle")), t.Slice("Motions").By(b.Field("Parent"))
		response := func(to string) Value {
			return m.Get("Drive").Sub(m.Vec("Gain.Angular").Dot(up.Vec(to + ".Angular"))).Sub(m.Vec("Gain.Linear").Dot(up.Vec(to + ".Linear")))
		}

		value := wrap(angle.Get("Value").Add(response("Moved").Clamp(Const(-kernel.MaxTurn), Const(kernel.MaxTurn))))
		angle.Field("Value").Store(value)
		sin, cos := sincos(value)

		turning := m.Vec("Frame.Z").Scale(response("Velocity"))
		spin, linear := up.Vec("Velocity.Angular").Add(turning), up.Vec("Velocity.Linear").AddCross(m.Vec("Frame.Origin"), turning)
		own.SetVec("Velocity.Angular", spin)
		own.SetVec("Velocity.Linear", linear)
		drift := linear.AddCross(spin, m.Vec("Centre"))
		t.Field("Heading").Store(t.Get("Heading").Add(b.Get("Mass").Mul(drift.Dot(m.Vec("Drift")))).Add(b.Get("Inertia").Mul(spin.Dot(m.Vec("Spin")))))
		m.SetVec("Spin", spin)
		m.SetVec("Drift", drift)
		t.Field("Heat").Store(t.Get("Heat").Add(b.Get("Mass").Mul(drift.Dot(drift))).Add(b.Get("Inertia").Mul(spin.Dot(spin))))

		z := basis(parent).Times(b.Vec("Rest.Z"))
		turned := m.Vec("Frame.Z").Cross(z)
		m.SetVec("Frame.Z", z)
		m.SetVec("Frame.Origin", parent.Vec("Frame.Origin").AddTimes(basis(parent), b.Vec("Rest.Origin")))
		x := basis(parent).Times(b.Vec("Rest.X").Scale(cos).Add(b.Vec("Rest.Y").Scale(sin)))
		turned = turned.AddCross(m.Vec("Frame.X"), x)
		m.SetVec("Frame.X", x)
		y := basis(parent).Times(b.Vec("Rest.Y").Scale(cos).Sub(b.Vec("Rest.X").Scale(sin)))
		turned = turned.AddCross(m.Vec("Frame.Y"), y).Scale(Const(0.5))
		m.SetVec("Frame.Y", y)

		centre, old := m.Vec("Frame.Origin").AddTimes(Basis{x, y, m.Vec("Frame.Z")}, b.Vec("Centre")), m.Vec("Centre")
		own.SetVec("Moved.Angular", turned)
		own.SetVec("Moved.Linear", centre.Sub(old).AddCross(old, turned))
		m.SetVec("Centre", centre)

		axes := Basis{VecVar(m.Vec("Frame.X")), VecVar(m.Vec("Frame.Y")), VecVar(m.Vec("Frame.Z"))}
		For(b.Field("Sites.First").Int(), b.Field("Sites.End").Int(), func(i Int) {
			local := t.Slice("Local").At(i)
			at := Vec{X: local.Get("X"), Y: local.Get("Y"), Z: local.Get("Z")}
			t.Slice("Sites").At(i).SetVec("At", m.Vec("Frame.Origin").AddTimes(axes, at))
		})
	})
}
