package realize

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/ctop-pipeline/ctop-pipeline/bp"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// torsionRow is a torsion whose vertices are still the ids of a file.
type torsionRow struct {
	bp.Torsion
	line int
}

// readTorsions reads iTBP's rows "i i1 i2 i3 sign angle spread". The angle is
// that of i3, i2, i1, i in degrees; the sign 0 stands for either. The rows of the
// first three vertices have the id 0 for those that they lack.
func (in *Input) readTorsions(t *textio.Text) error {
	in.Kind = TorsionsInput
	var words []string
	for number, line := range t.StringLines() {
		if textio.Skippable(line) {
			continue
		}
		words = textio.Fields(words[:0], line)
		if len(words) < 7 || len(words) > 7 && !textio.Skippable(words[7]) {
			return t.Errorf(number, "the row has %s, but a torsion has 7: four vertices, a sign, an angle and its spread", textio.Count(len(words), "column"))
		}
		row := torsionRow{line: number}
		for i, word := range words[:4] {
			id, ok := textio.Int(word)
			if !ok || id < 0 || id > 0 && slices.Contains(row.Vertices[:], id) {
				return t.Errorf(number, "the vertex %s is no whole number, or is in the row twice", textio.Quote(word))
			}
			row.Vertices[3-i] = id
		}
		sign, isSign := textio.Int(words[4])
		angle, isAngle := textio.Float(words[5])
		spread, isSpread := textio.Float(words[6])
		switch {
		case !isSign || sign < -1 || sign > 1:
			return t.Errorf(number, "the sign %s is not -1, 0 or 1", textio.Quote(words[4]))
		case !isAngle || angle < 0 || angle > 180:
			return t.Errorf(number, "the angle %s is not from 0 to 180 degrees", textio.Quote(words[5]))
		case !isSpread || spread < 0 || spread > 360:
			return t.Errorf(number, "the spread %s is not from 0 to 360 degrees", textio.Quote(words[6]))
		case slices.Contains(row.Vertices[:], 0):
			continue
		case sign < 0:
			angle = -angle
		}
		row.Angle, row.Spread, row.EitherSign = angle, spread, sign == 0
		in.torsions = append(in.torsions, row)
	}
	return nil
}

// Torsions returns the angles of a TorsionsInput for Options.Torsions, given the
// Labels of the list of distances that they go with.
func (in *Input) Torsions(labels []string) ([]bp.Torsion, error) {
	index := make(map[string]int, len(labels))
	for v, label := range labels {
		index[label] = v
	}
	torsions := make([]bp.Torsion, len(in.torsions))
	for i, row := range in.torsions {
		torsions[i] = row.Torsion
		for j, id := range row.Vertices {
			v, ok := index[strconv.Itoa(id)]
			if !ok {
				return nil, fmt.Errorf("%s:%d: the vertex %d is not in the list of distances", in.Name, row.line, id)
			}
			torsions[i].Vertices[j] = v
		}
	}
	return torsions, nil
}
