//go:build !purego

package lanes

import "golang.org/x/sys/cpu"

var kernels = func() kernelSet {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return plain
	}
	return kernelSet{combineAVX2, dotAVX2, addScaledAVX2}
}()

func combineAVX2(args *Combination)
func dotAVX2(args *Vectors)
func addScaledAVX2(args *Vectors)
