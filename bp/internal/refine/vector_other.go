//go:build !amd64 || purego

package refine

const hasVector = false

func gradientAVX2(*Term, int, *padded, *padded, float64) float64 { panic("refine: no vector kernel") }
