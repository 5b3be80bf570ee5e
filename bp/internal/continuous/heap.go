package continuous

type entry struct {
	key float64
	v   int32
}

// heap hands out vertices by rising key. A vertex may be in it several times.
type heap []entry

func (h *heap) push(v int32, key float64) {
	*h = append(*h, entry{key, v})
	a := *h
	for i := len(a) - 1; i > 0 && a[i].key < a[(i-1)/2].key; i = (i - 1) / 2 {
		a[i], a[(i-1)/2] = a[(i-1)/2], a[i]
	}
}

func (h *heap) pop() entry {
	a := *h
	top, n := a[0], len(a)-1
	a[0], *h = a[n], a[:n]
	for i, child := 0, 1; child < n; i, child = child, 2*child+1 {
		if child+1 < n && a[child+1].key < a[child].key {
			child++
		}
		if a[i].key <= a[child].key {
			break
		}
		a[i], a[child] = a[child], a[i]
	}
	return top
}
