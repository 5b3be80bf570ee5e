package realize

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/sniff"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
)

var inputSamples = map[string]InputKind{
	"peptide.pdb": StructureInput, "peptide.cif": StructureInput, "peptide.xyz": StructureInput,
	"peptide.nmr": DistancesInput, "peptide.mdf": DistancesInput, "list.txt": DistancesInput, "list.csv": DistancesInput, "matrix.csv": DistancesInput,
	"graph.col": GraphInput, "edges.txt": GraphInput, "points.csv": CoordinatesInput,
}

func inputSample(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", "input", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func saveText(t *testing.T, path, text string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// contentOf returns all that a calculation takes from the file.
func contentOf(in *Input) string {
	s := fmt.Sprint(in.Kind, in.Labels, in.Atoms, in.Points, in.Tolerance, in.Timeout)
	if in.File != nil {
		s += fmt.Sprint(in.File.Graph.Edges())
	}
	if in.Structure != nil {
		s += fmt.Sprint(in.Structure.Frames)
	}
	return s
}

func inUTF16(order binary.AppendByteOrder, mark string) func(string) string {
	return func(s string) string {
		var b []byte
		for _, unit := range utf16.Encode([]rune(mark + s)) {
			b = order.AppendUint16(b, unit)
		}
		return string(b)
	}
}

func gzipped(s string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(s)) // A buffer takes everything.
	_ = w.Close()
	return b.String()
}

func replacing(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }

var forms = map[string]func(string) string{
	"clean":           func(s string) string { return s },
	"byte-order mark": func(s string) string { return "\ufeff" + s },
	"UTF-16LE":        inUTF16(binary.LittleEndian, "\ufeff"),
	"UTF-16BE":        inUTF16(binary.BigEndian, "\ufeff"),
	"UTF-16, no mark": inUTF16(binary.LittleEndian, ""),
	"Latin-1 remark":  func(s string) string { return "# 1,5 \xc5, M\xfcller\n" + s },
	"CR":              replacing("\n", "\r"),
	"CRLF":            replacing("\n", "\r\n"),
	"blank lines":     func(s string) string { return "\n \n" + strings.ReplaceAll(s, "\n", "\n\n") },
	"comment lines":   replacing("\n", "\n# note\n"),
	"trailing spaces": replacing("\n", " \t\n"),
	"tabs": func(s string) string {
		return strings.Join(strings.FieldsFunc(s, func(r rune) bool { return r == ' ' }), "\t")
	},
	"no final newline": strings.TrimSpace,
	"Ctrl-Z":           func(s string) string { return s + "\x1a" },
	"colours":          func(s string) string { return "\x1b[01;32m" + strings.ReplaceAll(s, "\n", "\x1b[m\x1b[K\n") },
	"word processor":   replacing(" ", "\u00a0", "-", "\u2212"),
	"Markdown":         func(s string) string { return "```\n" + s + "```\n" },
	"gzip":             gzipped,
	"gzip of UTF-16":   func(s string) string { return gzipped(inUTF16(binary.LittleEndian, "\ufeff")(s)) },
}

func TestEveryFormGivesTheSameResult(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "mes données")
	if err := os.Mkdir(dir, 0o700); err != nil {
		t.Fatal(err)
	}
	saveText(t, filepath.Join(dir, "peptide.nmr"), inputSample(t, "peptide.nmr"))
	for name, kind := range inputSamples {
		clean, err := ReadFile(filepath.Join("testdata", "input", name), pdb.Selection{})
		if err != nil || clean.Kind != kind || max(len(clean.Atoms), len(clean.Labels)) != 9 {
			t.Fatalf("%s: got %v and the error %v, want %v of 9 vertices", name, clean, err, kind)
		}
		for form, change := range forms {
			if form == "Markdown" && name == "peptide.cif" {
				continue // A fence is a value in STAR.
			}
			for _, saved := range []string{"no extension é", "WRONG.PDB"} {
				in, err := ReadFile(saveText(t, filepath.Join(dir, saved), change(inputSample(t, name))), pdb.Selection{})
				if err != nil {
					t.Errorf("%s, %s: %v", name, form, err)
				} else if contentOf(in) != contentOf(clean) {
					t.Errorf("%s, %s:\n got %s\nwant %s", name, form, contentOf(in), contentOf(clean))
				}
			}
		}
	}
}

func TestStandardInput(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	stdin := os.Stdin
	os.Stdin = r
	t.Cleanup(func() { os.Stdin = stdin })
	if _, err := w.WriteString(gzipped(inputSample(t, "peptide.pdb"))); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	if in, err := ReadFile("-", pdb.Selection{Atoms: pdb.CA}); err != nil || len(in.Atoms) != 2 {
		t.Errorf("got %v and the error %v", in, err)
	}
}

