package job

import (
	"fmt"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/realize"
)

// Coordinates is a file of positions: a structure, or a table of points.
type Coordinates struct {
	Name   string
	Frames []graph.Points
	Atoms  []pdb.Atom // nil for a table
	Labels []string   // nil for a structure
	// Unlabelled says that Labels only counts the rows of a table.
	Unlabelled bool
	Notes      []string
}

// LoadCoordinates reads the selected atoms of a structure, or a whole table.
func LoadCoordinates(path string, selection pdb.Selection) (*Coordinates, error) {
	text, err := textio.Load(path)
	if err != nil {
		return nil, err
	}
	return ParseCoordinates(text, selection)
}

// ParseCoordinates is like LoadCoordinates for a text that is already read.
func ParseCoordinates(text *textio.Text, selection pdb.Selection) (*Coordinates, error) {
	in, err := realize.Read(text.Reader(), text.Name, selection)
	if err != nil {
		return nil, err
	}
	c := &Coordinates{Name: text.Name, Atoms: in.Atoms, Labels: in.Labels, Unlabelled: in.Unlabelled, Notes: in.Notes}
	switch in.Kind {
	case realize.StructureInput:
		c.Frames = in.Structure.Frames
	case realize.CoordinatesInput:
		c.Frames = []graph.Points{in.Points}
	default:
		return nil, text.Errorf(0, "holds %v, but coordinates are needed: PDB, mmCIF, XYZ or a CSV table with a header such as id,x,y", in.Kind)
	}
	return c, nil
}

// Match returns the frames of c with a point for each vertex of the problem's
// graph. Points are matched by id if they have the graph's ids, and else by
// their order.
func (p *Problem) Match(c *Coordinates) ([]graph.Points, error) {
	n := p.graph.N()
	if held := c.Frames[0].Len(); held != n {
		return nil, fmt.Errorf("%s holds %s positions, but %s has %s", c.Name, grouped(held), p.Name, p.count(n))
	}
	vertices, err := p.Vertices(c.Labels)
	if c.Labels == nil || err != nil && countsFromOne(c.Labels) {
		return c.Frames, nil
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", c.Name, err)
	}
	rows := make([]int, n)
	seen := make([]bool, n)
	for row, v := range vertices {
		if seen[v] {
			return nil, fmt.Errorf("%s: the id %s is given twice", c.Name, textio.Quote(c.Labels[row]))
		}
		rows[v], seen[v] = row, true
	}
	return []graph.Points{c.Frames[0].Select(rows)}, nil
}

// countsFromOne recognises the ids of a table that has none of its own.
func countsFromOne(labels []string) bool {
	for i, label := range labels {
		if n, ok := textio.ParseInt([]byte(label)); !ok || n != int64(i+1) {
			return false
		}
	}
	return true
}
