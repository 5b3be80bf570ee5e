package job

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/figure"
)

func grouped[N int | int64](n N) string { return figure.Grouped(int(n)) }

// large writes a count that may have any number of digits in a few characters.
func large(n *big.Int) string {
	if n.IsInt64() {
		return grouped(n.Int64())
	}
	if twos := n.TrailingZeroBits(); int(twos) == n.BitLen()-1 {
		return fmt.Sprintf("2^%d", twos)
	}
	digits := n.String()
	return fmt.Sprintf("about %s.%se%d", digits[:1], digits[1:3], len(digits)-1)
}

// some joins the first of n items, and says how many are left out.
func some(n, most int, separator string, item func(i int) string) string {
	items := make([]string, min(n, most))
	for i := range items {
		items[i] = item(i)
	}
	text := strings.Join(items, separator)
	if n > most {
		text += fmt.Sprintf(" and %s more", grouped(n-most))
	}
	return text
}

// Sentence gives a text a full stop, and a capital unless it starts with a name
// such as that of a file.
func Sentence(text string) string {
	word, _, _ := strings.Cut(text, " ")
	if word != "" && strings.Trim(word, "abcdefghijklmnopqrstuvwxyz") == "" {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	if strings.HasSuffix(text, ".") || strings.HasSuffix(text, "?") {
		return text
	}
	return text + "."
}

// noun says what n vertices are.
func (p *Problem) noun(n int) string {
	switch {
	case p.Atoms != nil && n == 1:
		return "atom"
	case p.Atoms != nil:
		return "atoms"
	case n == 1:
		return "vertex"
	}
	return "vertices"
}

// count writes "1 atom" or "1,000 vertices".
func (p *Problem) count(n int) string { return grouped(n) + " " + p.noun(n) }

// length writes a distance, in Å if the vertices are atoms.
func (p *Problem) length(x float64) string {
	text := strconv.FormatFloat(x, 'g', 3, 64)
	if p.Atoms != nil {
		text += " Å"
	}
	return text
}

// Describe names a vertex for people.
func (p *Problem) Describe(v int) string {
	if p.Atoms == nil {
		return p.ID(v)
	}
	a := p.Atoms[v]
	switch {
	case a.Residue == "":
		return strings.TrimSpace(p.ID(v) + " " + a.Element)
	case p.file != nil:
		return fmt.Sprintf("%s (%s %s)", p.ID(v), a.Residue, a.Name)
	}
	return a.String()
}

// Names describes the first few vertices of a list.
func (p *Problem) Names(vertices []int) string {
	return some(len(vertices), 8, ", ", func(i int) string { return p.Describe(vertices[i]) })
}

// DescribeEdge names an edge with its distance and, if it has one, its line.
func (p *Problem) DescribeEdge(e graph.Edge) string { return p.describeLine(e, p.line(e)) }

func (p *Problem) describeLine(e graph.Edge, line int) string {
	text := fmt.Sprintf("%s – %s: %.6g", p.Describe(e.U), p.Describe(e.V), e.Lower)
	if !e.Exact() {
		text += fmt.Sprintf(" to %.6g", e.Upper)
	}
	if line > 0 {
		text += fmt.Sprintf(" (line %d)", line)
	}
	return text
}
