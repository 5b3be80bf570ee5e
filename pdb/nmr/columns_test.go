package nmr_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
)

// spin is a hydrogen with its heavy atom.
type spin struct {
	residue       int
	nucleus       string
	proton, heavy float64
}

// polyalanine returns a sequence, an XEASY list of random shifts, and their spins.
func polyalanine(rng *rand.Rand) (sequence, shifts string, spins []spin) {
	const residues = 50
	for r := 2; r <= residues; r++ {
		for _, a := range []struct {
			h, x                string
			proton, heavy, span float64
		}{{"H", "N", 7, 104, 26}, {"HA", "CA", 3.5, 48, 18}, {"QB", "CB", 0.5, 12, 28}} {
			s := spin{r, a.x[:1], a.proton + 2*rng.Float64(), a.heavy + a.span*rng.Float64()}
			shifts += fmt.Sprintf("1 %.3f 0.0 %s %d\n1 %.3f 0.0 %s %[3]d\n", s.proton, a.h, r, s.heavy, a.x)
			spins = append(spins, s)
		}
	}
	return ">p type=protein\n" + strings.Repeat("A", residues), shifts, spins
}

// sparkyList writes peaks from each spin on one of the nuclei to some others.
func sparkyList(rng *rand.Rand, spins []spin, nuclei string, position func(a, b spin) []float64) string {
	var rows string
	dims := 0
	for _, a := range spins {
		for range 3 {
			b := spins[rng.IntN(len(spins))]
			if !strings.Contains(nuclei, a.nucleus) {
				continue
			}
			x := position(a, b)
			for _, v := range x {
				rows += fmt.Sprintf("%.3f ", v+0.002*rng.NormFloat64())
			}
			if x != nil {
				rows, dims = rows+"100\n", len(x)
			}
		}
	}
	return "w1 w2 w3 w4 "[:3*dims] + "Data Height\n" + rows
}

func TestColumnsAliasingAndOffsetsComeFromTheData(t *testing.T) {
	alias := func(x, low, width float64) float64 { return x - width*math.Floor((x-low)/width) }
	for _, c := range []struct {
		nuclei, want   string
		position       func(a, b spin) []float64
		widths, offset [4]float64
	}{
		{"CN", "H, H", func(a, b spin) []float64 { return []float64{a.proton, b.proton} }, [4]float64{}, [4]float64{}},
		{"N", "N, H, HN", func(a, b spin) []float64 { return []float64{a.heavy, b.proton, a.proton} }, [4]float64{}, [4]float64{}},
		{"C", "HC, H, C", func(a, b spin) []float64 { return []float64{a.proton, b.proton, a.heavy} }, [4]float64{}, [4]float64{}},
		{"C", "H, C, HC", func(a, b spin) []float64 { return []float64{b.proton, alias(a.heavy, 30, 24), a.proton} }, [4]float64{1: 24}, [4]float64{}},
		{"N", "H, N, HN", func(a, b spin) []float64 { return []float64{b.proton, alias(a.heavy, 108, 18), a.proton} }, [4]float64{1: 18}, [4]float64{}},
		{"C", "H, C, HC", func(a, b spin) []float64 { return []float64{b.proton + 0.05, a.heavy - 2.66, a.proton - 0.08} }, [4]float64{}, [4]float64{-0.05, 2.66, 0.08}},
		{"C", "H, C, HC", func(a, b spin) []float64 { return []float64{b.proton, alias(a.heavy, 20, 40) + 1, a.proton} }, [4]float64{1: 40}, [4]float64{1: -1}},
		{"N", "HC(4), N, HN(2), C", func(a, b spin) []float64 {
			if b.nucleus != "C" {
				return nil
			}
			return []float64{b.proton, a.heavy, a.proton, alias(b.heavy, 15, 21)}
		}, [4]float64{3: 21}, [4]float64{}},
	} {
		for seed := range testenv.Size[uint64](2, 30) {
			rng := rand.New(rand.NewPCG(seed, 1))
			sequence, shifts, spins := polyalanine(rng)
			set := read(t, "s", sequence, "a", shifts, "b", sparkyList(rng, spins, c.nuclei, c.position))
			sp := set.Spectra[0]
			right := len(set.Spectra) == 1 && sp.Columns() == c.want && sp.Matched > 0.98
			for k, d := range sp.Dims {
				right = right && math.Abs(d.Width-c.widths[k]) < 0.1 && math.Abs(d.Offset-c.offset[k]) < d.Tolerance/4
				said := strings.Contains(strings.Join(set.Notes, " "), fmt.Sprintf("column %d (%s)", k+1, d.Nucleus))
				right = right && said == (c.widths[k] != 0 || c.offset[k] != 0)
			}
			if !right {
				t.Errorf("seed %d: not %s with widths %v and offsets %v: %+v, %q", seed, c.want, c.widths, c.offset, sp.Dims, set.Notes)
			}
		}
	}
}

