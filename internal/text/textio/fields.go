package textio

import (
	"encoding/binary"
	"math/bits"
)

// Fields appends the words of line, which spaces and tabs separate, to dst[:0].
// It finds the ends of words in a bit mask of 64 bytes at a time, since a loop
// over the bytes would take most of the time of reading a distance list.
func Fields(dst []string, line string) []string {
	dst = dst[:0]
	start := -1 // of the open word
	var carry uint64
	for base := 0; base < len(line); base += 64 {
		mask := wordMask(view(line), base)
		for edges := mask ^ (mask<<1 | carry); edges != 0; edges &= edges - 1 {
			if i := base + bits.TrailingZeros64(edges); start < 0 {
				start = i
			} else {
				dst, start = append(dst, line[start:i]), -1
			}
		}
		carry = mask >> 63
	}
	if start >= 0 {
		dst = append(dst, line[start:])
	}
	return dst
}

// wordMask sets bit i if line[base+i] exists and is above the space.
func wordMask(line []byte, base int) (mask uint64) {
	b, shift := line[base:min(base+64, len(line))], uint(0)
	for ; len(b) >= 8; b, shift = b[8:], shift+8 {
		mask |= WordBits(binary.LittleEndian.Uint64(b)) << (shift & 63)
	}
	if len(b) > 0 && len(line) >= 8 { // The last eight bytes overlap those already seen.
		return mask | WordBits(binary.LittleEndian.Uint64(line[len(line)-8:]))>>(8-len(b))<<(shift&63)
	}
	for i, c := range b {
		if c > ' ' {
			mask |= 1 << i
		}
	}
	return mask
}

// WordBits returns a bit for each of the eight bytes of w: set if that is above
// the space, and so part of a word.
func WordBits(w uint64) uint64 {
	const ones = 0x0101010101010101
	high := (w | (w&(0x7f*ones) + 0x5f*ones)) & (0x80 * ones)
	return high * 0x0002040810204081 >> 56
}

// Trim returns s without the spaces and control characters at its ends.
func Trim(s string) string {
	for s != "" && s[0] <= ' ' {
		s = s[1:]
	}
	for s != "" && s[len(s)-1] <= ' ' {
		s = s[:len(s)-1]
	}
	return s
}

// Skippable reports whether line is blank, a comment, which starts with #, %, !
// or //, or the fence of a block that was copied from Markdown.
func Skippable(line string) bool {
	for i := range len(line) {
		if c := line[i]; c > ' ' {
			return c == '#' || c == '%' || c == '!' || (c == '/' || c == '`') && i+1 < len(line) && line[i+1] == c
		}
	}
	return true
}
