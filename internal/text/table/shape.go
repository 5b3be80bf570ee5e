package table

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

const (
	// sampleRows is how many rows the shape of a table is told from, unless
	// they have more than mostSampleCells.
	sampleRows      = 40
	mostSampleCells = 1 << 20
	// mostNames bounds the columns of a header that can have a meaning.
	mostNames = 2000
)

// Kind is the arrangement of a table.
type Kind uint8

// The kinds of table.
const (
	List        Kind = iota // an edge in each row
	Matrix                  // a vertex in each row and each column
	Coordinates             // a point in each row
)

// Shape says where the data of a table are.
type Shape struct {
	Kind Kind
	// Start is the line of the first row of data.
	Start int
	// Header holds the names of the columns, if the table has them.
	Header []string
	// Label is the column that names the row of a matrix or a point, or -1.
	Label int

	// Columns and Width describe the rows of a list. If Packed is set, empty
	// cells do not count.
	Columns Columns
	Width   int
	Packed  bool
	// Skipped holds the rows above a list that were taken for its title.
	Skipped []Row
	// Vertices and Edges are the numbers that line CountLine announces.
	Vertices, Edges, CountLine int

	// Offset is the first column of a matrix's values. If ByName is set, the
	// names of rows and columns say which vertices a value belongs to.
	Offset int
	ByName bool

	// Axes holds the columns of the coordinates.
	Axes []int

	Notes []string
}

// AxisName returns the header of coordinate i, counted from 0.
func AxisName(i int) string { return "x" + strconv.Itoa(i+1) }

// Shape looks at the first rows of the table without taking them.
func (s *Scanner) Shape() (*Shape, error) {
	rows, comment := s.peek(sampleRows)
	if len(rows) == 0 {
		return nil, s.Text.Errorf(0, "the file has only comments and empty rows")
	}
	if first := rows[0].Cells; comment == "" && len(first) > 2 && startsWithIDs(first) && !isNumeric(first[len(first)-1]) && !IsGap(first[len(first)-1]) {
		return s.headless(rows) // A list with names, which need not wait for the other tests.
	}
	if shape := coordinates(rows); shape != nil {
		return shape, nil
	}
	if shape := matrix(rows); shape != nil {
		return shape, nil
	}
	for i, r := range rows {
		if startsWithIDs(pack(r.Cells)) {
			break
		}
		// A title such as "Distances, model A" comes before the real header.
		if isHeader(r.Cells) && (i+1 == len(rows) || !isHeader(rows[i+1].Cells)) {
			if i+1 == len(rows) {
				return nil, s.Text.Errorf(r.Line, "the table has a header, but no rows")
			}
			if shape, err := s.headed(r, rows[i+1:]); shape != nil || err != nil {
				return shape, err
			}
		}
	}
	// A header may be commented out: "# i j d", or "#,i,j,d" above row numbers.
	if cells := s.split(nil, strings.TrimLeft(comment, "#%!/ ")); len(cells) == len(rows[0].Cells) && isHeader(cells) {
		if c := named(cells); c.hasPair(ID) && c.Weighted() {
			return s.headed(Row{rows[0].Line - 1, cells}, rows)
		}
	}
	return s.headless(rows)
}

func coordinates(rows []Row) *Shape {
	for i, r := range rows[:len(rows)-1] {
		axes, id := coordinateColumns(r.Cells)
		data := skipUnits(rows[i+1:])
		if len(axes) > 0 && (len(axes) > 1 || id >= 0) && slices.ContainsFunc(data[0].Cells, isNumeric) && !isMatrixHeader(rows[i:]) {
			return &Shape{Kind: Coordinates, Start: data[0].Line, Header: r.Cells, Axes: axes, Label: id}
		}
		if len(r.Cells) > 1 && slices.ContainsFunc(r.Cells[1:], isNumeric) && isNumeric(r.Cells[0]) {
			break
		}
	}
	return bareCoordinates(rows)
}

