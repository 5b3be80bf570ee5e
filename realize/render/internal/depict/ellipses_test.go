package depict

import (
	"math"
	"strings"
	"testing"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

func TestEllipsesHoldTheirCovariance(t *testing.T) {
	points := graph.Points{K: 2, X: []float64{0, 0, 100, 0, 0, 100}}
	for _, scale := range []float64{1, 1e-4} {
		c := []float64{5 * scale, 3 * scale, 3 * scale, 4 * scale}
		m, err := Build(t.Context(), Input{Frames: []graph.Points{points}, Covariance: [][]float64{c, nil, {0, 0, 0, 0}}, Anchors: []int{2}})
		if err != nil {
			t.Fatal(err)
		}
		var radii []float64 // squared, by Mahalanobis
		for _, s := range m.Shapes {
			if x, y := s.A.X, s.A.Y; s.Color == ellipseColor {
				radii = append(radii, (c[3]*x*x-2*c[1]*x*y+c[0]*y*y)/(c[0]*c[3]-c[1]*c[1]))
			}
		}
		if len(radii) != ellipseSides || len(m.Legend) != 2 {
			t.Fatalf("%d sides, and the legend %v", len(radii), m.Legend)
		}
		factor := math.Round(math.Sqrt(radii[0] / chiSquare95))
		for _, r := range radii {
			if math.Abs(r/(factor*factor*chiSquare95)-1) > 1e-9 {
				t.Fatalf("scale %g: a corner is at the squared radius %g", scale, r)
			}
		}
		if magnified := strings.Contains(m.Legend[1].Name, "magnified"); magnified != (scale < 1) || magnified != (factor > 1) {
			t.Errorf("scale %g: the ellipse is drawn %g times as large, and called %q", scale, factor, m.Legend[1].Name)
		}
	}
}
