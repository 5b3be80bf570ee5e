// Package sniff tells the format of a text from its content, and is the only
// place that does. Each format weighs the evidence for itself in the head of the
// text, and the heaviest wins. Detection never fails: the reader of the format
// says what is wrong with the file.
//
// A format is one call of define, in a file of its own or of its kin, and one
// entry among the samples of the tests. The package that reads its family needs
// a case for it, unless it has a Refusal.
package sniff

import (
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// Family says which package reads a format.
type Family uint8

// The families.
const (
	Graph     Family = iota // edges, with or without distances: package graph
	Points                  // a table of coordinates: package graph
	Structure               // atoms with coordinates: package pdb
	NMR                     // sequences and NMR data: package nmr
	Settings                // settings that name another input: package realize
)

// Format is an entry in the table of formats. Formats are compared by address.
type Format struct {
	Name   string
	Family Family
	// Refusal is set for a format that is recognised but not read. It says what
	// to give instead.
	Refusal string

	// weigh returns the evidence that the text has this format; 0 for none.
	weigh func(*head) weight
}

// A weight is an amount of evidence.
type weight int

const (
	// detail sets a format above the more general one whose weight it shares, as
	// NEF above other STAR files.
	detail weight = 1
	// row is a line that fits a format, and may fit others.
	row = 10 * detail
	// record is a line that other formats hold only by accident, as in a title.
	record = 10 * row
	// declaration is a line that announces the format, and outweighs a head full
	// of records. See declaredAt.
	declaration = (headLines + 1) * record
)

// declaredAt is the weight of a declaration in line i of the head. The earlier
// of two wins, since a file may quote another, as NMR-STAR does a .mr file.
func declaredAt(i int) weight { return weight(headLines-i) * declaration }

var formats []*Format

func define(f Format) *Format {
	formats = append(formats, &f)
	return &f
}

// Detect returns the format of t, in time that does not grow with its size.
func Detect(t *textio.Text) *Format { return DetectExcept(t) }

// DetectExcept is like Detect for a caller who knows that t is of none of the
// given families: to graph.Read, "ALA GLY" is an edge and no sequence.
func DetectExcept(t *textio.Text, excluded ...Family) *Format {
	h := newHead(t)
	best, most := Table, weight(0)
	for _, f := range formats {
		if slices.Contains(excluded, f.Family) {
			continue
		}
		// A tie goes by name, so that the order of definition does not matter.
		if w := f.weigh(h); w > most || w == most && w > 0 && f.Name < best.Name {
			best, most = f, w
		}
	}
	return best
}

// Refuse returns the error for a text in a format that is not read, or else nil.
func (f *Format) Refuse(t *textio.Text) error {
	if f.Refusal == "" {
		return nil
	}
	return t.Errorf(0, "this is %s, which is not supported; %s", f.Name, f.Refusal)
}
