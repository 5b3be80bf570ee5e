package graph_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/testenv"
)

func read(text string) (*graph.File, error) { return graph.Read(strings.NewReader(text), "f") }

// canonical lists the edges of g in an order that does not depend on the file's.
func canonical(g *graph.Graph) string {
	var b strings.Builder
	fmt.Fprint(&b, g.N(), ":")
	for u := range g.N() {
		for _, v := range g.Neighbors(u) {
			if e, _ := g.Edge(u, int(v)); u < int(v) {
				fmt.Fprint(&b, " ", e)
			}
		}
	}
	return b.String()
}

const (
	exact      = "4: {0 1 1.5 1.5} {0 2 2.25 2.25} {1 2 1.25 1.25} {2 3 3 3}"
	intervals  = "3: {0 1 1.5 2} {1 2 1.25 1.25}"
	unweighted = "4: {0 1 0 0} {0 2 0 0} {1 2 0 0} {2 3 0 0}"
)

// forms holds one graph in many forms. Labels are given if they are not 1, 2, ….
var forms = []struct{ name, text, want, labels string }{
	{"3 columns", "1 2 1.5\n1 3 2.25\n2 3 1.25\n3 4 3\n", exact, ""},
	{"4 columns, i > j", "2 1 1.5 1.5\n3 1 2.25 2.250\n3 2 1.25 1.25\n4 3 3 3", exact, ""},
	{"8 columns", "1 2 1.5 2 N CA GLY GLY\n2 3 1.25 1.25 CA C GLY GLY\n", intervals, ""},
	{"10 columns", "1 2 7 7 1.5 2 N CA GLY GLY\n2 3 7 7 1.25 1.25 CA C GLY GLY\n", intervals, ""},
	{"comments", "# a\n\n1 2 1.5 # b\n% c\n1 3 2.25\n  \n! d\n2 3 1.25\n// e\n3 4 3\n", exact, ""},
	{"tabs and spaces", "1\t2 1.5\n1 3\t2.25\n2\t\t3 1.25\n 3 4 3 \n", exact, ""},
	{"aligning tabs", "i\t\tj\td\n1\t\t2\t1.5\n1\t3\t\t2.25\n2\t3\t1.25\n3\t4\t3\t\n", exact, ""},
	{"exponents", "1.0e+00 2.0e+00 1.5e0\n1.0 3.0 0.225D1\n2 3 +125E-2\n3 4 3.\n", exact, ""},
	{"commas", "1,2,1.5\n1,3,2.25\n2,3,1.25\n3,4,3\n", exact, ""},
	{"commas and spaces", "1, 2, 1.5\n1, 3, 2.25\n2, 3, 1.25\n3, 4, 3\n", exact, ""},
	{"bars", "1|2|1.5\n1|3|2.25\n2|3|1.25\n3|4|3\n", exact, ""},
	{"semicolons", "1;2;1,5\n1;3;2,25\n2;3;1,25\n3;4;3\n", exact, ""},
	{"declared separator", "sep=;\n1;2;1,5\n1;3;2,25\n2;3;1,25\n3;4;3\n", exact, ""},
	{"tabs, decimal commas", "1\t2\t1,5\n1\t3\t2,25\n2\t3\t1,25\n3\t4\t3\n", exact, ""},
	{"spaces, decimal commas", "1 2 1,5\n1 3 2,25\n2 3 1,25\n3 4 3\n", exact, ""},
	{"quoted decimal commas", "\"1\",\"2\",\"1,5\"\n1,3,\"2,25\"\n2,3,\"1,25\"\n3,4,3\n", exact, ""},
	{"header", "i j d\n1 2 1.5\n1 3 2.25\n2 3 1.25\n3 4 3\n", exact, ""},
	{"header with spaces", "atom 1 atom 2 distance (Å)\n1 2 1.5\n1 3 2.25\n2 3 1.25\n3 4 3\n", exact, ""},
	{"foreign header", "Von;Nach;Abstand\n1;2;1,5\n1;3;2,25\n2;3;1,25\n3;4;3\n", exact, ""},
	{"title", "Distances of run 7\n\n1 2 1.5\n1 3 2.25\n2 3 1.25\n3 4 3\n", exact, ""},
	{"title that ends in a number", "Protein distances 2024\n1 2 1.5\n1 3 2.25\n2 3 1.25\n3 4 3\n", exact, ""},
	{"title and header", "Distances, model A,\n,,\nFrom,To,Distance (Å)\n1,2,1.5\n1,3,2.25\n,,\n2,3,1.25\n3,4,3\n", exact, ""},
	{"units", "i,j,d\n-,-,(Å)\n1,2,1.5\n1,3,2.25\n2,3,1.25\n3,4,3\n", exact, ""},
	{"line break in the header", "i,j,\"distance\n(Å)\"\n1,2,1.5\n1,3,2.25\n2,3,1.25\n3,4,3\n", exact, ""},
	{"repeated header", "i,j,d\n1,2,1.5\n1,3,2.25\ni,j,d\n2,3,1.25\n3,4,3\n", exact, ""},
	{"columns in another order", "distance,note,target,source\n1.5,a,2,1\n2.25,,3,1\n1.25,\"b, c\",3,2\n3,,4,3\n", exact, ""},
	{"pandas index", ",i,j,d\n0,1,2,1.5\n1,1,3,2.25\n2,2,3,1.25\n3,3,4,3\n", exact, ""},
	{"column #", "#,i,j,d\n1,1,2,1.5\n2,1,3,2.25\n3,2,3,1.25\n4,3,4,3\n", exact, ""},
	{"R row names", "\"i\" \"j\" \"d\"\n\"1\" 1 2 1.5\n\"2\" 1 3 2.25\n\"3\" 2 3 1.25\n\"4\" 3 4 3\n", exact, ""},
	{"empty margins", ",1,2,1.5,\n,1,3,2.25,\n,2,3,1.25,\n,3,4,3,\n", exact, ""},
	{"upper before lower", "i,j,upper,lower\n1,2,2,1.5\n2,3,1.25,1.25\n", intervals, ""},
	{"long names of bounds", "atom_i atom_j dist_upper dist_lower\n1 2 2 1.5\n2 3 1.25 1.25\n", intervals, ""},
	{"distance or bounds", "i,j,d,min,max\n1,2,,1.5,2\n2,3,1.25,,\n", intervals, ""},
	{"upper bounds alone", "i j upper\n1 2 5\n", "2: {0 1 0 5}", ""},
	{"count line", "4 4\n1 2 1.5\n1 3 2.25\n2 3 1.25\n3 4 3\n", exact, ""},
	{"vertex count", "3\n1 2 1.5 2\n2 3 1.25 1.25\n", intervals, ""},
	{"Matrix Market", "%%MatrixMarket matrix coordinate real symmetric\n4 4 4\n2 1 1.5\n3 1 2.25\n3 2 1.25\n4 3 3\n", exact, ""},
	{"ids from 0", "0 1 1.5\n0 2 2.25\n1 2 1.25\n2 3 3\n", exact, "0 1 2 3"},
	{"ids with gaps", "70 9000000000 3\n-5 8 1.5\n-5 70 2.25\n8 70 1.25\n", exact, "-5 8 70 9000000000"},
	{"text ids", "v10 v11 3\nv1 v2 1.5\nv1 v10 2.25\nv2 v10 1.25\n", exact, "v1 v2 v10 v11"},
	{"letters", "A B 1.5\nA C 2.25\nB C 1.25\nC D 3\n", exact, "A B C D"},
	{"letters under a header", "Title\na,b,dist\na,b,1.5\na,c,2.25\nb,c,1.25\nc,d,3\n", exact, "a b c d"},
	{"ids with spaces", "atom1,atom2,d\np 1,p 2,1.5\np 1,\"p 3\",2.25\np 2,p 3,1.25\np 3,\"q \"\"4\"\"\",3\n", exact, `p 1 p 2 p 3 q "4"`},
	{"residue and atom", "resid1,atom1,resid2,atom2,lower,upper\n1,CA,2,CA,1.5,2\n2,CA,10,CA,1.25,1.25\n", intervals, "1:CA 2:CA 10:CA"},
	{"edges twice", "1 2 1.5\n2 1 1.5\n1 3 2.25\n2 3 1.25\n3 4 3\n1 3 2.25\n", exact, ""},
	{"overlapping intervals", "1 2 1 2\n2 3 1.25 1.25\n2 1 1.5 3\n", intervals, ""},
	{"melted matrix", "1 1 0\n1 2 1.5\n1 3 2.25\n2 2 0\n2 3 1.25\n3 4 3\n", exact, ""},
	{"list like a matrix", "0 1 1.5\n2 0 2.25\n1 2 1.25\n", "3: {0 1 1.5 1.5} {0 2 2.25 2.25} {1 2 1.25 1.25}", "0 1 2"},

	{"matrix", "0 1.5 2.25 -\n1.5 0 1.25 NA\n2.25 1.25 0 3\n? nan 3 0\n", exact, ""},
	{"matrix of empty cells", "0,1.5,2.25,\n1.5,0,1.25,\n2.25,1.25,0,3\n,,3,0\n", exact, ""},
	{"matrix with an empty diagonal", ";1,5;2,25;\n1,5;;1,25;\n2,25;1,25;;3\n;;3;\n", exact, ""},
	{"matrix with tabs", "0\t1.5\t2.25\t\n1.5\t0\t1.25\t\n2.25\t1.25\t0\t3\n\t\t3\t0\n", exact, ""},
	{"upper triangle with tabs", "0\t1.5\t2.25\t\n\t0\t1.25\t\n\t\t0\t3\n\t\t\t0\n", exact, ""},
	{"upper triangle", "0,1.5,2.25,\n,0,1.25,\n,,0,3\n,,,0\n", exact, ""},
	{"matrix with zeros for gaps", "0 1.5 2.25 0\n0 0 1.25 0\n0 0 0 3\n0 0 0 0\n", exact, ""},
	{"lower triangle", "0\n1.5 0\n2.25 1.25 0\n- - 3 0\n", exact, ""},
	{"matrix under a title", "My matrix\n0 1.5 2.25 -\n1.5 0 1.25 -\n2.25 1.25 0 3\n- - 3 0\n", exact, ""},
	{"matrix with numbers", ",0,1,2,3\n0,0,1.5,2.25,\n1,1.5,0,1.25,\n2,2.25,1.25,0,3\n3,,,3,0\n", exact, "0 1 2 3"},
	{"matrix with numbers and a corner", "id,1,2,3,4\n1,0,1.5,2.25,\n2,1.5,0,1.25,\n3,2.25,1.25,0,3\n4,,,3,0\n", exact, ""},
	{"matrix with odd numbers", ",10,20,30,45\n10,0,1.5,2.25,\n20,1.5,0,1.25,\n30,2.25,1.25,0,3\n45,,,3,0\n", exact, "10 20 30 45"},
	{"matrix with names", "Title,,,,\n,a,b,c,d\na,0,1.5,2.25,\nb,1.5,0,1.25,\nc,2.25,1.25,0,3\nd,,,3,0\n", exact, "a b c d"},
	{"matrix of x1 to x4", "id,x1,x2,x3,x4\nx1,0,1.5,2.25,\nx2,1.5,0,1.25,\nx3,2.25,1.25,0,3\nx4,,,3,0\n", exact, "x1 x2 x3 x4"},
	{"matrix without a corner", "  a b c d\na 0 1.5 2.25 -\nb 1.5 0 1.25 -\nc 2.25 1.25 0 3\nd - - 3 0\n", exact, "a b c d"},
	{"matrix with rows out of order", ",a,b,c,d\nd,,,3,0\nb,1.5,0,1.25,\na,0,1.5,2.25,\nc,2.25,1.25,0,3\n", exact, "a b c d"},
	{"matrix with column names", "a,b,c,d\n0,1.5,2.25,\n1.5,0,1.25,\n2.25,1.25,0,3\n,,3,0\n", exact, "a b c d"},
	{"matrix with column numbers", "0,1,2,3\n0,1.5,2.25,\n1.5,0,1.25,\n2.25,1.25,0,3\n,,3,0\n", exact, "0 1 2 3"},
	{"named triangle", ",a,b,c,d\na\nb,1.5\nc,2.25,1.25\nd,,,3\n", exact, "a b c d"},
	{"PHYLIP", "4\nC1 0 1.5 2.25 -\nC2 1.5 0 1.25 -\nC3 2.25 1.25 0 3\nC4 - - 3 0\n", exact, "C1 C2 C3 C4"},
	{"points on a line", "0 1 2\n1 0 1\n2 1 0\n", "3: {0 1 1 1} {0 2 2 2} {1 2 1 1}", ""},

	{"PHYLIP with the names of elements", "3\nB 0 1.5 2.25\nC 1.5 0 1.25\nN 2.25 1.25 0\n", "3: {0 1 1.5 1.5} {0 2 2.25 2.25} {1 2 1.25 1.25}", "B C N"},
	{"NetworkX", "1 2 {'weight': 1.5}\n1 3 {'weight': 2.25}\n2 3 {'weight': 1.25}\n3 4 {'weight': 3}\n", exact, ""},
	{"NetworkX without weights", "1 2 {}\n1 3 {}\n2 3 {}\n3 4 {}\n", unweighted, ""},
	{"edge list with as many edges as vertices", "4 4\n1 2\n1 3\n2 3\n3 4\n", unweighted, ""},
	{"edge list", "1 2\n1 3\n2 3\n3 4\n", unweighted, ""},
	{"edge list with a header", "source,target\na,b\na,c\nb,c\nc,d\n", unweighted, "a b c d"},
	{"edge list of letters", "a b\na c\nb c\nc d\n", unweighted, "a b c d"},
	{"edge list under u v", "u v\n1 2\n1 3\n2 3\n3 4\n", unweighted, ""},
	{"edge list with a count", "4 5\n1 2\n1 3\n2 3\n3 4\n2 1\n", unweighted, ""},
	{"DIMACS", "c a; b, c\np edge 4 4\nn 1 5\ne 1 2\ne 1 3\ne 2 3\ne 3 4\n", unweighted, ""},
	{"DIMACS in both directions", "p col 4 8\ne 1 2\ne 2 1\ne 1 3\ne 3 1\ne 2 3\ne 3 2\ne 3 4\ne 4 3\n", unweighted, ""},
	{"DIMACS from 0", "p edge 4 4\ne 0 1\ne 0 2\ne 1 2\ne 2 3\n", unweighted, "0 1 2 3"},
	{"DIMACS with distances", "p edge 4 4\ne 1 2 1.5\ne 1 3 2.25\ne 2 3 1.25\ne 3 4 3\n", exact, ""},
	{"DIMACS without edges", "p edge 2 0\n", "2:", ""},
	{"PACE", "p tw 4 4\n1 2\n1 3\n2 3\n3 4\n", unweighted, ""},
}

