package textio

import (
	"encoding/binary"
	"math"
	"math/bits"
	"strconv"
	"unsafe"
)

// Int is ParseInt for a string, and for values that fit 32 bits.
func Int(s string) (int, bool) {
	v, ok := ParseInt(view(s))
	return int(v), ok && v == int64(int32(v))
}

// Float is ParseFloat for a string.
func Float(s string) (float64, bool) { return ParseFloat(view(s)) }

// view returns the bytes of s, for reading only.
func view(s string) []byte { return unsafe.Slice(unsafe.StringData(s), len(s)) }

// ParseInt returns the decimal integer, of at most 18 digits, that fills b.
func ParseInt(b []byte) (int64, bool) {
	negative, i := sign(b)
	v, end := digits(b, i, 0)
	if end == i || end != len(b) || end-i > 18 {
		return 0, false
	}
	if negative {
		return -int64(v), true
	}
	return int64(v), true
}

// ParseFloat returns the finite decimal number that fills b, correctly
// rounded. The exponent may be written with Fortran's D. Unlike strconv, it
// refuses NaN, infinities, hexadecimal and underscores.
func ParseFloat(b []byte) (float64, bool) {
	x, n := ScanFloat(b)
	return x, n > 0 && n == len(b)
}

// ScanFloat is like ParseFloat for the number that b starts with. It returns
// the number's length, or 0 if there is none.
func ScanFloat(b []byte) (x float64, n int) {
	negative, start := sign(b)
	mantissa, n := digits(b, start, 0)
	count, scale := n-start, 0
	if n < len(b) && b[n] == '.' {
		point := n + 1
		mantissa, n = manyDigits(b, point, mantissa)
		scale = n - point
		count += scale
	}
	if count == 0 {
		return 0, 0
	}
	mark := n
	if n < len(b) && (b[n]|0x20 == 'e' || b[n]|0x20 == 'd') {
		var exponent int
		exponent, n = scanExponent(b, n)
		scale -= exponent
	}
	if count > 19 || scale < 0 || scale >= len(powersOfFive) {
		return slowFloat(b[:n], mark)
	}
	x = divide(mantissa, scale)
	if negative {
		x = -x
	}
	return x, n
}

func sign(b []byte) (negative bool, length int) {
	if len(b) > 0 && (b[0] == '-' || b[0] == '+') {
		return b[0] == '-', 1
	}
	return false, 0
}

// digits appends the digits from b[i] on to v, which may overflow.
func digits(b []byte, i int, v uint64) (_ uint64, end int) {
	for ; i < len(b) && b[i]-'0' <= 9; i++ {
		v = v*10 + uint64(b[i]-'0')
	}
	return v, i
}

// manyDigits is digits for long runs: it takes eight at a time.
func manyDigits(b []byte, i int, v uint64) (_ uint64, end int) {
	const ones = 0x0101010101010101
	for ; i+8 <= len(b); i += 8 {
		w := binary.LittleEndian.Uint64(b[i:]) ^ '0'*ones
		if (w|(w+6*ones))&(0xf0*ones) != 0 {
			break
		}
		w = (w*10 + w>>8) & 0x00ff00ff00ff00ff
		w = (w*100 + w>>16) & 0x0000ffff0000ffff
		v = v*1e8 + (w*10000+w>>32)&0xffffffff
	}
	return digits(b, i, v)
}

// scanExponent reads the exponent whose letter is b[mark]. A letter without
// digits is no part of the number.
func scanExponent(b []byte, mark int) (exponent, end int) {
	negative, skip := sign(b[mark+1:])
	start := mark + 1 + skip
	v, end := digits(b, start, 0)
	switch {
	case end == start:
		return 0, mark
	case end-start > 6:
		return 1e7, end // Out of the fast path's range, whatever its sign.
	case negative:
		return -int(v), end
	}
	return int(v), end
}

func slowFloat(number []byte, mark int) (x float64, n int) {
	s := string(number)
	if mark < len(s) && s[mark]|0x20 == 'd' {
		s = s[:mark] + "e" + s[mark+1:]
	}
	x, err := strconv.ParseFloat(s, 64)
	if err != nil {
		return 0, 0
	}
	return x, len(number)
}

var powersOfFive = [...]uint64{
	1, 5, 25, 125, 625, 3125, 15625, 78125, 390625, 1953125, 9765625, 48828125, 244140625,
	1220703125, 6103515625, 30517578125, 152587890625, 762939453125, 3814697265625,
	19073486328125, 95367431640625, 476837158203125, 2384185791015625,
}

// powerOfTwo returns 2^e for a normal exponent.
func powerOfTwo(e int) float64 { return math.Float64frombits(uint64(1023+e) << 52) }

// divide returns m / 10^scale, correctly rounded.
func divide(m uint64, scale int) float64 {
	d := powersOfFive[scale]
	if m < 1<<53 { // Both operands are exact, so the division rounds once.
		return float64(int64(m)) / float64(int64(d)) * powerOfTwo(-scale)
	}
	// Take a quotient of 62 or 63 bits, and fold the remainder into its last
	// bit; the conversion then rounds as the exact quotient would.
	mShift, dShift := bits.LeadingZeros64(m), bits.LeadingZeros64(d)
	m <<= mShift
	q, r := bits.Div64(m>>2, m<<62, d<<dShift)
	if r != 0 {
		q |= 1
	}
	return float64(int64(q)) * powerOfTwo(dShift-mShift-62-scale)
}
