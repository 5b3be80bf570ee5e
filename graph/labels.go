package graph

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/table"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// labeller numbers the ids of a file in the order in which they first occur.
type labeller struct {
	ids []id
	// dense holds the number, from 1, of each id that is a small whole number.
	// It grows up to denseLimit, which is in proportion to the file.
	dense      []int32
	denseLimit int
	sparse     map[int64]int32
	words      map[string]int32
}

// id is a whole number, or else text.
type id struct {
	number int64
	text   string
}

// vertex returns the number of the id in cell, and whether the id is new.
func (l *labeller) vertex(cell string) (v int, fresh bool) {
	if n := smallNumber(cell); uint(n) < uint(len(l.dense)) && l.dense[n] > 0 {
		return int(l.dense[n] - 1), false
	}
	next := int32(len(l.ids) + 1)
	n, whole := table.Integer(cell)
	var known int32
	switch {
	case !whole:
		if known = l.words[cell]; known == 0 {
			cell = strings.Clone(cell)
			l.words[cell], l.ids = next, append(l.ids, id{text: cell})
		}
	case n >= 0 && n < int64(l.denseLimit):
		if int(n) >= len(l.dense) {
			l.dense = append(l.dense, make([]int32, int(n)+1024)...)
		}
		if known = l.dense[n]; known == 0 {
			l.dense[n], l.ids = next, append(l.ids, id{number: n})
		}
	default:
		if known = l.sparse[n]; known == 0 {
			l.sparse[n], l.ids = next, append(l.ids, id{number: n})
		}
	}
	return int(cmp.Or(known, next) - 1), known == 0
}

// smallNumber returns the value of up to nine digits, or -1.
func smallNumber(cell string) int {
	if len(cell) > 9 {
		return -1
	}
	n := 0
	for i := range len(cell) {
		if cell[i]-'0' > 9 {
			return -1
		}
		n = 10*n + int(cell[i]-'0')
	}
	return n
}

// sorted returns the vertices in ascending order of their ids.
func (l *labeller) sorted() []int32 {
	order := make([]int32, 0, len(l.ids))
	for _, v := range l.dense {
		if v > 0 {
			order = append(order, v-1)
		}
	}
	if len(order) == len(l.ids) {
		return order
	}
	order = order[:0]
	for v := range l.ids {
		order = append(order, int32(v))
	}
	slices.SortFunc(order, func(u, v int32) int {
		a, b := l.ids[u], l.ids[v]
		return cmp.Or(compareNaturally(a.text, b.text), cmp.Compare(a.number, b.number), strings.Compare(a.text, b.text))
	})
	return order
}

// compareNaturally compares runs of digits by their value: v2 comes before v10.
func compareNaturally(a, b string) int {
	const digits = "0123456789"
	for a != "" && b != "" {
		restA, restB := strings.TrimLeft(a, digits), strings.TrimLeft(b, digits)
		var c int
		if len(restA) == len(a) || len(restB) == len(b) {
			c, restA, restB = cmp.Compare(a[0], b[0]), a[1:], b[1:]
		} else {
			x, y := strings.TrimLeft(a[:len(a)-len(restA)], "0"), strings.TrimLeft(b[:len(b)-len(restB)], "0")
			c = cmp.Or(cmp.Compare(len(x), len(y)), strings.Compare(x, y))
		}
		if c != 0 {
			return c
		}
		a, b = restA, restB
	}
	return cmp.Compare(len(a), len(b))
}

// labelsOf returns n ids as text. The numbers share one allocation.
func labelsOf(n int, at func(v int) id) []string {
	labels := make([]string, n)
	var all strings.Builder
	all.Grow(n * (len(strconv.Itoa(n)) + 1))
	var buf [20]byte
	for v := range labels {
		if i := at(v); i.text != "" {
			labels[v] = textio.Unguard(i.text)
		} else {
			start := all.Len()
			all.Write(strconv.AppendInt(buf[:0], i.number, 10))
			labels[v] = all.String()[start:]
		}
	}
	return labels
}

// counted returns the labels first, first+1, … of n vertices.
func counted(n, first int) []string {
	return labelsOf(n, func(v int) id { return id{number: int64(first + v)} })
}