func TestForms(t *testing.T) {
	for _, form := range forms {
		f, err := read(form.text)
		if err != nil {
			t.Errorf("%s: %v", form.name, err)
			continue
		}
		if got := canonical(f.Graph); got != form.want || f.Graph.Weighted() == (form.want == unweighted || f.Graph.M() == 0) {
			t.Errorf("%s: got %s, want %s", form.name, got, form.want)
		}
		want := form.labels
		if want == "" {
			want = "1 2 3 4"[:min(7, 2*f.Graph.N()-1)]
		}
		if got := strings.Join(f.Labels, " "); got != want {
			t.Errorf("%s: got the labels %s, want %s", form.name, got, want)
		}
	}
}

var faults = []struct{ text, want string }{
	{"1 2 1.5\n2 3 NaN\n", `f:2: the distance "NaN" is not a finite number`},
	{"1 2 inf\n2 3 1\n", `f:1: the distance "inf" is not a finite number`},
	{"1 2 1e999\n2 3 1\n", `f:1: the distance "1e999"`},
	{"1 2 1e200\n", "f:1: the distance 1e+200 is above the limit"},
	{"1 2 1.5\n\n2 3 -1\n", "f:3: the distance -1 is negative"},
	{"1 2 3 2\n", "f:1: the lower bound 3 is above the upper bound 2"},
	{"1 2 1.5\n2 2 1.5\n", `f:2: a self-loop: the vertex "2"`},
	{"1 2\n2 3\n3 3\n", "f:3: a self-loop"},
	{"1 2 1.5\n2 3 1\n2 1 1.6\n", `f:3: the distance between "1" and "2" is 1.6 here, but 1.5 on line 1`},
	{"1 2 1 2\n2 1 3 4\n", "is 3 to 4 here, but 1 to 2 on line 1"},
	{"1 2 1 2\n2 3 1 2\n3 4 1", "f:3: the last row has 3 of 4 columns; is the file truncated?"},
	{"1 2\n2 3 1.5\n3 4 1.5\n", "f:1: this line is no edge"},
	{"4 4\n1 2 1.5\n2 3 1.5\n", "it says 4 and 4, but the file has 3 and 2"},
	{"1 2 abc\n2 3 1.5\n3 4 1.5\n", `f:1: the distance "abc" is not a number`},
	{"a b oops\nb c 1.5\na c 1.5\n", "f:1: the row \"a b oops\" joins two vertices"},
	{"1 2 1.5\n2 3 1.5\n3 4 1.5\n1 O 1.5\n", `f:4: the vertex "O" is not a number`},
	{"1;2;1,5\n2;3;1.234\n", "f:2: the distance \"1.234\" has a decimal point, but line 1 has a decimal comma"},
	{"i,j,d\n1,2,1,5\n2,3,1,25\n", "decimal commas without quotes"},
	{"i,j,d\n1,,1.5\n", "f:2: a vertex is missing"},
	{"i,j,d\n", "f:1: the table has a header, but no rows"},
	{"i,j,lower\n1,2,3\n", "none named upper"},
	{"i,j,p,q,r\n1,2,3,4,5\n", "cannot tell which column holds the distance"},
	{"1 2 3 4 5\n2 3 4 5 6\n", "has 5 columns"},
	{"0.5 1.5 2.5\n1.5 2.5 3.5\n", "a table of coordinates needs a header"},
	{"id,x1,x2\n1,0,0\n", "this is a table of coordinates"},
	{"# nothing\n", "only comments"},
	{"Dear all, here is my file.\nBest wishes\n", "no format that is known"},
	{"0 1 2\n1 0 3\n2 4 0\n", `f:3: the distance between "2" and "3" is 4 here, but 3 on line 2`},
	{"0 1 -1\n1 0 3\n-1 3 0\n", "f:1: the distance -1 is negative; mark a gap"},
	{"0 1 2 3 4\n1 0 1 2 3\n2 1 0 1 2\n", "f:3: the matrix ends after 3 rows, but has 5 columns"},
	{"0 1 2 3 4\n1 0 1 2 3\n2 1 7 1 2\n3 2 1 0 1\n4 3 2 1 0\n", `f:3: the diagonal has "7"`},
	{"0 1 2 3 4\n1 0 1 3\n2 1 0 1 2\n3 2 1 0 1\n4 3 2 1 0\n", "f:2: the row has 4 values, but the first has 5"},
	{",a,b,c,d\na,0,1,1,1\nq,1,0,1,1\nc,1,1,0,1\nd,1,1,1,0\n", `f:3: the row "q" has no column`},
	{",a,b,c\na,0,1,1\nb,1,0,1\n", "the matrix ends after 2 rows, but has 3 columns"},
	{"p edge 2000000000 1\ne 1 2\n", "f:1: the number of vertices \"2000000000\" is outside the limits"},
	{"p edge 5 99999999999\ne 1 2\n", "f:1: the number of edges"},
	{"p edge 3 3\ne 1 2\ne 2 3\n", "f:3: the file ends after 2 of the 3 edges"},
	{"p edge 3 2\ne 1 2\n", "f:2: the file ends after 1 of the 2 edges"},
	{"p edge 3 2\ne 1 2\ne 2", "f:3: the edge lacks a vertex"},
	{"p edge 3 1\ne 1 4\n", `f:2: the vertex "4" is outside 1 to 3`},
	{"p edge 3 1\ne 0 3\n", "f:2: the vertex 0 is outside 1 to 3"},
	{"p edge 3 1\ne 2 2\n", "f:2: a self-loop"},
	{"p cnf 3 1\n1 2 0\n", "a DIMACS formula"},
}

