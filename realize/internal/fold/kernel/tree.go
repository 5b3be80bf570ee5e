package kernel

// Tree is the argument of one step of Langevin dynamics in torsion space. The
// unit of time is one step.
//
// Every body would fly on freely. The articulated-body recursion (Featherstone,
// 1983) finds the steps of the torsions that come closest to that, in the metric
// of the masses. Inward, from the leaves, uses up the forces and torques, and
// leaves the inertia and momentum of each whole tree in the Link of its base. The
// caller moves the bases. Outward then turns the torsions and places the sites.
// It takes each parent's real displacement in place of the linear prediction, so
// that errors of second order do not add up along the chain. That allows long
// steps, and needs no Coriolis terms.
type Tree[L Lanes] struct {
	// Memory is the share of its velocity that a body keeps. Pace scales the forces,
	// as the square of a shorter time step would.
	Memory, Pace L
	// Outward sets Heat to twice the kinetic energy, and Heading to the same sum
	// with the velocities before the step for one factor.
	Heat, Heading L
	// Seeds are the states of the thermostat's random numbers, and Noise is their standard deviation.
	Seeds [8]uint32
	Noise L

	Bodies  []Body         // parents first
	Local   []Vec[float32] // by site, in the frame of its body
	Motions []Motion[L]    // by body, and then by base
	Links   []Link[L]
	Sites   []Site[L]
	Angles  []Angle[L]
}

// Body is a rigid group. Its frame has its origin on the axis of its torsion, and
// z along that axis. The first body of a tree is locked to a base without mass.
type Body struct {
	Parent, Angle int32 // indices into Motions and Angles
	Sites         Span
	// Indices into Links, which are reused so that they stay in the cache. Own joins
	// the body to its children, and Up to its parent. Siblings is Up if a later
	// sibling has begun that sum. Link 0 stays empty, and stands for no children and no sibling.
	Own, Up, Siblings int32

	Rest          Frame[float32] // in the parent's frame, with the torsion at zero
	Centre        Vec[float32]   // of mass, in its own frame
	Mass, Inertia float32
	Free          float32 // 1, or 0 if it is locked
}

// Spatial is an angular velocity with a velocity, or an angular momentum with a momentum.
type Spatial[L Lanes] struct{ Angular, Linear Vec[L] }

// Motion is the changing part of a body.
type Motion[L Lanes] struct {
	Frame  Frame[L]
	Centre Vec[L]
	// Spin is the angular velocity, and Drift the velocity of the centre.
	Spin, Drift Vec[L]
	// The torsion's step is Drive − Gain·(the parent's velocity).
	Gain  Spatial[L]
	Drive L
}

// Link is what passes between a body and its children.
type Link[L Lanes] struct {
	// Inward go the children's momentum and their inertia [A B; Bᵀ C], where B has
	// the rows BX, BY and BZ. They are taken about the body's origin: about the
	// world's, float32 would lose a small body's inertia in that of its lever.
	A, C       Symmetric[L]
	BX, BY, BZ Vec[L]
	Momentum   Spatial[L]
	// Outward go the body's velocity and its real displacement, about the world's origin.
	Velocity, Moved Spatial[L]
}

// MaxTurn limits the step of a torsion, in radians.
const MaxTurn = 0.6

// The thermostat's linear congruential generator (Knuth and Lewis), and the factor
// that gives its signed output the variance 1.
const (
	SeedFactor = 1664525
	SeedStep   = 1013904223
	SeedScale  = 1.7320508075688772 / (1 << 31)
)

