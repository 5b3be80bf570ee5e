package graph

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/table"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

var quickSamples = []string{
	"1 2 1.5\n1 3 2.25\n3 2 1e0\n3 4 3\n4 5 0.5\n",
	"1 2 1.5 1.5\n1  3 2.25\t2.255\n2 3 1 1\n3 4 3 3.5\n",
	"1 2 1.5\n1" + strings.Repeat(" ", 58) + "3 2.25\n2 3" + strings.Repeat(" ", 119) + "1.25\n00000003 4 3\n",
	"  1  2 1.5 1.5  N CA GLY GLY\n  1  3 2.5 2.5  N  C GLY GLY \n  4  3 1.3 1.4  N  C ALA GLY\n  4  2 2.4 2.4  N CA ALA GLY\n# the end\n",
	"1 2 1 1 1.5 1.5 N CA GLY GLY\n1 3 1 1 2.5 2.5 N C GLY GLY\n4 3 2 1 1.3 1.4 H5' C DA GLY\n4 2 2 1 2.4 2.4 H5' CA DA GLY\n# the end\n",
}

func compareReaders(t *testing.T, text string) {
	text += "\n#" + strings.Repeat("-", len(window{})) // The quick reader stays clear of the end.
	decoded, err := textio.Decode(strings.NewReader(text), "f")
	if err != nil {
		return
	}
	var files [2]*File
	var errs [2]error
	for i := range files {
		s := table.NewScanner(decoded)
		shape, err := s.Shape()
		if err != nil || shape.Kind != table.List {
			return
		}
		files[i], errs[i] = readList(s, shape, ReadOptions{}, i == 1)
	}
	if !reflect.DeepEqual(files[0], files[1]) || fmt.Sprint(errs[0]) != fmt.Sprint(errs[1]) {
		t.Fatalf("%.500q: the general reader gives %v, %v; the quick one %v, %v", text, files[0], errs[0], files[1], errs[1])
	}
}

func TestQuickReaderAgreesWithGeneral(t *testing.T) {
	const alphabet = "0123456789 \t\n,.-+eE#\"N!é"
	rng := rand.New(rand.NewPCG(5, 6))
	for range 5000 {
		text := quickSamples[rng.IntN(len(quickSamples))]
		for range rng.IntN(3) {
			i, c := rng.IntN(len(text)), rng.IntN(len(alphabet))
			text = text[:i] + alphabet[c:c+rng.IntN(2)] + text[i+rng.IntN(2):]
		}
		compareReaders(t, text)
	}
}

func TestTwoHalvesReadAsOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	const n = 2500
	names := []string{"N", "CA", "C"}
	for round := range testenv.Size(12, 60) {
		ids := rng.Perm(n)
		var rows []string
		for v := range n {
			for u := max(v-3, 0); u < v; u++ {
				row := fmt.Sprintf("%d %d %.12f", ids[u], ids[v], 1+rng.Float64())
				if round%2 == 0 {
					row += fmt.Sprintf(" 2.5 %s %s GLY GLY", names[u%3], names[v%3])
				}
				rows = append(rows, row)
			}
		}
		for range round % 3 {
			i := rng.IntN(len(rows))
			rows[i] = []string{"", "# a remark", rows[rng.IntN(len(rows))], "9999999" + rows[i], "x" + rows[i],
				strings.Replace(rows[i], "GLY", "ALA", 1)}[rng.IntN(6)]
		}
		if round%10 == 0 { // Each half agrees with itself, but not with the other.
			rows = append(rows, fmt.Sprintf("%d %d 1.5 2.5 OXT C GLY GLY", ids[0], ids[n-2]), "#")
		}
		text := strings.Join(rows, "\n")
		if len(text) < halvedBytes {
			t.Fatalf("%d bytes are not halved", len(text))
		}
		compareReaders(t, text)
	}
}

func FuzzQuickReader(f *testing.F) {
	for _, text := range quickSamples {
		f.Add(text)
	}
	f.Fuzz(compareReaders)
}
