package refine

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/lanes"
)

func TestCompliancesInvertTheStiffness(t *testing.T) {
	for k := 1; k <= 4; k++ {
		g, x := cloud(t, 20, k, 6, exact)
		p, u := problemOf(g, x, g.N()), make([]float64, k)
		for v, block := range slices.Collect(slices.Chunk(p.Compliances(0), k*k)) {
			stiffness := mat.NewSymDense(k, nil)
			for _, edge := range g.Incident(v) {
				p.Direction(u, &p.Terms[edge])
				stiffness.SymRankOne(stiffness, p.Terms[edge].Weight, mat.NewVecDense(k, u))
			}
			var want mat.Dense
			if err := want.Inverse(stiffness); err != nil || !floats.EqualApprox(block, want.RawMatrix().Data, 1e-9) {
				t.Errorf("K=%d, point %d: %v, want %v (%v)", k, v, block, want.RawMatrix().Data, err)
			}
		}
	}
}

// Apply has code of its own for the plane and for space, and Program has none.
func TestProgramIsApply(t *testing.T) {
	for k := 1; k <= 5; k++ {
		g, x := cloud(t, 260, k, 8, exact)
		p, rng := problemOf(g, x, g.N()-10), rand.New(rand.NewPCG(1, 2))
		var m Preconditioner
		if m.Prepare(t.Context(), p, HeavyDamping); (m.cluster != nil) != (Motions(k) <= maxMotions) {
			t.Fatalf("K=%d: the clusters are %v", k, m.cluster)
		}
		size := p.Free * k
		program, scratch := m.Program(0, size, 2*size)
		cells, want := make([]lanes.Cell, 2*size+scratch), make([]float64, size)
		for i := range want {
			cells[i][3] = float32(rng.NormFloat64())
			want[i] = float64(cells[i][3])
		}
		m.Apply(want)
		program.Run(cells)
		for i, y := range want {
			if got := hessianShare * float64(cells[size+i][3]); math.Abs(got-y) > 1e-4*floats.Norm(want, math.Inf(1)) {
				t.Fatalf("K=%d: coordinate %d is %g, want %g", k, i, got, y)
			}
		}
	}
}

func TestUpdateIsPrepare(t *testing.T) {
	g, x := cloud(t, 260, 3, 8, exact)
	p := problemOf(g, x, g.N())
	var updated, fresh Preconditioner
	updated.Prepare(t.Context(), p, HeavyDamping)
	p.Terms[5].Weight, p.X[7] = 30, p.X[7]+1
	updated.Update(t.Context(), p, HeavyDamping)
	fresh.Prepare(t.Context(), p, HeavyDamping)
	got, want := slices.Clone(p.X), slices.Clone(p.X)
	updated.Apply(got)
	if fresh.Apply(want); !slices.Equal(got, want) {
		t.Errorf("%v, want %v", got[:6], want[:6])
	}
}