func inward(t *Tree[float32]) {
	for k := len(t.Bodies) - 1; k >= 0; k-- {
		b, m := &t.Bodies[k], &t.Motions[k]
		own, origin, axis := &t.Links[b.Own], m.Frame.Origin, m.Frame.Z

		// The momentum after the forces on the sites.
		var force, moment vec
		sites := t.Sites[b.Sites.First:b.Sites.End]
		for i := range sites {
			s := &sites[i]
			force, moment, s.Force = add(force, s.Force), add(moment, cross(sub(s.At, origin), s.Force)), vec{}
		}
		c, kept := sub(m.Centre, origin), scale(m.Drift, t.Memory*b.Mass)
		angular := add(add(own.Momentum.Angular, scale(moment, t.Pace)), add(scale(m.Spin, t.Memory*b.Inertia), cross(c, kept)))
		linear := add(add(own.Momentum.Linear, scale(force, t.Pace)), kept)

		// The inertia with that of the children.
		w := scale(c, b.Mass)
		wc, diagonal := outer(w, c), b.Inertia+dot(w, c)
		a := Symmetric[float32]{add(own.A.Diagonal, sub(vec{diagonal, diagonal, diagonal}, wc.Diagonal)), sub(own.A.Off, wc.Off)}
		bx := vec{own.BX.X, own.BX.Y - w.Z, own.BX.Z + w.Y}
		by := vec{own.BY.X + w.Z, own.BY.Y, own.BY.Z - w.X}
		bz := vec{own.BZ.X - w.Y, own.BZ.Y + w.X, own.BZ.Z}

		// The torsion is eliminated. Its kick is scaled by its own inertia.
		ax, ay, az := rows(a)
		ua, ul := combine(ax, ay, az, axis), combine(bx, by, bz, axis)
		inverse := b.Free / dot(axis, ua)
		ga, gl := scale(ua, inverse), scale(ul, inverse)
		angle := &t.Angles[b.Angle]
		drive := (dot(axis, angular) + t.Pace*angle.Torque) * inverse
		t.Seeds[0] = t.Seeds[0]*SeedFactor + SeedStep
		angle.Torque, m.Drive = 0, drive+float32(int32(t.Seeds[0]))*(t.Noise*SeedScale)*sqrt(inverse)
		m.Gain.Angular, m.Gain.Linear = add(ga, cross(origin, gl)), gl
		angular, linear = sub(angular, scale(ua, drive)), sub(linear, scale(ul, drive))
		lostA, lostC := outer(ua, ga), outer(ul, gl)
		a = Symmetric[float32]{sub(a.Diagonal, lostA.Diagonal), sub(a.Off, lostA.Off)}
		bx, by, bz = sub(bx, scale(gl, ua.X)), sub(by, scale(gl, ua.Y)), sub(bz, scale(gl, ua.Z))
		mass := Symmetric[float32]{sub(add(own.C.Diagonal, vec{b.Mass, b.Mass, b.Mass}), lostC.Diagonal), sub(own.C.Off, lostC.Off)}

		// What is left moves to the parent's origin.
		r, from, to := sub(origin, t.Motions[b.Parent].Frame.Origin), &t.Links[b.Siblings], &t.Links[b.Up]
		to.Momentum.Angular = add(from.Momentum.Angular, add(angular, cross(r, linear)))
		to.Momentum.Linear = add(from.Momentum.Linear, linear)
		to.C.Diagonal, to.C.Off = add(from.C.Diagonal, mass.Diagonal), add(from.C.Off, mass.Off)
		cx, cy, cz := rows(mass)
		px, py, pz := cross(r, bx), cross(r, by), cross(r, bz)
		bx = add(bx, sub(scale(cz, r.Y), scale(cy, r.Z)))
		by = add(by, sub(scale(cx, r.Z), scale(cz, r.X)))
		bz = add(bz, sub(scale(cy, r.X), scale(cx, r.Y)))
		qx, qy, qz := cross(r, bx), cross(r, by), cross(r, bz)
		to.BX, to.BY, to.BZ = add(from.BX, bx), add(from.BY, by), add(from.BZ, bz)
		to.A.Diagonal = add(add(from.A.Diagonal, a.Diagonal), vec{px.X + qx.X, py.Y + qy.Y, pz.Z + qz.Z})
		to.A.Off = add(add(from.A.Off, a.Off), vec{py.Z + qz.Y, pz.X + qx.Z, px.Y + qy.X})
	}
}

func outward(t *Tree[float32]) {
	t.Heat, t.Heading = 0, 0
	for k := range t.Bodies {
		b, m := &t.Bodies[k], &t.Motions[k]
		up, own, f := &t.Links[b.Up], &t.Links[b.Own], &m.Frame

		rate := m.Drive - dot(m.Gain.Angular, up.Velocity.Angular) - dot(m.Gain.Linear, up.Velocity.Linear)
		turning := scale(f.Z, rate)
		spin, linear := add(up.Velocity.Angular, turning), add(up.Velocity.Linear, cross(f.Origin, turning))
		own.Velocity.Angular, own.Velocity.Linear = spin, linear
		drift := add(linear, cross(spin, m.Centre))
		t.Heat += b.Mass*dot(drift, drift) + b.Inertia*dot(spin, spin)
		t.Heading += b.Mass*dot(drift, m.Drift) + b.Inertia*dot(spin, m.Spin)
		m.Spin, m.Drift = spin, drift

		turn := m.Drive - dot(m.Gain.Angular, up.Moved.Angular) - dot(m.Gain.Linear, up.Moved.Linear)
		angle := &t.Angles[b.Angle]
		angle.Value = wrap(angle.Value + clamp(turn, -MaxTurn, MaxTurn))
		sin, cos := sincos(angle.Value)
		p, rest := &t.Motions[b.Parent].Frame, &b.Rest
		x := combine(p.X, p.Y, p.Z, add(scale(rest.X, cos), scale(rest.Y, sin)))
		y := combine(p.X, p.Y, p.Z, sub(scale(rest.Y, cos), scale(rest.X, sin)))
		z := combine(p.X, p.Y, p.Z, rest.Z)
		origin := add(p.Origin, combine(p.X, p.Y, p.Z, rest.Origin))

		turned := scale(add(add(cross(f.X, x), cross(f.Y, y)), cross(f.Z, z)), 0.5)
		centre := add(origin, combine(x, y, z, b.Centre))
		own.Moved.Angular, own.Moved.Linear = turned, sub(sub(centre, m.Centre), cross(turned, m.Centre))
		f.X, f.Y, f.Z, f.Origin, m.Centre = x, y, z, origin, centre

		sites := t.Sites[b.Sites.First:b.Sites.End]
		for i, local := range t.Local[b.Sites.First:b.Sites.End] {
			sites[i].At = add(origin, combine(x, y, z, local))
		}
	}
}
