package depict

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/realize/render/internal/depict/depicttest"
)

func build(t *testing.T, in Input) *Model {
	t.Helper()
	m, err := Build(t.Context(), in)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func one(p graph.Points) []graph.Points { return []graph.Points{p} }

func vectors(p graph.Points) []geom.Vec {
	var path []geom.Vec
	for v := range p.Len() {
		path = append(path, geom.At(p, v))
	}
	return path
}

func TestViewIsARotation(t *testing.T) {
	volume := func(p []geom.Vec) float64 { return p[1].Sub(p[0]).Cross(p[2].Sub(p[0])).Dot(p[3].Sub(p[0])) }
	for seed := range uint64(100) {
		p := depicttest.Cloud(4+int(seed), 3, seed)
		m := build(t, Input{Frames: one(p)})
		var placed []geom.Vec
		for v := range 4 {
			placed = append(placed, m.Place(p.At(v)))
		}
		if got, want := volume(placed), volume(vectors(p)); math.Abs(got-want) > 1e-9 {
			t.Fatalf("seed %d: the signed volume went from %g to %g", seed, want, got)
		}
	}
}

func TestLongAxisLiesAcross(t *testing.T) {
	for _, k := range []int{3, 4, 6, 40, 1024} {
		p := depicttest.Cloud(200, k, 1)
		for v := range p.Len() {
			p.At(v)[k-1] *= 20
		}
		m := build(t, Input{Frames: one(p)})
		if size := m.Max.Sub(m.Min); size.X < 4*size.Y {
			t.Errorf("K=%d: the model measures %v", k, size)
		}
	}
}

func TestCrowdedLineIsSpreadOut(t *testing.T) {
	for n, slim := range map[int]bool{20: true, 500: false} {
		if got := build(t, Input{Frames: one(depicttest.Cloud(n, 1, 1))}).Slim(); got != slim {
			t.Errorf("%d points: slim is %v", n, got)
		}
	}
}

func TestStyle(t *testing.T) {
	helix, p := depicttest.Helix(20)
	carbon, dummy := slices.Repeat([]pdb.Atom{{Element: "C"}}, 20), slices.Repeat([]pdb.Atom{{Name: "X", Element: "X"}}, 20)
	calcium := slices.Repeat([]pdb.Atom{{Name: "CA", Element: "Ca"}}, 20)
	for name, c := range map[string]struct {
		atoms       []pdb.Atom
		asked, want Style
	}{
		"plain points":   {nil, Trace, Dots},
		"dummy atoms":    {dummy, Auto, Dots},
		"Cα only":        {helix, Auto, Trace},
		"asked for":      {helix, BallAndStick, BallAndStick},
		"no chain":       {carbon, Trace, BallAndStick},
		"calcium, no Cα": {calcium, Auto, BallAndStick},
	} {
		if got := build(t, Input{Frames: one(p), Atoms: c.atoms, Style: c.asked}).Style; got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestBondsMatchAllPairs(t *testing.T) {
	for seed := range uint64(20) {
		p, want := depicttest.Cloud(30, 3, seed), 0
		for v := range p.Len() {
			for u := range v {
				if d := distance(p.At(u), p.At(v)); d > 0.4 && d < 1.92 {
					want++
				}
			}
		}
		m := build(t, Input{Frames: one(p), Atoms: slices.Repeat([]pdb.Atom{{Element: "C"}}, 30)})
		if got := (len(m.Shapes) - 30) / 2; got != want {
			t.Errorf("seed %d: %d bonds, want %d", seed, got, want)
		}
	}
}

func TestTraceStopsAtGaps(t *testing.T) {
	atoms, p := depicttest.Helix(20)
	for v := 10; v < 20; v++ {
		p.At(v)[2] += 30
	}
	for _, s := range build(t, Input{Frames: one(p), Atoms: atoms}).Shapes {
		if length := s.B.Sub(s.A).Norm(); length > 1 {
			t.Fatalf("a piece of %g Å bridges the gap", length)
		}
	}
}

func TestSecondaryStructure(t *testing.T) {
	_, coil := depicttest.Helix(10)
	strand := func(y float64) (path []geom.Vec) {
		for i := range 7 {
			path = append(path, geom.Vec{X: 3.3 * float64(i), Y: y, Z: 1.9 * float64(i%2)})
		}
		return path
	}
	var got []string
	for _, kinds := range assignSecondary([][]geom.Vec{vectors(coil), strand(50), strand(54.8), strand(80)}) {
		var s strings.Builder
		for _, kind := range kinds {
			s.WriteByte("-HE"[kind])
		}
		got = append(got, s.String())
	}
	if want := []string{"-HHHHHHHH-", "-EEEEE-", "-EEEEE-", "-------"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestBundleIsSuperposedOnItsCore(t *testing.T) {
	_, first := depicttest.Helix(30)
	second := first.Clone()
	for v := range second.Len() {
		x := second.At(v)
		if v >= 25 {
			x[0] += 8 * float64(v-24)
		}
		x[0], x[1], x[2] = x[1]+7, x[2], x[0]
	}
	before := second.Clone()
	b, err := superpose(t.Context(), []graph.Points{first, second}, spread(30, 30))
	if err != nil {
		t.Fatal(err)
	}
	for v := range 30 {
		if d := distance(b.frames[0].At(v), b.frames[1].At(v)); v < 25 && d > 1e-6 || b.floppy[v] != (v >= 25) {
			t.Errorf("residue %d: %g Å apart, floppy %v", v, d, b.floppy[v])
		}
	}
	if !slices.Equal(second.X, before.X) {
		t.Error("the input was changed")
	}
}

func TestSizeIsBounded(t *testing.T) {
	atoms, helix := depicttest.Helix(50_000)
	for name, in := range map[string]Input{
		"points": {Frames: one(depicttest.Cloud(300_000, 3, 1))},
		"models": {Frames: slices.Repeat(one(helix), 1000), Atoms: atoms},
	} {
		if m := build(t, in); len(m.Shapes) > maxShapes || len(m.Notes) == 0 {
			t.Errorf("%s: %d shapes, notes %q", name, len(m.Shapes), m.Notes)
		}
	}
}

func TestErrors(t *testing.T) {
	p := depicttest.Cloud(3, 3, 1)
	for want, in := range map[string]Input{
		"2 atoms at 3 points": {Frames: one(p), Atoms: depicttest.Chain(2)},
		"frame 2":             {Frames: []graph.Points{p, depicttest.Cloud(4, 3, 1)}},
		"NaN":                 {Frames: one(graph.Points{K: 1, X: []float64{math.NaN()}})},
		"edge 0-3":            {Frames: one(p), Edges: []graph.Edge{{V: 3}}},
	} {
		if _, err := Build(t.Context(), in); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error about %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Build(ctx, Input{Frames: one(p)}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after the context ended", err)
	}
}
