package pdb_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

type writer func(io.Writer, string, []pdb.Atom, iter.Seq[graph.Points]) error

var writers = map[string]writer{"pdb": pdb.WritePDB, "cif": pdb.WriteCIF, "xyz": pdb.WriteXYZ}

// lattice returns models of n points that are too far apart to be bonded.
func lattice(n, models int) (frames []graph.Points) {
	for m := range models {
		p := graph.NewPoints(n, 3)
		for v := range n {
			copy(p.At(v), []float64{float64(v%50*4) - 120.125, float64(v/50%50*4) + float64(m), float64(v/2500*4) - 0.5})
		}
		frames = append(frames, p)
	}
	return frames
}

// samples returns structures that stretch the formats.
func samples() map[string]*pdb.Structure {
	small := []pdb.Atom{
		{Name: "N", Element: "N", Residue: "GLY", Chain: "A", Seq: -5},
		{Name: "HD11", Element: "H", Residue: "LEU", Chain: "A", Seq: 7, Insertion: "B"},
		{Name: "SE", Element: "Se", Residue: "MSE", Chain: "A", Seq: 8, Hetero: true},
		{Name: "CA", Element: "C", Residue: "LYS", Chain: "HA", Seq: 1},
		{Name: "O5'", Element: "O", Residue: "DA", Chain: "PROA", Seq: 1},
		{Name: "P", Element: "P", Residue: "U", Chain: "A-long-name", Seq: 12000},
		{Name: "CA", Element: "Ca", Residue: "CA", Chain: "Z", Seq: 300, Hetero: true, Ligand: true},
	}
	large := make([]pdb.Atom, 100_500)
	for i := range large {
		name := [...]string{"N", "CA", "C", "O"}[i%4]
		large[i] = pdb.Atom{Name: name, Element: name[:1], Residue: "GLY", Chain: "CHAIN" + strconv.Itoa(i/60_000), Seq: 1 + i%60_000/4}
	}
	return map[string]*pdb.Structure{
		"small":    {Title: "It's a \"title\" _with; all sorts, and " + strings.Repeat("many words ", 9) + "more", Atoms: small, Frames: lattice(len(small), 1)},
		"models":   {Atoms: small, Frames: lattice(len(small), 3)},
		"large":    {Atoms: large, Frames: lattice(len(large), 1)},
		"nameless": {Frames: lattice(5, 2)},
	}
}

func TestRoundTrip(t *testing.T) {
	for name, s := range samples() {
		for format, write := range writers {
			var b bytes.Buffer
			if err := write(&b, s.Title, s.Atoms, slices.Values(s.Frames)); err != nil {
				t.Fatal(name, format, err)
			}
			for line := range strings.Lines(b.String()) {
				if format == "pdb" && len(line) != 81 {
					t.Fatalf("%s: the record %q does not have 80 columns", name, line)
				}
			}
			back, err := pdb.Read(&b, name, pdb.Selection{AllModels: true, Ligands: true})
			if err != nil {
				t.Fatal(format, err)
			}
			if !slices.EqualFunc(back.Frames, s.Frames, func(p, q graph.Points) bool { return slices.Equal(p.X, q.X) }) {
				t.Errorf("%s.%s: the coordinates differ", name, format)
			}
			if s.Title != "" && back.Title != s.Title {
				t.Errorf("%s.%s: got the title %q", name, format, back.Title)
			}
			for i, want := range s.Atoms {
				if format == "xyz" {
					want = pdb.Atom{Element: want.Element}
				}
				if back.Atoms[i] != want {
					t.Fatalf("%s.%s: got %#v, want %#v", name, format, back.Atoms[i], want)
				}
			}
		}
	}
}

