package fold

import (
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

// spatial is a six-dimensional vector about the world's origin: an angular
// velocity with a velocity, or an angular momentum with a momentum.
type spatial struct{ angular, linear vec }

func (a *spatial) dot(b *spatial) float64 { return a.angular.Dot(b.angular) + a.linear.Dot(b.linear) }

// symmetric is a symmetric 3×3 matrix.
type symmetric struct{ xx, xy, xz, yy, yz, zz float64 }

func (m *symmetric) times(v vec) vec {
	return vec{X: m.xx*v.X + m.xy*v.Y + m.xz*v.Z, Y: m.xy*v.X + m.yy*v.Y + m.yz*v.Z, Z: m.xz*v.X + m.yz*v.Y + m.zz*v.Z}
}

// addReduced adds n − u·wᵀ to m, for parallel u and w.
func (m *symmetric) addReduced(n *symmetric, u, w vec) {
	m.xx += n.xx - u.X*w.X
	m.xy += n.xy - u.X*w.Y
	m.xz += n.xz - u.X*w.Z
	m.yy += n.yy - u.Y*w.Y
	m.yz += n.yz - u.Y*w.Z
	m.zz += n.zz - u.Z*w.Z
}

// inertia maps a spatial velocity to a spatial momentum. It is the block matrix
// [a b; bᵀ c], where b has the rows bx, by and bz.
type inertia struct {
	a, c       symmetric
	bx, by, bz vec
}

// motion is the changing part of a body. The unit of time is one step.
type motion struct {
	frame    system.Frame
	centre   vec // of mass
	velocity spatial
	drift    vec     // the velocity of the centre
	moved    spatial // the last step's real displacement

	// Of the body with all that hangs on it by free torsions.
	inertia  inertia
	momentum spatial
	// The torsion's step is drive − gain·(the parent's spatial velocity).
	drive float64
	gain  spatial
}

// maxTurn limits the step of a torsion, in radians.
const maxTurn = 0.6

// step advances Langevin dynamics in torsion space by one step, in linear time,
// under the forces of the last call of energy. Each body keeps the share memory of
// its velocity, and noise makes up the temperature.
//
// Every body would fly on freely. The articulated-body recursion finds the steps
// of the torsions that come closest to that, in the metric of the masses. On its
// way down the tree it takes each parent's real displacement in place of the
// linear prediction, so that errors of second order do not add up along the
// chain. That allows long steps, and needs no Coriolis terms.
func (s *state) step(temperature, memory float64) {
	noise := math.Sqrt(temperature * (1 - memory*memory))
	// Heat from a collapsing chain, or from steps too long for a stiff spot, is
	// taken out at once: it would feed on itself.
	if limit := 1.3 * (temperature + 0.02) * float64(len(s.bodies)); s.heat > limit {
		memory *= math.Sqrt(limit / s.heat)
	}
	s.heat = 0
	for k := range s.bodies {
		s.push(&s.bodies[k], &s.moving[k], memory)
	}
	chains := s.Mol.Chains()
	for k := len(s.bodies) - 1; k >= chains; k-- {
		b := &s.bodies[k]
		s.moving[k].passUp(&s.moving[b.parent], s.torque[b.torsion], noise*s.jitter())
	}
	for k := range s.bodies {
		b, mv := &s.bodies[k], &s.moving[k]
		x, y, z := mv.frame.X, mv.frame.Y, mv.frame.Z
		if k < chains {
			v := mv.inertia.solve(mv.momentum)
			mv.velocity = v
			mv.frame.Move(v.linear.Add(v.angular.Cross(mv.frame.Origin)), v.angular)
		} else {
			up := &s.moving[b.parent]
			rate := mv.drive - mv.gain.dot(&up.velocity)
			mv.velocity.angular = up.velocity.angular.Add(z.Scale(rate))
			mv.velocity.linear = up.velocity.linear.Add(mv.frame.Origin.Cross(z).Scale(rate))
			turn := mv.drive - mv.gain.dot(&up.moved)
			if math.Abs(turn) > maxTurn {
				turn = math.Copysign(maxTurn, turn)
			}
			angle := wrapOnce(s.angles[b.torsion] + turn)
			s.angles[b.torsion] = angle
			hang(&mv.frame, &up.frame, &b.rest, angle)
		}
		f := &mv.frame
		centre := f.Turn(b.centre).Add(f.Origin)
		spin := x.Cross(f.X).Add(y.Cross(f.Y)).Add(z.Cross(f.Z)).Scale(0.5)
		mv.moved.angular, mv.moved.linear = spin, centre.Sub(mv.centre).Sub(spin.Cross(mv.centre))
		mv.drift, mv.centre = mv.velocity.linear.Add(mv.velocity.angular.Cross(mv.centre)), centre
		s.heat += b.mass*mv.drift.Dot(mv.drift) + b.inertia*mv.velocity.angular.Dot(mv.velocity.angular)
		s.placeSites(b, f)
	}
}

// jitter returns a uniform random number with mean 0 and variance 1.
func (s *state) jitter() float64 {
	s.noise = s.noise*6364136223846793005 + 1442695040888963407
	return float64(int64(s.noise)) * (1.7320508075688772 / (1 << 63))
}

// push sets a body's own inertia, and its momentum after the forces on its sites.
func (s *state) push(b *body, mv *motion, memory float64) {
	c, m := mv.centre, b.mass
	linear := mv.drift.Scale(memory * m)
	angular := mv.velocity.angular.Scale(memory * b.inertia).Add(c.Cross(linear))
	x := s.x[b.first:b.end]
	for k, f := range s.force[b.first:b.end] {
		linear, angular = linear.Add(f), angular.Add(x[k].Cross(f))
	}
	mv.momentum.angular, mv.momentum.linear = angular, linear
	w, in := c.Scale(m), &mv.inertia
	diagonal := b.inertia + w.Dot(c)
	in.a.xx, in.a.yy, in.a.zz = diagonal-w.X*c.X, diagonal-w.Y*c.Y, diagonal-w.Z*c.Z
	in.a.xy, in.a.xz, in.a.yz = -w.X*c.Y, -w.X*c.Z, -w.Y*c.Z
	in.c.xx, in.c.yy, in.c.zz, in.c.xy, in.c.xz, in.c.yz = m, m, m, 0, 0, 0
	in.bx, in.by, in.bz = vec{Y: -w.Z, Z: w.Y}, vec{X: w.Z, Z: -w.X}, vec{X: -w.Y, Y: w.X}
}

// passUp eliminates a body's torsion, and adds what is left of its inertia and
// momentum to its parent's. The kick is scaled by the torsion's own inertia.
func (mv *motion) passUp(up *motion, torque, kick float64) {
	in := &mv.inertia
	axis := mv.frame.Z
	moment := mv.frame.Origin.Cross(axis)
	ua := in.a.times(axis).Add(vec{X: in.bx.Dot(moment), Y: in.by.Dot(moment), Z: in.bz.Dot(moment)})
	ul := in.c.times(moment).Add(in.bx.Scale(axis.X)).Add(in.by.Scale(axis.Y)).Add(in.bz.Scale(axis.Z))
	inverse := 1 / (axis.Dot(ua) + moment.Dot(ul))
	ga, gl := ua.Scale(inverse), ul.Scale(inverse)
	drive := (axis.Dot(mv.momentum.angular) + moment.Dot(mv.momentum.linear) + torque) * inverse
	mv.gain.angular, mv.gain.linear, mv.drive = ga, gl, drive+kick*math.Sqrt(inverse)

	to := &up.inertia
	to.a.addReduced(&in.a, ua, ga)
	to.c.addReduced(&in.c, ul, gl)
	to.bx = to.bx.Add(in.bx).Sub(gl.Scale(ua.X))
	to.by = to.by.Add(in.by).Sub(gl.Scale(ua.Y))
	to.bz = to.bz.Add(in.bz).Sub(gl.Scale(ua.Z))
	up.momentum.angular = up.momentum.angular.Add(mv.momentum.angular).Sub(ua.Scale(drive))
	up.momentum.linear = up.momentum.linear.Add(mv.momentum.linear).Sub(ul.Scale(drive))
}

// solve returns the velocity that has momentum h. The matrix is positive
// definite, so elimination needs no pivots.
func (in *inertia) solve(h spatial) spatial {
	a, c, bx, by, bz := &in.a, &in.c, in.bx, in.by, in.bz
	m := [6][7]float64{
		{a.xx, a.xy, a.xz, bx.X, bx.Y, bx.Z, h.angular.X},
		{a.xy, a.yy, a.yz, by.X, by.Y, by.Z, h.angular.Y},
		{a.xz, a.yz, a.zz, bz.X, bz.Y, bz.Z, h.angular.Z},
		{bx.X, by.X, bz.X, c.xx, c.xy, c.xz, h.linear.X},
		{bx.Y, by.Y, bz.Y, c.xy, c.yy, c.yz, h.linear.Y},
		{bx.Z, by.Z, bz.Z, c.xz, c.yz, c.zz, h.linear.Z},
	}
	for i := range m {
		for j := range m {
			if j == i {
				continue
			}
			factor := m[j][i] / m[i][i]
			for k := i; k < 7; k++ {
				m[j][k] -= factor * m[i][k]
			}
		}
	}
	at := func(i int) float64 { return m[i][6] / m[i][i] }
	return spatial{vec{X: at(0), Y: at(1), Z: at(2)}, vec{X: at(3), Y: at(4), Z: at(5)}}
}

// confine brings the stiff torsions of c within their play. The energy keeps them
// there already, unless restraints contradict each other grossly.
func (p *Problem) confine(c Conformer) {
	for t, torsion := range p.Mol.Torsions {
		if torsion.Stiff() {
			c.Angles[t] = geom.Wrap(c.Angles[t] - system.Arc{Centre: torsion.Rest, Half: torsion.Play}.Excess(c.Angles[t]))
		}
	}
}
