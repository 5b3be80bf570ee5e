package lanes

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func randomCells(rng *rand.Rand, n int) []Cell {
	cells := make([]Cell, n)
	for i := range n * Width {
		cells[i/Width][i%Width] = float32(rng.NormFloat64())
	}
	return cells
}

// matrix has a column for each lane.
func matrix(cells []Cell) *mat.Dense {
	m := mat.NewDense(len(cells), Width, nil)
	m.Apply(func(i, lane int, _ float64) float64 { return float64(cells[i][lane]) }, m)
	return m
}

// underBothKernels runs a test with those of this processor, and with their twins.
func underBothKernels(t *testing.T, test func(*testing.T, *rand.Rand)) {
	chosen := kernels
	defer func() { kernels = chosen }()
	for name, set := range map[string]kernelSet{"chosen": chosen, "plain": plain} {
		kernels = set
		t.Run(name, func(t *testing.T) { test(t, rand.New(rand.NewPCG(1, 2))) })
	}
}

func TestProgramAndItsTransposeMultiply(t *testing.T) {
	underBothKernels(t, func(t *testing.T, rng *rand.Rand) {
		const columns, rows = 7, 11
		p, dense, cells := new(Program), mat.NewDense(rows, columns, nil), randomCells(rng, 2*columns+rows)
		for i := range rows {
			for range i % 5 { // some rows and the last column are empty
				j, weight := rng.IntN(columns-1), rng.NormFloat64()
				p.Add(j, weight)
				dense.Set(i, j, dense.At(i, j)+weight)
			}
			p.Store(columns + i)
		}
		var there, back mat.Dense
		there.Mul(dense, matrix(cells[:columns]))
		back.Mul(dense.T(), &there)
		p.Run(cells)
		p.Transpose(columns, columns+rows).Run(cells)
		if !mat.EqualApprox(matrix(cells[columns:][:rows]), &there, 1e-5) || !mat.EqualApprox(matrix(cells[columns+rows:]), &back, 1e-4) {
			t.Errorf("got %v", cells)
		}
	})
}

func TestVectorKernels(t *testing.T) {
	underBothKernels(t, func(t *testing.T, rng *rand.Rand) {
		for _, n := range []int{0, 1, 9} {
			x, y, scalar := randomCells(rng, n), randomCells(rng, n), randomCells(rng, 1)[0]
			sum := slices.Clone(y)
			AddScaledTo(sum, x, scalar, sum)
			for lane, got := range Dot(x, y) {
				for i := range x {
					if got -= x[i][lane] * y[i][lane]; math.Abs(float64(sum[i][lane]-x[i][lane]-scalar[lane]*y[i][lane])) > 1e-5 {
						t.Errorf("n=%d: the sum is %g in lane %d of cell %d", n, sum[i][lane], lane, i)
					}
				}
				if math.Abs(float64(got)) > 1e-5 {
					t.Errorf("n=%d: the product is off by %g in lane %d", n, got, lane)
				}
			}
		}
	})
}

func TestRunRefusesTooFewCells(t *testing.T) {
	p := new(Program)
	p.Add(3, 1)
	p.Store(0)
	defer func() {
		if recover() == nil {
			t.Error("it read beyond the cells")
		}
	}()
	p.Run(make([]Cell, 3, 8))
}
