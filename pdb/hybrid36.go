package pdb

import (
	"strconv"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// Hybrid-36 extends a decimal field of the PDB format: after 9999 come A000 to
// ZZZZ in base 36, and then a000 to zzzz.

// hybridSizes returns how many numbers a field holds in decimal, and the value
// of its leading digit in base 36.
func hybridSizes(width int) (decimal, lead int) {
	decimal, lead = 10, 1
	for range width - 1 {
		decimal, lead = decimal*10, lead*36
	}
	return decimal, lead
}

func decodeHybrid36(word string, width int) (int, bool) {
	if len(word) != width || !isLetter(word[0]) {
		return 0, false
	}
	v, err := strconv.ParseInt(word, 36, 32)
	decimal, lead := hybridSizes(width)
	n := int(v) - 10*lead + decimal
	if word[0] >= 'a' {
		n += 26 * lead
	}
	return n, err == nil
}

// appendHybrid36 appends n in width bytes, and reports whether it fits.
func appendHybrid36(dst []byte, n, width int) ([]byte, bool) {
	decimal, lead := hybridSizes(width)
	var buf [20]byte
	switch rest := n - decimal; {
	case rest < 0:
		return textio.AppendRight(dst, strconv.AppendInt(buf[:0], int64(n), 10), width), n > -decimal/10
	case rest < 26*lead:
		return append(dst, strings.ToUpper(strconv.FormatInt(int64(rest+10*lead), 36))...), true
	default:
		return strconv.AppendInt(dst, int64(rest-16*lead), 36), rest < 52*lead
	}
}
