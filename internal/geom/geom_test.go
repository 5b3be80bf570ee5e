package geom

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func scattered(n, k int, rng *rand.Rand) Points {
	p := Points{K: k, X: make([]float64, n*k)}
	for i := range p.X {
		p.X[i] = 3 * rng.NormFloat64()
	}
	return p
}

func TestExtendGivesItsInternalCoordinates(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		x := Vecs(scattered(3, 3, rng))
		bond, angle, torsion := 1+rng.Float64(), 0.1+3*rng.Float64(), Wrap(10*rng.Float64())
		d := Extend(x[0], x[1], x[2], bond, angle, torsion)
		miss := math.Abs(Distance(x[2], d)-bond) + math.Abs(Angle(x[1], x[2], d)-angle) + math.Abs(Wrap(Dihedral(x[0], x[1], x[2], d)-torsion))
		if miss > 1e-9 || Volume(x[0], x[1], x[2], d)*torsion < 0 {
			t.Fatalf("bond %g, angle %g and torsion %g after %v give %v", bond, angle, torsion, x, d)
		}
	}
}

func TestCellListAgainstBruteForce(t *testing.T) {
	const n, cutoff = 150, 2.5
	rng := rand.New(rand.NewPCG(3, 4))
	for k := 1; k <= 5; k++ {
		p := scattered(n, k, rng)
		p.X[0] = 1e6 // makes the cells wrap
		cells := NewCellList(p, cutoff)
		for u := range n {
			var want []int32
			for v := u + 1; v < n; v++ {
				if math.Sqrt(SquaredDistance(Row(p, u), Row(p, v))) <= cutoff {
					want = append(want, int32(v))
				}
			}
			if got := slices.Sorted(slices.Values(cells.Later(nil, u))); !slices.Equal(got, want) {
				t.Fatalf("K=%d, point %d: got %v, want %v", k, u, got, want)
			}
			at, near := Row(scattered(1, k, rng), 0), []int32(nil)
			for v := range n {
				if math.Sqrt(SquaredDistance(at, Row(p, v))) <= cutoff {
					near = append(near, int32(v))
				}
			}
			if got := slices.Sorted(slices.Values(cells.Near(nil, at))); !slices.Equal(got, near) {
				t.Fatalf("K=%d, near %v: got %v, want %v", k, at, got, near)
			}
		}
	}
}

func TestGridAgainstBruteForce(t *testing.T) {
	const kept, reach = 150, 2.5
	x := Vecs(scattered(200, 3, rand.New(rand.NewPCG(5, 6))))
	g := NewGrid[int](reach)
	for v, p := range x {
		g.Add(p, v)
	}
	for _, p := range slices.Backward(x[kept:]) {
		g.Undo(p)
	}
	for _, p := range x {
		found := slices.Collect(g.Around(p))
		for v, q := range x {
			if has := slices.Contains(found, v); has && v >= kept || !has && v < kept && Distance(p, q) <= reach {
				t.Fatalf("around %v, item %d at %v is found: %t", p, v, q, has)
			}
		}
	}
}

func TestBoundedGridIgnoresAHeap(t *testing.T) {
	g := NewBoundedGrid[int](1, 2)
	for v := range 5 {
		g.Add(Vec{X: 1e50}, v)
	}
	if got := slices.Collect(g.Around(Vec{X: 1e50})); !slices.Equal(got, []int{0, 1}) {
		t.Errorf("got %v, want the first two", got)
	}
}
