//go:build !purego

package refine

import "golang.org/x/sys/cpu"

var hasVector = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// gradientAVX2 is gradient on vectorWidth·quarter terms, with quarter above zero.
//
//go:noescape
func gradientAVX2(terms *Term, quarter int, x, grad *padded, yield float64) (cost float64)
