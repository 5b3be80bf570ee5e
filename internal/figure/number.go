package figure

import (
	"math"
	"strconv"
)

// RoundStep returns the largest of 1, 2 and 5 times a power of ten that is at
// most x.
func RoundStep(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, f := range [...]float64{5, 2} {
		if f*power <= x {
			return f * power
		}
	}
	return power
}

// Grouped writes a count with commas between thousands.
func Grouped(n int) string {
	s := strconv.Itoa(n)
	for i := len(s) - 3; i > 0; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	return s
}
