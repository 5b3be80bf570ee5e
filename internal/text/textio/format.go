package textio

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
)

// Decimals is the number of decimals of coordinates in formats that leave it
// free: enough for errors of 1e-9 to survive writing and reading.
const Decimals = 12

// AppendCoordinate appends x with Decimals decimals. If the largest coordinate
// of its set is below 0.1, as for a molecule in metres, it adds as many as
// keep that one's significant digits.
func AppendCoordinate(dst []byte, x float64, width int, largest float64) []byte {
	if largest >= 0.1 || largest == 0 {
		return AppendFixed(dst, x, width, Decimals)
	}
	return strconv.AppendFloat(dst, x, 'f', Decimals-int(math.Log10(largest))+1, 64)
}

// AppendFixed appends x with 1 to 15 decimals, right-aligned in at least width
// bytes. The digits are those of strconv's 'f' format, but zero has no sign.
func AppendFixed(dst []byte, x float64, width, decimals int) []byte {
	abs := math.Abs(x)
	if !(abs < 1e8-1) { // Also NaN.
		var buf [32]byte
		return AppendRight(dst, strconv.AppendFloat(buf[:0], x, 'f', decimals, 64), width)
	}
	whole := uint64(int64(abs))
	fraction := scaleFraction(abs-float64(int64(whole)), decimals)
	if fraction == powersOfFive[decimals]<<decimals {
		whole, fraction = whole+1, 0
	}
	var buf [32]byte
	binary.LittleEndian.PutUint64(buf[16:], eightDigits(fraction/1e8))
	binary.LittleEndian.PutUint64(buf[24:], eightDigits(fraction%1e8))
	i := len(buf) - decimals - 1
	buf[i] = '.'
	for rest := whole; ; rest /= 10 {
		i--
		buf[i] = '0' + byte(rest%10)
		if rest < 10 {
			break
		}
	}
	if x < 0 && whole|fraction != 0 {
		i--
		buf[i] = '-'
	}
	return AppendRight(dst, buf[i:], width)
}

// scaleFraction rounds f·10^decimals to the nearest integer, ties to even, for
// 0 ≤ f < 1. The product is formed exactly, in 128 bits.
func scaleFraction(f float64, decimals int) uint64 {
	raw := math.Float64bits(f)
	shift := 1022 - uint(raw>>52) // f is mantissa / 2^(64+shift).
	if shift > 62 {
		return 0
	}
	hi, lo := bits.Mul64(raw<<11|1<<63, powersOfFive[decimals]<<decimals)
	v := hi >> shift
	dropped := hi<<(63-shift)<<1 | lo>>shift
	if lo<<(63-shift)<<1 != 0 {
		dropped |= 1
	}
	if dropped > 1<<63 || dropped == 1<<63 && v&1 == 1 {
		v++
	}
	return v
}

// eightDigits returns the digits of v < 1e8, the first in the lowest byte.
func eightDigits(v uint64) uint64 {
	fours := v/10000 | v%10000<<32
	high := fours * 10486 >> 20 & 0x0000007f0000007f
	twos := high | (fours-100*high)<<16
	high = twos * 103 >> 10 & 0x000f000f000f000f
	return high | (twos-10*high)<<8 | 0x3030303030303030
}

// AppendRight appends s, right-aligned in at least width bytes.
func AppendRight[S ~string | ~[]byte](dst []byte, s S, width int) []byte {
	for ; width > len(s); width-- {
		dst = append(dst, ' ')
	}
	return append(dst, s...)
}

// AppendLeft appends s, left-aligned in at least width bytes.
func AppendLeft(dst []byte, s string, width int) []byte {
	return AppendRight(append(dst, s...), "", width-len(s))
}
