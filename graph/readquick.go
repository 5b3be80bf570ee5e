package graph

import (
	"bytes"
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/table"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// Reading is most of the time of a run on exact distances. The quick reader
// takes the rows of the usual layouts straight from the text, without splitting
// them into cells. It accepts only what the general reader would accept in the
// same way, and leaves it every row that is in the least unusual.

// hasQuickLayout reports whether blanks part the columns, and those are
// i j [resnum_i resnum_j] lower [upper] [atom_i atom_j residue_i residue_j].
func (r *listReader) hasQuickLayout() bool {
	usual, _ := table.Positional(r.shape.Width)
	return r.OnlyBlanks() && r.shape.Width >= 3 && r.cols == usual
}

// quickRows takes rows for as long as it can.
func (r *listReader) quickRows() {
	if !r.halved && r.BytesLeft() >= halvedBytes {
		r.halved = true
		r.quickHalves()
	}
	text := r.Rest()
	r.Advance(r.quickText(text, len(text), r.LinesRead()))
}

// quickText takes rows from text[:end], which follows the given line. It returns
// the bytes that it took and the last line.
func (r *listReader) quickText(text []byte, end, line int) (taken, last int) {
	for taken < end && len(r.edges) < cap(r.edges) && len(text)-taken >= len(window{}) {
		b := (*window)(text[taken:])
		n := bytes.IndexByte(b[:longestRow], '\n')
		if n < 0 || !r.quickRow(b, n, line+1) {
			break
		}
		taken, line = taken+n+1, line+1
	}
	return taken, line
}

// quickRow takes the row of the given length that b starts with, if it can.
func (r *listReader) quickRow(b *window, length, line int) bool {
	var cells [10]span
	width := r.shape.Width
	if !b.split(cells[:width], length) {
		return false
	}
	ids, values := [2]int{b.integer(cells[0]), b.integer(cells[1])}, 2
	var seqs [2]int
	if width == 10 {
		seqs, values = [2]int{b.integer(cells[2]), b.integer(cells[3])}, 4
	}
	number := b.bytes(cells[values])
	lower, ok := textio.ParseFloat(number)
	upper := lower
	if second := b.bytes(cells[values+1]); ok && width > 3 && string(second) != string(number) {
		upper, ok = textio.ParseFloat(second)
	}
	if !ok || !(lower >= 0 && lower <= upper && upper <= maxDistance) ||
		ids[0]|ids[1]|seqs[0]|seqs[1] < 0 || ids[0] == ids[1] || max(ids[0], ids[1]) >= len(r.dense) || len(r.ids)+2 > MaxVertices {
		return false
	}
	var words [4]uint64
	for w := 0; r.named && w < len(words); w++ {
		if words[w] = b.word(cells[values+2+w]); words[w] == 0 {
			return false
		}
	}
	var ends [2]int
	for side, n := range ids {
		key := nameKey{words[side], words[2+side]}
		v := int(r.dense[n]) - 1
		if v < 0 {
			v = r.quickVertex(n, seqs[side], key, line)
		} else if r.named && r.keys[v] != key && !r.renamed {
			return false
		}
		ends[side] = v
	}
	// Within their capacity, the slices grow without a write barrier.
	m := len(r.edges)
	r.edges, r.Lines = r.edges[:m+1], r.Lines[:m+1]
	r.edges[m], r.Lines[m] = Edge{U: ends[0], V: ends[1], Lower: lower, Upper: upper}, int32(line)
	return true
}

// quickVertex adds the vertex with id n.
func (r *listReader) quickVertex(n, seq int, key nameKey, line int) int {
	r.ids, r.firstLines = append(r.ids, id{number: int64(n)}), append(r.firstLines, int32(line))
	r.dense[n] = int32(len(r.ids))
	if r.named {
		r.Names = append(r.Names, Name{Atom: r.wordOf(key.atom), Residue: r.wordOf(key.residue), Seq: seq})
		r.keys = append(r.keys, key)
	}
	return len(r.ids) - 1
}

// nameKey holds the names of a vertex as words of up to seven bytes, with 0 for
// a longer one.
type nameKey struct{ atom, residue uint64 }

func keyOf(word string) (key uint64) {
	if len(word) > 7 {
		return 0
	}
	for i := range len(word) {
		key |= uint64(word[i]) << (8 * i)
	}
	return key
}

// wordOf undoes keyOf, through a small cache.
func (r *listReader) wordOf(key uint64) string {
	slot := &r.recent[key*0x9e3779b97f4a7c15>>56]
	if slot.key != key {
		b := binary.LittleEndian.AppendUint64(make([]byte, 0, 8), key)
		slot.key, slot.word = key, r.intern(string(b[:slices.Index(b, 0)]))
	}
	return slot.word
}

// window is the start of the remaining text. Its methods look at eight bytes at
// a time, with no branch that depends on the length of a cell, and a byte as an
// index needs no bounds check.
type window [256 + 8]byte

// span is the place of a cell in a window.
type span struct{ start, end uint8 }

const (
	longestRow = 128
	ones       = 0x0101010101010101
)

func (b *window) load(i uint8) uint64 { return binary.LittleEndian.Uint64(b[i:]) }

func (b *window) bytes(s span) []byte { return b[s.start:s.end] }

// split finds the words of the first length bytes, if they are as many as cells.
func (b *window) split(cells []span, length int) bool {
	var low, high uint64 // A bit for each byte that is in a word.
	for i := uint8(0); i < 64 && int(i) < length; i += 8 {
		low |= textio.WordBits(b.load(i)) << (i & 63)
	}
	for i := uint8(64); int(i) < length; i += 8 {
		high |= textio.WordBits(b.load(i)) << (i & 63)
	}
	low &= 1<<uint(length) - 1
	high &= 1<<uint(max(length-64, 0)) - 1
	// Now a bit for each start and end of a word.
	low, high = low^low<<1, high^(high<<1|low>>63)
	if bits.OnesCount64(low)+bits.OnesCount64(high) != 2*len(cells) {
		return false
	}
	base := 0
	next := func() uint8 {
		if low == 0 {
			low, base = high, 64
		}
		i := base + bits.TrailingZeros64(low)
		low &= low - 1
		return uint8(i)
	}
	for i := range cells {
		cells[i].start = next()
		cells[i].end = next()
	}
	return true
}

// integer returns the value of up to eight digits, or -1.
func (b *window) integer(s span) int {
	w := (b.load(s.start) ^ '0'*ones) << ((64 - 8*(s.end-s.start)) & 63)
	if s.end-s.start > 8 || (w|(w+6*ones))&(0xf0*ones) != 0 {
		return -1
	}
	w = (w*10 + w>>8) & 0x00ff00ff00ff00ff
	w = (w*100 + w>>16) & 0x0000ffff0000ffff
	return int((w*10000 + w>>32) & 0x7fffffff)
}

// word returns keyOf a cell, or 0 if that starts a comment or a quotation.
func (b *window) word(s span) uint64 {
	w := b.load(s.start)
	if s.end-s.start > 7 || byte(w) < '$' {
		return 0
	}
	return w & (1<<(8*(s.end-s.start)&63) - 1)
}
