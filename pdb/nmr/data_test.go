package nmr_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
)

// readData reads files of one protein of the reference data, with its FASTA file.
func readData(t *testing.T, protein string, names ...string) (*nmr.Set, error) {
	t.Helper()
	paths := []string{testenv.Data(t, "nmr", protein, protein+".fasta")}
	for _, name := range names {
		paths = append(paths, testenv.Data(t, "nmr", protein, name))
	}
	return nmr.ReadFiles(paths, nmr.Options{})
}

func TestDepositedSets(t *testing.T) {
	table, err := os.ReadFile(testenv.Data(t, "nmr", "SETS.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.Trim(string(table), "\n"), "\n")
	header := strings.Split(lines[0], "\t")
	references := map[string]*pdb.Structure{}
	for _, line := range lines[1:] {
		cells := strings.Split(line, "\t")
		cell := func(column string) string { return cells[slices.Index(header, column)] }
		files := strings.Fields(cell("restraint_files"))
		t.Run(files[0], func(t *testing.T) {
			testenv.LongIfLarge(t, testenv.Data(t, "nmr", cell("set"), files[0]))
			want := func(column string) float64 {
				x, err := strconv.ParseFloat(cell(column), 64)
				if err != nil {
					t.Fatal(err)
				}
				return x
			}
			set, err := readData(t, cell("set"), files...)
			if err != nil {
				t.Fatal(err)
			}
			for column, got := range map[string]int{"distances": len(set.Distances), "dihedrals": len(set.Dihedrals)} {
				if got != int(want(column)) {
					t.Errorf("%d %s, want %v", got, column, want(column))
				}
			}
			// A file's sequence may go on into a tag that the reference lacks.
			n := min(int(want("residues")), len(set.Sequence))
			if got := strconv.Itoa(set.Sequence[0].Seq) + "-" + strconv.Itoa(set.Sequence[n-1].Seq); got != cell("seq_range") {
				t.Errorf("residues %s, want %s", got, cell("seq_range"))
			}
			path := testenv.Data(t, "nmr", cell("set"), cell("reference"))
			if references[path] == nil {
				if references[path], err = pdb.ReadFile(path, pdb.Selection{AllModels: true}); err != nil {
					t.Fatal(err)
				}
			}
			r := nmr.Check(set, references[path].Atoms, references[path].Frames)
			dihedrals := 0
			for _, v := range r.Dihedrals {
				if v.Mean > 20 {
					dihedrals++
				}
			}
			t.Logf("violated: %.2f%% of upper bounds as named, %.2f%% after swaps, %.2f%% of all bounds, %d dihedrals by 20°; %d swaps\n%s",
				100*r.UnswappedShare, 100*r.UpperShare, 100*r.Share, dihedrals, len(set.Swaps),
				strings.Join(slices.Concat(set.Notes, r.Notes), "\n"))
			if r.Unchecked > 0 {
				t.Errorf("%d restraints were not checked", r.Unchecked)
			}
			// The table lists higher shares for the PDB's translations to NMR-STAR
			// than for their sources, which TestFormatsAgree shows to be the same.
			about := func(got, listed float64) bool {
				return math.Abs(got-listed) <= 0.1+0.12*listed || strings.HasSuffix(files[0], "_mr.str") && got < listed
			}
			if got := 100 * r.UpperShare; !about(got, want("pct_after_stereo_swap")) {
				t.Errorf("%.2f%% violated after swaps, want %v", got, want("pct_after_stereo_swap"))
			}
			// NEF's x and y have no order to be taken as named.
			if got := 100 * r.UnswappedShare; filepath.Ext(files[0]) != ".nef" && !about(got, want("pct_upper_viol_gt0.5A")) {
				t.Errorf("%.2f%% violated as named, want %v", got, want("pct_upper_viol_gt0.5A"))
			}
			if 20*dihedrals > len(set.Dihedrals) {
				t.Errorf("the reference violates %d dihedrals by more than 20°", dihedrals)
			}
		})
	}
}

func TestFormatsAgree(t *testing.T) {
	for _, c := range [][3]string{
		{"1pqx", "1pqx.mr", "1pqx_mr.str"},
		{"1pqx", "1pqx.mr", "1pqx.nef"},
		{"2png", "2png.mr", "2png_mr.str"},
		{"2kzn", "2kzn.mr", "2kzn_mr.str"},
		{"2loj", "2loj_docr.nef", "2loj.str"},
		{"2loj", "2loj_docr.nef", "2loj_upperXY.nef"},
		{"2m2e", "2m2e_docr.nef", "2m2e.str"},
		{"l22", "L22_rt.nef", "L22_noe.tbl L22_hbond.tbl"},
	} {
		var lists [2][]string
		for k := range lists {
			set, err := readData(t, c[0], strings.Fields(c[1+k])...)
			if err != nil {
				t.Fatal(err)
			}
			set.Dihedrals, set.Couplings = nil, nil // rounded and named differently
			lists[k] = strings.Split(strings.NewReplacer("~", "", "?", "").Replace(dump(set)), "\n")
			slices.Sort(lists[k])
		}
		if !slices.Equal(lists[0], lists[1]) {
			t.Errorf("%s and %s give different distances", c[1], c[2])
		}
	}
}
