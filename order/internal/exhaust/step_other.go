//go:build !amd64 || purego

package exhaust

// fastest returns the steps that suit the processor.
func fastest() steps { return plain }
