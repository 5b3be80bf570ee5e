package graph

import (
	"fmt"
	"io"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/sniff"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/table"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// File is a graph with what its file says about it.
type File struct {
	Graph *Graph
	// Labels holds the file's id of each vertex. The vertices are in ascending
	// order of their ids, with numbers inside text ids compared by value; those
	// of a matrix are in the order of its columns.
	Labels []string
	// Names holds the atom of each vertex, or is nil if the file names none.
	Names []Name
	// Lines holds the line of each edge of Graph.Edges().
	Lines []int32
	// Notes tells what was merged, skipped or guessed.
	Notes []string
}

// Name is the atom that a vertex of a distance list stands for. Seq is the
// number of its residue; any field may be empty.
type Name struct {
	Atom, Residue, Chain string
	Seq                  int
}

// Read reads a distance list, a distance matrix, an edge list or a DIMACS
// graph, in time and memory linear in its size when the ids are numbers. Format,
// separator, header, compression and encoding are told from the content; name
// is used in messages. An edge may be given twice if both lines can hold.
func Read(r io.Reader, name string) (*File, error) {
	t, err := textio.Decode(r, name)
	if err != nil {
		return nil, err
	}
	return parse(t)
}

// ReadFile is like Read for the file at path, or standard input if that is "-".
func ReadFile(path string) (*File, error) {
	t, err := textio.Load(path)
	if err != nil {
		return nil, err
	}
	return parse(t)
}

// ReadColumns is like Read for a list whose columns are known. They have the
// names that a header could give them, such as MD-jeep's Id1, Id2, lb, ub, Name1
// and groupName1, or "ignore". Blanks always separate cells, and so does the
// given separator.
func ReadColumns(r io.Reader, name string, columns []string, separator byte) (*File, error) {
	t, err := textio.Decode(r, name)
	if err != nil {
		return nil, err
	}
	shape, err := table.Declared(columns)
	if err != nil {
		return nil, t.Errorf(0, "%w", err)
	}
	return readList(table.NewWordScanner(t, separator), shape, true)
}

func parse(t *textio.Text) (*File, error) {
	format := sniff.DetectExcept(t, sniff.NMR, sniff.Points)
	if err := format.Refuse(t); err != nil {
		return nil, err
	}
	switch {
	case format == sniff.DIMACS:
		return readDIMACS(t)
	case format.Family == sniff.Structure:
		return nil, t.Errorf(0, "this is a structure, not a graph or a list of distances")
	case format.Family == sniff.Settings:
		return nil, t.Errorf(0, "this is %s, not the list of distances that it names", format.Name)
	}
	s := table.NewScanner(t)
	shape, err := s.Shape()
	switch {
	case err != nil:
		return nil, err
	case shape.Kind == table.Matrix:
		return readMatrix(s, shape)
	case shape.Kind == table.Coordinates:
		return nil, t.Errorf(0, "this is a table of coordinates, not a graph or a list of distances")
	}
	return readList(s, shape, true)
}

// collector gathers the edges of a file with their lines.
type collector struct {
	File
	text     *textio.Text
	edges    []Edge
	weighted bool
}

func (c *collector) reserve(edges int) {
	edges = min(edges, MaxEdges)
	c.edges, c.Lines = make([]Edge, 0, edges), make([]int32, 0, edges)
}

func (c *collector) notef(format string, args ...any) {
	c.Notes = append(c.Notes, fmt.Sprintf(format, args...))
}

// maxDistance keeps squares and their sums finite.
const maxDistance = 1e100

func (c *collector) add(e Edge, line int) error {
	switch {
	case e.Lower < 0 || e.Upper < 0:
		return c.text.Errorf(line, "the distance %g is negative", min(e.Lower, e.Upper))
	case e.Lower > e.Upper:
		return c.text.Errorf(line, "the lower bound %g is above the upper bound %g", e.Lower, e.Upper)
	case e.Upper > maxDistance:
		return c.text.Errorf(line, "the distance %g is above the limit of %g", e.Upper, maxDistance)
	case len(c.edges) == MaxEdges:
		return c.text.Errorf(line, "the file has more edges than the limit of %d", MaxEdges)
	}
	c.edges, c.Lines = append(c.edges, e), append(c.Lines, int32(line))
	return nil
}

// finish builds the graph on the labelled vertices, and returns how many edges
// were repeats.
func (c *collector) finish() (f *File, repeats int, err error) {
	// The edges are valid one by one, so only a repeat can fail this.
	if c.Graph, err = build(len(c.Labels), c.edges, c.weighted); err != nil {
		before := len(c.edges)
		if err := c.merge(); err != nil {
			return nil, 0, err
		}
		repeats = before - len(c.edges)
		if c.Graph, err = build(len(c.Labels), c.edges, c.weighted); err != nil {
			return nil, 0, c.text.Errorf(0, "%w", err)
		}
	}
	if c.weighted {
		c.Notes = append(c.Notes, c.text.CutShort()...)
	}
	file := c.File // A copy lets go of the text.
	return &file, repeats, nil
}

// merge keeps the first of the edges between two vertices, with the bounds
// that all of them allow, in O(n+m) time.
func (c *collector) merge() error {
	n := len(c.Labels)
	// head and next chain the edges of each lower vertex in file order, from 1.
	head, next := make([]int32, n), make([]int32, len(c.edges))
	for i := len(c.edges) - 1; i >= 0; i-- {
		e := &c.edges[i]
		e.U, e.V = min(e.U, e.V), max(e.U, e.V)
		head[e.U], next[i] = int32(i+1), head[e.U]
	}
	first := make([]int32, n) // The edge to each vertex, if it is from the current one.
	narrowed := false
	for u := range n {
		for i := head[u]; i > 0; i = next[i-1] {
			e := &c.edges[i-1]
			j := first[e.V]
			if j == 0 || c.edges[j-1].U != u {
				first[e.V] = i
				continue
			}
			kept := &c.edges[j-1]
			lower, upper := max(kept.Lower, e.Lower), min(kept.Upper, e.Upper)
			switch {
			case lower > upper*(1+1e-12):
				return c.text.Errorf(int(c.Lines[i-1]), "the distance between %s and %s is %s here, but %s on line %d",
					textio.Quote(c.Labels[u]), textio.Quote(c.Labels[e.V]), boundsText(*e), boundsText(*kept), c.Lines[j-1])
			case lower > upper: // The same distance, computed in two ways.
			case *e != *kept:
				if !narrowed {
					c.notef("lines %d and %d give one edge different bounds; kept the range that both allow, as for any other such edge", c.Lines[j-1], c.Lines[i-1])
				}
				kept.Lower, kept.Upper, narrowed = lower, upper, true
			}
			e.U = -1
		}
	}
	m := 0
	for i, e := range c.edges {
		if e.U >= 0 {
			c.edges[m], c.Lines[m] = e, c.Lines[i]
			m++
		}
	}
	c.edges, c.Lines = c.edges[:m], c.Lines[:m]
	return nil
}

func boundsText(e Edge) string {
	if e.Exact() {
		return fmt.Sprint(e.Lower)
	}
	return fmt.Sprint(e.Lower, " to ", e.Upper)
}