func TestMDF(t *testing.T) {
	in, err := ReadFile(filepath.Join("testdata", "input", "peptide.mdf"), pdb.Selection{})
	if err != nil {
		t.Fatal(err)
	}
	if in.Tolerance != 0.001 || in.Timeout != time.Minute || in.DataPath != filepath.Join("testdata", "input", "peptide.nmr") || !strings.HasSuffix(in.Notes[0], ": resolution") {
		t.Errorf("got %+v", in)
	}
	dir := t.TempDir()
	saveText(t, filepath.Join(dir, "d"), "2.5: x :1:2:1.5\n")
	load := func(lines string) (*Input, error) {
		return ReadFile(saveText(t, filepath.Join(dir, "m"), "instance : i\nwith file: d\n"+lines), pdb.Selection{})
	}
	if in, err := load("with format: ub ignore Id2 Id1 lb\nwith separator: ':'\n"); err != nil || fmt.Sprint(in.File.Graph.Edges()) != "[{0 1 1.5 2.5}]" {
		t.Errorf("a format of its own: got %v and the error %v", in, err)
	}
	for lines, want := range map[string]string{
		"with file: absent\n":          `m:3: cannot find the list of distances "absent"`,
		"with format: Id1 Id2 lb\n":    "m:3: the columns",
		"with format: Id1 Id2 lb ub\n": "d:1: the last row has 3 of 4 columns",
		"with tolerance: -1\n":         "m:3: the tolerance must be a number above zero",
		"with accuracy: 1\n":           `m:3: "accuracy" is no setting`,
		"with separator: ab\n":         "m:3: the separator must be one character",
	} {
		if _, err := load(lines); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got the error %v, want %s", lines, err, want)
		}
	}
}

func readText(text string) (*Input, error) {
	return Read(strings.NewReader(text), "f", pdb.Selection{})
}

func TestAnnotationsDoNotMakeAStructureRestraints(t *testing.T) {
	for _, record := range []string{
		"SSBOND   1 CYS A    1    CYS A    4                          1555   1555  2.03\n",
		"CISPEP   1 ALA A    2    PRO A    3          0        -0.50\n",
	} {
		var atoms strings.Builder
		for line := range strings.Lines(inputSample(t, "peptide.pdb")) {
			if strings.HasPrefix(line, "ATOM") {
				atoms.WriteString(line)
			}
		}
		if in, err := readText(record + atoms.String()); err != nil || in.Kind != StructureInput || len(in.Atoms) != 9 {
			t.Errorf("%s: got %v and the error %v", record[:6], in, err)
		}
	}
}

func TestRestraintsGoToPackageNMR(t *testing.T) {
	var sources []nmr.Source
	for _, text := range []string{">x\nAGA\n", "1 ALA HA 3 ALA H 4.5\n"} {
		in, err := readText(text)
		if err != nil || in.Kind != RestraintsInput {
			t.Fatalf("got %v and the error %v", in, err)
		}
		if _, err := in.Graph(t.Context(), 6); err == nil {
			t.Errorf("%q has a graph by itself", text)
		}
		sources = append(sources, in.Restraints)
	}
	if set, err := nmr.Read(sources, nmr.Options{}); err != nil || len(set.Distances) != 1 {
		t.Errorf("got %v and the error %v", set, err)
	}
}

func TestAtomsOfAList(t *testing.T) {
	in, err := readText("1 2 1 1 N CA GLY GLY\n2 3 1 1 CA N GLY GLY\n3 4 1 1 N 1HB GLY ALA\n")
	if err != nil || fmt.Sprint(in.Atoms) != "[A/GLY 1 N A/GLY 1 CA A/GLY 2 N A/ALA 3 1HB]" || in.Atoms[1].Element != "C" || in.Atoms[3].Element != "H" {
		t.Errorf("got %v and the error %v", in, err)
	}
	var list strings.Builder // Two chains of 30 residues.
	for i := range 59 {
		fmt.Fprintf(&list, "%d %d %d %d 3.8 3.8 CA CA ALA ALA\n", i, i+1, i%30+1, (i+1)%30+1)
	}
	if in, err = readText(list.String()); err != nil || fmt.Sprint(in.Atoms[29:31]) != "[A/ALA 30 CA B/ALA 1 CA]" {
		t.Errorf("got %v and the error %v", in, err)
	}
}

func TestKindsOfTheReferenceData(t *testing.T) {
	for dir, usual := range map[string]InputKind{"distances": DistancesInput, "graphs": GraphInput, "nmr": RestraintsInput} {
		err := filepath.WalkDir(testenv.Data(t, dir), func(path string, d fs.DirEntry, err error) error {
			want, ok := map[string]InputKind{".pdb": StructureInput, ".cif": StructureInput, ".sol": CoordinatesInput}[filepath.Ext(path)]
			if err != nil || d.IsDir() || filepath.Ext(path) == ".tsv" || d.Name() == "proteins.mdf" { // Some name lists that are not there.
				return err
			}
			if !ok {
				want, ok = map[string]InputKind{"T_": TorsionsInput, "X_": CoordinatesInput}[d.Name()[:2]]
			}
			if !ok {
				want = usual
			}
			if in, err := ReadFile(path, pdb.Selection{}); err != nil || in.Kind != want {
				t.Errorf("%s is not read as %v: %v", path, want, err)
			}
			return nil
		})
		if err != nil {
			t.Error(err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for name := range inputSamples {
		f.Add(inputSample(f, name))
	}
	f.Add("3 2 1 0 0 0.0 0.0\n4 3 2 1 -1 35.5 0.0\n5 4 3 2 0 120.0 20.0\n")
	f.Add("0.5 1.5\n2.5 -1.5\n3.25 0.5\n")
	f.Fuzz(func(t *testing.T, text string) {
		decoded, err := textio.Decode(strings.NewReader(text), filepath.Join("testdata", "input", "f"))
		if err != nil {
			return
		}
		// An .mdf file could name any file on this machine.
		if sniff.Detect(decoded) == sniff.MDF && strings.ContainsAny(strings.ReplaceAll(decoded.String(), "instances/", ""), `/\`) {
			return
		}
		if in, err := parseInput(decoded, ReadOptions{}); err == nil && in.File != nil && in.Atoms != nil && len(in.Atoms) != in.File.Graph.N() {
			t.Errorf("%d atoms for %d vertices", len(in.Atoms), in.File.Graph.N())
		}
	})
}