func TestListsThatAreNotWhatTheySeem(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	sequence, shifts, spins := polyalanine(rng)
	usual := func(a, b spin) []float64 { return []float64{b.proton, a.heavy, a.proton} }
	notes := func(lists ...string) (*nmr.Set, string) {
		set := read(t, append([]string{"s", sequence, "a", shifts}, lists...)...)
		return set, strings.Join(set.Notes, "\n")
	}
	noesy := sparkyList(rng, spins, "N", usual)

	set, text := notes("both", sparkyList(rng, spins, "CN", usual))
	if len(set.Spectra) != 2 || set.Spectra[1].Columns() != "H, N, HN" || min(set.Spectra[0].Matched, set.Spectra[1].Matched) < 0.98 {
		t.Errorf("a simultaneous NOESY: %s", text)
	}
	tocsy := sparkyList(rng, spins, "N", func(a, _ spin) []float64 { return usual(a, spins[3*(a.residue-2)+1+rng.IntN(2)]) })
	if set, text = notes("n", noesy, "t", tocsy); len(set.Spectra) != 1 || !strings.Contains(text, "as in a TOCSY") {
		t.Errorf("a TOCSY: %s", text)
	}
	_, _, others := polyalanine(rng)
	set, text = notes("n", sparkyList(rng, others, "N", usual))
	if d := set.Spectra[0].Dims; d[1].Width != 0 || d[1].Offset != 0 || !strings.Contains(text, "peaks match the shifts; check") {
		t.Errorf("another protein's peaks: %s", text)
	}
	mislabelled := "#CYANAFORMAT HNh\n"
	for row := range strings.Lines(strings.SplitN(noesy, "\n", 2)[1]) {
		mislabelled += "1 " + strings.Replace(row, " 100\n", " 1 U 100 0 e 0\n", 1)
	}
	if set, text = notes("x", mislabelled); set.Spectra[0].Columns() != "H, N, HN" || !strings.Contains(text, "contradict") {
		t.Errorf("a wrong header: %s", text)
	}
}

func TestMissUndoesAliasing(t *testing.T) {
	circular, mirror := nmr.Dimension{Width: 20}, nmr.Dimension{Width: 20, Mirror: true, Edge: 50}
	for i, got := range []float64{circular.Miss(35.1, 55), circular.Miss(35.1, -5), mirror.Miss(45.1, 55), mirror.Miss(34.1, 26), mirror.Miss(40.1, 40)} {
		if math.Abs(got-0.1) > 1e-9 {
			t.Errorf("case %d misses by %g", i, got)
		}
	}
}

func TestDepositedPeakLists(t *testing.T) {
	set, err := nmr.ReadFiles([]string{testenv.Data(t, "peaks", "2jr2", "bmr15317.str.gz")}, nmr.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var got string
	for _, sp := range set.Spectra {
		got += fmt.Sprintf("%s %.1f; ", sp.Columns(), sp.Dims[0].Width)
	}
	if want := "N, H, HN 20.0; C, H, HC 24.0; C, H, HC 0.0; C, C, HC(2), HC(1) 20.7; "; got != want {
		t.Errorf("%s, not %s", got, want)
	}
}
