// Command read measures how reading grows with the size of a file, up to ten
// times the largest reference file of each format, and the reading and writing
// that a run on exact distances spends most of its time on.
package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/realize"
)

func main() {
	benchkit.Main(func(scratch string) error {
		return errors.Join(growth(filepath.Join(scratch, "input")), exactRun())
	})
}

// measure returns the shortest time of some runs, and the bytes that one
// allocates, which bound the memory it needs.
func measure(runs int, f func() error) (best time.Duration, allocated int64, err error) {
	best = math.MaxInt64
	for range runs {
		var before, after runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&before)
		start := time.Now()
		if err := f(); err != nil {
			return 0, 0, err
		}
		best = min(best, time.Since(start))
		runtime.ReadMemStats(&after)
		allocated = int64(after.TotalAlloc - before.TotalAlloc)
	}
	return best, allocated, nil
}

// series is a format, and a way to write a file in it at several sizes.
type series struct {
	name   string
	scales []int
	write  func(w io.Writer, scale int) error
}

func growth(path string) error {
	largest, err := pdb.ReadFile(benchkit.Data("structures", "pdb7pbl.pdb"), pdb.Selection{})
	if err != nil {
		return err
	}
	benchkit.Header("Reading, by size of file", "Format", "File", "Vertices", "Edges", "Time", "Time per MB", "Allocated", "Allocated per MB")
	// Twenty copies are over ten times the largest PDB file, which is mostly water.
	for _, s := range []series{
		{"PDB", []int{2, 20}, copies(largest, pdb.WritePDB)},
		{"mmCIF", []int{2, 20}, copies(largest, pdb.WriteCIF)},
		{"XYZ", []int{2, 20}, copies(largest, pdb.WriteXYZ)},
		{"Distance list", []int{10_000, 100_000, 1_000_000}, chain("", "%d %d %.15f\n")},
		{"CSV with text ids", []int{10_000, 100_000}, chain("from;to;distance\n", "\"p %d\";\"p %d\";%.15f\n")},
		{"DIMACS", []int{10_000, 100_000}, dimacs},
	} {
		for _, scale := range s.scales {
			if err := s.row(path, scale); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s series) row(path string, scale int) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(f)
	if err := errors.Join(s.write(w, scale), w.Flush(), f.Close()); err != nil {
		return err
	}
	var size, vertices int
	edges := "–"
	elapsed, allocated, err := measure(3, func() error {
		text, err := textio.Load(path)
		if err != nil {
			return err
		}
		in, err := realize.Read(text.Reader(), text.Name, pdb.Selection{})
		if err != nil {
			return err
		}
		if size, vertices = len(text.Data), max(len(in.Atoms), len(in.Labels)); in.File != nil {
			edges = fmt.Sprint(in.File.Graph.M())
		}
		return nil
	})
	if err != nil {
		return err
	}
	mb := float64(size) / 1e6
	benchkit.Row(s.name, fmt.Sprintf("%.1f MB", mb), fmt.Sprint(vertices), edges, benchkit.Time(elapsed),
		benchkit.Time(time.Duration(float64(elapsed)/mb)), benchkit.Megabytes(allocated), fmt.Sprintf("%.1f MB", float64(allocated)/1e6/mb))
	return nil
}

// copies writes s several times over, as further chains of one model.
func copies(s *pdb.Structure, write func(io.Writer, string, []pdb.Atom, iter.Seq[graph.Points]) error) func(io.Writer, int) error {
	return func(w io.Writer, n int) error {
		atoms := slices.Repeat(s.Atoms, n)
		for i := range atoms {
			atoms[i].Chain += string(rune('a' + i/len(s.Atoms)))
		}
		return write(w, s.Title, atoms, slices.Values([]graph.Points{{K: 3, X: slices.Repeat(s.Frames[0].X, n)}}))
	}
}

// reach is how many later vertices each vertex of a generated list is joined to.
const reach = 4

func pairs(n int) iter.Seq2[int, int] {
	return func(yield func(u, v int) bool) {
		for u := 1; u <= n; u++ {
			for v := u + 1; v <= min(u+reach, n); v++ {
				if !yield(u, v) {
					return
				}
			}
		}
	}
}

func chain(header, row string) func(io.Writer, int) error {
	return func(w io.Writer, n int) error {
		fmt.Fprint(w, header)
		for u, v := range pairs(n) {
			fmt.Fprintf(w, row, u, v, float64(v-u)+math.Sin(float64(u))/3)
		}
		return nil
	}
}

func dimacs(w io.Writer, n int) error {
	fmt.Fprintf(w, "p edge %d %d\n", n, reach*n-reach*(reach+1)/2)
	for u, v := range pairs(n) {
		fmt.Fprintf(w, "e %d %d\n", u, v)
	}
	return nil
}

func exactRun() error {
	benchkit.Header("Reading and writing exact-5A/1epw (3,861 atoms, 23,191 distances)", "Step", "Time")
	var in *realize.Input
	elapsed, _, err := measure(50, func() (err error) {
		in, err = realize.ReadFile(benchkit.Data("distances", "exact-5A", "1epw.nmr"), pdb.Selection{})
		return err
	})
	if err != nil {
		return err
	}
	benchkit.Row("Read the list and build the graph", benchkit.Time(elapsed))
	solution, err := realize.ReadFile(benchkit.Data("distances", "exact-5A", "1epw.sol"), pdb.Selection{})
	if err != nil {
		return err
	}
	elapsed, _, err = measure(50, func() error {
		return pdb.WriteXYZ(io.Discard, "1epw", in.Atoms, slices.Values([]graph.Points{solution.Points}))
	})
	benchkit.Row("Format XYZ with 12 decimals", benchkit.Time(elapsed))
	return err
}
