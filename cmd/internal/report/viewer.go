package report

import (
	"context"
	"encoding/binary"
	"encoding/json"
	"math"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/depict"
)

const (
	// gridSteps is the radius of a view in the whole numbers that the page holds.
	gridSteps = 1 << 16
	// Larger molecules are offered in one style only, to keep the page small.
	maxAtomsInBothStyles = 6000
	maxNameRunes         = 32
)

// viewData is one way to show the structure, as assets/viewer.js reads it.
type viewData struct {
	Name      string     `json:"name"`
	Dim       int        `json:"dim"`
	Slim      bool       `json:"slim"`
	Frames    int        `json:"frames"`
	Half      depict.Vec `json:"half"` // of the bounding box, in steps
	Step      float64    `json:"step"` // in the input's unit
	Shapes    []byte     `json:"shapes"`
	Reference []byte     `json:"reference"`
}

type viewerData struct {
	Views []viewData `json:"views"`
	Names []string   `json:"names"`
	Unit  string     `json:"unit"`

	places map[string]int64 // in Names, from 1
}

func (p Page) writeViewer(ctx context.Context, d *document) error {
	if !p.hasPoints() {
		return nil
	}
	models, err := p.models(ctx)
	if err != nil {
		return err
	}
	data := viewerData{Unit: p.unit(), places: map[string]int64{}}
	for _, m := range models {
		if err := data.add(ctx, p, m); err != nil {
			return err
		}
	}
	d.printf(`<section id="structure"><h2>Structure</h2><div class="bar"><span id="styles"></span>`)
	if len(data.Views[0].Reference) > 0 {
		d.printf(`<label><input type="checkbox" id="overlay" checked> <i class="key reference"></i>Reference</label>`)
	}
	d.printf(`<select id="model" aria-label="Model" hidden></select><span class="pager">
<button id="zoom-out" aria-label="Zoom out">−</button><button id="zoom-in" aria-label="Zoom in">+</button><button id="reset">Reset view</button></span></div>
<div id="stage"><canvas tabindex="0" role="img" aria-label="The structure. Arrow keys turn it; plus and minus zoom."></canvas>
<div id="tip" hidden></div><div id="scale"></div><noscript><p>The viewer needs JavaScript.</p></noscript></div>` + "\n")
	for _, m := range models {
		writeLegend(d, m)
	}
	help := "Drag to rotate, Shift-drag to move"
	if models[0].Dim < 3 {
		help = "Drag to move"
	}
	d.printf(`<p class="hint">%s, scroll or pinch to zoom, point to name, double-click to centre.</p>`, help)
	d.printf("</section>\n" + `<script id="shapes" type="application/json">`)
	if err := json.NewEncoder(&d.buf).Encode(data); err != nil { // it escapes <, > and &
		return err
	}
	d.printf("</script>\n")
	return nil
}