// bareCoordinates returns the shape of two or three columns of numbers without a
// header, or nil. They are too many rows for a matrix, and most have no ids.
func bareCoordinates(rows []Row) *Shape {
	width, fractions := len(rows[0].Cells), 0
	if width < 2 || width > 3 || len(rows) <= width {
		return nil
	}
	for _, r := range rows {
		if len(r.Cells) != width || slices.ContainsFunc(r.Cells, func(c string) bool { return !isNumber(c) }) {
			return nil
		}
		if !isInteger(r.Cells[0]) && !isInteger(r.Cells[1]) {
			fractions++
		}
	}
	if 2*fractions <= len(rows) {
		return nil
	}
	shape := &Shape{Kind: Coordinates, Start: rows[0].Line, Header: []string{"x", "y", "z"}[:width], Axes: []int{0, 1, 2}[:width], Label: -1}
	shape.notef("took the %d columns as coordinates, since they have no header and no whole numbers for ids", width)
	return shape
}

// Pack drops the empty cells, in place.
func Pack(cells []string) []string {
	return slices.DeleteFunc(cells, func(c string) bool { return c == "" })
}

func pack(cells []string) []string { return Pack(slices.Clone(cells)) }

func startsWithIDs(cells []string) bool {
	return len(cells) >= 2 && isInteger(cells[0]) && isInteger(cells[1])
}

// usualWidth returns the most frequent number of cells. Of a tie it takes the
// larger among rows that end in a number or start with ids, as no title does.
func usualWidth(rows []Row, cells func([]string) []string) int {
	votes := map[int]int{}
	best := 0
	for _, r := range rows {
		c := cells(r.Cells)
		votes[len(c)]++
		if len(c) > 1 && (startsWithIDs(c) || isNumeric(c[len(c)-1])) {
			votes[len(c)] += sampleRows
		}
		if votes[len(c)] > votes[best] || votes[len(c)] == votes[best] && len(c) > best {
			best = len(c)
		}
	}
	return best
}

