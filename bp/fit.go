package bp

import (
	"math"
	"math/big"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/place"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
)

// bestFit answers Options.Fit.
func (p *problem) bestFit() Result {
	x := p.blocks(p.g, p.measure().deviation()).Points
	refine.Refine(p.ctx, p.g, x, 0)
	if len(p.opt.Anchors) > 0 {
		var vertices []int
		known := graph.Points{K: x.K}
		for _, a := range p.opt.Anchors {
			vertices, known.X = append(vertices, a.Vertex), append(known.X, a.At...)
		}
		fit.Isometry(x.Select(vertices), known).Apply(x)
	}
	errs, err := graph.Check(p.g, x)
	if err != nil {
		return p.unknown(evidence{})
	}
	f := &Fit{}
	for _, e := range p.g.Edges() {
		d := place.Distance(x.At(e.U), x.At(e.V))
		r := d - max(e.Lower, min(e.Upper, d))
		f.Residuals, f.RMS = append(f.Residuals, r), math.Hypot(f.RMS, r/math.Sqrt(float64(p.g.M())))
	}
	f.Constant = f.RMS
	return Result{
		Status: graph.Fitted, Stage: StageFit, Points: x, Errors: errs, Noise: f.RMS, Fit: f,
		Solutions: big.NewInt(1), all: func(yield func(graph.Points) bool) { yield(x) },
	}
}
