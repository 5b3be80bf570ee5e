package graph

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/table"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// WriteCSV writes the header id,x1,…,xK and a row for each point, with 12
// decimals, or more if all coordinates are small. Without labels the points
// count from 1. A label that a spreadsheet would run as a formula gets a leading
// apostrophe, which ReadCSV removes.
func WriteCSV(w io.Writer, labels []string, p Points) error {
	if labels != nil && len(labels) != p.Len() {
		return fmt.Errorf("graph: %d labels for %d points", len(labels), p.Len())
	}
	largest := 0.0
	for _, x := range p.X {
		largest = max(largest, math.Abs(x))
	}
	if !(largest <= math.MaxFloat64) {
		return fmt.Errorf("graph: a coordinate is %g", largest)
	}
	out := textio.NewWriter(w)
	b := append(out.Buf, "id"...)
	for i := range p.K {
		b = append(append(b, ','), table.AxisName(i)...)
	}
	out.Line(b)
	for v := range p.Len() {
		if labels == nil {
			b = strconv.AppendInt(out.Buf, int64(v+1), 10)
		} else {
			b = append(out.Buf, textio.Cell(labels[v])...)
		}
		for _, x := range p.At(v) {
			b = textio.AppendCoordinate(append(b, ','), x, 0, largest)
		}
		out.Line(b)
	}
	return out.Flush()
}

// ReadCSV reads a table of coordinates whose header has the columns x1, …, xK
// or x, y, z, in any separator and encoding that Read takes. The points are in
// the order of the rows. Without a column id, the labels count from 1.
func ReadCSV(r io.Reader, name string) (labels []string, p Points, err error) {
	t, err := textio.Decode(r, name)
	if err != nil {
		return nil, p, err
	}
	s := table.NewScanner(t)
	shape, err := s.Shape()
	if err != nil || shape.Kind != table.Coordinates {
		return nil, p, t.Errorf(0, "this is no table of coordinates: it needs a header such as id,x1,x2,x3 and rows of numbers")
	}
	p.K = len(shape.Axes)
	seen := map[string]int{}
	for s.SkipTo(shape.Start); s.Next(); {
		if p.Len() == MaxVertices {
			return nil, Points{}, s.Errorf("the file has more points than the limit of %d", MaxVertices)
		}
		if p.X, err = appendPoint(p.X, s, shape); err != nil {
			return nil, Points{}, err
		}
		if shape.Label >= 0 {
			label := strings.Clone(textio.Unguard(s.Cells[shape.Label]))
			if n, whole := table.Integer(label); whole { // As Read has it: 7.0 is 7.
				label = strconv.FormatInt(n, 10)
			} else if strings.EqualFold(label, "total") && !slices.ContainsFunc(labels, isText) {
				return nil, Points{}, s.Errorf("the row %s is no point; delete it", textio.Quote(label))
			}
			if line, again := seen[label]; again {
				return nil, Points{}, s.Errorf("the id %s is also on line %d", textio.Quote(label), line)
			}
			seen[label], labels = s.Line, append(labels, label)
		}
	}
	if labels == nil {
		labels = counted(p.Len(), 1)
	}
	return labels, p, nil
}

func isText(label string) bool {
	_, whole := table.Integer(label)
	return !whole
}

func appendPoint(x []float64, s *table.Scanner, shape *table.Shape) ([]float64, error) {
	width := len(shape.Header)
	if len(s.Cells) > width && len(table.Pack(s.Cells[width:])) > 0 {
		return nil, s.Errorf("the row has more cells than the %d of the header; do the numbers have decimal commas without quotes?", width)
	}
	for _, column := range shape.Axes {
		if max(column, shape.Label) >= len(s.Cells) {
			return nil, s.Errorf("the row has %d of %d columns; is the file truncated?", len(s.Cells), width)
		}
		value, err := s.Number(s.Cells[column], "coordinate")
		if err != nil {
			return nil, err
		}
		x = append(x, value)
	}
	return x, nil
}
