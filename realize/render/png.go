package render

import (
	"context"
	"image"
	"io"

	"github.com/fogleman/gg"

	"github.com/ctop-pipeline/ctop-pipeline/internal/figure"
)

// PNG draws the scene on a white background, with hidden surfaces removed
// pixel by pixel. It returns the context's error if that ends first.
func PNG(ctx context.Context, w io.Writer, s Scene) error {
	p, err := compose(ctx, s)
	if err != nil {
		return err
	}
	img := image.NewRGBA(image.Rect(0, 0, p.width, p.height))
	img.Pix[0] = 0xff
	for n := 1; n < len(img.Pix); n *= 2 {
		copy(img.Pix[n:], img.Pix[:n])
	}
	dc := gg.NewContextForRGBA(img)
	setColor := func(c figure.Color) {
		r, g, b := c.RGB()
		dc.SetRGB255(int(r), int(g), int(b))
	}
	for _, r := range p.rules {
		setColor(r.color)
		if r.x0 == r.x1 && r.y0 == r.y1 { // gg draws no line without a length
			dc.DrawCircle(r.x0, r.y0, r.width/2)
			dc.Fill()
			continue
		}
		dc.SetLineWidth(r.width)
		dc.DrawLine(r.x0, r.y0, r.x1, r.y1)
		dc.Stroke()
	}
	if err := paint(ctx, img, p); err != nil {
		return err
	}
	for _, t := range p.texts {
		setColor(t.color)
		dc.SetFontFace(t.face())
		dc.DrawStringAnchored(t.s, t.x, t.y, t.align, 0)
	}
	return encodePNG(ctx, w, img)
}
