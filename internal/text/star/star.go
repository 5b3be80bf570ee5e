// Package star reads the STAR syntax that mmCIF, NEF and NMR-STAR share: data
// blocks, saveframes, loops and tag-value pairs. It knows no dictionary.
// Categories and column names are compared without regard to case, and are
// given without the leading underscore.
package star

import (
	"slices"
	"strings"
)

// Frame is a saveframe, or the part of a data block outside its saveframes.
type Frame struct {
	// Block is the name of the data block, after "data_".
	Block string
	// Name is the name of the saveframe, after "save_"; empty for the block itself.
	Name string
	// Line is where the frame starts.
	Line int
	// Tables holds loops and tag-value pairs in file order. A category can
	// occur more than once.
	Tables []*Table
}

// Table returns the first table of the category, or nil.
func (f *Frame) Table(category string) *Table {
	for _, t := range f.Tables {
		if t.Is(category) {
			return t
		}
	}
	return nil
}

// All returns every table of the category.
func (f *Frame) All(category string) []*Table {
	return slices.DeleteFunc(slices.Clone(f.Tables), func(t *Table) bool { return !t.Is(category) })
}

// Value returns the first value of a tag such as "entry.id", or "".
func (f *Frame) Value(tag string) string {
	category, column := splitTag(tag)
	for _, t := range f.Tables {
		if t.Is(category) && t.Rows() > 0 && t.Column(column) >= 0 {
			return t.Get(0, t.Column(column))
		}
	}
	return ""
}

// Table is a loop, or a run of tag-value pairs of one category as one row.
type Table struct {
	// Category is the part of the tags before the dot, such as "atom_site".
	// It is empty for tags that have no dot.
	Category string
	// Columns holds the part of each tag after the dot.
	Columns []string
	// Loop tells a loop from tag-value pairs.
	Loop bool
	// Start is the line of loop_ or of the first tag.
	Start int

	src    string
	values []span
	lines  []int32
}

// Is reports whether t is of the category.
func (t *Table) Is(category string) bool { return strings.EqualFold(t.Category, category) }

// Rows returns the number of rows, which is 0 for a nil table.
func (t *Table) Rows() int {
	if t == nil {
		return 0
	}
	return len(t.lines)
}

// Column returns the index of the first of the named columns that t has, or -1
// if it has none or is nil.
func (t *Table) Column(names ...string) int {
	if t == nil {
		return -1
	}
	for _, name := range names {
		if i := slices.IndexFunc(t.Columns, func(c string) bool { return strings.EqualFold(c, name) }); i >= 0 {
			return i
		}
	}
	return -1
}

// Get returns a value without its quotes, in constant time and without
// allocating. The nulls . and ?, and column -1, give "".
func (t *Table) Get(row, column int) string {
	if column < 0 {
		return ""
	}
	v := t.values[row*len(t.Columns)+column]
	return t.src[v.start:v.end]
}

// Line returns the line on which a row starts.
func (t *Table) Line(row int) int { return int(t.lines[row]) }

func splitTag(tag string) (category, column string) {
	if category, column, ok := strings.Cut(tag, "."); ok {
		return category, column
	}
	return "", tag
}
