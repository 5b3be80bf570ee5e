package textio

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"
)

func gzipped(s string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = w.Write([]byte(s)) // A buffer takes everything.
	_ = w.Close()
	return b.String()
}

var encodings = []string{
	"1 Å\n-2\n",
	"\ufeff1 Å\r\n-2\r\n",
	"1 \xc5\r-2\r",
	"1 Å\r\r\n-2\n\x1a",
	"１\u00a0Å\n\u22122\n",
	"\x1b[1;31m1\x1b[0m Å\n-2\n",
	"\xff\xfe1\x00 \x00\xc5\x00\n\x00-\x002\x00\n\x00",
	"\x001\x00 \x00\xc5\x00\n\x00-\x002\x00\n",
	"\xff\xfe\x00\x001\x00\x00\x00 \x00\x00\x00\xc5\x00\x00\x00\n\x00\x00\x00-\x00\x00\x002\x00\x00\x00\n\x00\x00\x00",
	gzipped(gzipped("1 Å\n-2\n")),
	gzipped("1 Å\n") + gzipped("-2\n"),
}

func TestDecode(t *testing.T) {
	for _, data := range encodings {
		if text, err := Decode(strings.NewReader(data), "f"); err != nil || text.String() != encodings[0] {
			t.Errorf("%q: got %v and the error %v", data, text, err)
		}
	}
}

func TestDecodeRefuses(t *testing.T) {
	packed := gzipped("some text that is long enough")
	for data, want := range map[string]string{
		" \n":                  "f: the file is empty",
		"a\nb\x00c and more":   "f:2: a NUL byte",
		packed[:len(packed)-9]: "f: the compressed file is truncated",
		"\xff\xfea\x00b":       "truncated in the middle of a character",
		"PK\x03\x04":           "truncated or damaged",
		"<html>404":            "a web page",
		"a\n" + strings.Repeat("x", MaxLineLength+1) + "\n": "f:2: the line is longer than the limit",
	} {
		if _, err := Decode(strings.NewReader(data), "f"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got the error %v, want %s", Quote(data), err, want)
		}
	}
}

func TestLoadRefuses(t *testing.T) {
	dir := t.TempDir()
	if _, err := Load(filepath.Join(dir, "absent")); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("a missing file: %v", err)
	}
	if _, err := Load(dir); err == nil || !strings.Contains(err.Error(), "a folder") {
		t.Errorf("a folder: %v", err)
	}
	huge := filepath.Join(dir, "huge") // It has no blocks on disk.
	if err := errors.Join(os.WriteFile(huge, nil, 0o600), os.Truncate(huge, MaxFileSize+1)); err != nil {
		t.Fatal(err)
	}
	if _, err := Load(huge); err == nil || !strings.Contains(err.Error(), "limit of 2 GiB") {
		t.Errorf("a huge file: %v", err)
	}
}

type endless byte

func (c endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(c)
	}
	return len(p), nil
}

func TestStreamLimits(t *testing.T) {
	text := strings.Repeat("1 2\n", 5000)
	if data, err := unpack([]byte(gzipped(text)), 100, len(text)); err != nil || string(data) != text {
		t.Errorf("text of just the limit: %d bytes and the error %v", len(data), err)
	}
	if _, err := unpack([]byte(gzipped(text)), 100, len(text)-1); !errors.Is(err, errTooLong) {
		t.Errorf("text past the limit: %v", err)
	}
	if _, err := readStream(endless('\n'), 1<<20); !errors.Is(err, errTooLong) {
		t.Errorf("endless lines: %v", err)
	}
	if _, err := Decode(endless('x'), "f"); err == nil || !strings.Contains(err.Error(), "a line is longer") {
		t.Errorf("an endless line: %v", err)
	}
}