func TestFaults(t *testing.T) {
	for _, fault := range faults {
		if _, err := read(fault.text); err == nil || !strings.Contains(err.Error(), fault.want) {
			t.Errorf("%q: got the error %v, want %s", fault.text, err, fault.want)
		}
	}
}

func TestOddShapesTakeLittleMemory(t *testing.T) {
	for _, text := range []string{"1 2 1.5\n" + strings.Repeat("\n", 2<<20), strings.Repeat(strings.Repeat("a,", 1<<19)+"\n", 30)} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, _ = read(text) // Only the memory matters here.
		runtime.ReadMemStats(&after)
		if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 12*uint64(len(text)) {
			t.Errorf("%d bytes allocated for a file of %d", allocated, len(text))
		}
	}
}

func TestGuessesAreNoted(t *testing.T) {
	for text, want := range map[string]string{
		"1 2 1.500\n2 3 1.250\n3 4 1.125\n4 5 1.3":     "line 4 has no line end, and fewer decimals",
		"1 2 1.5\n2 1 1.5\n":                           "merged 1 repeated edge",
		"1 2 1 3\n2 1 2 4\n":                           "lines 1 and 2 give one edge different bounds",
		"1,2,1,5\n2,3,1,25\n":                          "decimal comma",
		"0 1 0\n1 0 2\n0 2 0\n":                        "took 0 in column 3 of the matrix as a gap",
		"i,j,d,flags\n1,2,1.5,0.1\n":                   `the column "flags" is not used`,
		"4 3\n1 2\n1 3\n1 4\n":                         "took 4 3 as an edge",
		"0,1,2\n1,2,1.5\n":                             "if it numbers the columns",
		"A title\n1 2 1.5\n":                           "as a title",
		"1 2 1 1 N CA GLY GLY\n2 3 1 1 CB C GLY GLY\n": `line 2 calls the vertex "2" "GLY CB"`,
		"p edge 3 2\ne 1 2\ne 2 3\ne 1 3\n":            "announces 2 edges, but the file has 3",
	} {
		if f, err := read(text); err != nil || !strings.Contains(strings.Join(f.Notes, "\n"), want) {
			t.Errorf("%q: got %v and the error %v, want the note %s", text, f, err, want)
		}
	}
}

