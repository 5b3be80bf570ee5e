package textio

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// packers compress into a buffer, which cannot fail.
var packers = map[string]func(text string) string{
	"xz": func(text string) string {
		var b bytes.Buffer
		w, _ := xz.WriterConfig{BlockSize: 9000, DictCap: 1 << 16}.NewWriter(&b)
		fmt.Fprint(w, text)
		_ = w.Close()
		return b.String()
	},
	"zstd": func(text string) string {
		w, _ := zstd.NewWriter(nil)
		return string(w.EncodeAll([]byte(text), nil))
	},
	"zip": func(text string) string { return zipped(text, "folder/", "folder/a.txt", "__MACOSX/._a.txt") },
}

func zipped(text string, names ...string) string {
	var b bytes.Buffer
	z := zip.NewWriter(&b)
	for _, name := range names {
		w, _ := z.Create(name)
		fmt.Fprint(w, text)
	}
	_ = z.Close()
	return b.String()
}

func TestEveryCompressionHasALimit(t *testing.T) {
	text := strings.Repeat("1 2\n", 5000)
	for name, pack := range packers {
		packed := pack(text)
		if got, err := Decode(strings.NewReader(packed), name); err != nil || got.String() != text {
			t.Errorf("%s: %v", name, err)
		}
		if data, err := unpack([]byte(packed), 100, len(text)); err != nil || string(data) != text {
			t.Errorf("%s of just the limit: %v", name, err)
		}
		if _, err := unpack([]byte(packed), 100, len(text)-1); !errors.Is(err, errTooLong) {
			t.Errorf("%s past the limit: %v", name, err)
		}
		if _, err := Decode(strings.NewReader(packed[:len(packed)-9]), name); err == nil || !strings.Contains(err.Error(), "truncated") {
			t.Errorf("%s cut short: %v", name, err)
		}
	}
}

func TestXZIsMeasuredFromItsHeaders(t *testing.T) {
	noise := make([]byte, 30_000) // stored as it is
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	text := string(noise) + strings.Repeat("1 2\n", 5000)
	twice := []byte(packers["xz"](text) + "\x00\x00\x00\x00" + packers["xz"](text))
	if err := surveyXZ(twice, 2*len(text)); err != nil {
		t.Errorf("just the limit: %v", err)
	}
	if err := surveyXZ(twice, 2*len(text)-1); !errors.Is(err, errTooLong) {
		t.Errorf("past the limit: %v", err)
	}
	const dictionaryCode, fourGiB = 16, 40
	twice[dictionaryCode] = fourGiB
	if err := surveyXZ(twice, MaxStreamSize); err == nil || !strings.Contains(err.Error(), "dictionary") {
		t.Errorf("a dictionary of 4 GiB: %v", err)
	}
}

func TestOtherBinaryFilesAreNamed(t *testing.T) {
	for data, want := range map[string]string{
		zipped("1 2\n", "a", "b"):                  "holds 2 files",
		zipped("x", "mimetype", "content.xml"):     "no xlsx workbook",
		"\xde\x00\x27\xabmmtfVersion\xa51.0.0":     "MMTF",
		"\x54\x00\x00\x00CORD\x01\x00\x00\x00":     "DCD",
		"\x00\x00\x07\xcb\x00\x00\x00\x09":         "XTC",
		"\x28\xb5\x2f\xfd\x00\xf8\x09\x00\x00\x31": "cannot decompress", // a window of terabytes
	} {
		if _, err := Decode(strings.NewReader(data), "f"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got the error %v, want %s", Quote(data), err, want)
		}
	}
}
