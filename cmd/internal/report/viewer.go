package report

import (
	"context"
	"encoding/json"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/figure"
	"github.com/ctop-pipeline/ctop-pipeline/realize/render"
)

const maxNameRunes = 32

// viewerData is what assets/viewer.js reads.
type viewerData struct {
	Views []render.View `json:"views"`
	Names []string      `json:"names"`
	Unit  string        `json:"unit"`

	places map[string]int // in Names, from 1
}

func (p Page) writeViewer(ctx context.Context, d *document) error {
	if !p.hasPoints() {
		return nil
	}
	data := viewerData{Unit: p.unit(), places: map[string]int{}}
	if err := data.fill(ctx, p); err != nil {
		return err
	}
	d.printf(`<section id="structure"><h2>Structure</h2><div class="bar"><span id="styles"></span>`)
	if len(data.Views[0].Reference) > 0 {
		d.printf(`<label><input type="checkbox" id="overlay" checked> <i class="key reference"></i>Reference</label>`)
	}
	d.printf(`<select id="model" aria-label="Model" hidden></select><span class="pager">
<button id="zoom-out" aria-label="Zoom out">−</button><button id="zoom-in" aria-label="Zoom in">+</button><button id="reset">Reset view</button></span></div>
<div id="stage"><canvas tabindex="0" role="img" aria-label="The structure. Arrow keys turn it; plus and minus zoom."></canvas>
<div id="tip" hidden></div><div id="scale"></div><noscript><p>The viewer needs JavaScript.</p></noscript></div>` + "\n")
	for _, m := range data.Views {
		writeLegend(d, m)
	}
	help := "Drag to rotate, Shift-drag to move"
	if data.Views[0].Dim < 3 {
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

// fill sets the views, and the names that their shapes refer to.
func (data *viewerData) fill(ctx context.Context, p Page) (err error) {
	scene := render.Scene{Frames: p.Frames, Atoms: p.Atoms, Covariance: p.Covariance, Anchors: p.Anchors}
	if p.Graph != nil && !scene.Molecular() {
		scene.Edges = p.Graph.Edges()
	}
	reference := render.Scene{Frames: []graph.Points{p.Reference}, Atoms: p.Atoms}
	own := data.namer(p.name)
	other := own
	if len(p.ReferenceAtoms) > 0 {
		reference.Atoms, other = p.ReferenceAtoms, data.namer(func(v int) string { return p.ReferenceAtoms[v].String() })
	} else if p.ReferenceVertices != nil {
		reference.Atoms, other = nil, func(v int) int { return own(p.ReferenceVertices[v]) }
		for _, v := range p.ReferenceVertices {
			if v < len(p.Atoms) {
				reference.Atoms = append(reference.Atoms, p.Atoms[v])
			}
		}
	}
	data.Views, err = render.Views(ctx, scene, reference, func(v int, ofReference bool) int {
		if ofReference {
			return other(v)
		}
		return own(v)
	})
	return err
}

// namer returns a function that enters a vertex in Names and returns its place.
func (data *viewerData) namer(name func(int) string) func(int) int {
	last, place := -1, 0
	return func(v int) int {
		if v != last {
			s := plain(name(v), maxNameRunes)
			if data.places[s] == 0 {
				data.Names = append(data.Names, s)
				data.places[s] = len(data.Names)
			}
			last, place = v, data.places[s]
		}
		return place
	}
}

func writeLegend(d *document, m render.View) {
	d.printf(`<p class="legend" hidden>`)
	if m.Ramp != nil {
		stops := make([]string, 7)
		for i := range stops {
			stops[i] = figure.Rainbow(float64(i) / float64(len(stops)-1)).String()
		}
		d.printf(`<span>%s <i class="key ramp" style="background:linear-gradient(90deg,%s)"></i>%s</span>`,
			m.Ramp[0], strings.Join(stops, ","), m.Ramp[1])
	}
	for _, key := range m.Legend {
		d.key(figure.Color(key.Color), plain(key.Name, 2*maxNameRunes))
	}
	d.printf(`<span class="hint">%s</span></p>`+"\n", strings.Join(m.Notes, " "))
}

func (d *document) key(c figure.Color, name string) {
	d.printf(`<span><i class="key" style="background:%s"></i>%s</span>`, c.String(), name)
}
