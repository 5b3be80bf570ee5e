package beam

import "cmp"

// insert adds a hash, which is not zero, to a table that has room, and reports
// whether it is new.
func insert(table []uint64, hash uint64) bool {
	mask := uint64(len(table) - 1)
	for i := hash >> 32 & mask; table[i] != hash; i = (i + 1) & mask {
		if table[i] == 0 {
			table[i] = hash
			return true
		}
	}
	return false
}

// largest returns the value that has rank others above it, and shuffles a.
func largest[T cmp.Ordered](a []T, rank int) T {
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