func TestNamesAndLinesFollowTheirVertices(t *testing.T) {
	f, err := read("# c\n9 3 2 1 1.5 1.5 N C ALA GLY\n\n3 5 1 1 1.25 1.25 C O GLY GLY\n5 3 1 1 1.25 1.25 O C GLY GLY\n5 9 1 2 2 2 O N GLY ALA\n")
	if err != nil {
		t.Fatal(err)
	}
	want := []graph.Name{{Atom: "C", Residue: "GLY", Seq: 1}, {Atom: "O", Residue: "GLY", Seq: 1}, {Atom: "N", Residue: "ALA", Seq: 2}}
	if !slices.Equal(f.Names, want) || !slices.Equal(f.Lines, []int32{2, 4, 6}) {
		t.Errorf("got the names %v and the lines %v", f.Names, f.Lines)
	}
}

// Matrices of every size around that of the sample from which layouts are told.
func TestMatrixSizes(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{3, 4, 5, 7, 8, 9, 10, 11, 31, 32, 33, 38, 39, 40, 41, 45} {
		var edges []graph.Edge
		for u := range n {
			for v := range u {
				if d := float64(1+rng.IntN(900)) / 8; v+1 == u || rng.IntN(2) == 0 {
					edges = append(edges, graph.Edge{U: u, V: v, Lower: d, Upper: d})
				}
			}
		}
		g, _ := graph.New(n, edges)
		for _, style := range [][2]string{{",", ""}, {" ", "NA"}, {"\t", ""}, {";", "0"}} {
			for _, label := range []string{"", "%d", "p%d"} {
				for _, part := range []string{"full", "upper", "lower"} {
					text := matrixText(g, style[0], style[1], label, part)
					if f, err := read(text); err != nil || canonical(f.Graph) != canonical(g) {
						t.Fatalf("n=%d: got the error %v or another graph from\n%s", n, err, text)
					}
				}
			}
		}
	}
}

