//go:build !purego

package exhaust

import "golang.org/x/sys/cpu"

// fastest returns the steps that suit the processor.
func fastest() steps {
	if cpu.X86.HasAVX2 && cpu.X86.HasBMI1 && cpu.X86.HasBMI2 {
		return steps{stepLeftAVX2, stepRightAVX2}
	}
	return plain
}

//go:noescape
func stepLeftAVX2(t *tables, in []node, out *[2 * batch]node) (kept int, complete bool)

//go:noescape
func stepRightAVX2(t *tables, in []node, out *[2 * batch]node, turns *[batch]node) (kept, turning int, complete bool)