func TestNumbersAgainstStrconv(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 100_000 {
		x := rng.NormFloat64() * math.Pow(10, float64(rng.IntN(24)-14))
		if rng.IntN(4) == 0 { // Ties.
			x = float64(rng.IntN(1<<20)) / 4096
		}
		checkParse(t, strconv.FormatFloat(x, "efg"[rng.IntN(3)], rng.IntN(24)-1, 64))
		decimals := 1 + rng.IntN(15)
		want := strconv.FormatFloat(x, 'f', decimals, 64)
		if strings.Trim(want, "-0.") == "" {
			want = strings.TrimPrefix(want, "-")
		}
		if got := string(AppendFixed(nil, x, 0, decimals)); got != want {
			t.Fatalf("AppendFixed(%v, %d) = %s, want %s", x, decimals, got, want)
		}
	}
}

func checkParse(t *testing.T, s string) {
	want, err := strconv.ParseFloat(strings.NewReplacer("d", "e", "D", "e").Replace(s), 64)
	valid := err == nil && strings.Trim(s, "+-.0123456789eEdD") == ""
	if got, ok := Float(s); ok != valid || ok && math.Float64bits(got) != math.Float64bits(want) {
		t.Fatalf("Float(%q) = %v, %t, want %v, %t", s, got, ok, want, valid)
	}
}

func checkFields(t *testing.T, line string) {
	want := strings.FieldsFunc(line, func(r rune) bool { return r <= ' ' })
	if got := Fields(nil, line); !slices.Equal(got, want) {
		t.Fatalf("Fields(%q) = %q, want %q", line, got, want)
	}
}

func TestFields(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 5000 {
		line := make([]byte, rng.IntN(200))
		for i := range line {
			line[i] = "  \t!a~\x7f\x80\xa0\xff"[rng.IntN(10)]
		}
		checkFields(t, string(line))
	}
}

func TestCutShort(t *testing.T) {
	const fixed, free = "1.500\n1.250\n1.125\n", "1.123456789012\n1.1234567890123\n1.123456789012\n"
	for text, want := range map[string]bool{
		fixed + "1.37": true, fixed + "1.": true, fixed + "1": true, free + "1.1234": true,
		fixed + "1.375": false, fixed + "1.37\n": false, fixed + "1.3 CA": false, free + "1.12345678901": false, "1.500\n1.3": false,
	} {
		if got := (&Text{Data: []byte(text)}).CutShort(); (got != nil) != want {
			t.Errorf("%q: got the note %q", text, got)
		}
	}
}

func TestCell(t *testing.T) {
	for s, want := range map[string]string{"a": "a", "-1.5": "-1.5", "=1+1": "'=1+1", "@x,y": `"'@x,y"`, `a"b`: `"a""b"`, "'q": "''q"} {
		if got := Cell(s); got != want || got[0] != '"' && Unguard(got) != s {
			t.Errorf("Cell(%q) = %s, want %s", s, got, want)
		}
	}
}

func TestWriterKeepsItsFirstError(t *testing.T) {
	r, pipe := io.Pipe()
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	w := NewWriter(pipe)
	for range flushSize {
		w.Text("line")
	}
	if !errors.Is(w.Err(), io.ErrClosedPipe) || !errors.Is(w.Flush(), io.ErrClosedPipe) {
		t.Errorf("got the error %v", w.Err())
	}
}

func FuzzDecode(f *testing.F) {
	for _, data := range encodings {
		f.Add(data)
	}
	f.Fuzz(func(t *testing.T, data string) {
		if text, err := Decode(strings.NewReader(data), "f"); err == nil && (!utf8.Valid(text.Data) || strings.ContainsAny(text.String(), "\r\x00")) {
			t.Errorf("%q is not plain UTF-8", text.Data)
		}
	})
}

func FuzzWords(f *testing.F) {
	for _, s := range []string{"1.4649643024500756e+00", "-.5D-3", "9007199254740993", "1e", "1e-9999999", "nan", " a\tb "} {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, s string) {
		checkParse(t, s)
		checkFields(t, s)
	})
}