func trimmed(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// headed returns the shape of a list under a header, or nil if the row is a
// title after all.
func (s *Scanner) headed(header Row, rows []Row) (*Shape, error) {
	rows = skipUnits(rows)
	shape := &Shape{Start: rows[0].Line, Header: header.Cells}
	names, width := trimmed(header.Cells), usualWidth(rows, trimmed)
	if s.Separator == '\t' && slices.Contains(names[1:], "") { // Tabs that align.
		names, width, shape.Packed = pack(names), usualWidth(rows, pack), true
	}
	if width == len(names)+1 && s.Separator != ',' && countsRows(rows) { // R leaves out the name of the row numbers.
		names = append([]string{""}, names...)
	}
	c := named(names)
	sure := (c.hasPair(ID) || c.hasPair(AtomName)) && c.Weighted()
	switch {
	case width != len(names) && (s.Separator == Blanks || !sure):
		return nil, nil
	case width > len(names):
		return nil, s.Text.Errorf(rows[0].Line, "the rows have %d cells, but the header on line %d has %d; do the numbers have decimal commas without quotes?",
			width, header.Line, len(names))
	}
	var free []int
	for i, name := range names {
		if name != "" && !slices.Contains(c[:], i) {
			free = append(free, i)
		}
	}
	if !c.hasPair(ID) && !c.hasPair(AtomName) && !c.hasPair(ResidueNumber) && !c.hasPair(ResidueName) {
		// The ends have names that are not known here.
		for _, i := range c[:Distance] {
			if i >= 0 {
				free = append(free, i)
			}
		}
		if slices.Sort(free); len(free) != 2 {
			return nil, s.Text.Errorf(header.Line, "cannot tell which columns hold the two vertices; name them i and j")
		}
		ends := columnsOf()
		copy(c[:Distance], ends[:])
		c[ID], c[ID+1], free = free[0], free[1], nil
	}
	switch {
	case !c.Weighted() && len(free) == 1:
		c[Distance], free, shape.Skipped = free[0], nil, []Row{header} // It may be a faulty edge from a to b.
	case !c.Weighted() && len(free) == 2:
		c[Lower], c[Upper], free = free[0], free[1], nil
		shape.notef("line %d: took the columns %s and %s as lower and upper bounds", header.Line, textio.Quote(names[c[Lower]]), textio.Quote(names[c[Upper]]))
	case !c.Weighted() && len(free) > 2:
		return nil, s.Text.Errorf(header.Line, "cannot tell which column holds the distance; name it distance, or name two lower and upper")
	case c.Has(Lower) && !c.Has(Upper):
		return nil, s.Text.Errorf(header.Line, "there is a column of lower bounds, but none named upper")
	}
	for _, i := range free[:min(len(free), 5)] {
		shape.notef("line %d: the column %s is not used", header.Line, textio.Quote(names[i]))
	}
	if !c.hasPair(ID) && !c.hasPair(ResidueName) && !c.hasPair(ResidueNumber) && !c.hasPair(Chain) { // "atom1,atom2,distance"
		c[ID], c[ID+1], c[AtomName], c[AtomName+1] = c[AtomName], c[AtomName+1], -1, -1
	}
	shape.Columns, shape.Width = c, len(names)
	return shape, nil
}

// skipUnits drops a first row such as "-,-,(Å)".
func skipUnits(rows []Row) []Row {
	isOther := func(cell string) bool {
		switch strings.Trim(strings.ToLower(cell), "()[]") {
		case "", "-", "å", "ångström", "angstrom", "nm", "pm", "mm", "cm", "m", "km":
			return false
		}
		return !strings.Contains("([", cell[:1])
	}
	if len(rows) > 1 && len(rows[0].Cells) > 2 && !slices.ContainsFunc(rows[0].Cells, isOther) {
		return rows[1:]
	}
	return rows
}

// countsRows reports whether the first column is 1, 2, 3, … or 0, 1, 2, ….
func countsRows(rows []Row) bool {
	first, _ := Integer(rows[0].Cells[0])
	for i, r := range rows {
		if v, ok := Integer(r.Cells[0]); !ok || v != first+int64(i) {
			return false
		}
	}
	return len(rows) > 1 && (first == 0 || first == 1)
}

func (shape *Shape) notef(format string, args ...any) {
	shape.Notes = append(shape.Notes, fmt.Sprintf(format, args...))
}

// headless returns the shape of a list whose columns go by their number.
func (s *Scanner) headless(rows []Row) (*Shape, error) {
	shape := &Shape{Packed: s.Separator != Blanks, Width: usualWidth(rows, pack)}
	numbered := 0
	for i := range rows {
		if rows[i].Cells = Pack(rows[i].Cells); startsWithIDs(rows[i].Cells) {
			numbered++
		}
	}
	var ok bool
	if shape.Columns, ok = Positional(shape.Width); !ok {
		i := slices.IndexFunc(rows, func(r Row) bool { return len(r.Cells) == shape.Width })
		return nil, s.Text.Errorf(rows[i].Line, "this is no format that is known here: %s has %s, but a list has 2 (i j), 3 (i j d), "+
			"4 (i j lower upper), 8 or 10, or a header that names them, and a matrix has a zero diagonal",
			textio.Quote(strings.Join(rows[i].Cells, " ")), textio.Count(shape.Width, "column"))
	}
	// Two columns of words can be a title or an edge, so only numbers settle it.
	numeric := 2*numbered >= len(rows) || numbered > 0 && startsWithIDs(rows[len(rows)-1].Cells)
	for i, r := range rows {
		if count, ok := s.announced(r.Cells, shape.Width); ok && shape.CountLine == 0 && i+1 < len(rows) {
			shape.Vertices, _ = textio.Int(r.Cells[0])
			shape.Edges, shape.CountLine = count, r.Line
		} else if shape.isEdge(r.Cells, numeric) {
			shape.Start, shape.Skipped = r.Line, rows[:i]
			if i == 0 {
				s.doubtFirstRow(shape, rows)
			} else if shape.CountLine == 0 {
				shape.notef("took what is above line %d as a title, and the columns in their usual order", r.Line)
			}
			return shape, nil
		}
	}
	r := rows[len(rows)-1]
	if i := slices.IndexFunc(rows, func(r Row) bool { return len(r.Cells) == shape.Width }); len(rows) > 1 {
		r = rows[cmp.Or(i, 1)]
	}
	return nil, s.Text.Errorf(r.Line, "this is no format that is known here: expected two vertices and a distance, but found %s",
		textio.Quote(strings.Join(r.Cells, " ")))
}

// announced returns the number of edges of a first line "n m", or "n n m" in a
// Matrix Market file.
func (s *Scanner) announced(cells []string, width int) (int, bool) {
	if !startsWithIDs(cells) {
		return 0, false
	}
	n, _ := textio.Int(cells[0])
	m, ok := textio.Int(cells[len(cells)-1])
	switch {
	case len(cells) == 3:
		return m, ok && strings.HasPrefix(s.Text.String(), "%%MatrixMarket")
	case len(cells) != 2 || !ok:
		return 0, false
	case width > 2:
		return m, true
	}
	// In an edge list, it is a count only if it is right and cannot be an edge.
	return m, m >= n && s.couldCount(n, m)
}

// couldCount reports whether the first row is followed by m rows of ids up to n.
func (s Scanner) couldCount(n, m int) bool {
	rows := 0
	for s.Cells = nil; rows <= m+1 && s.Next(); rows++ {
		if rows > 0 && slices.ContainsFunc(s.Cells, func(c string) bool { v, ok := textio.Int(c); return !ok || v > n }) {
			return false
		}
	}
	return m > 0 && rows == m+1
}

// doubtFirstRow notes a first row that is a valid edge, but may be none.
func (s *Scanner) doubtFirstRow(shape *Shape, rows []Row) {
	first := rows[0].Cells
	n, _ := textio.Int(first[0])
	m, _ := textio.Int(first[len(first)-1])
	if len(first) == 2 && m > 1 && s.couldCount(n, m) {
		shape.notef("line %d: took %d %d as an edge; if it counts the vertices and edges, delete it", rows[0].Line, n, m)
	}
	// pandas numbers the columns that have no names.
	if text := strings.Join(first, ","); s.Separator == ',' && (text == "0,1,2" || text == "0,1,2,3") &&
		len(rows) > 1 && strings.Contains(strings.Join(rows[1].Cells, ""), ".") {
		shape.notef("line %d: took %s as an edge; if it numbers the columns, delete it", rows[0].Line, text)
	}
}

// isEdge reports whether a row is meant as an edge, even if it is a faulty one.
func (shape *Shape) isEdge(cells []string, numeric bool) bool {
	c := &shape.Columns
	switch {
	case startsWithIDs(cells):
		return true
	case len(cells) != shape.Width:
		return false
	case numeric:
		return c.Weighted() && (isNumber(cells[0]) || isNumber(cells[1])) && isNumeric(cells[max(c[Distance], c[Lower])])
	}
	return !c.Weighted() || isNumeric(cells[max(c[Distance], c[Lower])]) || isNumeric(cells[max(c[Distance], c[Upper])])
}

// Declared returns the shape of a list whose columns have the given names, as
// in a header, or "ignore".
func Declared(names []string) (*Shape, error) {
	c := named(names)
	for i, name := range names {
		if !slices.Contains(c[:], i) && !strings.EqualFold(name, "ignore") {
			return nil, fmt.Errorf("the column %s is unknown or repeated", textio.Quote(name))
		}
	}
	if !c.hasPair(ID) || !c.Has(Upper) && !c.Has(Distance) || c.Has(Lower) && !c.Has(Upper) {
		return nil, fmt.Errorf("the columns %s lack one of Id1, Id2, lb and ub", textio.Quote(strings.Join(names, " ")))
	}
	return &Shape{Columns: c, Width: len(names)}, nil
}

// IsCoordinates reports whether t has the header of a table of coordinates.
func IsCoordinates(t *textio.Text) bool {
	s := Scanner{Text: t, Separator: findSeparator(t), extra: Blanks, rest: t.String(), quotes: true, hashes: true}
	rows, _ := s.peek(sampleRows)
	return len(rows) > 0 && coordinates(rows) != nil
}