func matrixText(g *graph.Graph, separator, gap, label, part string) string {
	var b strings.Builder
	for v := 0; label != "" && v < g.N(); v++ {
		fmt.Fprintf(&b, separator+label, v+1)
	}
	for u := range g.N() {
		var cells []string
		if label != "" {
			cells = append(cells, fmt.Sprintf(label, u+1))
		}
		for v := range g.N() {
			switch e, ok := g.Edge(u, v); {
			case u == v:
				cells = append(cells, "0")
			case part == "lower" && v > u:
			case !ok || part == "upper" && v < u:
				cells = append(cells, gap)
			default:
				cells = append(cells, fmt.Sprint(e.Lower))
			}
		}
		b.WriteString("\n" + strings.Join(cells, separator))
	}
	return b.String() + "\n"
}

// Whatever is read must be a consistent File that survives being written.
func FuzzRead(f *testing.F) {
	for _, form := range forms {
		f.Add(form.text)
	}
	for _, fault := range faults {
		f.Add(fault.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := read(text)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "f:") {
				t.Errorf("the error %q does not name the file", err)
			}
			return
		}
		g := file.Graph
		if len(file.Labels) != g.N() || len(file.Lines) != g.M() || file.Names != nil && len(file.Names) != g.N() {
			t.Fatalf("%d labels, %d names and %d lines for %d vertices and %d edges", len(file.Labels), len(file.Names), len(file.Lines), g.N(), g.M())
		}
		if _, err := graph.New(g.N(), slices.Clone(g.Edges())); err != nil {
			t.Fatal(err)
		}
		var b bytes.Buffer
		if err := graph.WriteDistances(&b, g, nil, file.Names); err != nil || g.M() == 0 {
			return
		}
		if back, err := read(b.String()); err != nil || back.Graph.M() != g.M() {
			t.Errorf("got %v and the error %v back from\n%s", back, err, &b)
		}
	})
}

