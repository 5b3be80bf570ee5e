package graph

import (
	"io"

	"github.com/ctop-pipeline/ctop-pipeline/internal/text/transcode"
)

// WriteNPY writes p as a NumPy array of float64, with a row for each point.
func WriteNPY(w io.Writer, p Points) error {
	return transcode.WriteNPY(w, p.Len(), p.K, p.X[:p.Len()*p.K])
}
