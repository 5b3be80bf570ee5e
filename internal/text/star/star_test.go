package star

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

func parse(text string) ([]*Frame, error) {
	t, err := textio.Decode(strings.NewReader(text), "f")
	if err != nil {
		return nil, err
	}
	return Parse(t)
}

const sample = `data_demo # a comment
_Entry.ID  'it's "x"'
_entry.text
;first
 second
;
save_list
  LOOP_ _row.a _row.b
    '_quoted' .
    a#b
    "loop_"
  stop_
  loop_ _row.a
    ?
save_
`

func TestParse(t *testing.T) {
	frames, err := parse(sample)
	if err != nil || len(frames) != 2 {
		t.Fatalf("got %d frames and the error %v", len(frames), err)
	}
	block, save := frames[0], frames[1]
	rows := save.Table("ROW")
	got := fmt.Sprintf("%q", []string{block.Block, block.Value("entry.id"), block.Value("entry.text"), save.Name,
		rows.Get(0, 0), rows.Get(0, 1), rows.Get(1, rows.Column("absent", "A")), rows.Get(1, 1), rows.Get(1, rows.Column("absent"))})
	if want := `["demo" "it's \"x\"" "first\n second" "list" "_quoted" "" "a#b" "loop_" ""]`; got != want {
		t.Errorf("\n got %s\nwant %s", got, want)
	}
	if rows.Rows() != 2 || rows.Line(1) != 10 || len(save.All("row")) != 2 || save.Table("absent").Rows() != 0 {
		t.Errorf("%d rows, the second on line %d, in %d loops", rows.Rows(), rows.Line(1), len(save.All("row")))
	}
}

func TestFaults(t *testing.T) {
	for text, want := range map[string]string{
		"data_x\n_a.b\n":                            "f:2: the tag \"_a.b\" has no value",
		"data_x\n_a.b two words\n":                  "f:2: the value \"words\" has no tag",
		"data_x\n_a.b 'open\n":                      "f:2: a quoted value is not closed",
		"data_x\n_a.b\n;open\n":                     "f:3: the text field",
		"data_x\nsave_s\n_a.b c\n":                  "f:2: the saveframe \"s\" is never closed",
		"data_x\nloop_\n1 2\n":                      "f:2: loop_ is followed by no tags",
		"data_x\nloop_ _a.b _a.c\n1 2\n3":           "f:4: the last row",
		"data_x\nloop_ _a.b _a.c\n1 2\n3\n5 6\n7 8": "f:4: this row",
	} {
		if _, err := parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got the error %v, want %s", text, err, want)
		}
	}
}

func TestAppendValue(t *testing.T) {
	for _, s := range []string{"", "CA", ".", "?", "O5'", `H5"`, `' and " `, "_x", "loop_", "data_x", "#1", ";", "two words"} {
		frames, err := parse(string(AppendValue([]byte("_a.b "), s)) + " _a.c end")
		if err != nil || frames[0].Value("a.b") != s || frames[0].Value("a.c") != "end" {
			t.Errorf("%q does not come back: %v", s, err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(sample)
	f.Fuzz(func(t *testing.T, text string) {
		frames, _ := parse(text)
		for _, frame := range frames {
			for _, table := range frame.Tables {
				if len(table.values) != table.Rows()*len(table.Columns) {
					t.Fatalf("%d values in %d rows of %d", len(table.values), table.Rows(), len(table.Columns))
				}
				for i := range table.values {
					_ = table.Get(i/len(table.Columns), i%len(table.Columns))
				}
			}
		}
	})
}