func FuzzReadCSV(f *testing.F) {
	f.Add("id,x1,x2\n1,0.5,1\n\"a,b\",2,3\n")
	f.Add("Title\nx;y;z;atom\n(Å);(Å);(Å);\n1,5;2;3;N\n")
	f.Fuzz(func(t *testing.T, text string) {
		if labels, p, err := graph.ReadCSV(strings.NewReader(text), "f"); err == nil && (p.K < 1 || len(labels)*p.K != len(p.X)) {
			t.Errorf("%d labels for %d coordinates in R^%d", len(labels), len(p.X), p.K)
		}
	})
}

func BenchmarkReadFile(b *testing.B) {
	path := testenv.Data(b, "distances", "exact-5A", "1epw.nmr")
	b.ReportAllocs()
	for b.Loop() {
		if _, err := graph.ReadFile(path); err != nil {
			b.Fatal(err)
		}
	}
}

func ExampleRead() {
	const sheet = "from;to;distance\nN;CA;1,46\nCA;C;1,52\n"
	f, err := graph.Read(strings.NewReader(sheet), "sheet.csv")
	if err != nil {
		fmt.Println(err)
		return
	}
	for i, e := range f.Graph.Edges() {
		fmt.Printf("line %d: %s-%s %g\n", f.Lines[i], f.Labels[e.U], f.Labels[e.V], e.Lower)
	}
	// Output:
	// line 2: CA-N 1.46
	// line 3: C-CA 1.52
}

func TestReadColumnsFollowsTheGivenNames(t *testing.T) {
	f, err := graph.ReadColumns(strings.NewReader("2.5;x;1 2;1.5\n4;y;2 3;3\n"), "f", []string{"ub", "ignore", "Id1", "Id2", "lb"}, ';')
	if want := []graph.Edge{{U: 0, V: 1, Lower: 1.5, Upper: 2.5}, {U: 1, V: 2, Lower: 3, Upper: 4}}; err != nil || !slices.Equal(f.Graph.Edges(), want) {
		t.Errorf("%+v, %v", f, err)
	}
}
