//go:build !amd64 || purego

package kernel

// Vector returns the set for eight lanes, or nil if the processor cannot run it.
func Vector() *Set[Eight] { return nil }
