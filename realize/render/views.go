package render

import (
	"context"
	"encoding/binary"
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/realize/render/internal/depict"
)

const (
	// viewSteps is the radius of a View in the whole numbers that it holds.
	viewSteps = 1 << 16
	// Larger molecules are offered in one style only, to keep a page small.
	maxAtomsInBothStyles = 6000
)

// View is a scene in one style, packed for an interactive viewer, with x to the
// right, y up and z towards the eye. Lengths are in steps from its centre.
type View struct {
	Name   string     `json:"name"` // of the style, for reading
	Dim    int        `json:"dim"`  // 1, 2 or 3
	Slim   bool       `json:"slim"` // it is little more than a line
	Frames int        `json:"frames"`
	Half   [3]float64 `json:"half"` // of the bounding box
	Step   float64    `json:"step"` // in the scene's unit
	// Shapes and Reference hold 13 whole numbers for each capsule: its two
	// ends, radius, three colour channels, frame, the number of its vertex or
	// 0, and 1 if it is a ribbon. Then a ribbon has 12 more: its two sides, and
	// its two normals in hundredths. Each is a varint of its difference from
	// the last of its kind, so that most take one byte.
	Shapes    []byte `json:"shapes"`
	Reference []byte `json:"reference"`

	Ramp   []string `json:"-"` // names the blue and the red end, if colours run through the rainbow
	Legend []Key    `json:"-"`
	Notes  []string `json:"-"` // what was projected or left out
}

// Key is one entry of a legend.
type Key struct {
	Name  string
	Color uint32 // 0xRRGGBB
}

// Views depicts s as a picture would and, if it is a small molecule, in the
// other style too. A scene without points has no views. The first frame of
// reference, if there is one, is depicted where it stands and without colour.
// Shapes carry what number returns for their vertex, or v+1 if it is nil.
func Views(ctx context.Context, s, reference Scene, number func(v int, ofReference bool) int) ([]View, error) {
	if number == nil {
		number = func(v int, _ bool) int { return v + 1 }
	}
	models, err := s.models(ctx)
	if err != nil || len(models[0].Shapes) == 0 {
		return nil, err
	}
	var views []View
	for _, m := range models {
		half, centre := m.Max.Sub(m.Min).Scale(0.5), m.Min.Toward(m.Max, 0.5)
		if m.Style == depict.Dots { // a lone point stays a dot
			half.X = max(half.X, 25*m.Shapes[len(m.Shapes)-1].R)
		}
		view := View{Name: m.Style.String(), Dim: m.Dim, Slim: m.Slim(), Frames: m.Frames, Step: half.Norm() / viewSteps, Ramp: m.Ramp, Notes: m.Notes}
		view.Half = half.Scale(1 / view.Step).Array()
		for _, key := range m.Legend {
			view.Legend = append(view.Legend, Key{key.Name, uint32(key.Color)})
		}
		view.Shapes = pack(m.Shapes, centre, view.Step, func(v int) int { return number(v, false) })
		if len(reference.Frames) > 0 && reference.Frames[0].Len() > 0 {
			shapes, err := m.Overlay(ctx, reference.Atoms, reference.Frames[0])
			if err != nil {
				return nil, err
			}
			for i := range shapes {
				shapes[i].Color = 0
			}
			view.Reference = pack(shapes, centre, view.Step, func(v int) int { return number(v, true) })
		}
		views = append(views, view)
	}
	return views, nil
}

// models depicts the scene in its own style and, if there is room, in the
// other one.
func (s Scene) models(ctx context.Context) ([]*depict.Model, error) {
	in := s.input()
	best, err := depict.Build(ctx, in)
	if err != nil || best.Style == depict.Dots || len(s.Atoms) > maxAtomsInBothStyles {
		return []*depict.Model{best}, err
	}
	in.Style = depict.Trace
	if best.Style == depict.Trace {
		in.Style, in.Frames = depict.BallAndStick, in.Frames[:1]
	}
	other, err := depict.Build(ctx, in)
	if err != nil || other.Style != in.Style {
		return []*depict.Model{best}, err
	}
	if len(in.Frames) < len(s.Frames) {
		other.Notes = append(other.Notes, "Shows the first model.")
	}
	return []*depict.Model{best, other}, nil
}

// pack encodes shapes as View describes.
func pack(shapes []depict.Shape, centre geom.Vec, step float64, name func(v int) int) []byte {
	out := make([]byte, 0, 18*len(shapes))
	var last [16]int64
	put := func(slot int, x int64) {
		out = binary.AppendVarint(out, x-last[slot])
		last[slot] = x
	}
	steps := func(x float64) int64 { return int64(math.Round(min(max(x/step, -1<<28), 1<<28))) }
	for _, s := range shapes {
		for _, end := range [...]geom.Vec{s.A, s.B} {
			for i, x := range end.Sub(centre).Array() {
				put(i, steps(x))
			}
		}
		number := 0
		if s.Vertex >= 0 {
			number = name(int(s.Vertex))
		}
		r, g, b := s.Color.RGB()
		for i, x := range [...]int64{steps(s.R), int64(r), int64(g), int64(b), int64(s.Frame), int64(number)} {
			put(3+i, x)
		}
		if s.Ribbon == nil {
			put(9, 0)
			continue
		}
		put(9, 1)
		for i := range 6 {
			put(10+i%3, steps(s.Ribbon.Side[i/3].Array()[i%3]))
		}
		for i := range 6 {
			put(13+i%3, int64(math.Round(100*s.Ribbon.Normal[i/3].Array()[i%3])))
		}
	}
	return out
}
