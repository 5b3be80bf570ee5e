package dipolar

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

func randomVec(rng *rand.Rand) geom.Vec {
	return geom.Vec{X: rng.NormFloat64(), Y: rng.NormFloat64(), Z: rng.NormFloat64()}
}

// generated returns points and three kinds of coupling on them: plain ones, ones that
// are scaled by −5, and means over two pairs. The tensor has Da = 10 and R = 0.3.
func generated(rng *rand.Rand, noise float64) (*Term, []geom.Vec) {
	var x []geom.Vec
	kinds := []Kind{{Factors: []float64{1}, Size: 1}, {Factors: []float64{1, 5, 10}, Size: 0.2}, {Factors: []float64{1, 0.5}, Size: 2}}
	for k, factor := range []float64{1, -5, 0.5} {
		for i := range 24 {
			c := Coupling{Strength: kinds[k].Size, Part: 1 + i%4, Below: float64(i % 3), Above: float64(i % 2), Mobile: i%5 == 0}
			for range 1 + k/2 {
				from, u, r := randomVec(rng).Scale(5), randomVec(rng).Unit(), 1+0.2*rng.Float64()
				c.Pairs, x = append(c.Pairs, [2]int{len(x), len(x) + 1}), append(x, from, from.Add(u.Scale(r)))
				c.Value += factor * c.Strength * (10*(3*u.Z*u.Z-1+1.5*0.3*(u.X*u.X-u.Y*u.Y))/(r*r*r) + noise*rng.NormFloat64())
			}
			kinds[k].Couplings = append(kinds[k].Couplings, c)
		}
	}
	return &Term{Atoms: make([]int, len(x)), Media: [][]Kind{kinds}, Weight: 1}, x
}

func TestFitFindsTensorAndFactors(t *testing.T) {
	term, x := generated(rand.New(rand.NewPCG(1, 2)), 0)
	m := newMedium(term.Media[0], 0)
	m.fit(x)
	for e, want := range (tensor{-5.5, -14.5}) {
		if math.Abs(m.tensor[e]-want) > 1e-3 {
			t.Errorf("tensor %v; element %d should be %v", m.tensor, e, want)
		}
	}
	if m.kinds[1].factor != -5 || m.kinds[2].factor != 0.5 {
		t.Errorf("factors %v and %v, want -5 and 0.5", m.kinds[1].factor, m.kinds[2].factor)
	}
	if energy := m.energy(0.7, x, make([]geom.Vec, len(x))); energy > 1e-5 {
		t.Errorf("exact couplings cost %v", energy)
	}
}

func TestForcesAreTheGradient(t *testing.T) {
	term, x := generated(rand.New(rand.NewPCG(3, 4)), 4)
	m, force, spare := newMedium(term.Media[0], 0), make([]geom.Vec, len(x)), make([]geom.Vec, len(x))
	m.fit(x)
	m.energy(0.7, x, force)
	const h = 1e-6
	for v, at := range x {
		for _, step := range []geom.Vec{{X: h}, {Y: h}, {Z: h}} {
			x[v] = at.Add(step)
			up := m.energy(0.7, x, spare)
			x[v] = at.Sub(step)
			slope := (up - m.energy(0.7, x, spare)) / (2 * h)
			if got := -force[v].Dot(step) / h; math.Abs(got-slope) > 1e-5*(1+math.Abs(slope)) {
				t.Fatalf("atom %d along %v: gradient %v, finite difference %v", v, step, got, slope)
			}
		}
		x[v] = at
	}
}

func evaluate(term *Term, x []geom.Vec, without int) (float64, []geom.Vec) {
	v := &system.View{At: x, Force: make([]geom.Vec, len(x)), Without: without}
	return term.Start(true)(&system.Weights{}, v), v.Force
}

func TestPartIsLeftOutWholly(t *testing.T) {
	term, x := generated(rand.New(rand.NewPCG(5, 6)), 2)
	energy, force := evaluate(term, x, 2)
	whole, _ := evaluate(term, x, 0)
	for _, k := range term.Media[0] {
		for i := range k.Couplings {
			if c := &k.Couplings[i]; c.Part == 2 {
				c.Value = 50 - 3*c.Value
			}
		}
	}
	if e, f := evaluate(term, x, 2); e != energy || !slices.Equal(f, force) {
		t.Error("the values that are left out change the energy or the forces")
	}
	if e, _ := evaluate(term, x, 0); e <= whole {
		t.Errorf("wrong values cost %v, and right ones %v", e, whole)
	}
}

func TestDegenerateCouplingsStayFinite(t *testing.T) {
	term, x := generated(rand.New(rand.NewPCG(7, 8)), 1)
	parallel := make([]geom.Vec, len(x))
	for v := range parallel {
		parallel[v].Z = float64(v)
	}
	for name, at := range map[string][]geom.Vec{"parallel": parallel, "coincident": make([]geom.Vec, len(x))} {
		energy, force := evaluate(term, at, 0)
		for _, f := range force {
			energy += f.Norm()
		}
		if math.IsNaN(energy) || math.IsInf(energy, 0) {
			t.Errorf("%s vectors give %v", name, energy)
		}
	}
}
