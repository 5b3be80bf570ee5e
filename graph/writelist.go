package graph

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// WriteDistances writes an edge of g on each line, with the fewest digits that
// give the same distance back. Labels and names are those of a File, and may be
// nil; vertices then count from 1. The columns are
//
//	i j                                                  without distances,
//	i j d                                                if all are exact,
//	i j lower upper                                      if not,
//	i j lower upper atom_i atom_j residue_i residue_j    with names,
//
// and the two residue numbers follow i and j if the names have any. A vertex
// without edges is not in the list.
func WriteDistances(w io.Writer, g *Graph, labels []string, names []Name) error {
	if g == nil {
		return errNoGraph
	}
	if labels != nil && len(labels) != g.N() || names != nil && len(names) != g.N() {
		return fmt.Errorf("graph: %d labels and %d names for %d vertices", len(labels), len(names), g.N())
	}
	if !g.weighted || !slices.ContainsFunc(names, func(n Name) bool { return n.Atom != "" }) {
		names = nil
	}
	numbered := slices.ContainsFunc(names, func(n Name) bool { return n.Seq != 0 })
	bounds := names != nil || slices.ContainsFunc(g.edges, func(e Edge) bool { return !e.Exact() })
	out := textio.NewWriter(w)
	for _, e := range g.edges {
		b := appendLabel(append(appendLabel(out.Buf, labels, e.U), ' '), labels, e.V)
		if numbered {
			b = strconv.AppendInt(append(b, ' '), int64(names[e.U].Seq), 10)
			b = strconv.AppendInt(append(b, ' '), int64(names[e.V].Seq), 10)
		}
		start := len(b)
		if g.weighted {
			b = strconv.AppendFloat(append(b, ' '), e.Lower, 'g', -1, 64)
		}
		if bounds && e.Exact() {
			b = append(b, b[start:]...)
		} else if bounds {
			b = strconv.AppendFloat(append(b, ' '), e.Upper, 'g', -1, 64)
		}
		if names != nil {
			for _, name := range [...]string{names[e.U].Atom, names[e.V].Atom, names[e.U].Residue, names[e.V].Residue} {
				b = appendWord(append(b, ' '), name)
			}
		}
		out.Line(b)
	}
	return out.Flush()
}

func appendLabel(b []byte, labels []string, v int) []byte {
	if labels == nil {
		return strconv.AppendInt(b, int64(v+1), 10)
	}
	return appendWord(b, labels[v])
}

// appendWord quotes what would not be read back as one cell.
func appendWord(b []byte, s string) []byte {
	if s == "" {
		return append(b, '?')
	}
	if !strings.ContainsAny(s, " \t,;|\"#%!/") {
		return append(b, s...)
	}
	return append(append(append(b, '"'), strings.ReplaceAll(s, `"`, `""`)...), '"')
}
