// Package nth finds the value of a given rank in linear time, by Hoare's selection.
// Each function shuffles its slice, which must not be empty.
package nth

import "cmp"

// Largest returns the value that has rank others above it.
func Largest[T cmp.Ordered](a []T, rank int) T {
	for lo, hi := 0, len(a)-1; lo < hi; {
		pivot, i, j := a[(lo+hi)/2], lo, hi
		for i <= j {
			for a[i] > pivot {
				i++
			}
			for a[j] < pivot {
				j--
			}
			if i <= j {
				a[i], a[j] = a[j], a[i]
				i, j = i+1, j-1
			}
		}
		if j < rank {
			lo = i
		}
		if rank < i {
			hi = j
		}
	}
	return a[rank]
}

// Quantile returns the value that the share at of them are below. That is less than 1.
func Quantile(a []float64, at float64) float64 {
	return Largest(a, len(a)-1-int(at*float64(len(a))))
}

// Median returns the middle value, or the upper of the two.
func Median(a []float64) float64 { return Quantile(a, 0.5) }