// models depicts the structure in its best style and, if there is room, in the
// other one.
func (p Page) models(ctx context.Context) ([]*depict.Model, error) {
	in := depict.Input{Frames: p.Frames, Atoms: p.Atoms}
	if p.Graph != nil && !depict.Molecular(p.Atoms) {
		in.Edges = p.Graph.Edges()
	}
	best, err := depict.Build(ctx, in)
	if err != nil || best.Style == depict.Dots || len(p.Atoms) > maxAtomsInBothStyles {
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
	if len(in.Frames) < len(p.Frames) {
		other.Notes = append(other.Notes, "Shows the first model.")
	}
	return []*depict.Model{best, other}, nil
}

func (data *viewerData) add(ctx context.Context, p Page, m *depict.Model) error {
	half := m.Max.Sub(m.Min).Scale(0.5)
	if m.Style == depict.Dots { // a lone point stays a dot
		half[0] = max(half[0], 25*m.Shapes[len(m.Shapes)-1].R)
	}
	view := viewData{Name: m.Style.String(), Dim: m.Dim, Slim: m.Slim(), Frames: m.Frames, Step: half.Len() / gridSteps}
	view.Half = half.Scale(1 / view.Step)
	centre := m.Min.Toward(m.Max, 0.5)
	view.Shapes = pack(m.Shapes, centre, view.Step, data.namer(p.name))
	if p.Reference.Len() > 0 {
		atoms, name := p.Atoms, p.name
		if len(p.ReferenceAtoms) > 0 {
			atoms, name = p.ReferenceAtoms, func(v int) string { return p.ReferenceAtoms[v].String() }
		}
		shapes, err := m.Overlay(ctx, atoms, p.Reference)
		if err != nil {
			return err
		}
		for i := range shapes {
			shapes[i].Color = 0 // the viewer has one colour for all of it
		}
		view.Reference = pack(shapes, centre, view.Step, data.namer(name))
	}
	data.Views = append(data.Views, view)
	return nil
}

// namer returns a function that enters a vertex in Names and returns its place.
func (data *viewerData) namer(name func(int) string) func(int32) int64 {
	last, place := int32(-1), int64(0)
	return func(v int32) int64 {
		if v < 0 {
			return 0
		}
		if v != last {
			s := plain(name(int(v)), maxNameRunes)
			if data.places[s] == 0 {
				data.Names = append(data.Names, s)
				data.places[s] = int64(len(data.Names))
			}
			last, place = v, data.places[s]
		}
		return place
	}
}

// pack writes 13 whole numbers for each shape: its two ends, radius, three
// colour channels, frame, name counting from 1, and 1 if it is a ribbon. Then
// a ribbon has 12 more: its two sides, and its two normals in hundredths. Each
// is a varint of its difference from the last of its kind, so that most take
// one byte.
func pack(shapes []depict.Shape, centre depict.Vec, step float64, name func(vertex int32) int64) []byte {
	out := make([]byte, 0, 18*len(shapes))
	var last [16]int64
	put := func(slot int, x int64) {
		out = binary.AppendVarint(out, x-last[slot])
		last[slot] = x
	}
	steps := func(x float64) int64 { return int64(math.Round(min(max(x/step, -1<<28), 1<<28))) }
	for _, s := range shapes {
		for _, end := range [...]depict.Vec{s.A, s.B} {
			for i, x := range end.Sub(centre) {
				put(i, steps(x))
			}
		}
		r, g, b := s.Color.RGB()
		for i, x := range [...]int64{steps(s.R), int64(r), int64(g), int64(b), int64(s.Frame), name(s.Vertex)} {
			put(3+i, x)
		}
		if s.Ribbon == nil {
			put(9, 0)
			continue
		}
		put(9, 1)
		for i := range 6 {
			put(10+i%3, steps(s.Ribbon.Side[i/3][i%3]))
		}
		for i := range 6 {
			put(13+i%3, int64(math.Round(100*s.Ribbon.Normal[i/3][i%3])))
		}
	}
	return out
}

func writeLegend(d *document, m *depict.Model) {
	d.printf(`<p class="legend" hidden>`)
	if m.Ramp != nil {
		stops := make([]string, 7)
		for i := range stops {
			stops[i] = depict.Rainbow(float64(i) / float64(len(stops)-1)).String()
		}
		d.printf(`<span>%s <i class="key ramp" style="background:linear-gradient(90deg,%s)"></i>%s</span>`,
			m.Ramp[0], strings.Join(stops, ","), m.Ramp[1])
	}
	for _, key := range m.Legend {
		d.key(key.Color, plain(key.Name, 2*maxNameRunes))
	}
	d.printf(`<span class="hint">%s</span></p>`+"\n", strings.Join(m.Notes, " "))
}

func (d *document) key(c depict.Color, name string) {
	d.printf(`<span><i class="key" style="background:%s"></i>%s</span>`, c.String(), name)
}
