package verify

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/table"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// titleRows is how many rows may stand above a header.
const titleRows = 10

// tableIDs returns the ids of a table with the columns position and id, by
// position, or nil if the text is no such table.
func tableIDs(text *textio.Text) ([]string, error) {
	s := table.NewScanner(text)
	column := func(name string) int {
		return slices.IndexFunc(s.Cells, func(cell string) bool { return strings.EqualFold(cell, name) })
	}
	for rows := 0; column("position") < 0 || column("id") < 0; rows++ {
		if rows > titleRows || !s.Next() {
			return nil, nil
		}
	}
	if table.IsCoordinates(text) {
		return nil, nil
	}
	position, id := column("position"), column("id")
	byPosition := map[int64]string{}
	for s.Next() {
		if len(s.Cells) <= max(position, id) || s.Cells[id] == "" {
			return nil, s.Errorf("the row lacks its position or its id")
		}
		at, ok := table.Integer(s.Cells[position])
		if !ok {
			return nil, s.Errorf("the position %s is not a whole number", textio.Quote(s.Cells[position]))
		}
		if _, taken := byPosition[at]; taken {
			return nil, s.Errorf("the position %d is given twice", at)
		}
		byPosition[at] = textio.Unguard(s.Cells[id])
		if n, whole := table.Integer(s.Cells[id]); whole { // As in a list of edges, 7.0 is 7.
			byPosition[at] = strconv.FormatInt(n, 10)
		}
	}
	ids := []string{}
	for _, at := range slices.Sorted(maps.Keys(byPosition)) {
		ids = append(ids, byPosition[at])
	}
	return ids, nil
}
