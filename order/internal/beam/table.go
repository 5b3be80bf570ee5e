package beam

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