func TestFramesMayShareStorageAndBePlanar(t *testing.T) {
	frames := func(yield func(graph.Points) bool) {
		p := graph.Points{K: 2, X: []float64{1, 2}}
		for ; p.X[0] < 3 && yield(p); p.X[0]++ {
			p.X[1]++
		}
	}
	for format, write := range writers {
		var b bytes.Buffer
		if err := write(&b, "two\nlines", nil, frames); err != nil {
			t.Fatal(err)
		}
		if s, err := pdb.Read(&b, format, pdb.Selection{AllModels: true}); err != nil || fmt.Sprint(s.Frames) != "[{3 [1 2 0]} {3 [2 3 0]}]" {
			t.Errorf("%s: got %v and the error %v", format, s, err)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestWriteErrors(t *testing.T) {
	one := func(x ...float64) iter.Seq[graph.Points] { return slices.Values([]graph.Points{{K: len(x), X: x}}) }
	for format, write := range writers {
		if err := write(io.Discard, "", nil, one(1, 2, 3, 4)); !errors.Is(err, pdb.ErrDoesNotFit) {
			t.Errorf("%s in four dimensions: %v", format, err)
		}
		if write(io.Discard, "", nil, one(math.NaN())) == nil || write(io.Discard, "", make([]pdb.Atom, 2), one(1)) == nil {
			t.Errorf("%s takes NaN, or a frame of the wrong size", format)
		}
		if err := write(fullDisk{}, "", nil, one(1)); !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("%s on a full disk: %v", format, err)
		}
	}
	for _, err := range []error{
		pdb.WritePDB(io.Discard, "", nil, one(-1000)),
		pdb.WritePDB(io.Discard, "", nil, one(9999.9996)),
		pdb.WritePDB(io.Discard, "", []pdb.Atom{{Name: "CARBON"}}, one(0)),
		pdb.WritePDB(io.Discard, "", []pdb.Atom{{Seq: -1000}}, one(0)),
	} {
		if !errors.Is(err, pdb.ErrDoesNotFit) {
			t.Errorf("got %v, want ErrDoesNotFit", err)
		}
	}
}

func writeSample(t *testing.T, s *pdb.Structure, format string) string {
	t.Helper()
	var b bytes.Buffer
	path := filepath.Join(t.TempDir(), "sample."+format)
	if err := errors.Join(writers[format](&b, s.Title, s.Atoms, slices.Values(s.Frames)), os.WriteFile(path, b.Bytes(), 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}

// outsideSamples leaves the large sample, for which outside programs take
// seconds, to the long tests.
func outsideSamples() map[string]*pdb.Structure {
	quick := samples()
	delete(quick, "large")
	return testenv.Size(quick, samples())
}

const gemmiScript = `
import gemmi, sys
for model in gemmi.read_structure(sys.argv[1], merge_chain_parts=False):
    for chain in model:
        for r in chain:
            for a in r:
                print(chain.name, r.name, r.seqid, a.name, a.element.name, "%.3f %.3f %.3f" % tuple(a.pos.tolist()))
`

func TestGemmiReadsWhatWeWrite(t *testing.T) {
	python := testenv.Python(t, "gemmi")
	for name, s := range outsideSamples() {
		for _, format := range []string{"pdb", "cif"} {
			out, err := exec.Command(python, "-c", gemmiScript, writeSample(t, s, format)).CombinedOutput()
			lines, n := strings.Split(strings.TrimSpace(string(out)), "\n"), s.Frames[0].Len()
			if err != nil || len(lines) != n*len(s.Frames) {
				t.Fatalf("%s.%s: %v, %d lines, the last %s", name, format, err, len(lines), lines[len(lines)-1])
			}
			owner := map[string]string{} // Chains must stay apart under their stand-ins.
			for l, line := range lines {
				a, x := pdb.Atom{Name: "X", Element: "X", Residue: "UNK", Chain: "A", Seq: l%n + 1}, s.Frames[l/n].At(l%n)
				if s.Atoms != nil {
					a = s.Atoms[l%n]
				}
				chain, rest, _ := strings.Cut(line, " ")
				if owner[chain] == "" {
					owner[chain] = a.Chain
				}
				want := fmt.Sprintf("%s %d%s %s %s %.3f %.3f %.3f", a.Residue, a.Seq, a.Insertion, a.Name, a.Element, x[0], x[1], x[2])
				if rest != want || owner[chain] != a.Chain || chain != a.Chain && (format == "cif" || len(a.Chain) <= 2) {
					t.Fatalf("%s.%s: gemmi reads %s, want %s %s", name, format, line, a.Chain, want)
				}
			}
		}
	}
}

func TestOpenBabelReadsWhatWeWrite(t *testing.T) {
	obabel := testenv.Program(t, "obabel")
	for name, s := range outsideSamples() {
		for format := range writers {
			if name == "large" && format == "xyz" {
				continue // XYZ has no serials to overflow.
			}
			// The option b skips the search for bonds.
			out, err := exec.Command(obabel, "-i"+strings.Replace(format, "cif", "mmcif", 1), writeSample(t, s, format), "-ab", "-oxyz").Output()
			if err != nil {
				t.Fatal(name, format, err)
			}
			back, err := pdb.Read(bytes.NewReader(out), "obabel", pdb.Selection{AllModels: true})
			if err != nil {
				t.Fatal(name, format, err)
			}
			var got, want []float64 // Open Babel joins the models of an mmCIF file.
			for _, p := range back.Frames {
				got = append(got, p.X...)
			}
			for _, p := range s.Frames {
				want = append(want, p.X...)
			}
			if !slices.Equal(got, want) {
				t.Errorf("%s.%s: Open Babel reads %d coordinates that differ from the %d written", name, format, len(got), len(want))
				continue
			}
			for i, a := range s.Atoms {
				if back.Atoms[i].Element != a.Element {
					t.Fatalf("%s.%s: Open Babel reads %v as %s", name, format, a, back.Atoms[i].Element)
				}
			}
		}
	}
}
